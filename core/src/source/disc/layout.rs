//! Where an image keeps each sector, and each sector its data.

use std::ops::Range;

use super::image::Image;
use crate::formats::psx::cue::Span;
use crate::formats::psx::iso9660::{self, Extent, FIRST_DESCRIPTOR, SECTOR};

/// Sector sizes, and where the data is in each. A CHD's frames are 2448 bytes whatever they hold.
const SHAPES: [(usize, usize); 8] =
    [(2352, 24), (2048, 0), (2336, 8), (2352, 16), (2448, 24), (2448, 16), (2448, 8), (2448, 0)];
/// The two seconds before a disc's sector 0, which some images keep.
const USUAL_GAP: u32 = 150;
/// A POPS image has this in a header of a megabyte.
pub(super) const VCD_SIGNATURE: (usize, &[u8]) = (0x400, b"kHn ");
const VCD_HEADER: u64 = 1 << 20;
/// An offset that no image reaches.
const NOWHERE: u64 = 1 << 60;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub sector_size: usize,
    /// Where the 2048 user bytes start in a sector. In Mode 2, the 8 before them are the subheader.
    pub data_at: usize,
    pub span: Span,
    /// The number that the volume gives its track's first sector.
    pub first_sector: u32,
}

impl Layout {
    pub fn within(span: Span) -> impl Iterator<Item = Self> {
        SHAPES.into_iter().map(move |(sector_size, data_at)| Self { sector_size, data_at, span, first_sector: 0 })
    }

    /// What to try with no sheet, nearest first.
    pub fn usual(with_gap: bool, as_vcd: bool) -> impl Iterator<Item = Self> {
        let after_gap = with_gap.then_some(Span { gap: USUAL_GAP, ..Span::default() });
        let after_header = as_vcd.then_some(Span { bytes_before: VCD_HEADER, ..Span::default() });
        [Some(Span::default()), after_gap, after_header].into_iter().flatten().flat_map(Self::within)
    }

    /// The volume of a later track may count its sectors from the start of the disc, as their headers do.
    pub fn numbered_for(self, root: Extent, track: &mut dyn Image) -> Self {
        let (mut header, mut folder) = ([0; 15], [0; SECTOR]);
        _ = track.read_at(self.start_of(FIRST_DESCRIPTOR), &mut header);
        let [minutes, seconds, frames] =
            [12, 13, 14].map(|at| u32::from(header[at] >> 4) * 10 + u32::from(header[at] & 15));
        let address = (minutes * 60 + seconds) * 75 + frames;
        let absolute = Self { first_sector: address.saturating_sub(USUAL_GAP + FIRST_DESCRIPTOR), ..self };
        let finds_root = absolute.first_sector > 0
            && track.read_at(absolute.start_of(root.sector) + self.data_at as u64, &mut folder).is_ok()
            && iso9660::own_and_parent(&folder).is_some_and(|[own, _]| own.sector == root.sector);
        if finds_root { absolute } else { self }
    }

    pub fn is_mode_2(self) -> bool {
        self.data_at % 16 == 8
    }

    pub fn start_of(self, sector: u32) -> u64 {
        let in_file = |sector: u32| (u64::from(self.span.gap) + u64::from(sector)) * self.sector_size as u64;
        sector.checked_sub(self.first_sector).map_or(NOWHERE, |sector| self.span.bytes_before + in_file(sector))
    }

    /// Where the first descriptor has its `CD001`.
    pub fn signature_range(self) -> Range<usize> {
        let descriptor = self.start_of(FIRST_DESCRIPTOR) as usize + self.data_at;
        descriptor + 1..descriptor + 6
    }
}
