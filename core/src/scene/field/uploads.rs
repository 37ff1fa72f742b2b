//! What is in VRAM while a field runs.

use psxscope_vram::Uv;

use crate::formats::field::dat::{Dat, Section};
use crate::formats::field::mim::{Mim, PALETTE_ROWS};
use crate::formats::field::models::Faces;
use crate::formats::field::tiles::{self, Layers, tile_size};
use crate::scene::{Builder, Role, SceneOptions, load};
use crate::{Asset, Kind, Result};

/// The font and window art, which stay in VRAM from start-up, if the whole of VRAM is asked for.
pub(in crate::scene) fn add_common(out: &mut Builder, asset: &Asset, options: &SceneOptions) {
    if let Some(window) = options.whole.then(|| asset.find_on_disc("INIT", "WINDOW.BIN")).flatten() {
        add_optional(out, &window);
    }
    // A MIM stores no depth: only its field's tiles know how to read it.
    if let Some(dat) =
        (options.find_palettes && asset.kind() == Ok(Kind::Mim)).then(|| asset.companion("DAT").ok()).flatten()
        && let Ok(layers) = dat.parse(|bytes, _| tiles::parse(Dat::parse(bytes)?.section(Section::Tiles)))
    {
        out.set_source(dat.shared_path());
        note_tiles(out, &layers);
    }
}

/// A companion that is damaged costs only itself.
fn add_optional(out: &mut Builder, companion: &Asset) {
    if companion.kind() != Ok(Kind::Placeholder)
        && let Err(error) = load::add(out, companion, &SceneOptions::default())
    {
        companion.warn(error);
    }
}

pub(in crate::scene) fn upload_mim(out: &mut Builder, asset: &Asset) -> Result<()> {
    if asset.kind()? == Kind::Placeholder {
        return Err(asset.error("this is a placeholder, so the field has no picture"));
    }
    let mim = asset.parse(|bytes, _| Mim::parse(bytes))?;
    out.set_source(asset.shared_path());
    out.upload(&mim.palettes, Role::FieldPalettes(mim.palette_rows.min(PALETTE_ROWS) as u8));
    mim.images.iter().for_each(|image| out.upload(image, Role::Image));
    Ok(())
}

/// The models' own textures, then their faces.
pub(super) fn add_models(out: &mut Builder, asset: &Asset, dat: &Dat<'_>) {
    if let Ok(bsx) = asset.companion("BSX") {
        add_optional(out, &bsx);
    }
    let models = asset.attribute(|_| dat.models());
    let added = models.and_then(|models| match asset.sibling("FIELD.TDB") {
        Some(faces) => upload_faces(out, &faces, models.iter().map(|model| model.face)),
        None => Ok(()),
    });
    added.unwrap_or_else(|error| asset.warn(error));
}

/// The game ranks models among the enabled ones, which depends on the party; here all are.
pub(in crate::scene) fn upload_faces(out: &mut Builder, tdb: &Asset, face_ids: impl Iterator<Item = u8>) -> Result<()> {
    let faces = tdb.parse(|bytes, _| Faces::parse(bytes))?;
    out.set_source(tdb.shared_path());
    for (face, model) in face_ids.take(Faces::MAX_MODELS).zip(0..).filter(|&(face, _)| face < Faces::FACE_IDS) {
        out.upload_texture_set(&tdb.attribute(|_| faces.starting_blocks(face, model))?);
    }
    Ok(())
}

/// Notes how every tile reads VRAM, hidden and off-screen ones too.
pub(super) fn note_tiles(out: &mut Builder, layers: &Layers) {
    for (layer, strips) in layers.iter().enumerate() {
        let last = tile_size(layer) as u8 - 1;
        for (strip, tile) in strips.iter().flat_map(|strip| strip.tiles.iter().map(move |tile| (strip, tile))) {
            let far = Uv { u: tile.uv.u.saturating_add(last), v: tile.uv.v.saturating_add(last) };
            out.read_texels(strip.page, tile.clut, &[tile.uv, far], tile.offset);
        }
    }
}
