//! What each kind of file sends to VRAM when nothing is drawn.

use psxscope_vram::Vram;

use super::{Builder, Role, Scene, SceneOptions, battle, dump, field, trace, world};
use crate::formats::block::{self, Block};
use crate::formats::field::models;
use crate::formats::reader::Reader;
use crate::formats::tim::{Tim, Trust};
use crate::formats::vram_image::{self, VramImage};
use crate::formats::world::txz::{BSZ_SECTIONS, Txz};
use crate::formats::{scan, text, wmset};
use crate::{Asset, Kind, Result};

pub(super) fn uploads(asset: &Asset, options: &SceneOptions) -> Result<Scene> {
    let kind = asset.kind()?;
    if kind == Kind::GpuDump {
        let end = asset.parse(|bytes, warnings| dump::length(bytes, options.frame, warnings))?;
        return Ok(Scene::from_dump(asset.shared_path(), asset.shared_bytes()?.slice(0..end)));
    }
    let mut out = Builder::new(asset.shared_path());
    if !add(&mut out, asset, options)? {
        return Err(match kind {
            Kind::Placeholder => {
                asset.error("this is a placeholder, not a real field or map: there is nothing in it to show")
            }
            _ => asset.unsuitable(kind, "puts nothing in VRAM"),
        });
    }
    Ok(out.into())
}

/// Says whether the asset had anything for VRAM.
pub(super) fn add(out: &mut Builder, asset: &Asset, options: &SceneOptions) -> Result<bool> {
    let kind = asset.kind()?;
    out.set_source(asset.shared_path());
    match kind {
        Kind::Tim => out.upload_tim(&asset.tim()?),
        Kind::Archive => {
            let found = scan::tims(asset.bytes()?);
            for range in &found {
                let tim = asset.parse(|bytes, warnings| {
                    Tim::parse(Reader::new(bytes).ahead(range.start), Trust::Rectangle, warnings)
                })?;
                out.upload_tim(&tim);
            }
            return Ok(!found.is_empty());
        }
        Kind::PlainBin | Kind::BinGzip | Kind::Overlay => return add_members(out, asset, options),
        Kind::Mim => {
            field::add_common(out, asset, options);
            field::upload_mim(out, asset)?;
        }
        // The background of a field that was cut is sometimes still there.
        Kind::Placeholder => match asset.companion("MIM").ok().filter(|mim| mim.kind() == Ok(Kind::Mim)) {
            Some(mim) => {
                asset.warn(asset.error("this is a placeholder with nothing to draw, so only its MIM is loaded"));
                return add(out, &mim, options);
            }
            None => return Ok(false),
        },
        Kind::Bsx => out.upload_texture_set(&asset.parse(|bytes, _| models::bsx_textures(bytes))?),
        Kind::Faces => field::upload_faces(out, asset, 0..models::Faces::MAX_MODELS as u8)?,
        Kind::Txz => world::upload_txz(out, asset, options)?,
        Kind::Pre => world::upload_terrain(out, &asset.parse(|bytes, _| block::list(Reader::new(bytes)))?),
        Kind::Bsz => {
            out.upload_texture_set(&asset.parse(|bytes, _| Txz::parse(bytes, BSZ_SECTIONS)?.model_textures())?)
        }
        Kind::BattleStage | Kind::BattleModel => {
            asset.parse(|bytes, warnings| battle::upload(out, bytes, options.slot, warnings))?
        }
        Kind::Wmset => {
            let sections = asset.parse(|bytes, _| wmset::parse(bytes))?;
            for n in wmset::LOADED_SECTIONS {
                upload_tim_list(out, asset, sections[n].clone())?;
            }
        }
        Kind::TimList => upload_tim_list(out, asset, 0..asset.bytes()?.len())?,
        Kind::GpuTrace => {
            asset.parse(|bytes, warnings| trace::add(out, &text::decode_trace(bytes)?, options.frame, warnings))?
        }
        Kind::VramDump => upload_snapshot(out, asset.bytes()?, 0),
        Kind::SaveState | Kind::Png => {
            let VramImage { bytes, offset } = asset.parse(|bytes, warnings| match kind {
                Kind::Png => vram_image::from_png(bytes, warnings),
                _ => vram_image::from_save_state(bytes),
            })?;
            upload_snapshot(out, &bytes, offset);
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn upload_tim_list(out: &mut Builder, asset: &Asset, section: std::ops::Range<usize>) -> Result<()> {
    for tim in asset.parse(|bytes, warnings| wmset::tims(Reader::within(bytes, section), warnings))? {
        out.upload_tim(&tim);
    }
    Ok(())
}

fn add_members(out: &mut Builder, container: &Asset, options: &SceneOptions) -> Result<bool> {
    let mut any = false;
    for member in container.members()? {
        any |= add(out, &member, options)?;
    }
    Ok(any)
}

impl Asset {
    /// Whether it has anything for VRAM. This reads it.
    pub fn has_vram(&self) -> bool {
        use Kind::*;
        match self.kind() {
            Ok(Archive) => self.bytes().is_ok_and(|bytes| !scan::tims(bytes).is_empty()),
            Ok(PlainBin | BinGzip | Overlay) => {
                self.members().is_ok_and(|members| members.into_iter().any(|member| member.has_vram()))
            }
            Ok(Tim | Field | Mim | Bsx | Faces | Txz | Pre | Bsz | WorldMap | BattleStage | BattleModel) => true,
            Ok(Wmset | TimList | GpuDump | GpuTrace | VramDump | SaveState | Png) => true,
            _ => false,
        }
    }

    /// This asset as one TIM, by the rule of the file that it is in.
    pub(crate) fn tim(&self) -> Result<Tim<'_>> {
        let is_ff8 = !self.is_file() && self.parent().is_some_and(|parent| parent.kind() == Ok(Kind::TimList));
        self.parse(|bytes, warnings| {
            Tim::parse(Reader::new(bytes), if is_ff8 { Trust::Length } else { Trust::Rectangle }, warnings)
        })
    }
}

fn upload_snapshot(out: &mut Builder, data: &[u8], offset: usize) {
    let (width, height) = (Vram::WIDTH, Vram::HEIGHT);
    out.upload(
        &Block { x: 0, y: 0, width, height, stated_length: 0, header_offset: offset, data_offset: offset, data },
        Role::Snapshot,
    );
}
