//! Rows of pixels, and halfwords decoded straight to them.

use psxscope_vram::{Color, Depth, Vram, VramPoint, VramRect};

use crate::inspect::FormatMap;
use crate::scene::Format;

/// Rows of pixels, top first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    height: usize,
    pub(super) pixels: Pixels,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pixels {
    Rgba(Vec<[u8; 4]>),
    Indexed { indices: Vec<u8>, palette: Vec<[u8; 4]> },
}

/// Only 0x0000 is transparent; 0x8000 is opaque black.
pub(super) fn texel_rgba(color: Color) -> [u8; 4] {
    let [r, g, b] = color.to_rgb().0;
    [r, g, b, if color == Color::TRANSPARENT { 0 } else { 255 }]
}

fn opaque([r, g, b]: [u8; 3]) -> [u8; 4] {
    [r, g, b, 255]
}

impl Picture {
    /// `pixels` holds `width` pixels of red, green, blue and alpha for each row.
    pub fn from_rgba(width: usize, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height: pixels.len() / width.max(1), pixels: Pixels::Rgba(pixels) }
    }

    /// All of VRAM, each halfword read in its format and `zoom` pixels across.
    pub fn of_vram(vram: &Vram, formats: &FormatMap, zoom: u8) -> Self {
        let zoom = usize::from(zoom.clamp(1, 8));
        let width = usize::from(Vram::WIDTH) * zoom;
        let mut pixels = Vec::with_capacity(VramRect::ALL.area() * zoom * zoom);
        for y in 0..Vram::HEIGHT {
            let start = pixels.len();
            pixels.extend((0..width).map(|x| {
                let at = VramPoint::new((x / zoom) as u16, y);
                opaque(formats.get(at).color(vram, at, ((x % zoom * 4 + 2) / zoom) as u8).0)
            }));
            (1..zoom).for_each(|_| pixels.extend_from_within(start..start + width));
        }
        Self::from_rgba(width, pixels)
    }

    /// Some halfwords read in one format, a pixel to a texel. Indexed texels stay indexed, with the palette in order.
    pub fn of_region(vram: &Vram, rect: VramRect, format: Format) -> Self {
        let halfwords = rect.points().map(|at| vram.get(at).0);
        match format {
            Format::Texels(depth, clut) => {
                let palette =
                    (0..depth.clut_entries()).map(|entry| vram.get(clut.offset(entry, 0))).collect::<Vec<_>>();
                decode(halfwords, rect.width.into(), Some(depth), &palette)
            }
            Format::Rgb24(_) => decode(halfwords, rect.width.into(), None, &[]),
        }
    }

    /// These halfwords a pixel to a texel of `depth`, each through the palette that is really used for it.
    pub(super) fn in_true_color(vram: &Vram, rect: VramRect, formats: &FormatMap, depth: Depth) -> Self {
        let per_halfword = depth.texels_per_halfword() as u8;
        let texel = |at: VramPoint, u: u8| match formats.get(at) {
            Format::Texels(own, clut) if own == depth => {
                depth.index(vram.get(at).0, u).map(|n| vram.get(clut.offset(n.into(), 0)))
            }
            _ => None,
        };
        let pixels = rect
            .points()
            .flat_map(|at| (0..per_halfword).map(move |u| texel_rgba(texel(at, u).unwrap_or(vram.get(at)))));
        Self::from_rgba(usize::from(rect.width) * usize::from(per_halfword), pixels.collect())
    }

    pub(super) fn opaque_if(self, is_wanted: bool) -> Self {
        let over_black =
            |[r, g, b, a]: [u8; 4]| opaque([r, g, b].map(|level| (u16::from(level) * u16::from(a) / 255) as u8));
        if is_wanted {
            Self::from_rgba(self.width, self.into_rgba().into_iter().map(over_black).collect())
        } else {
            self
        }
    }

    /// In pixels.
    pub fn width(&self) -> usize {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Red, green, blue and alpha for every pixel.
    pub fn into_rgba(self) -> Vec<[u8; 4]> {
        match self.pixels {
            Pixels::Rgba(pixels) => pixels,
            Pixels::Indexed { indices, palette } => indices.into_iter().map(|n| palette[usize::from(n)]).collect(),
        }
    }
}

/// Rows of `width` halfwords. Entries that the palette lacks are transparent.
pub fn decode(data: impl Iterator<Item = u16>, width: usize, depth: Option<Depth>, palette: &[Color]) -> Picture {
    match depth {
        None => {
            let bytes: Vec<u8> = data.flat_map(u16::to_le_bytes).collect();
            let pixels = bytes.chunks((2 * width).max(1)).flat_map(|row| row.as_chunks().0).map(|&rgb| opaque(rgb));
            Picture::from_rgba(2 * width / 3, pixels.collect())
        }
        Some(Depth::Fifteen) => Picture::from_rgba(width, data.map(Color).map(texel_rgba).collect()),
        Some(depth) => {
            let per_halfword = depth.texels_per_halfword() as u8;
            let texels = |halfword| (0..per_halfword).filter_map(move |u| depth.index(halfword, u));
            let indices: Vec<u8> = data.flat_map(texels).collect();
            let entries = (0..usize::from(depth.clut_entries()))
                .map(|entry| texel_rgba(palette.get(entry).copied().unwrap_or_default()));
            let width = width * usize::from(per_halfword);
            let (height, palette) = (indices.len() / width.max(1), entries.collect());
            Picture { width, height, pixels: Pixels::Indexed { indices, palette } }
        }
    }
}
