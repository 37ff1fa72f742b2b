//! The binary keeps what every release promised. See `tests/released/README.md`.

mod assets;
mod exit_codes;
#[path = "../../released/facts.rs"]
mod facts;
mod flags;
mod json;
mod traces;

use std::process::Output;

use serde_json::Value;

use crate::support::{BINARY, Scratch, fixture};

/// Runs the binary under test, or the one being recorded. A path that starts with `@` is a fixture's.
fn run(scratch: &Scratch, arguments: &[&str]) -> Output {
    let binary = std::env::var_os(facts::RECORD).unwrap_or(BINARY.into());
    let arguments = arguments.iter().map(|word| word.strip_prefix('@').map_or(word.to_string(), fixture));
    scratch.command(binary).args(arguments).output().unwrap()
}

fn run_line(scratch: &Scratch, line: &str) -> Output {
    run(scratch, &line.split(' ').collect::<Vec<_>>())
}

/// What it reports whatever its exit code; null if nothing.
fn report(scratch: &Scratch, arguments: &[&str]) -> Value {
    serde_json::from_slice(&run(scratch, &[arguments, &["--json"]].concat()).stdout).unwrap_or_default()
}
