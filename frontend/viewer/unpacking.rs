//! How far a job has got with unpacking a disc from an archive.

use std::sync::{Mutex, OnceLock, PoisonError};

use eframe::egui;

use crate::terminal;

static STATUS: Mutex<Option<String>> = Mutex::new(None);
static WINDOW: OnceLock<egui::Context> = OnceLock::new();

/// Has the window drawn again whenever [`status`] changes.
pub fn wake(window: &egui::Context) {
    _ = WINDOW.set(window.clone());
}

pub fn status() -> Option<String> {
    STATUS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

fn show(status: Option<String>) {
    let old = std::mem::replace(&mut *STATUS.lock().unwrap_or_else(PoisonError::into_inner), status.clone());
    WINDOW.get().filter(|_| old != status).inspect(|window| window.request_repaint());
}

struct Count {
    done: u64,
    total: Option<u64>,
}

impl Count {
    fn add(&mut self, bytes: u64) {
        self.done += bytes;
        show(Some(match self.total.and_then(|total| (100 * self.done).checked_div(total)) {
            Some(percent) => format!("Unpacking… {}%", percent.min(100)),
            None => format!("Unpacking… {} MiB", self.done >> 20),
        }));
    }
}

impl Drop for Count {
    fn drop(&mut self) {
        show(None);
    }
}

/// The terminal has its bar too, since what the command line names is unpacked before the window opens.
pub fn unpacking_progress(archive: &str, total: Option<u64>) -> Box<dyn FnMut(u64)> {
    let (mut bar, mut count) = (terminal::unpacking_progress(archive, total), Count { done: 0, total });
    Box::new(move |bytes| {
        bar(bytes);
        count.add(bytes);
    })
}

#[test]
fn the_status_is_a_share_or_a_size_until_it_ends() {
    for (total, expected) in [(Some(8 << 20), "Unpacking… 25%"), (None, "Unpacking… 2 MiB")] {
        let mut hear = unpacking_progress("a.zip", total);
        hear(1 << 20);
        hear(1 << 20);
        assert_eq!(status().as_deref(), Some(expected));
        drop(hear);
        assert_eq!(status(), None);
    }
}
