//! A field of the PC release: nine sections, of which the palette and the background make the picture.

use psxscope_vram::{Blend, Color, TexPage, Uv};

use crate::formats::ff7::field::{script::Script, triggers::Triggers};
use crate::formats::prelude::*;

const SECTION_NAMES: [&str; 9] =
    ["script", "camera", "models", "palette", "walkmesh", "tiles", "encounters", "triggers", "background"];
const TEXTURE_SLOTS: usize = 42;
const TILE_BYTES: usize = 52;
/// In direct colour, where 0 is transparent.
const OPAQUE_BLACK: u16 = 0x0821;

pub const SPEC: Spec = Spec {
    probe: |file| Fit::AddsUp.when(file.starts_with(&[0, 0, 9, 0, 0, 0, 42, 0, 0, 0])),
    members: Some(|input| Ok(input.named_sections(&SECTION_NAMES, section_ranges(input)?))),
    describe: Some(|input, report| Background::parse(input).map(|own| report.field("tiles", own.tiles.len()))),
    options: &["frame", "camera", "layer", "state"],
    backdrop: Some(Backdrop::PcField(Background::parse)),
    ..Spec::NONE
};

#[derive(Clone, Copy, Debug)]
pub struct Tile {
    /// From 0.
    pub layer: usize,
    pub x: i16,
    pub y: i16,
    pub uv: Uv,
    pub texture: usize,
    pub palette: usize,
    pub depth: u16,
    pub group: u8,
    pub state: u8,
    pub blend: Option<Blend>,
}

#[derive(Clone, Debug)]
pub struct Background {
    pub tiles: Vec<Tile>,
    pub file: Bytes,
    pub script: Script,
    pub triggers: Triggers,
    /// 256x256 pixels of one byte or two.
    textures: Vec<Bytes>,
    palettes: Vec<u16>,
    /// For each palette, whether its index 0 is transparent.
    clear_zero: [u8; 20],
}

/// Each section, without the u32 length that it starts with.
fn section_ranges(bytes: &[u8]) -> Parsed<Vec<Range<usize>>> {
    let starts = Reader::new(bytes).ahead(6).sizes(SECTION_NAMES.len(), "section table")?;
    let ranges = sections(&starts, bytes.len(), "field")?;
    Ok(ranges.into_iter().map(|range| (range.start + 4).min(range.end)..range.end).collect())
}

impl Background {
    pub fn parse(input: &Input) -> Parsed<Self> {
        let bytes = &input.bytes;
        const WHAT: &str = "background";
        let sections = section_ranges(bytes)?;
        let palettes = Block::read(&mut Reader::within(bytes, sections[3].clone()), "palettes")?.halfwords().collect();
        let section = Reader::within(bytes, sections[8].clone());
        let clear_zero = section.ahead(12).array(WHAT)?;

        let mut reader = section.ahead(0x28);
        let mut tiles = Vec::new();
        for (layer, header_rest) in [2, 16, 10, 10].into_iter().enumerate() {
            if layer > 0 && reader.u8(WHAT)? == 0 {
                continue;
            }
            let [_width, _height, count] = reader.u16s(WHAT)?;
            limits::TILES.check(tiles.len() + usize::from(count), reader.offset())?;
            reader.take(header_rest + 2, WHAT)?;
            let records = reader.take(TILE_BYTES * usize::from(count), "background tiles")?;
            tiles.extend(records.as_chunks().0.iter().map(|record| tile(record, layer)));
            reader.take(2, WHAT)?;
        }

        let marker_offset = reader.offset();
        if reader.take(7, WHAT)? != b"TEXTURE" {
            return Err(Fault::new(marker_offset, "the word TEXTURE should follow the background's layers"));
        }
        let textures = (0..TEXTURE_SLOTS).map(|_| {
            if reader.u16(WHAT)? == 0 {
                return Ok(Bytes::default());
            }
            let [_big_tiles, bytes_per_pixel] = reader.u16s(WHAT)?;
            let start = reader.offset();
            reader.take(256 * 256 * usize::from(bytes_per_pixel), "background texture")?;
            Ok(bytes.slice(start..reader.offset()))
        });
        let textures = textures.collect::<Parsed<_>>()?;
        // The same as a DAT's. The picture does not depend on them.
        let optional = |n: usize| Some(Reader::within(bytes, sections[n].clone())).filter(|it| !it.rest().is_empty());
        let script = optional(0).and_then(|section| input.optional(Script::parse(section))).unwrap_or_default();
        let triggers = optional(7).and_then(|section| input.optional(Triggers::parse(section))).unwrap_or_default();
        Ok(Self { tiles, file: bytes.clone(), script, triggers, textures, palettes, clear_zero })
    }

    /// A tile's pixel in the console's terms: 0 is transparent, and every other colour has bit 15.
    pub fn texel(&self, tile: &Tile, right: u8, down: u8) -> Color {
        let at = usize::from(tile.uv.v.wrapping_add(down)) * 256 + usize::from(tile.uv.u.wrapping_add(right));
        let texture = self.textures.get(tile.texture).map_or(&[][..], |texture| texture);
        let color = match texture.len() >> 16 {
            1 if texture[at] == 0 && self.clear_zero.get(tile.palette) == Some(&1) => None,
            1 => {
                let entry = |index: u8| self.palettes.get(256 * tile.palette + usize::from(index)).copied();
                entry(texture[at]).filter(|&color| color != 0).or(entry(0)).map(Color)
            }
            // 5-6-5 with red on top.
            2 => Some(u16::from_le_bytes([texture[2 * at], texture[2 * at + 1]]))
                .filter(|&pixel| pixel != 0)
                .map(|pixel| if pixel == OPAQUE_BLACK { 0 } else { pixel })
                .map(|pixel| Color::from_channels([11, 6, 0].map(|shift| (pixel >> shift) as u8))),
            _ => None,
        };
        color.map_or(Color::TRANSPARENT, |color| color.with_mask_bit(true))
    }
}

fn tile(record: &[u8; TILE_BYTES], layer: usize) -> Tile {
    let halfword = |at: usize| u16::from_le_bytes([record[at], record[at + 1]]);
    let is_blended = layer > 0 && record[28] != 0;
    let (uv, texture) = if is_blended { (14, 34) } else { (10, 32) };
    Tile {
        layer,
        x: halfword(2) as i16,
        y: halfword(4) as i16,
        uv: Uv { u: record[uv], v: record[uv + 2] },
        texture: record[texture].into(),
        palette: record[22].into(),
        depth: halfword(24),
        group: if layer > 0 { record[26] & 63 } else { 0 },
        state: record[27],
        blend: is_blended.then(|| TexPage(u16::from(record[30] & 3) << 5).blend()),
    }
}

#[test]
fn a_blended_tile_reads_its_second_texture() {
    let record = std::array::from_fn(|n| n as u8);
    assert_eq!([0, 1].map(|layer| tile(&record, layer)).map(|it| (it.texture, it.uv.u)), [(32, 10), (34, 14)]);
}
