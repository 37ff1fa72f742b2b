//! A battle stage's or model's texture, where the game puts it.

use psxscope_vram::VramPoint;

use super::Builder;
use crate::error::{Parsed, Warnings};
use crate::formats::battle::{self, BattleFile};
use crate::formats::reader::Reader;
use crate::formats::tim::{Tim, Trust};

pub(super) fn upload(out: &mut Builder, bytes: &[u8], slot: Option<u8>, warnings: &mut Warnings) -> Parsed<()> {
    let file = BattleFile::parse(bytes)?;
    let mut tim =
        Tim::parse(Reader::within(bytes, file.sections[file.tim_section].clone()), Trust::Rectangle, warnings)?;
    // The game moves a model's image by whole texture pages, and its CLUT down by rows.
    let (pages, rows) = match (file.role, slot.map(|slot| u16::from(slot.min(2)))) {
        (battle::Role::Party, Some(slot @ 1..)) => (15 + slot, 3 * slot),
        (battle::Role::Enemy, Some(slot)) => (18 + slot, 9 + 3 * slot),
        _ => (0, 0),
    };
    if let Some(image) = &mut tim.image {
        let corner = VramPoint::new(image.x, image.y);
        let page = corner.x() / 64 + 16 * (corner.y() / 256) + pages;
        (image.x, image.y) = (page % 16 * 64 + corner.x() % 64, page / 16 * 256 + corner.y() % 256);
    }
    if let Some(clut) = &mut tim.clut {
        clut.y = clut.y.wrapping_add(rows);
    }
    out.upload_tim(&tim);

    // One stage image needs several palettes, and only its polygons say which goes where.
    let meshes = file.sections.iter().take(file.tim_section).skip(1).filter(|_| file.role == battle::Role::Stage);
    for polygon in
        meshes.flat_map(|mesh| battle::stage_polygons(Reader::within(bytes, mesh.clone())).unwrap_or_default())
    {
        out.read_texels(polygon.page, polygon.clut, &polygon.uvs, polygon.offset);
    }
    Ok(())
}
