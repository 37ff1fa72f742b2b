//! Discs as people keep them.

use crate::damage::Seeds;
use crate::support::*;

pub fn fuzz_targets() -> Vec<(&'static str, Seeds)> {
    Vec::new()
}

#[test]
fn files_that_modding_tools_wrote_open() {
    run_reports("modded");
}
