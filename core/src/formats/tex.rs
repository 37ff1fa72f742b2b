//! TEX, the PC release's texture: a header of u32 fields, BGRA palettes, pixels, then perhaps a key byte a palette.

use super::reader::{Reader, u32_at};
use crate::error::{Fault, Parsed};
use crate::limits;

/// A palette entry with this alpha takes the header's reference alpha.
const USE_REFERENCE_ALPHA: u8 = 0xFE;

#[derive(Clone, Debug)]
pub struct Tex<'a> {
    pub width: usize,
    pub height: usize,
    pub bit_depth: usize,
    pub palette_count: usize,
    pub has_color_key: bool,
    colors_per_palette: usize,
    bytes_per_pixel: usize,
    /// Red, green, blue, alpha.
    masks: [u32; 4],
    reference_alpha: u8,
    palettes: &'a [u8],
    pixels: &'a [u8],
    keys: &'a [u8],
}

impl<'a> Tex<'a> {
    pub fn looks_like(bytes: &[u8]) -> bool {
        let is_whole = |tex: Tex<'_>| bytes.len() - tex.palettes.len() - tex.pixels.len() - tex.keys.len() <= 240;
        matches!(u32_at(bytes, 0), Some(1 | 2)) && Tex::parse(bytes).is_ok_and(is_whole)
    }

    pub fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let mut reader = Reader::new(bytes);
        let header = match u32_at(bytes, 0) {
            Some(1) | None => reader.sizes(59, "TEX header")?,
            Some(2) => reader.sizes(60, "TEX header")?,
            Some(version) => return Err(Fault::new(0, format!("TEX version {version} is not 1 or 2"))),
        };
        let field = |offset: usize| header[offset / 4];
        let (width, height, bytes_per_pixel) = (field(0x3C), field(0x40), field(0x68));
        if !(1..=4).contains(&bytes_per_pixel) || width == 0 || height == 0 {
            return Err(Fault::new(
                0x3C,
                format!("{width}x{height} pixels of {bytes_per_pixel} bytes is not a picture"),
            ));
        }
        let has_palette = field(0x4C) != 0;
        let palettes = reader.take(if has_palette { field(0x58).saturating_mul(4) } else { 0 }, "TEX palettes")?;
        let pixels = reader.take(width.saturating_mul(height).saturating_mul(bytes_per_pixel), "TEX pixels")?;
        limits::PICTURE_SIZE.check(width * height, 0x3C)?;
        let palette_count = if has_palette { field(0x30).clamp(1, palettes.len().max(1)) } else { 0 };
        Ok(Self {
            width,
            height,
            bit_depth: field(0x38),
            palette_count,
            has_color_key: field(0x08) != 0,
            colors_per_palette: field(0x34),
            bytes_per_pixel,
            masks: [0x7C, 0x80, 0x84, 0x88].map(|offset| field(offset) as u32),
            reference_alpha: field(0xC4) as u8,
            palettes,
            pixels,
            keys: if field(0xBC) != 0 { reader.take(palette_count, "TEX keys").unwrap_or_default() } else { &[] },
        })
    }

    pub fn rgba(&self, palette: usize) -> Vec<[u8; 4]> {
        let is_keyed = self.has_color_key && self.keys.get(palette) != Some(&0);
        let pixels = self.pixels.chunks(self.bytes_per_pixel).map(|pixel| {
            let value = pixel.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte));
            let [r, g, b, a] =
                if self.palette_count > 0 { self.palette_entry(palette, value) } else { self.direct(value) };
            [r, g, b, if is_keyed && value == 0 { 0 } else { a }]
        });
        pixels.collect()
    }

    fn palette_entry(&self, palette: usize, index: u32) -> [u8; 4] {
        let entry = palette.saturating_mul(self.colors_per_palette).saturating_add(index as usize);
        let [b, g, r, a] = self.palettes.as_chunks().0.get(entry).copied().unwrap_or_default();
        [r, g, b, if a == USE_REFERENCE_ALPHA { self.reference_alpha } else { a }]
    }

    /// Widens each channel by repeating its bits. A channel with no mask is full.
    fn direct(&self, value: u32) -> [u8; 4] {
        self.masks.map(|mask| {
            if mask == 0 {
                return 255;
            }
            let at_top = (value & mask) << mask.leading_zeros();
            let repeated = (0..8).step_by(mask.count_ones() as usize).fold(0, |all, shift| all | at_top >> shift);
            (repeated >> 24) as u8
        })
    }
}
