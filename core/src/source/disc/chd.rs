//! CHD, MAME's compressed image. Its hunks hold frames of 2448 bytes, and the data track comes first.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use chd::Chd;

use super::Track;

pub(super) const MAGIC: &[u8] = b"MComprHD";
/// The map of hunks is read whole, so a header that claims more than a DVD's worth is refused first.
const MOST_HUNKS: u64 = 1 << 21;
const LARGEST_HUNK: u64 = 16 << 20;

pub(super) struct ChdTrack {
    chd: Chd<BufReader<File>>,
    packed: Vec<u8>,
    hunk: Vec<u8>,
    hunk_number: Option<u32>,
}

thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });

/// The decoders are not ours, and panic on some damaged streams. That becomes an error, with no panic's message; any
/// other panic goes to the hook that was there.
fn guarded<T>(work: impl FnOnce() -> chd::Result<T>) -> io::Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_DECODING.get() {
                usual(info);
            }
        }));
    });
    let damaged = |cause: String| io::Error::other(format!("truncated or damaged CHD: {cause}"));
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_DECODING.set(false);
    match outcome {
        Ok(result) => result.map_err(|error| damaged(error.to_string())),
        Err(_) => Err(damaged("it cannot be decoded".into())),
    }
}

impl ChdTrack {
    pub fn open(file: File, head: &[u8]) -> io::Result<Self> {
        let field =
            |range| head.get(range).map_or(0, |bytes: &[u8]| bytes.iter().fold(0, |n, &byte| n << 8 | u64::from(byte)));
        let (hunks, hunk_size) = match field(12..16) {
            5 => (field(32..40) / field(56..60).max(1), field(56..60)),
            4 => (field(24..28), field(44..48)),
            version => {
                return Err(io::Error::other(format!("CHD version {version} is not 4 or 5; `chdman copy` updates it")));
            }
        };
        if hunks > MOST_HUNKS || !(1..=LARGEST_HUNK).contains(&hunk_size) {
            return Err(io::Error::other(format!(
                "damaged CHD: {hunks} hunks of {hunk_size} bytes is over the limit for a CD"
            )));
        }
        let chd = guarded(|| Chd::open(BufReader::new(file), None))?;
        Ok(Self { hunk: chd.get_hunksized_buffer(), chd, packed: Vec::new(), hunk_number: None })
    }
}

impl Track for ChdTrack {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let hunk_size = self.hunk.len() as u64;
        let wanted = self.chd.header().logical_bytes().saturating_sub(offset).min(buffer.len() as u64) as usize;
        let mut filled = 0;
        while filled < wanted {
            let at = offset + filled as u64;
            let number = (at / hunk_size) as u32;
            if self.hunk_number.take() != Some(number) {
                guarded(|| self.chd.hunk(number)?.read_hunk_in(&mut self.packed, &mut self.hunk))?;
            }
            self.hunk_number = Some(number);
            let available = &self.hunk[(at % hunk_size) as usize..];
            let count = available.len().min(wanted - filled);
            buffer[filled..filled + count].copy_from_slice(&available[..count]);
            filled += count;
        }
        Ok(filled)
    }
}
