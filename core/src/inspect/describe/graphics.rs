//! Describing what is seen.

use super::rounded;
use crate::formats::battle::BattleFile;
use crate::formats::block::Block;
use crate::formats::field::dat::{Dat, Section};
use crate::formats::field::models::Faces;
use crate::formats::field::pc;
use crate::formats::field::script::Script;
use crate::formats::field::tiles::{self, tile_size};
use crate::formats::field::triggers::Triggers;
use crate::formats::tex::Tex;
use crate::formats::world::map::Grid;
use crate::formats::world::txz::{TXZ_SECTIONS, Txz};
use crate::formats::{gpu_dump, vram_image, wmset};
use crate::inspect::report::row;
use crate::inspect::{Report, Timeline};
use crate::scene::{self, Scene, SceneOptions};
use crate::{Asset, Kind, Result};

pub(super) fn describe(report: &mut Report, asset: &Asset, kind: Kind) -> Result<()> {
    match kind {
        Kind::Tim => tim(report, asset)?,
        Kind::Field => return field(report, asset),
        Kind::Txz => txz(report, asset)?,
        Kind::GpuDump | Kind::GpuTrace => return commands(report, asset),
        Kind::SaveState => report.field("emulator", vram_image::emulator(asset.bytes()?)),
        Kind::WorldMap | Kind::WorldBot => {
            let grid = asset.parse(|bytes, _| Grid::parse(bytes))?;
            report.field("blocks", grid.blocks);
            report.field("grid", (kind == Kind::WorldMap).then_some([grid.columns, grid.rows]));
            return Ok(());
        }
        Kind::BattleStage | Kind::BattleModel => {
            report.field("tim_section", asset.parse(|bytes, _| BattleFile::parse(bytes))?.tim_section)
        }
        Kind::Faces => {
            let faces = asset.parse(|bytes, _| Faces::parse(bytes))?;
            report.field("images", faces.image_count);
            report.field("palettes", faces.palette_count);
        }
        Kind::Tex => {
            let tex = asset.parse(|bytes, _| Tex::parse(bytes))?;
            for (key, value) in
                [("width", tex.width), ("height", tex.height), ("bits", tex.bit_depth), ("palettes", tex.palette_count)]
            {
                report.field(key, value);
            }
            report.field("color_key", tex.has_color_key);
        }
        Kind::PcField => report.field("tiles", asset.parse(|bytes, _| pc::Background::parse(bytes))?.tiles.len()),
        Kind::Wmset => {
            for (key, section) in
                [("pixel_animations", wmset::PIXEL_ANIMATIONS), ("palette_animations", wmset::PALETTE_ANIMATIONS)]
            {
                let animations = asset.parse(|bytes, _| wmset::animations(bytes, &wmset::parse(bytes)?, section))?;
                let rows = animations
                    .iter()
                    .map(|each| row![rect(&each.frames[0]), each.frames.len(), each.period, each.back_and_forth]);
                report.table(key, ["rect", "frames", "period", "back_and_forth"], rows);
            }
        }
        _ => {}
    }
    if asset.has_vram() {
        let uploads = Scene::load(asset, &SceneOptions::default())?.uploads().into_iter().map(|upload| {
            let (rect, corner) = (upload.rect, upload.rect.corner);
            row![corner.x(), corner.y(), rect.width, rect.height, upload.origin.offset, upload.role.to_string()]
        });
        report.table("uploads", ["x", "y", "w", "h", "offset", "what"], uploads);
    }
    Ok(())
}

fn rect(block: &Block<'_>) -> [u16; 4] {
    [block.x, block.y, block.width, block.height]
}

fn tim(report: &mut Report, asset: &Asset) -> Result<()> {
    let tim = asset.tim()?;
    report.field("flags", tim.flags);
    report.field("bits", tim.bits());
    report.field("width", tim.size().0);
    report.field("height", tim.size().1);
    report.field("palettes", tim.palette_count());
    report.field("trailing_bytes", asset.bytes()?.len() - tim.range.end);
    Ok(())
}

fn field(report: &mut Report, asset: &Asset) -> Result<()> {
    asset.parse(|bytes, _| {
        let dat = Dat::parse(bytes)?;
        let script = Script::parse(dat.section(Section::Script))?;
        let (layers, triggers) =
            (tiles::parse(dat.section(Section::Tiles))?, Triggers::parse(dat.section(Section::Triggers))?);
        let (walkmesh, camera) = (dat.walkmesh()?, dat.camera()?);
        let tiles = |layer: usize| layers[layer].iter().flat_map(|strip| &strip.tiles);
        let (origin, size) =
            tiles::canvas((0..4).flat_map(|layer| tiles(layer).map(move |tile| (tile.x, tile.y, tile_size(layer)))));

        report.field("name", &script.field_name);
        report.field("author", &script.author);
        report.field("entities", script.entities.iter().map(|entity| &entity.name).collect::<Vec<_>>());
        report.field("canvas_origin", origin);
        report.field("canvas_size", size);
        report.field("camera_range", triggers.camera_range);
        report.field("camera_rotation", camera.rotation);
        report.field("camera_translation", camera.translation);
        report.field("camera_distance", camera.distance);
        report.field("walkmesh_triangles", walkmesh.len());
        report.field(
            "walkmesh_walls",
            walkmesh.iter().flat_map(|triangle| triangle.neighbours).filter(|&across| across < 0).count(),
        );
        let heights = || walkmesh.iter().flat_map(|triangle| triangle.corners).map(|[_, _, height]| height);
        report.field("walkmesh_heights", heights().min().zip(heights().max()));
        report.field("exits", &triggers.exits);
        report.field("section_offsets", dat.sections.iter().map(|section| section.start).collect::<Vec<_>>());

        let rows = (0..4).map(|layer| {
            let pages: std::collections::BTreeSet<u16> = layers[layer].iter().map(|strip| strip.page.0).collect();
            let groups: std::collections::BTreeSet<u8> =
                tiles(layer).map(|tile| tile.group).filter(|&group| group != 0).collect();
            row![layer + 1, tiles(layer).count(), tiles(layer).filter(|tile| tile.blended).count(), groups, pages]
        });
        report.table("layers", ["layer", "tiles", "blended", "groups", "page_words"], rows);
        let scroll =
            triggers.scroll.iter().zip(3..).map(|([x, y], layer)| {
                row![layer, [x.wrap, y.wrap], [x.position, y.position], [x.parallax, y.parallax]]
            });
        report.table("scrolling", ["layer", "wrap", "position", "parallax"], scroll);
        report.table(
            "triggers",
            ["group", "bit", "behaviour"],
            triggers.states.iter().map(|each| row![each.group, each.bit, each.behaviour]),
        );
        let encounters = dat.encounters()?.into_iter().map(|table| row![table.enabled, table.rate, table.formations]);
        report.table("encounters", ["enabled", "rate", "formations"], encounters);
        let models = dat
            .models()?
            .into_iter()
            .map(|model| row![model.face, model.bones, model.parts, model.animations, model.party_id]);
        report.table("models", ["face", "bones", "parts", "animations", "party_id"], models);
        report.table(
            "texts",
            ["number", "text"],
            script.texts(bytes).iter().enumerate().map(|(n, text)| row![n, text]),
        );
        Ok(())
    })
}

fn txz(report: &mut Report, asset: &Asset) -> Result<()> {
    let table = asset.parse(|bytes, _| Txz::parse(bytes, TXZ_SECTIONS)?.table())?;
    let used = table.iter().enumerate().filter(|(_, entry)| (entry.clut.0, entry.page.0) != (0, 0));
    report.field("textures_used", used.clone().count());
    let rows = used.map(|(id, entry)| {
        let (palette, page) = (entry.clut.entry(0), entry.page.corner());
        row![
            id,
            entry.clut.0,
            [palette.x(), palette.y()],
            entry.page.0,
            [page.x(), page.y()],
            entry.page.depth().bits()
        ]
    });
    report.table("textures", ["id", "clut_word", "clut", "page_word", "page", "bits"], rows);
    let animations = scene::txz_animations(asset).unwrap_or_default();
    let rows = animations.iter().map(|each| row![rect(&each.frames[0]), each.frames.len(), each.vblanks_per_frame]);
    report.table("animations", ["rect", "frames", "vblanks_per_frame"], rows);
    Ok(())
}

fn commands(report: &mut Report, asset: &Asset) -> Result<()> {
    const MAX_LISTED: usize = 500_000;
    const MAX_COMMENTS: usize = 10_000;
    let timeline = Timeline::new(&Scene::load(asset, &SceneOptions::default())?);
    if timeline.len() > MAX_LISTED {
        asset.warn(asset.error(format!("only the first {MAX_LISTED} commands are listed, which is the limit")));
    }
    let packets = gpu_dump::packets(asset.bytes()?).into_iter().flatten().flatten();
    let notes = packets.filter(|packet| matches!(packet.kind, gpu_dump::GAME_ID | gpu_dump::COMMENT));
    let notes =
        notes.map(|packet| row![packet.payload_offset, String::from_utf8_lossy(packet.payload).trim_end_matches('\0')]);
    report.table("comments", ["offset", "text"], notes.take(MAX_COMMENTS));

    report.field("cycles", timeline.cost(0..timeline.len()).cpu_cycles().0);
    let frames = timeline.frames().zip(1..).map(|(frame, n)| {
        row![n, frame.steps.len(), frame.cost.cpu_cycles().0, rounded(100.0 * frame.cost.share_of_frame(), 1)]
    });
    report.table("frames", ["frame", "commands", "cycles", "percent_of_60hz"], frames.take(MAX_LISTED));
    let rows = (0..MAX_LISTED).map_while(|index| timeline.step(index)).map(|(step, cost)| {
        row![
            step.origin().offset,
            step.words.first().map(|word| format!("{word:08X}")),
            cost.cpu_cycles().0,
            step.action.to_string()
        ]
    });
    report.table("commands", ["offset", "first", "cycles", "command"], rows);
    Ok(())
}
