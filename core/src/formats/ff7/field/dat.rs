//! DAT, a field: what it holds, and what the game uploads on entering it.

use std::collections::BTreeSet;

use super::script::{self, Script};
use super::sections::{Dat, SECTION_NAMES, Section};
use super::tiles::{self, Layers};
use super::triggers::Triggers;
use super::{mim, models};
use crate::formats::{akao, prelude::*};

pub const SPEC: Spec = Spec {
    names: &["*.dat+mim"],
    is_lzs: true,
    // A program's jump table is seven rising addresses too.
    probe: |file| match (Dat::has_pointers(file), u16_at(file, 28).is_some_and(script::is_version)) {
        (true, has_version) if has_version || file.extension == Some("dat") => Fit::AddsUp,
        (_, has_version) => Fit::Plausible.when(has_version),
    },
    members: Some(members),
    describe: Some(describe),
    module: Some(Module::Field),
    options: &["frame", "camera", "layer", "state", "whole"],
    backdrop: Some(Backdrop::Field(load)),
    is_blank: |input| input.companion("MIM").is_ok_and(|mim| mim.kind == Kind::Placeholder),
    sound: Some(Sound::FirstSong),
    ..Spec::NONE
};

#[derive(Debug)]
pub struct Field {
    pub layers: Layers,
    /// Where the tile map starts, which commands that belong to no tile give as their origin.
    pub tile_map_offset: usize,
    pub script: Script,
    pub triggers: Triggers,
    /// The MIM's, as uploaded.
    pub palettes: Vec<u16>,
}

fn load(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<Field> {
    let dat = Dat::parse(input)?;
    let layers = tiles::parse(dat.section(Section::Tiles))?;
    // The picture does not depend on these two.
    let script = input.optional(Script::parse(dat.section(Section::Script))).unwrap_or_default();
    let triggers = input.optional(Triggers::parse(dat.section(Section::Triggers))).unwrap_or_default();
    let upload = |mim: Input| mim.read(|mim| mim::upload(mim, Placement { find_palettes: false, ..placement }, out));
    let palettes = if placement.is_alone { Vec::new() } else { input.companion("MIM").and_then(upload)? };
    if placement.whole {
        out.include_optional(input, Relative::Companion("BSX"));
        if let Some((models, tdb)) = input.optional(dat.models()).zip(input.find(Relative::Sibling("FIELD.TDB"))) {
            tdb.optional(models::upload_faces(&tdb, models.iter().map(|model| model.face), out));
        }
    }
    tiles::note_readings(input, &layers, out);
    Ok(Field { layers, tile_map_offset: dat.section(Section::Tiles).offset(), script, triggers, palettes })
}

/// The script's blocks, numbered as its opcodes number them, then the sections.
fn members(input: &Input) -> Parsed<Vec<Member>> {
    let dat = Dat::parse(input)?;
    let script = input.optional(Script::parse(dat.section(Section::Script))).unwrap_or_default();
    let blocks = numbered(script.blocks, |n, range| match lost_bytes(input.reader().ahead(range.start)) {
        Some(0) => song::member(input, n, range),
        Some(_) => Member::new(n, &input.bytes, range, Packing::Packed(mend_song)),
        None => input.part(n, range).of_kind(Kind::Data, "tutorial"),
    });
    Ok([blocks?, input.named_sections(&SECTION_NAMES, dat.sections)].concat())
}

/// How much of a song's signature is missing from the start of a block; none if it is no song.
fn lost_bytes(block: Reader<'_>) -> Option<usize> {
    (0..=2).find(|&lost| block.rest().starts_with(&akao::MAGIC[lost..]))
}

fn mend_song(block: Reader<'_>, _: limits::Limit, warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
    let lost = lost_bytes(block).unwrap_or(0);
    warnings.push(Fault::new(0, format!("the song has lost its first {lost} bytes, so the game ignores it")));
    Ok([&akao::MAGIC[..lost], block.rest()].concat())
}

/// Each section is described by itself, so that a damaged one does not hide the others.
fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let dat = Dat::parse(input)?;
    for part in [script, tile_map, triggers, camera, walkmesh, encounters] {
        input.optional(part(&dat, report));
    }
    report.field("section_offsets", dat.sections.iter().map(|section| section.start).collect::<Vec<_>>());
    let models = input.optional(dat.models()).unwrap_or_default().into_iter();
    let rows = models.map(|model| row![model.face, model.bones, model.parts, model.animations, model.party_id]);
    report.table("models", ["face", "bones", "parts", "animations", "party_id"], rows);
    let texts = Script::parse(dat.section(Section::Script)).map(|script| script.texts(input)).unwrap_or_default();
    report.table("texts", ["number", "text"], texts.iter().enumerate().map(|(n, text)| row![n, text]));
    Ok(())
}

fn script(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let script = Script::parse(dat.section(Section::Script))?;
    report.field("name", &script.field_name);
    report.field("author", &script.author);
    report.field("entities", script.entities.iter().map(|entity| &entity.name).collect::<Vec<_>>());
    Ok(())
}

fn tile_map(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let layers = tiles::parse(dat.section(Section::Tiles))?;
    let (origin, size) = tiles::canvas(tiles::all(&layers).map(|(layer, _, tile)| (tile.x, tile.y, layer)));
    report.field("canvas_origin", origin);
    report.field("canvas_size", size);
    let rows = layers.iter().zip(1..).map(|(strips, layer)| {
        let tiles = || strips.iter().flat_map(|strip| &strip.tiles);
        let pages: BTreeSet<u16> = strips.iter().map(|strip| strip.page.0).collect();
        let groups: BTreeSet<u8> = tiles().map(|tile| tile.group).filter(|&group| group != 0).collect();
        row![layer, tiles().count(), tiles().filter(|tile| tile.blended).count(), groups, pages]
    });
    report.table("layers", ["layer", "tiles", "blended", "groups", "page_words"], rows);
    Ok(())
}

fn triggers(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let Triggers { camera_range, scroll, exits, states } = Triggers::parse(dat.section(Section::Triggers))?;
    report.field("camera_range", camera_range);
    report.field("exits", exits);
    let layers = scroll.iter().zip(3..);
    let rows = layers.map(|([x, y], n)| row![n, [x.wrap, y.wrap], [x.position, y.position], [x.parallax, y.parallax]]);
    report.table("scrolling", ["layer", "wrap", "position", "parallax"], rows);
    let rows = states.iter().map(|each| row![each.group, each.bit, each.behaviour]);
    report.table("triggers", ["group", "bit", "behaviour"], rows);
    Ok(())
}

/// A matrix by rows in which 4096 is 1, a spare halfword, three i32 of translation, a spare word and the distance.
fn camera(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let camera = dat.section(Section::Camera);
    report.field("camera_rotation", camera.clone().i16s::<9>("camera")?);
    let translation = camera.ahead(20).sizes(3, "camera")?;
    report.field("camera_translation", translation.iter().map(|&axis| axis as i32).collect::<Vec<_>>());
    report.field("camera_distance", camera.ahead(36).u16("camera")?);
    Ok(())
}

/// Triangles of three corners x, y, height and padding; then for each, the triangle across each edge, or -1 for a wall.
fn walkmesh(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let mut mesh = dat.section(Section::Walkmesh);
    let count = mesh.count(24 + 6, "walkmesh")?;
    let heights = (0..3 * count).map(|_| Ok(mesh.i16s::<4>("walkmesh")?[2])).collect::<Parsed<BTreeSet<_>>>()?;
    let walls = (0..3 * count).filter(|_| mesh.i16s("walkmesh").is_ok_and(|[across]| across < 0)).count();
    report.field("walkmesh_triangles", count);
    report.field("walkmesh_walls", walls);
    report.field("walkmesh_heights", heights.first().zip(heights.last()));
    Ok(())
}

/// Two tables of 24 bytes. A slot has its chance in the top 6 bits and its formation in the low 10.
fn encounters(dat: &Dat<'_>, report: &mut Report) -> Parsed<()> {
    let mut reader = dat.section(Section::Encounters);
    let tables = (0..2).map(|_| {
        let [enabled, rate] = reader.array("encounter table")?;
        let slots: [u16; 11] = reader.u16s("encounter table")?;
        let formations: Vec<u16> =
            slots[..10].iter().filter(|&slot| slot >> 10 != 0).map(|slot| slot & 0x3FF).collect();
        Ok(row![enabled != 0, rate, formations])
    });
    report.table("encounters", ["enabled", "rate", "formations"], tables.collect::<Parsed<Vec<_>>>()?);
    Ok(())
}
