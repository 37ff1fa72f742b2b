//! CHD, MAME's compressed image. Its hunks hold frames of 2448 bytes, and its metadata lists the tracks.

use std::fmt;
use std::io::BufReader;
use std::ops::Range;

use chd::Chd;
use chd::map::{CompressionTypeLegacy, CompressionTypeV5, MapEntry};

use super::image::{Image, Plain, fault_at, read_from_blocks};
use crate::error::{Fault, Parsed};
use crate::formats::psx::cue::Span;
use crate::limits;
use crate::source::{blob::Blob, guard::catching_panics};

const HEADER: usize = 124;
const FRAME: u64 = 2448;
/// Each track is padded to a multiple of this many frames.
const TRACK_ALIGNMENT: u64 = 4;
/// A CD has 99 tracks, and little else is ever noted.
const MOST_METADATA: usize = 128;
/// `chdman` never makes a copy of a copy.
const MAX_COPIES_FOLLOWED: usize = 16;

pub(super) struct ChdImage {
    chd: Chd<BufReader<Blob>>,
    map_at: u64,
    packed: Vec<u8>,
    hunk: Vec<u8>,
    hunk_number: Option<usize>,
}

fn guarded<T>(offset: u64, work: impl FnOnce() -> chd::Result<T>) -> Parsed<T> {
    catching_panics(work).map_err(|cause| damaged(offset, cause))?.map_err(|error| damaged(offset, error))
}

fn damaged(offset: u64, cause: impl fmt::Display) -> Fault {
    fault_at(offset, format!("truncated or damaged CHD: {cause}"))
}

fn big_endian(bytes: &[u8], range: Range<usize>) -> u64 {
    bytes.get(range).unwrap_or_default().iter().fold(0, |n, &byte| n << 8 | u64::from(byte))
}

/// The decoder takes as much memory as the header asks for, so that is checked first. Returns where the map is.
fn check_header(file: &mut Plain<Blob>, head: &[u8]) -> Parsed<u64> {
    let field = |range| big_endian(head, range);
    let (hunks, hunk_size, size_at, map_at) = match field(12..16) {
        5 => (field(32..40) / field(56..60).max(1), field(56..60), 32, field(40..48)),
        4 => (field(24..28), field(44..48), 24, field(8..12)),
        other => return Err(Fault::new(12, format!("CHD version {other} is not 4 or 5; `chdman copy` updates it"))),
    };
    let (parent_at, has_parent) = match field(12..16) {
        5 => (104, head[104..124] != [0; 20]),
        _ => (16, field(16..20) & 1 != 0),
    };
    if has_parent {
        let way_out = "`chdman copy -i THIS -ip PARENT -o WHOLE` joins them";
        return Err(Fault::new(parent_at, format!("this CHD holds only what differs from its parent CHD; {way_out}")));
    }
    limits::CHD_HUNK_SIZE.check(hunk_size as usize, size_at)?;
    limits::CHD_HUNKS.check(hunks.try_into().unwrap_or(usize::MAX), size_at)?;
    if hunk_size == 0 {
        return Err(damaged(size_at as u64, "its hunks are empty"));
    }
    // Version 5 packs its map if it has a codec, and the map then starts with its own length.
    if field(12..16) == 5 && field(16..20) != 0 {
        let mut length = [0; 4];
        file.read_at(map_at, &mut length)?;
        limits::CHD_MAP.check(u32::from_be_bytes(length) as usize, map_at as usize)?;
    }
    Ok(map_at)
}

/// Where the first data track is. The metadata is a chain of entries: a tag, flags, a 24-bit length, the next one's
/// offset, and for a track, text such as `TRACK:1 TYPE:MODE2_RAW FRAMES:30 PREGAP:0 PGTYPE:MODE1`.
fn data_track(file: &mut Plain<Blob>, head: &[u8]) -> Option<Span> {
    let (mut at, mut bytes_before) = (big_endian(head, if head[15] == 5 { 48..56 } else { 36..44 }), 0);
    for _ in 0..MOST_METADATA {
        let mut entry = [0; 256];
        file.read_at(at, &mut entry).ok().filter(|_| at != 0)?;
        at = big_endian(&entry, 8..16);
        let text = String::from_utf8_lossy(&entry[16..entry.len().min(16 + big_endian(&entry, 5..8) as usize)]);
        let value = |key: &str| text.split([' ', '\0']).find_map(|pair| pair.strip_prefix(key)?.strip_prefix(':'));
        let count = |key: &str| value(key)?.parse::<u32>().ok();
        let Some(frames) = count("FRAMES").filter(|_| entry.starts_with(b"CHT")) else { continue };
        if value("TYPE") != Some("AUDIO") {
            // The gap is among the frames only if its type starts with V.
            let gap = count("PREGAP").filter(|_| value("PGTYPE").is_some_and(|it| it.starts_with('V'))).unwrap_or(0);
            return Some(Span { bytes_before, gap, sectors: frames.checked_sub(gap) });
        }
        bytes_before += u64::from(frames).next_multiple_of(TRACK_ALIGNMENT) * FRAME;
    }
    None
}

impl ChdImage {
    /// The image, and where its data track is.
    pub fn open(file: Blob) -> Parsed<(Self, Span)> {
        let (mut plain, mut head) = (Plain(file.clone()), [0; HEADER]);
        plain.read_at(0, &mut head)?;
        let map_at = check_header(&mut plain, &head)?;
        let chd = guarded(map_at, || Chd::open(BufReader::new(file), None))?;
        let image = Self { hunk: chd.get_hunksized_buffer(), chd, map_at, packed: Vec::new(), hunk_number: None };
        Ok((image, data_track(&mut plain, &head).unwrap_or_default()))
    }

    fn hunk(&mut self, number: usize) -> Parsed<&[u8]> {
        if self.hunk_number.take() != Some(number) {
            self.read_hunk(number as u32)?;
        }
        self.hunk_number = Some(number);
        Ok(&self.hunk)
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
        let wanted = self.chd.header().logical_bytes().saturating_sub(offset).min(buffer.len() as u64) as usize;
        read_from_blocks(self, self.hunk.len(), Self::hunk, offset, &mut buffer[..wanted])
    }
}
