//! MAP, a world's terrain; and BOT, a second copy of its blocks in another order.

use super::terrain::{self, BLOCK_BYTES, Grid, MESHES, Terrain};
use super::txz;
use crate::formats::prelude::*;

pub const BOT: Spec = Spec {
    names: &["*.bot"],
    probe: |file| match u32_at(file, 0) == Some(4 * MESHES as u32) {
        true if file.len().is_multiple_of(BLOCK_BYTES) => Fit::AddsUp,
        has_table => Fit::Plausible.when(has_table),
    },
    members: Some(members),
    describe: Some(describe),
    ..Spec::NONE
};

pub const MAP: Spec = Spec {
    names: &["wm*.map"],
    module: Some(Module::World),
    options: &["frame", "camera", "whole", "scale", "progress", "textures"],
    backdrop: Some(Backdrop::Map(load)),
    ..BOT
};

/// A member is a block's 16 meshes, unpacked and joined.
fn members(input: &Input) -> Parsed<Vec<Member>> {
    let joined = Packing::Packed(|block, _, warnings| {
        let meshes = (0..MESHES).map(|n| lzs::unpack(terrain::mesh_stream(block, n)?, warnings));
        Ok(meshes.collect::<Parsed<Vec<_>>>()?.concat())
    });
    let blocks = (0..terrain::block_count(input)?).map(terrain::block_range);
    numbered(blocks, |n, range| Member::new(n, &input.bytes, range, joined).of_kind(Kind::Data, ""))
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let grid = Grid::parse(input)?;
    report.field("blocks", grid.blocks);
    report.field("grid", (input.kind == Kind::WorldMap).then_some([grid.columns, grid.rows]));
    Ok(())
}

fn load(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<Terrain> {
    let special = txz::SPECIAL_TEXTURES.iter().find(|(map, _)| input.file.stem().eq_ignore_ascii_case(map));
    let name = format!("{}.TXZ", special.map_or("WM0", |(_, txz)| txz));
    let textures = placement.textures.cloned().or_else(|| input.find(Relative::Sibling(&name)));
    let textures =
        textures.ok_or_else(|| input.missing(&name, "Copy it from the disc, or name a TXZ with --textures"))?;
    let terrain = Terrain::parse(input, textures.read(txz::table)?)?;
    textures.read(|txz| txz::upload(txz, Placement { find_palettes: false, ..placement }, out))?;
    if placement.find_palettes {
        terrain.note_readings(input, out);
    }
    Ok(terrain)
}
