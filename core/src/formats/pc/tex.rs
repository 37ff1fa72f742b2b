//! TEX, the PC release's texture: a header of u32 fields, BGRA palettes, pixels, then perhaps a key byte a palette.

use crate::formats::prelude::*;

/// A palette entry with this alpha takes the header's reference alpha.
const USE_REFERENCE_ALPHA: u8 = 0xFE;

pub const SPEC: Spec = Spec {
    names: &["*.tex"],
    probe: |file| match Tex::parse(file) {
        Ok(tex) if tex.spare_bytes <= 4 => Fit::AddsUp,
        parsed => Fit::Plausible.when(parsed.is_ok()),
    },
    describe: Some(describe),
    picture: Some(Picture::Image(|input, palette| Ok(Tex::parse(input)?.image(palette)))),
    ..Spec::NONE
};

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let Tex { header, palette_count, .. } = Tex::parse(input)?;
    let values = [header.width, header.height, header.bit_depth, palette_count as u32];
    ["width", "height", "bits", "palettes"].into_iter().zip(values).for_each(|(key, value)| report.field(key, value));
    report.field("color_key", header.has_color_key != 0);
    Ok(())
}

/// The first 236 bytes. Version 2 has a word more.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Header {
    _version: [u32; 2],
    has_color_key: u32,
    _at_0c: [u32; 9],
    palettes: u32,
    colors_per_palette: u32,
    bit_depth: u32,
    width: u32,
    height: u32,
    _at_44: [u32; 2],
    has_palette: u32,
    _at_50: [u32; 2],
    palette_entries: u32,
    _at_5c: [u32; 3],
    bytes_per_pixel: u32,
    _at_6c: [u32; 4],
    /// Red, green, blue, alpha.
    masks: [u32; 4],
    _at_8c: [u32; 12],
    has_keys: u32,
    _at_c0: u32,
    reference_alpha: u32,
    _at_c8: [u32; 9],
}

struct Tex<'a> {
    header: Header,
    palette_count: usize,
    palettes: &'a [u8],
    pixels: &'a [u8],
    keys: &'a [u8],
    spare_bytes: usize,
}

impl<'a> Tex<'a> {
    fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let mut reader = Reader::new(bytes);
        let size = match u32_at(bytes, 0).unwrap_or(1) {
            version @ (1 | 2) => size_of::<Header>() + 4 * (version as usize - 1),
            version => return Err(Fault::new(0, format!("TEX version {version} is not 1 or 2"))),
        };
        let mut header: Header = bytemuck::pod_read_unaligned(&reader.take(size, "TEX header")?[..size_of::<Header>()]);
        let words: &mut [u32] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut header));
        words.iter_mut().for_each(|word| *word = u32::from_le(*word));
        let [width, height, size] = [header.width, header.height, header.bytes_per_pixel].map(|n| n as usize);
        if !(1..=4).contains(&size) || width == 0 || height == 0 {
            return Err(Fault::new(0x3C, format!("{width}x{height} pixels of {size} bytes is not a picture")));
        }
        let has_palette = usize::from(header.has_palette != 0);
        let palettes =
            reader.take((header.palette_entries as usize).saturating_mul(4 * has_palette), "TEX palettes")?;
        let pixels = reader.take(width.saturating_mul(height).saturating_mul(size), "TEX pixels")?;
        limits::PICTURE_SIZE.check(width * height, 0x3C)?;
        let palette_count = has_palette * (header.palettes as usize).clamp(1, palettes.len().max(1));
        let keys = if header.has_keys != 0 { reader.take(palette_count, "TEX keys").unwrap_or_default() } else { &[] };
        Ok(Self { header, palette_count, palettes, pixels, keys, spare_bytes: reader.rest().len() })
    }

    fn image(&self, palette: usize) -> Image {
        let palette = if palette < self.palette_count { palette } else { 0 };
        let is_keyed = self.header.has_color_key != 0 && self.keys.get(palette) != Some(&0);
        let pixels = self.pixels.chunks(self.header.bytes_per_pixel as usize).map(|pixel| {
            let value = pixel.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte));
            let [r, g, b, a] =
                if self.palette_count > 0 { self.palette_entry(palette, value) } else { self.direct(value) };
            [r, g, b, if is_keyed && value == 0 { 0 } else { a }]
        });
        Image { pixels: Pixels::Rgba(self.header.width as usize, pixels.collect()), palettes: self.palette_count }
    }

    fn palette_entry(&self, palette: usize, index: u32) -> [u8; 4] {
        let entry = palette.saturating_mul(self.header.colors_per_palette as usize).saturating_add(index as usize);
        let [b, g, r, a] = self.palettes.as_chunks().0.get(entry).copied().unwrap_or_default();
        [r, g, b, if a == USE_REFERENCE_ALPHA { self.header.reference_alpha as u8 } else { a }]
    }

    /// Widens each channel by repeating its bits. A channel with no mask is full.
    fn direct(&self, value: u32) -> [u8; 4] {
        self.header.masks.map(|mask| {
            if mask == 0 {
                return 255;
            }
            let at_top = (value & mask) << mask.leading_zeros();
            let repeated = (0..8).step_by(mask.count_ones() as usize).fold(0, |all, shift| all | at_top >> shift);
            (repeated >> 24) as u8
        })
    }
}

#[test]
fn direct_colour_is_widened_through_its_masks() {
    let mut bytes = [&[0; 236][..], &[0x00, 0xF8]].concat();
    let fields = [(0, 1), (0x3C, 1), (0x40, 1), (0x68, 2), (0x7D, 0xF8), (0x81, 7), (0x84, 31)];
    fields.into_iter().for_each(|(at, value)| bytes[at] = value);
    assert!(matches!(Tex::parse(&bytes).unwrap().image(0).pixels, Pixels::Rgba(1, all) if all == [[255, 0, 0, 255]]));
}
