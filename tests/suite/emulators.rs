//! Emulators' files: save states, GPU dumps and PSF rips.

use crate::damage::Seeds;

pub fn fuzz_targets() -> Vec<(&'static str, Seeds)> {
    Vec::new()
}
