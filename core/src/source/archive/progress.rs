//! Telling the program that an archive is being unpacked. That happens inside any call that reads an asset.

use std::sync::OnceLock;

/// Is called with an archive's path when unpacking starts, and the bytes to come if they are known. What it returns
/// hears of each count of bytes done, and is dropped at the end.
pub type UnpackingWatcher = fn(&str, Option<u64>) -> Box<dyn FnMut(u64)>;

static WATCHER: OnceLock<UnpackingWatcher> = OnceLock::new();

/// Has `watcher` hear of every disc that this process unpacks from an archive. Only the first call counts.
pub fn watch_unpacking(watcher: UnpackingWatcher) {
    _ = WATCHER.set(watcher);
}

pub(super) fn start(archive: &str, total: Option<u64>) -> Box<dyn FnMut(u64)> {
    match WATCHER.get() {
        Some(watcher) => watcher(archive, total),
        None => Box::new(drop),
    }
}
