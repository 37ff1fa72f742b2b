//! What is said on standard error: notes and progress.

use std::fmt;
use std::io::{self, Write};
use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use psxscope_core::printable;

/// A disc may be unpacked in the middle of other work, and each bar needs a line of its own.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// A line on standard error. If that is closed there is nobody left to tell.
pub fn note(text: impl fmt::Display) {
    _ = writeln!(io::stderr(), "{text}");
}

/// A bar on standard error, if that is a terminal. It is gone once it is dropped.
pub fn progress_bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    BARS.add(ProgressBar::new(1)).with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear)
}

/// A progress callback for work on many files.
pub fn file_progress() -> impl Fn(usize, usize) + Sync {
    let bar = progress_bar("[{wide_bar}] {pos}/{len} {elapsed}");
    move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}

/// A progress callback for an archive that is being unpacked, which hears of each count of bytes.
pub fn unpacking_progress(archive: &str, total: Option<u64>) -> Box<dyn FnMut(u64)> {
    let bar = progress_bar(match total {
        Some(_) => "unpacking {msg} [{wide_bar}] {bytes}/{total_bytes}",
        None => "unpacking {msg}: {bytes}",
    });
    bar.set_length(total.unwrap_or(0));
    bar.set_message(printable(archive.rsplit(['/', '\\']).next().unwrap_or(archive)).into_owned());
    Box::new(move |bytes| bar.inc(bytes))
}

/// "1 file", "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
