//! CHD, MAME's compressed image. Its hunks hold frames of 2448 bytes, and the data track comes first.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::io::{BufReader, Seek};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use chd::Chd;
use chd::map::{CompressionTypeLegacy, CompressionTypeV5, MapEntry};

use super::image::{Image, Plain, fault_at};
use crate::error::{Fault, Parsed};
use crate::limits;

pub(super) const MAGIC: &[u8] = b"MComprHD";
/// `chdman` never makes a copy of a copy.
const MAX_COPIES_FOLLOWED: usize = 16;

pub(super) struct ChdImage {
    chd: Chd<BufReader<File>>,
    map_at: u64,
    packed: Vec<u8>,
    hunk: Vec<u8>,
    hunk_number: Option<u32>,
}

thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread would be caught and made an error, so that a program's panic hook can keep quiet.
pub fn is_catching_panics() -> bool {
    IS_DECODING.get()
}

/// The decoders are not ours, and panic on some damaged streams.
fn guarded<T>(offset: u64, work: impl FnOnce() -> chd::Result<T>) -> Parsed<T> {
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_DECODING.set(false);
    outcome.map_err(|_| damaged(offset, "it cannot be decoded"))?.map_err(|error| damaged(offset, error))
}

fn damaged(offset: u64, cause: impl fmt::Display) -> Fault {
    fault_at(offset, format!("truncated or damaged CHD: {cause}"))
}

fn big_endian(bytes: &[u8], range: Range<usize>) -> u64 {
    bytes.get(range).unwrap_or_default().iter().fold(0, |n, &byte| n << 8 | u64::from(byte))
}

/// The decoder takes as much memory as the header asks for, so that is checked first. Returns where the map is.
fn check_header(file: &File, head: &[u8]) -> Parsed<u64> {
    let field = |range| big_endian(head, range);
    let (hunks, hunk_size, size_at, map_at) = match field(12..16) {
        5 => (field(32..40) / field(56..60).max(1), field(56..60), 32, field(40..48)),
        4 => (field(24..28), field(44..48), 24, field(8..12)),
        other => return Err(Fault::new(12, format!("CHD version {other} is not 4 or 5; `chdman copy` updates it"))),
    };
    limits::CHD_HUNK_SIZE.check(hunk_size as usize, size_at)?;
    limits::CHD_HUNKS.check(hunks.try_into().unwrap_or(usize::MAX), size_at)?;
    if hunk_size == 0 {
        return Err(damaged(size_at as u64, "its hunks are empty"));
    }
    // Version 5 packs its map if it has a codec, and the map then starts with its own length.
    if field(12..16) == 5 && field(16..20) != 0 {
        let mut length = [0; 4];
        Plain(file).read_at(map_at, &mut length)?;
        limits::CHD_MAP.check(u32::from_be_bytes(length) as usize, map_at as usize)?;
    }
    Ok(map_at)
}

impl ChdImage {
    pub fn open(mut file: File, head: &[u8]) -> Parsed<Self> {
        let map_at = check_header(&file, head)?;
        file.rewind().map_err(|error| Fault::new(0, error))?;
        let chd = guarded(map_at, || Chd::open(BufReader::new(file), None))?;
        Ok(Self { hunk: chd.get_hunksized_buffer(), chd, map_at, packed: Vec::new(), hunk_number: None })
    }

    /// A hunk may be a copy of another. The decoder would follow a ring of those until its stack ran out.
    fn read_hunk(&mut self, mut number: u32) -> Parsed<()> {
        for _ in 0..MAX_COPIES_FOLLOWED {
            let (is_copy, place) = match self.chd.map().get_entry(number as usize) {
                Some(MapEntry::V5Compressed(entry)) => {
                    (matches!(entry.hunk_type(), Ok(CompressionTypeV5::CompressionSelf)), entry.block_offset())
                }
                Some(MapEntry::LegacyEntry(entry)) => {
                    (matches!(entry.hunk_type(), Ok(CompressionTypeLegacy::SelfHunk)), entry.block_offset())
                }
                Some(MapEntry::V5Uncompressed(entry)) => (false, entry.block_offset()),
                None => (false, self.map_at),
            };
            if !is_copy {
                return guarded(place, || self.chd.hunk(number)?.read_hunk_in(&mut self.packed, &mut self.hunk))
                    .map(drop);
            }
            number = place as u32;
        }
        Err(damaged(self.map_at, format!("hunk {number} is a copy of itself")))
    }
}

impl Image for ChdImage {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Parsed<usize> {
        let hunk_size = self.hunk.len() as u64;
        let wanted = self.chd.header().logical_bytes().saturating_sub(offset).min(buffer.len() as u64) as usize;
        let mut filled = 0;
        while filled < wanted {
            let at = offset + filled as u64;
            let number = (at / hunk_size) as u32;
            if self.hunk_number.take() != Some(number) {
                self.read_hunk(number)?;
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
