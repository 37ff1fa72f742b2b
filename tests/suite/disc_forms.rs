//! Discs as people keep them.

use crate::damage::Seeds;

pub fn fuzz_targets() -> Vec<(&'static str, Seeds)> {
    Vec::new()
}
