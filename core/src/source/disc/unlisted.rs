//! Data that no folder lists, which a game reads by sector number.

use std::collections::HashSet;
use std::ops::Range;

use super::Disc;
use crate::error::{Parsed, Quiet, Warnings};
use crate::formats::psx::iso9660::{self, Extent, FIRST_DESCRIPTOR, SECTOR};
use crate::formats::psx::xa::SYNC;
use crate::limits;

/// A hundred minutes, which no CD goes past.
const LONGEST_CD: u32 = 100 * 60 * 75;
/// A longer run is listed in parts, so that each is small enough to scan.
const LONGEST_RUN: u32 = 32 << 10;
/// A picture may end in zeros, so a run keeps this many of the blank sectors after it.
const BLANKS_KEPT: u32 = 512;
const SECTORS_READ_AT_ONCE: u32 = 256;
const END_OF_FILE: u8 = 0x80;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fill {
    Data {
        ends_file: bool,
    },
    Blank,
    /// It is CD audio, or lies past the end of the image.
    Outside,
}

impl Fill {
    fn is_data(&self) -> bool {
        matches!(self, Self::Data { .. })
    }
}

impl Disc {
    /// The runs of sectors that no entry covers and that are not blank. Damage ends the search, with a warning.
    pub fn unlisted(&self, warnings: &dyn Warnings) -> Vec<Extent> {
        let mut runs = Vec::new();
        let searched = self.gaps().and_then(|gaps| {
            let is_raw = self.read_sectors(sectors(self.descriptors()))?.starts_with(SYNC);
            let scan = Scan { disc: self, is_raw };
            gaps.into_iter().try_for_each(|gap| scan.add_runs(gap, &mut runs))
        });
        searched.unwrap_or_else(|fault| warnings.push(fault.prefixed("the search for sectors with no entry stops")));
        runs
    }

    fn descriptors(&self) -> Range<u32> {
        let first = self.layout.first_sector + FIRST_DESCRIPTOR;
        first..first + iso9660::MOST_DESCRIPTORS
    }

    fn gaps(&self) -> Parsed<Vec<Range<u32>>> {
        let end = self.layout.first_sector + self.layout.span.sectors.unwrap_or(LONGEST_CD).min(LONGEST_CD);
        let mut covered = self.covered()?;
        covered.push(end..u32::MAX);
        covered.sort_by_key(|range| range.start);
        // The licence comes before the descriptors.
        let (mut gaps, mut next) = (Vec::new(), self.descriptors().start);
        for range in covered {
            gaps.extend((next < range.start).then_some(next..range.start));
            next = next.max(range.end);
        }
        Ok(gaps)
    }

    /// The sectors of every file, folder and table, in Joliet's tree too.
    fn covered(&self) -> Parsed<Vec<Range<u32>>> {
        let (mut extents, mut folders) = (Vec::new(), Vec::new());
        let descriptors = self.read_data(sectors(self.descriptors()))?;
        // UDF keeps a second file system all over the disc, which no PlayStation reads.
        if descriptors.chunks_exact(SECTOR).any(iso9660::starts_udf) {
            return Ok(vec![Extent { sector: 0, size: u32::MAX }.sectors()]);
        }
        for descriptor in descriptors.chunks_exact(SECTOR).take_while(|sector| iso9660::is_descriptor(sector)) {
            extents.extend(iso9660::tables(descriptor));
            folders.extend(iso9660::volume(descriptor).map(|volume| volume.root));
        }
        let (mut seen, mut bytes_read) = (HashSet::new(), 0);
        while let Some(folder) = folders.pop() {
            // A folder that cannot be read has its own error, and its files are then found here.
            let Some(Ok(listing)) = seen.insert(folder.sector).then(|| self.read_folder(folder, &Quiet)) else {
                continue;
            };
            bytes_read = limits::OVERLAP.check(bytes_read + listing.len(), 0)?;
            extents.push(folder);
            extents.extend(iso9660::continuations(&listing));
            for record in self.records(folder, &listing, &Quiet) {
                if record.is_folder { folders.push(record.extent) } else { extents.push(record.extent) }
            }
            limits::WALK.check(extents.len() + folders.len(), 0)?;
        }
        Ok(extents.into_iter().filter(|extent| extent.size > 0).map(Extent::sectors).collect())
    }
}

fn sectors(range: Range<u32>) -> Extent {
    Extent { sector: range.start, size: (range.end - range.start) * SECTOR as u32 }
}

fn pieces(range: Range<u32>) -> impl DoubleEndedIterator<Item = Range<u32>> {
    let end = range.end;
    range.step_by(SECTORS_READ_AT_ONCE as usize).map(move |start| start..end.min(start + SECTORS_READ_AT_ONCE))
}

/// Only a run's two ends are read, since on some discs it is nearly everything.
struct Scan<'a> {
    disc: &'a Disc,
    /// Its data sectors start with the sync, which tells them from audio.
    is_raw: bool,
}

impl Scan<'_> {
    fn add_runs(&self, mut gap: Range<u32>, runs: &mut Vec<Extent>) -> Parsed<()> {
        while let Some(start) = self.first_data(gap.clone())? {
            let furthest = gap.end.min(start + LONGEST_RUN);
            let data_end = self.end_of_data(start..furthest)?;
            gap.start = if data_end == furthest && furthest < gap.end {
                let near_end = furthest - BLANKS_KEPT..furthest;
                let cut = self.fills(near_end.clone())?.iter().rposition(|&it| it != Fill::Data { ends_file: false });
                cut.map_or(furthest, |last| near_end.start + last as u32 + 1)
            } else {
                let after = self.fills(data_end..furthest.min(data_end + BLANKS_KEPT))?;
                data_end + after.iter().take_while(|&&fill| fill == Fill::Blank).count() as u32
            };
            limits::MEMBERS.check(runs.len() + 1, 0)?;
            runs.push(sectors(start..gap.start));
        }
        Ok(())
    }

    fn first_data(&self, range: Range<u32>) -> Parsed<Option<u32>> {
        for piece in pieces(range) {
            let fills = self.fills(piece.clone())?;
            if let Some(first) = fills.iter().position(Fill::is_data) {
                return Ok(Some(piece.start + first as u32));
            } else if fills.iter().all(|&fill| fill == Fill::Outside) {
                break;
            }
        }
        Ok(None)
    }

    /// Just past the last data of a range that starts with some.
    fn end_of_data(&self, range: Range<u32>) -> Parsed<u32> {
        for piece in pieces(range.clone()).rev() {
            if let Some(last) = self.fills(piece.clone())?.iter().rposition(Fill::is_data) {
                return Ok(piece.start + last as u32 + 1);
            }
        }
        Ok(range.start + 1)
    }

    fn fills(&self, range: Range<u32>) -> Parsed<Vec<Fill>> {
        let (layout, raw) = (self.disc.layout, self.disc.read_sectors(sectors(range.clone()))?);
        let fill = |sector: &[u8]| {
            let data = &sector[layout.data_at..][..SECTOR];
            if data[1..] == data[..SECTOR - 1] || iso9660::is_mastering_mark(data) {
                Fill::Blank
            } else if self.is_raw && !sector.starts_with(SYNC) {
                Fill::Outside
            } else {
                Fill::Data { ends_file: layout.is_mode_2() && sector[layout.data_at - 6] & END_OF_FILE != 0 }
            }
        };
        let mut fills: Vec<Fill> = raw.chunks_exact(layout.sector_size).map(fill).collect();
        fills.resize(range.len(), Fill::Outside);
        Ok(fills)
    }
}
