//! The `psxscope` program: a command line and a window, both thin callers of `psxscope-core`.

#[cfg(feature = "audio")]
mod audio;
mod cli;
mod terminal;
mod values;
#[cfg(feature = "viewer")]
mod viewer;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use psxscope_core::vram::Engine;

use self::cli::Arguments;

fn main() -> ExitCode {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !psxscope_core::source::is_catching_panics() {
            usual(info);
        }
    }));
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off")).init();
    let Some(engine) = Engine::from_env() else {
        let value = std::env::var_os("PSXSCOPE_SIMD").unwrap_or_default();
        terminal::note(format_args!("error: PSXSCOPE_SIMD is {value:?}, and must be none, sse, avx2 or avx512"));
        return ExitCode::from(2);
    };
    let version = format!("{}\nSIMD: {}", env!("CARGO_PKG_VERSION"), engine.name());
    let mut grammar = Arguments::command().version(&*version.leak());
    let arguments = Arguments::from_arg_matches(&grammar.get_matches_mut());
    cli::run(arguments.unwrap_or_else(|error| error.format(&mut grammar).exit()))
}
