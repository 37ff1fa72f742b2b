//! ECM: an image with its error-correction bytes left out. They come back as zeros, since nothing here reads them.

use std::io::BufReader;

use super::image::{Image, fault_at, read_up_to};
use crate::error::Parsed;
use crate::formats::psx::xa::SYNC;
use crate::source::blob::Blob;

pub(super) const MAGIC: &[u8] = b"ECM\0";
/// The format has no index, so one is kept as it is read: a mark every so many bytes of the image.
const MARK_SPACING: u64 = 1 << 18;

/// For each type of record, the bytes that one item takes in the file and in the image: a plain byte, a Mode 1 sector,
/// and Mode 2 Form 1 and Form 2 sectors from their subheaders on.
const ITEM_SIZES: [(u64, u64); 4] = [(1, 1), (0x803, 2352), (0x804, 2336), (0x918, 2336)];

/// Where a record starts.
#[derive(Clone, Copy)]
struct Mark {
    in_file: u64,
    in_image: u64,
}

pub(super) struct EcmImage {
    file: BufReader<Blob>,
    position: u64,
    marks: Vec<Mark>,
}

impl EcmImage {
    pub fn new(file: Blob) -> Self {
        Self { file: BufReader::new(file), position: 0, marks: vec![Mark { in_file: MAGIC.len() as u64, in_image: 0 }] }
    }

    fn read(&mut self, at: u64, buffer: &mut [u8]) -> Parsed<usize> {
        let moved = self.file.seek_relative(at as i64 - self.position as i64);
        let count = moved.and_then(|()| read_up_to(&mut self.file, buffer)).map_err(|error| fault_at(at, error))?;
        self.position = at + count as u64;
        Ok(count)
    }

    /// A record's type, its item count and where its items start; none at the end.
    fn record(&mut self, at: u64) -> Parsed<Option<(usize, u64, u64)>> {
        let mut bytes = [0; 5];
        let there = self.read(at, &mut bytes)?;
        let Some(last) = bytes[..there].iter().position(|byte| byte & 0x80 == 0) else { return Ok(None) };
        let bits = bytes[..=last].iter().rev().fold(0, |bits, byte| bits << 7 | u64::from(byte & 0x7F));
        Ok((bits >> 2 < 0xFFFF_FFFF).then_some((bits as usize & 3, (bits >> 2) + 1, at + last as u64 + 1)))
    }

    /// Rebuilds the sector stored at `at`, and says whether all of it was there.
    fn sector(&mut self, kind: usize, at: u64, sector: &mut [u8; 2352]) -> Parsed<bool> {
        let stored = ITEM_SIZES[kind].0 as usize;
        let start = if kind == 1 { 13 } else { 4 };
        sector.fill(0);
        let is_whole = self.read(at, &mut sector[start..start + stored])? == stored;
        if kind == 1 {
            sector[..12].copy_from_slice(SYNC);
            sector.copy_within(13..16, 12);
            sector[15] = 1;
        } else {
            sector.copy_within(4..8, 0);
        }
        Ok(is_whole)
    }
}

impl Image for EcmImage {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Parsed<usize> {
        let mut mark = self.marks[self.marks.partition_point(|mark| mark.in_image <= offset) - 1];
        let (mut filled, mut sector) = (0, [0; 2352]);
        while filled < buffer.len() {
            let Some((kind, count, items)) = self.record(mark.in_file)? else { break };
            let (stored, size) = ITEM_SIZES[kind];
            let next = Mark { in_file: items + count * stored, in_image: mark.in_image + count * size };
            while filled < buffer.len() && offset + (filled as u64) < next.in_image {
                let within = offset + filled as u64 - mark.in_image;
                let out = &mut buffer[filled..];
                let copied = if kind == 0 {
                    let wanted = (count - within).min(out.len() as u64) as usize;
                    self.read(items + within, &mut out[..wanted])?
                } else if self.sector(kind, items + within / size * stored, &mut sector)? {
                    let rest = &sector[(within % size) as usize..size as usize];
                    let count = rest.len().min(out.len());
                    out[..count].copy_from_slice(&rest[..count]);
                    count
                } else {
                    0
                };
                if copied == 0 {
                    return Ok(filled);
                }
                filled += copied;
            }
            if self.marks.last().is_some_and(|last| next.in_image >= last.in_image + MARK_SPACING) {
                self.marks.push(next);
            }
            mark = next;
        }
        Ok(filled)
    }
}
