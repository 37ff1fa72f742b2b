//! The world map's textures. TXZ and BSZ are a u32 count, then section offsets that count from byte 4. PRE is a list of
//! blocks, as a TXZ's terrain textures are.

use psxscope_vram::{Clut, TexPage};

use super::terrain::{TableEntry, Terrain};
use crate::formats::{ff7::field::mim::WINDOW_ART, prelude::*};

const TXZ_SECTIONS: usize = 12;
const BSZ_SECTIONS: usize = 2;
const SECTION_NAMES: [&str; 5] = ["models", "model textures", "terrain textures", "animations", "script"];
const TABLE_ENTRIES: usize = 512;
/// The digit in a TXZ's name is not the digit in a MAP's. Every other TXZ is for the overworld.
pub const SPECIAL_TEXTURES: [(&str, &str); 2] = [("WM2", "WMB"), ("WM3", "WMC")];

const WORLD: Spec = Spec { is_lzs: true, module: Some(Module::World), picture: Some(Picture::Vram), ..Spec::NONE };

pub const TXZ: Spec = Spec {
    names: &["*.txz"],
    probe: |file| probe(file, TXZ_SECTIONS),
    members: Some(|input| members(input, TXZ_SECTIONS)),
    describe: Some(describe),
    uploads: Some(upload),
    options: &["frame", "whole"],
    sound: Some(Sound::FirstSong),
    ..WORLD
};

pub const BSZ: Spec = Spec {
    names: &["*.bsz"],
    probe: |file| probe(file, BSZ_SECTIONS),
    members: Some(|input| members(input, BSZ_SECTIONS)),
    uploads: Some(|input, _, out| out.add_texture_set(input, &model_textures(section(input, BSZ_SECTIONS, 1)?)?)),
    ..WORLD
};

/// A MIM is such a list too, so only a name tells a short one from it.
pub const PRE: Spec = Spec {
    names: &["*.pre"],
    probe: |file| match Block::starts(file).then(|| block::list(Reader::new(file))) {
        Some(Ok(all)) if all.iter().all(|block| block.has_true_length() && block.is_inside_vram()) => Fit::AddsUp,
        list => Fit::Plausible.when(list.is_some()),
    },
    members: Some(|input| {
        numbered(block::list(input.reader())?, |n, Block { x, y, width, height, data_offset: at, data, .. }| {
            input.part(n, at..at + data.len()).of_kind(Kind::Data, format!("{width}x{height} at ({x}, {y})"))
        })
    }),
    uploads: Some(|input, _, out| upload_terrain(input, input.reader(), out)),
    ..WORLD
};

fn probe(bytes: &[u8], count: usize) -> Fit {
    let first = u32_at(bytes, 4).map(|first| first as usize & !3);
    let right = [u32_at(bytes, 0) == Some(count as u32), first == Some(4 * count)];
    Fit::first([(right == [true; 2], Fit::AddsUp), (right.contains(&true), Fit::Plausible)])
}

/// The game ignores the stored count, and the low two bits of each offset.
fn section_ranges(bytes: &[u8], count: usize) -> Parsed<Vec<Range<usize>>> {
    let offsets = Reader::new(bytes).ahead(4).sizes(count, "section table")?;
    sections(&offsets.into_iter().map(|offset| 4 + (offset & !3)).collect::<Vec<_>>(), bytes.len(), "world file")
}

fn section(bytes: &[u8], count: usize, n: usize) -> Parsed<Reader<'_>> {
    Ok(Reader::within(bytes, section_ranges(bytes, count)?[n].clone()))
}

fn members(input: &Input, count: usize) -> Parsed<Vec<Member>> {
    numbered(section_ranges(input, count)?, |n, range| match SECTION_NAMES.get(n) {
        Some(name) => input.part(n, range).of_kind(Kind::Data, name),
        None => song::member(input, n, range),
    })
}

fn model_textures(section: Reader<'_>) -> Parsed<Vec<Block<'_>>> {
    if section.rest().is_empty() { Ok(Vec::new()) } else { block::texture_set(section) }
}

pub fn table(txz: &Input) -> Parsed<Vec<TableEntry>> {
    let mut reader = section(txz, TXZ_SECTIONS, 2)?;
    let entry = |[clut, page]: [u16; 2]| TableEntry { clut: Clut(clut), page: TexPage(page) };
    (0..TABLE_ENTRIES).map(|_| reader.u16s("texture table").map(entry)).collect()
}

fn special_map(txz: &Input) -> Option<&'static str> {
    SPECIAL_TEXTURES.iter().find(|(_, name)| txz.file.stem().eq_ignore_ascii_case(name)).map(|(map, _)| *map)
}

/// The game ignores this section of the underwater and snowfield files, where it holds something unknown.
fn animations(txz: &Input) -> Parsed<Vec<Animation>> {
    const WHAT: &str = "animation table";
    let section = section(txz, TXZ_SECTIONS, 3)?;
    let mut records = section;
    let count = if section.rest().is_empty() || special_map(txz).is_some() { 0 } else { records.count(8, WHAT)? };
    let animations = (0..limits::ANIMATIONS.check(count, section.offset())?).map(|_| {
        let (first, stride) = (records.size(WHAT)?, usize::from(records.u16(WHAT)?));
        let [frames, period] = records.array(WHAT)?;
        let block = |n: usize| Block::read(&mut section.ahead(first + n * stride), "animation frame");
        let frames = (0..frames.max(1).into()).map(|n| Ok(Transfer::new(txz, &block(n)?, Role::Animation)));
        Ok(Animation { phase: 0, period, back_and_forth: false, frames: frames.collect::<Parsed<_>>()? })
    });
    animations.collect()
}

fn upload_terrain(input: &Input, list: Reader<'_>, out: &mut Uploads) -> Parsed<()> {
    let role = |block: &Block<'_>| if block.y >= 480 { Role::Clut } else { Role::Image };
    block::list(list)?.iter().try_for_each(|block| out.add(input, block, role(block)))
}

pub fn upload(txz: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    if placement.whole {
        out.include_optional(txz, WINDOW_ART);
    }
    if txz.file.stem().len() == 4 && txz.file.stem().ends_with(['S', 's']) {
        match placement.whole.then(|| txz.find(Relative::Sibling("WM.PRE"))).flatten() {
            Some(preloaded) => out.include(&preloaded, Placement::default())?,
            None => txz.caution("an S file leaves out what WM.PRE holds, so that should be loaded before it".into()),
        }
    }
    upload_terrain(txz, section(txz, TXZ_SECTIONS, 2)?.ahead(4 * TABLE_ENTRIES), out)?;
    out.add_texture_set(txz, &txz.optional(model_textures(section(txz, TXZ_SECTIONS, 1)?)).unwrap_or_default())?;
    out.animations.extend(txz.optional(animations(txz)).unwrap_or_default());

    let map_name = format!("{}.MAP", special_map(txz).unwrap_or("WM0"));
    let map = placement.find_palettes.then(|| txz.find(Relative::Sibling(&map_name))).flatten();
    if let Some(map) = map.filter(|map| map.kind == Kind::WorldMap)
        && let Some(terrain) = map.optional(Terrain::parse(&map, table(txz)?))
    {
        terrain.note_readings(&map, out);
    }
    Ok(())
}

fn describe(txz: &Input, report: &mut Report) -> Parsed<()> {
    let used = table(txz)?.into_iter().enumerate().filter(|(_, entry)| (entry.clut.0, entry.page.0) != (0, 0));
    report.field("textures_used", used.clone().count());
    let rows = used.map(|(id, TableEntry { clut, page })| {
        let [palette, corner] = [clut.entry(0), page.corner()].map(|at| [at.x(), at.y()]);
        row![id, clut.0, palette, page.0, corner, page.depth().bits()]
    });
    report.table("textures", ["id", "clut_word", "clut", "page_word", "page", "bits"], rows);
    let found = txz.optional(animations(txz)).unwrap_or_default();
    let rows = found.iter().map(|each| row![each.rect(), each.frames.len(), each.period]);
    report.table("animations", ["rect", "frames", "vblanks_per_frame"], rows);
    Ok(())
}

#[test]
fn offsets_count_from_byte_4_without_their_low_bits() {
    assert_eq!(section_ranges(b"\x02\0\0\0\x0B\0\0\0\x0C\0\0\0abcdef", 2).unwrap(), [12..16, 16..18]);
}
