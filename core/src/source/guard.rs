//! Calling decoders that are not ours, and panic on some damaged streams.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread would be caught and made an error, so that a program's panic hook can keep quiet.
pub fn is_catching_panics() -> bool {
    IS_DECODING.get()
}

/// A panic in `work` becomes a cause to report.
pub(super) fn catching_panics<T>(work: impl FnOnce() -> T) -> Result<T, &'static str> {
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_DECODING.set(was_decoding);
    outcome.map_err(|_| "it cannot be decoded")
}
