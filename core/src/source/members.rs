//! What is inside each kind of container.

use std::ops::Range;

use super::entry::{Entry, Packing, Storage};
use super::{Asset, Bytes, Kind};
use crate::error::{Parsed, Warnings};
use crate::formats::akao::{self, effects, titles};
use crate::formats::battle::BattleFile;
use crate::formats::field::dat::{self, Dat, Section};
use crate::formats::field::{pc, script::Script};
use crate::formats::reader::{Reader, has_at, u16_at};
use crate::formats::scan::{self, Found};
use crate::formats::vab::Vab;
use crate::formats::world::{map, txz};
use crate::formats::{adpcm, block, kernel, lgp, wmset, xa};
use crate::{Result, limits};

/// Makes the entries of one container.
struct Parts(Bytes);

impl Parts {
    /// A part whose content will say what it is.
    fn unknown(&self, name: impl ToString, range: Range<usize>) -> Entry {
        let label = song_label(self.0.get(range.clone()).unwrap_or_default());
        Entry { label, ..self.packed(name, range, Packing::None) }
    }

    fn known(&self, name: impl ToString, range: Range<usize>, kind: Kind, label: impl ToString) -> Entry {
        Entry { kind: Some(kind), label: label.to_string(), ..self.packed(name, range, Packing::None) }
    }

    fn packed(&self, name: impl ToString, range: Range<usize>, packing: Packing) -> Entry {
        Entry::new(name, range.len() as u64, Storage::Within(self.0.clone(), range, packing))
    }

    fn named_sections(&self, names: &[&str], sections: &[Range<usize>]) -> Vec<Entry> {
        names.iter().zip(sections).map(|(name, range)| self.known(name, range.clone(), Kind::Data, "")).collect()
    }
}

fn numbered<T>(items: impl IntoIterator<Item = T>, entry: impl Fn(usize, T) -> Entry) -> Vec<Entry> {
    items.into_iter().enumerate().map(|(n, item)| entry(n, item)).collect()
}

fn song_label(bytes: &[u8]) -> String {
    let kind = bytes.starts_with(akao::MAGIC).then(|| akao::classify(bytes));
    match (kind, u16_at(bytes, 4)) {
        (Some(akao::BlockKind::Song(dialect)), Some(id)) => titles::label(id, dialect),
        _ => String::new(),
    }
}

pub(super) fn list(asset: &Asset) -> Result<Vec<Entry>> {
    let parts = Parts(asset.shared_bytes()?);
    let entries = match asset.kind()? {
        Kind::Bank => instruments(asset, &parts),
        Kind::Vab | Kind::VabBody => return vab_waves(asset),
        kind => asset.parse(|bytes, warnings| list_parts(kind, bytes, &parts, warnings)),
    }?;
    // A member that runs past the end is that member's own error.
    let held = entries.iter().map(|entry| match &entry.storage {
        Storage::Within(container, range, _) if range.end <= container.len() => range.len(),
        _ => 0,
    });
    let shared = held.fold(0, usize::saturating_add).saturating_sub(parts.0.len());
    asset.attribute(|_| limits::OVERLAP.check(shared, 0))?;
    Ok(entries)
}

fn list_parts(kind: Kind, bytes: &[u8], parts: &Parts, warnings: &mut Warnings) -> Parsed<Vec<Entry>> {
    Ok(match kind {
        Kind::Archive => numbered(scan::everything(bytes), |n, (found, range)| match found {
            Found::Tim => parts.known(n, range.clone(), Kind::Tim, format!("at {:#x}", range.start)),
            Found::Sound => parts.unknown(n, range),
        }),
        Kind::PlainBin => vec![parts.unknown(0, 4..bytes.len())],
        Kind::Overlay => vec![parts.packed(0, kernel::OVERLAY_HEADER..bytes.len(), Packing::Gzip)],
        Kind::BinGzip => bin_gzip(bytes, parts)?,
        Kind::Kernel2 => {
            let names = &kernel::SECTION_NAMES[kernel::SECTION_NAMES.len() - kernel::TEXT_SECTIONS..];
            let sections = kernel::length_prefixed(bytes).unwrap_or_else(|| std::iter::once(0..bytes.len()).collect());
            numbered(sections.into_iter().zip(names), |n, (range, name)| parts.known(n, range, Kind::Data, name))
        }
        Kind::SceneBin => numbered(kernel::scenes(bytes)?, |n, range| Entry {
            kind: Some(Kind::Data),
            ..parts.packed(n, range, Packing::Gzip)
        }),
        Kind::Lgp => lgp::entries(bytes, warnings)?
            .into_iter()
            .map(|entry| parts.packed(entry.path, entry.data, Packing::AsFile))
            .collect(),
        Kind::Field => {
            let dat = Dat::parse(bytes)?;
            [
                script_blocks(dat.section(Section::Script), bytes, parts)?,
                parts.named_sections(&dat::SECTION_NAMES, &dat.sections),
            ]
            .concat()
        }
        Kind::PcField => parts.named_sections(&pc::SECTION_NAMES, &pc::sections(bytes)?),
        Kind::Txz | Kind::Bsz => {
            let count = if kind == Kind::Txz { txz::TXZ_SECTIONS } else { txz::BSZ_SECTIONS };
            numbered(txz::Txz::parse(bytes, count)?.sections, |n, range| match txz::SECTION_NAMES.get(n) {
                Some(name) => parts.known(n, range, Kind::Data, name),
                None => parts.unknown(n, range),
            })
        }
        Kind::Pre => numbered(block::list(Reader::new(bytes))?, |n, block| {
            let label = format!("{}x{} at ({}, {})", block.width, block.height, block.x, block.y);
            parts.known(n, block.data_offset..block.data_offset + block.data.len(), Kind::Data, label)
        }),
        Kind::WorldMap => numbered(0..map::block_count(bytes)?, |n, _| Entry {
            kind: Some(Kind::Data),
            ..parts.packed(n, n * map::BLOCK_BYTES..(n + 1) * map::BLOCK_BYTES, Packing::MapBlock)
        }),
        Kind::BattleStage | Kind::BattleModel => {
            let file = BattleFile::parse(bytes)?;
            let kind = |n: usize| if n == file.tim_section { Kind::Tim } else { Kind::Data };
            numbered(&file.sections, |n, range| parts.known(n, range.clone(), kind(n), ""))
        }
        Kind::Wmset => numbered(wmset::parse(bytes)?, |n, range| match n {
            _ if wmset::TIM_SECTIONS.contains(&n) => parts.known(n, range, Kind::TimList, ""),
            wmset::PIXEL_ANIMATIONS => parts.known(n, range, Kind::Data, "pixel animations"),
            wmset::PALETTE_ANIMATIONS => parts.known(n, range, Kind::Data, "palette animations"),
            _ => parts.unknown(n, range),
        }),
        Kind::TimList => {
            numbered(wmset::tims(Reader::new(bytes), warnings)?, |n, tim| parts.known(n, tim.range, Kind::Tim, ""))
        }
        Kind::Effects => effect_entries(bytes, parts)?,
        Kind::Xa => match &xa::streams(bytes)[..] {
            [] | [_] => Vec::new(),
            streams => numbered(streams, |n, stream| {
                let sectors = xa::sectors_of(bytes, stream.id);
                let label = format!("file {} channel {}", stream.id[0], stream.id[1]);
                let whole = 0..sectors.len();
                Parts(sectors.into()).known(n, whole, Kind::Xa, label)
            }),
        },
        _ => Vec::new(),
    })
}

fn bin_gzip(bytes: &[u8], parts: &Parts) -> Parsed<Vec<Entry>> {
    let members = kernel::bin_gzip(bytes)?;
    let is_kernel = members.len() == kernel::SECTION_NAMES.len() && members[0].kind == 0 && members[9].kind == 9;
    Ok(numbered(members, |n, member| Entry {
        label: if is_kernel { kernel::SECTION_NAMES[n].into() } else { format!("type {}", member.kind) },
        ..parts.packed(n, member.stream, Packing::Gzip)
    }))
}

/// Numbered as the script's opcodes number them.
fn script_blocks(section: Reader<'_>, bytes: &[u8], parts: &Parts) -> Parsed<Vec<Entry>> {
    Ok(numbered(Script::parse(section)?.blocks, |n, range| {
        match (0..=2).find(|&lost| has_at(bytes, range.start, &akao::MAGIC[lost..])) {
            Some(0) => parts.unknown(n, range),
            Some(lost) => parts.packed(n, range, Packing::Headless(lost)),
            None => parts.known(n, range, Kind::Data, "tutorial"),
        }
    }))
}

/// An effect's bytes run from its first channel to the next effect.
fn effect_entries(bytes: &[u8], parts: &Parts) -> Parsed<Vec<Entry>> {
    let (_, table) = effects::parse(bytes)?;
    let start = |effect: &effects::Effect| effect.starts.into_iter().flatten().min().unwrap_or(0);
    let mut starts: Vec<usize> = table.iter().map(start).collect();
    starts.sort_unstable();
    let entries = table.iter().map(|effect| {
        let end = starts.get(starts.partition_point(|&other| other <= start(effect))).copied().unwrap_or(bytes.len());
        parts.known(effect.id, start(effect)..end.max(start(effect) + 1), Kind::Effect, "")
    });
    Ok(entries.collect())
}

/// Named by slot. An instrument's bytes are its ADPCM blocks.
fn instruments(bank: &Asset, parts: &Parts) -> Result<Vec<Entry>> {
    let (block, records) = bank.bank_records()?;
    let entries = records.into_iter().map(|(slot, record)| {
        let start = record
            .start
            .0
            .checked_sub(block.address.0)
            .map_or(block.samples.end, |at| block.samples.start + at as usize);
        let blocks = adpcm::until_end(parts.0.get(start..block.samples.end).unwrap_or_default());
        let start = start.min(block.samples.end);
        let label = if adpcm::loop_block(blocks, 0).is_some() { "looped" } else { "one-shot" };
        parts.known(slot, start..start + size_of_val(blocks), Kind::Instrument, label)
    });
    Ok(entries.collect())
}

fn vab_waves(asset: &Asset) -> Result<Vec<Entry>> {
    let header = if asset.kind()? == Kind::VabBody { asset.companion("VH")? } else { asset.clone() };
    let vab = header.parse(|bytes, _| Vab::parse(bytes))?;
    let body = match asset.shared_bytes()? {
        bytes if asset.kind()? == Kind::VabBody => bytes,
        bytes if bytes.len() < vab.header_size + vab.body_size() && asset.companion("VB").is_ok() => {
            asset.companion("VB")?.shared_bytes()?
        }
        bytes if bytes.len() == vab.header_size && vab.body_size() > 0 => asset.companion("VB")?.shared_bytes()?,
        bytes => bytes.slice(vab.header_size..bytes.len()),
    };
    let parts = Parts(body);
    Ok(numbered(vab.waves, |n, (number, range)| parts.known(n, range, Kind::VabWave, format!("wave {number}"))))
}
