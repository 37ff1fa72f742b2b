//! The `psxscope` program: a command line and a window, both thin callers of `psxscope-core`.

#[cfg(feature = "audio")]
mod audio;
mod cli;
mod terminal;
mod values;
#[cfg(feature = "viewer")]
mod viewer;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off")).init();
    cli::run(cli::Arguments::parse())
}
