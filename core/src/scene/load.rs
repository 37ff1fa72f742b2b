//! What each kind of file sends to VRAM when nothing is drawn.

use psxscope_vram::{Vram, VramPoint};

use super::{Builder, Port, Role, Scene, SceneOptions, field, world};
use crate::error::{Fault, Oddities, Parsed};
use crate::formats::battle::{self, BattleFile};
use crate::formats::block::{self, Block};
use crate::formats::field::models;
use crate::formats::gpu_trace::{self, Item};
use crate::formats::reader::Reader;
use crate::formats::tim::{Tim, Trust};
use crate::formats::vram_image::{self, VramImage};
use crate::formats::world::txz::{BSZ_SECTIONS, Txz};
use crate::formats::{gpu_dump, scan, text, wmset};
use crate::{Asset, Kind, Result, limits};

pub(super) fn uploads(asset: &Asset, options: &SceneOptions) -> Result<Scene> {
    let kind = asset.kind()?;
    if kind == Kind::GpuDump {
        let end = asset.parse(|bytes, oddities| dump_length(bytes, options.frame, oddities))?;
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
                let tim = asset.parse(|bytes, oddities| {
                    Tim::parse(Reader::new(bytes).ahead(range.start), Trust::Rectangle, oddities)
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
        Kind::Placeholder => match asset.twin("MIM").ok().filter(|mim| mim.kind() == Ok(Kind::Mim)) {
            Some(mim) => {
                asset.warn(asset.error("this is a placeholder with nothing to draw, so only its MIM is loaded"));
                return add(out, &mim, options);
            }
            None => return Ok(false),
        },
        Kind::Bsx => out.upload_texture_set(&asset.parse(|bytes, _| models::bsx_textures(bytes))?),
        Kind::Faces => field::upload_faces(out, asset, 0..models::Faces::MOST_MODELS as u8)?,
        Kind::Txz => world::upload_txz(out, asset, options)?,
        Kind::Pre => world::upload_terrain(out, &asset.parse(|bytes, _| block::list(Reader::new(bytes)))?),
        Kind::Bsz => {
            out.upload_texture_set(&asset.parse(|bytes, _| Txz::parse(bytes, BSZ_SECTIONS)?.model_textures())?)
        }
        Kind::BattleStage | Kind::BattleModel => {
            asset.parse(|bytes, oddities| upload_battle_file(out, bytes, options.slot, oddities))?
        }
        Kind::Wmset | Kind::TimList => asset.parse(|bytes, oddities| {
            let sections = match kind {
                Kind::Wmset => {
                    wmset::parse(bytes).map(|all| wmset::LOADED_SECTIONS.map(|n| all[n].clone()).to_vec())?
                }
                _ => std::iter::once(0..bytes.len()).collect(),
            };
            for tim in sections
                .into_iter()
                .map(|range| wmset::tims(Reader::within(bytes, range), oddities))
                .collect::<Parsed<Vec<_>>>()?
                .concat()
            {
                out.upload_tim(&tim);
                limits::UPLOAD_SIZE.check(out.size_in_bytes(), tim.range.start)?;
            }
            Ok(())
        })?,
        Kind::GpuTrace => {
            asset.parse(|bytes, oddities| add_trace(out, &text::decode(bytes), options.frame, oddities))?
        }
        Kind::VramDump => upload_snapshot(out, asset.bytes()?, 0),
        Kind::SaveState | Kind::Png => {
            let VramImage { bytes, offset } = asset.parse(|bytes, oddities| match kind {
                Kind::Png => vram_image::from_png(bytes, oddities),
                _ => vram_image::from_save_state(bytes),
            })?;
            upload_snapshot(out, &bytes, offset);
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn add_members(out: &mut Builder, container: &Asset, options: &SceneOptions) -> Result<bool> {
    let mut any = false;
    for member in container.members()? {
        any |= add(out, &member, options)?;
        container.attribute(|_| limits::UPLOAD_SIZE.check(out.size_in_bytes(), 0))?;
    }
    Ok(any)
}

impl Asset {
    /// Whether it has anything for VRAM. This reads it.
    pub fn has_vram(&self) -> bool {
        use Kind::*;
        match self.kind() {
            Ok(Archive) => self.bytes().is_ok_and(|bytes| !scan::tims(bytes).is_empty()),
            Ok(PlainBin | BinGzip | Overlay) => self.members().is_ok_and(|members| members.iter().any(Self::has_vram)),
            Ok(Tim | Field | Mim | Bsx | Faces | Txz | Pre | Bsz | WorldMap | BattleStage | BattleModel) => true,
            Ok(Wmset | TimList | GpuDump | GpuTrace | VramDump | SaveState | Png) => true,
            _ => false,
        }
    }

    /// This asset as one TIM, by the rule of the file that it is in.
    pub(crate) fn tim(&self) -> Result<Tim<'_>> {
        let is_ff8 = !self.is_file() && self.parent().is_some_and(|parent| parent.kind() == Ok(Kind::TimList));
        self.parse(|bytes, oddities| {
            Tim::parse(Reader::new(bytes), if is_ff8 { Trust::Length } else { Trust::Rectangle }, oddities)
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

fn upload_battle_file(out: &mut Builder, bytes: &[u8], slot: Option<u8>, oddities: &mut Oddities) -> Parsed<()> {
    let file = BattleFile::parse(bytes)?;
    let mut tim =
        Tim::parse(Reader::within(bytes, file.sections[file.tim_section].clone()), Trust::Rectangle, oddities)?;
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
    tim.clut.iter_mut().for_each(|clut| clut.y = clut.y.wrapping_add(rows));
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

/// Checks a dump's packets, and returns how much of it to replay.
fn dump_length(bytes: &[u8], vsyncs: Option<u32>, oddities: &mut Oddities) -> Parsed<usize> {
    let (mut end, mut seen) = (gpu_dump::SIGNATURE.len(), 0);
    for packet in gpu_dump::packets(bytes)? {
        if vsyncs == Some(seen) {
            return Ok(end);
        }
        let packet = packet?;
        end = packet.payload_offset + packet.payload.len();
        seen += u32::from(packet.kind == gpu_dump::VSYNC);
    }
    oddities.extend(too_few_frames(seen, vsyncs, end));
    Ok(end)
}

fn too_few_frames(seen: u32, wanted: Option<u32>, offset: usize) -> Option<Fault> {
    wanted
        .filter(|&wanted| wanted > seen)
        .map(|wanted| Fault::new(offset, format!("it ends after {seen} vsyncs, not {wanted}")))
}

/// Words that are evenly spaced on one line go together, so that each keeps its own offset.
fn add_trace(out: &mut Builder, source: &str, vsyncs: Option<u32>, oddities: &mut Oddities) -> Parsed<()> {
    let items = gpu_trace::parse(source)?;
    let (mut rest, mut seen) = (&items[..], 0);
    let (mut decoder, mut unfinished) = (psxscope_vram::Decoder::default(), None);
    while let Some(&(item, first)) = rest.first().filter(|_| vsyncs != Some(seen)) {
        let stride = rest.get(1).map_or(0, |(_, next)| next.offset - first.offset);
        let in_step = rest.iter().enumerate().map_while(|(n, (item, token))| match item {
            Item::Gp0(word) if token.line == first.line && token.offset == first.offset + n * stride => Some(*word),
            _ => None,
        });
        let words: Vec<u32> = in_step.collect();
        unfinished = unfinished.filter(|_| !decoder.is_idle()).or(Some(first));
        decoder.feed(&words, |_| {});
        rest = &rest[words.len().max(1)..];
        match item {
            Item::Gp0(_) => out.push(Port::Gp0, words, first.offset, stride, Role::Data),
            Item::Gp1(word) => out.push(Port::Gp1, [word], first.offset, 0, Role::Data),
            Item::Vsync => out.end_frame(first.offset),
        }
        seen += u32::from(item == Item::Vsync);
    }
    oddities.extend(
        unfinished
            .filter(|_| !decoder.is_idle())
            .map(|token| token.fault("is part of a command that is never finished")),
    );
    oddities.extend(too_few_frames(seen, vsyncs, source.len()));
    Ok(())
}
