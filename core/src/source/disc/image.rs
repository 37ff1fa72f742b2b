//! A data track as bytes to read anywhere, however its file stores them.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};

use crate::error::{Fault, Parsed};

/// A track's sectors, one after another.
pub(super) trait Image: Send {
    /// Fills as much of `buffer` as the track has, and says how much that was. A fault's offset is in the file.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Parsed<usize>;
}

pub(super) struct Plain<R>(pub R);

impl<R: Read + Seek + Send> Image for Plain<R> {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Parsed<usize> {
        let read = self.0.seek(SeekFrom::Start(offset)).and_then(|_| read_up_to(&mut self.0, buffer));
        read.map_err(|error| fault_at(offset, error))
    }
}

/// Reads from an image that is stored in blocks of one size. `block` gives none, or less, at the end.
pub(super) fn read_from_blocks<T>(
    image: &mut T,
    block_size: usize,
    block: fn(&mut T, usize) -> Parsed<&[u8]>,
    offset: u64,
    buffer: &mut [u8],
) -> Parsed<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        let at = offset + filled as u64;
        let bytes = block(image, (at / block_size as u64).try_into().unwrap_or(usize::MAX))?;
        let available = bytes.get((at % block_size as u64) as usize..).unwrap_or_default();
        let count = available.len().min(buffer.len() - filled);
        if count == 0 {
            break;
        }
        buffer[filled..filled + count].copy_from_slice(&available[..count]);
        filled += count;
    }
    Ok(filled)
}

pub(super) fn little_endian(bytes: &[u8], at: usize) -> Option<u32> {
    bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}

pub(in crate::source) fn fault_at(offset: u64, cause: impl fmt::Display) -> Fault {
    Fault::new(offset.try_into().unwrap_or(usize::MAX), cause)
}

pub(super) fn read_up_to(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while let count @ 1.. = reader.read(&mut buffer[filled..])? {
        filled += count;
    }
    Ok(filled)
}
