//! Noticing that an open file has changed, without waking the window while none has.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use eframe::egui;

const INTERVAL: Duration = Duration::from_millis(300);

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Default)]
struct Shared {
    files: Mutex<HashMap<PathBuf, Stamp>>,
    has_changed: AtomicBool,
}

pub struct Watch(Arc<Shared>);

impl Watch {
    pub fn new(context: &egui::Context) -> Self {
        let shared = Arc::<Shared>::default();
        let (weak, context) = (Arc::downgrade(&shared), context.clone());
        std::thread::spawn(move || {
            while let Some(shared) = weak.upgrade() {
                for (path, known) in shared.files.lock().unwrap_or_else(PoisonError::into_inner).iter_mut() {
                    if std::mem::replace(known, stamp(path)) != *known {
                        shared.has_changed.store(true, Ordering::Relaxed);
                        context.request_repaint();
                    }
                }
                drop(shared);
                std::thread::sleep(INTERVAL);
            }
        });
        Self(shared)
    }

    /// Watches these files and no others.
    pub fn set(&self, paths: impl Iterator<Item = PathBuf>) {
        let mut files = self.0.files.lock().unwrap_or_else(PoisonError::into_inner);
        *files = paths.map(|path| (path.clone(), files.get(&path).copied().unwrap_or_else(|| stamp(&path)))).collect();
    }

    pub fn take_change(&self) -> bool {
        self.0.has_changed.swap(false, Ordering::Relaxed)
    }
}
