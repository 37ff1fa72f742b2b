//! Leaving out what this machine cannot test.

use std::io::Write;

/// Says what is skipped, past the test harness's capture. In CI nothing may be.
pub fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI requires {what}");
    _ = writeln!(std::io::stderr(), "SKIPPED: the cases that need {what}");
}
