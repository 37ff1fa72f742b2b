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

pub(super) fn fault_at(offset: u64, cause: impl fmt::Display) -> Fault {
    Fault::new(offset.try_into().unwrap_or(usize::MAX), cause)
}

pub(super) fn read_up_to(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while let count @ 1.. = reader.read(&mut buffer[filled..])? {
        filled += count;
    }
    Ok(filled)
}
