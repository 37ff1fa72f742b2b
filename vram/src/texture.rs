//! Texture pages, CLUTs, the texture window, and how they turn a (u, v) into a colour.

use crate::{Blend, Color, Vram, VramPoint, VramRect};

/// How many bits of VRAM one texel takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    /// An index into a CLUT of 16 colours.
    Four,
    /// An index into a CLUT of 256 colours.
    Eight,
    /// A 15-bit colour and a mask bit, with no CLUT.
    Fifteen,
}

impl Depth {
    /// 4, 8 or 15.
    pub const fn bits(self) -> u16 {
        match self {
            Self::Four => 4,
            Self::Eight => 8,
            Self::Fifteen => 15,
        }
    }

    /// 4, 2 or 1.
    pub const fn texels_per_halfword(self) -> u16 {
        1 << self.shift()
    }

    /// 16, 256, or 0 for direct colour.
    pub const fn clut_entries(self) -> u16 {
        match self {
            Self::Four => 16,
            Self::Eight => 256,
            Self::Fifteen => 0,
        }
    }

    /// The CLUT index that `halfword` holds for texel column `u`. The lowest nibble or byte is the leftmost texel.
    pub const fn index(self, halfword: u16, u: u8) -> Option<u8> {
        match self {
            Self::Four => Some((halfword >> (u % 4 * 4) & 15) as u8),
            Self::Eight => Some((halfword >> (u % 2 * 8)) as u8),
            Self::Fifteen => None,
        }
    }

    pub(crate) const fn shift(self) -> u16 {
        match self {
            Self::Four => 2,
            Self::Eight => 1,
            Self::Fifteen => 0,
        }
    }
}

/// A place in a texture page, in texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uv {
    /// Texels from the left edge of the page.
    pub u: u8,
    /// Rows from the top of the page.
    pub v: u8,
}

/// The CLUT attribute of a textured primitive: where its palette lies in VRAM.
///
/// Bits 0-5: X in steps of 16 halfwords. Bits 6-14: Y in lines. Bit 15: unused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clut(pub u16);

impl Clut {
    /// The word for a palette at `point`, whose column is rounded down to a multiple of 16.
    pub const fn at(point: VramPoint) -> Self {
        Self(point.y() << 6 | (point.x() / 16))
    }

    /// Where entry `index` lies. A palette wraps within its row.
    pub const fn entry(self, index: u8) -> VramPoint {
        VramPoint::new((self.0 & 0x3F) * 16 + index as u16, self.0 >> 6)
    }

    /// The entries that a primitive of this depth can use.
    pub const fn rect(self, depth: Depth) -> VramRect {
        VramRect { corner: self.entry(0), width: depth.clut_entries(), height: 1 }
    }
}

/// The texture page attribute: which 256x256 texels a primitive reads, and how.
///
/// Bits 0-3: X in steps of 64 halfwords. Bit 4: Y in steps of 256 lines. Bits 5-6: blend mode. Bits 7-8: depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TexPage(pub u16);

impl TexPage {
    /// The page of the 16x2 grid that holds `point`, read at `depth`.
    pub const fn containing(point: VramPoint, depth: Depth) -> Self {
        Self((2 - depth.shift()) << 7 | (point.y() / 256) << 4 | (point.x() / 64))
    }

    /// Its number in the grid, 0 to 31.
    pub const fn number(self) -> u16 {
        self.0 & 31
    }

    /// The halfword that holds texel (0, 0).
    pub const fn corner(self) -> VramPoint {
        VramPoint::new((self.0 & 15) * 64, (self.0 >> 4 & 1) * 256)
    }

    /// The mode that semi-transparent primitives use.
    pub const fn blend(self) -> Blend {
        match self.0 >> 5 & 3 {
            0 => Blend::Average,
            1 => Blend::Add,
            2 => Blend::Subtract,
            _ => Blend::AddQuarter,
        }
    }

    /// The reserved value 3 acts as 15-bit.
    pub const fn depth(self) -> Depth {
        match self.0 >> 7 & 3 {
            0 => Depth::Four,
            1 => Depth::Eight,
            _ => Depth::Fifteen,
        }
    }

    /// All that it can read: 64, 128 or 256 halfwords across, running on into its neighbours.
    pub const fn rect(self) -> VramRect {
        VramRect { corner: self.corner(), width: 256 >> self.depth().shift(), height: 256 }
    }

    /// The halfword that holds a texel.
    pub const fn halfword(self, uv: Uv) -> VramPoint {
        self.corner().offset(uv.u as u16 >> self.depth().shift(), uv.v as u16)
    }
}

/// The texture window of GP0(E2h), which makes a part of a page repeat.
///
/// Four fields of 5 bits, in steps of 8 texels: mask X, mask Y, offset X, offset Y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TexWindow(pub u32);

impl TexWindow {
    /// The bits of u and v that the window replaces.
    pub const fn mask(self) -> Uv {
        Uv { u: (self.0 as u8 & 31) * 8, v: ((self.0 >> 5) as u8 & 31) * 8 }
    }

    /// The values that the bits of [`mask`](Self::mask) are forced to.
    pub const fn offset(self) -> Uv {
        let mask = self.mask();
        Uv { u: ((self.0 >> 10) as u8) << 3 & mask.u, v: ((self.0 >> 15) as u8) << 3 & mask.v }
    }

    /// The texel that is really read for `uv`.
    pub const fn apply(self, uv: Uv) -> Uv {
        let (mask, offset) = (self.mask(), self.offset());
        Uv { u: uv.u & !mask.u | offset.u, v: uv.v & !mask.v | offset.v }
    }
}

/// One texture look-up, with every intermediate result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TexelLookup {
    /// The page that was read.
    pub page: TexPage,
    /// The palette that was named, used or not.
    pub clut: Clut,
    /// The texel, after the texture window.
    pub uv: Uv,
    /// The halfword that holds it.
    pub at: VramPoint,
    /// That halfword's value.
    pub halfword: u16,
    /// The CLUT index in it; none for direct colour.
    pub index: Option<u8>,
    /// The CLUT entry, or the halfword itself for direct colour. 0000h is transparent.
    pub color: Color,
}

impl TexelLookup {
    /// Looks a texel up, taking the palette from VRAM as it is now.
    pub fn new(vram: &Vram, page: TexPage, clut: Clut, window: TexWindow, uv: Uv) -> Self {
        Self::through(vram, page, clut, window.apply(uv), |index| vram.get(clut.entry(index)))
    }

    /// Where the CLUT entry lies; none for direct colour.
    pub fn clut_entry(&self) -> Option<VramPoint> {
        self.index.map(|index| self.clut.entry(index))
    }

    #[inline]
    pub(crate) fn through(vram: &Vram, page: TexPage, clut: Clut, uv: Uv, palette: impl Fn(u8) -> Color) -> Self {
        let at = page.halfword(uv);
        let halfword = vram.get(at).0;
        let index = page.depth().index(halfword, uv.u);
        Self { page, clut, uv, at, halfword, index, color: index.map_or(Color(halfword), palette) }
    }
}

/// The GPU's private copy of a palette. Writing to VRAM does not refresh it.
#[derive(Clone, Debug)]
pub(crate) struct ClutCache {
    held: VramRect,
    pub entries: [u16; 256],
}

impl ClutCache {
    pub const EMPTY: Self = Self { held: VramRect::new(0, 0, 0, 0), entries: [0; 256] };

    pub fn invalidate(&mut self) {
        self.held.width = 0;
    }

    /// The entries to load, if the palette is another or too few are held. A change from 8 to 4 bits does not reload
    /// (console capture `clut-cache`).
    #[inline]
    pub fn missing(&self, clut: Clut, depth: Depth) -> Option<VramRect> {
        let wanted = clut.rect(depth);
        let is_held = wanted.corner == self.held.corner && wanted.width <= self.held.width;
        (wanted.width > 0 && !is_held).then_some(wanted)
    }

    /// Loads what is missing, and returns where that was.
    #[inline]
    pub fn prepare(&mut self, vram: &Vram, clut: Clut, depth: Depth) -> Option<VramRect> {
        let wanted = self.missing(clut, depth)?;
        self.held = wanted;
        let row = vram.row(wanted.corner.y());
        let from_corner = &row[usize::from(wanted.corner.x())..];
        match (depth, from_corner.first_chunk()) {
            (Depth::Four, _) => self.entries[..16].copy_from_slice(&from_corner[..16]),
            (_, Some(entries)) => self.entries = *entries,
            (_, None) => self.entries.iter_mut().zip(from_corner.iter().chain(row)).for_each(|(to, from)| *to = *from),
        }
        Some(wanted)
    }
}
