//! Telling what bytes are. Content decides; a name only settles what content cannot.

use psxscope_vram::Vram;

use super::{Bytes, Kind};
use crate::error::{Parsed, Warnings};
use crate::formats::akao::{self, BlockKind};
use crate::formats::battle::{BattleFile, Role};
use crate::formats::field::{dat::Dat, mim::Mim, pc};
use crate::formats::packed::Codec;
use crate::formats::reader::{Reader, u32_at};
use crate::formats::world::map;
use crate::formats::world::txz::{BSZ_SECTIONS, TXZ_SECTIONS, Txz};
use crate::formats::{gpu_dump, iso9660, kernel, lgp, lzs, scan, tex::Tex, text, tim, vab, vag, vram_image, wmset, xa};
use crate::limits;

pub(super) struct Content {
    pub kind: Kind,
    pub bytes: Bytes,
    pub packing: Vec<&'static str>,
}

/// The stem and the extension, once a compressor's extension has been taken off.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    let is_packing = |extension: &str| ["gz", "zst", "xz"].iter().any(|packed| extension.eq_ignore_ascii_case(packed));
    let name = name.rsplit_once('.').filter(|(_, last)| is_packing(last)).map_or(name, |(rest, _)| rest);
    name.rsplit_once('.').unwrap_or((name, ""))
}

/// What a file of this name usually is. `has_sibling` takes a name in lower case.
pub(super) fn by_name(name: &str, has_sibling: impl Fn(&str) -> bool) -> Option<Kind> {
    let name = name.to_lowercase();
    let (stem, extension) = split_name(&name);
    let is_numbered = |prefix: &str| stem.strip_prefix(prefix).is_some_and(|number| number.parse::<u16>().is_ok());
    Some(match (stem, extension) {
        (_, "cue" | "chd" | "iso" | "ecm" | "m3u" | "mdf" | "pbp") => Kind::Disc,
        (_, "bin" | "img") if has_sibling(&format!("{stem}.cue")) => Kind::Disc,
        (_, "tim") => Kind::Tim,
        (_, "tex") => Kind::Tex,
        (_, "png") => Kind::Png,
        (_, "lgp") => Kind::Lgp,
        (_, "mim") => Kind::Mim,
        (_, "bsx") => Kind::Bsx,
        (_, "tdb") => Kind::Faces,
        (_, "txz") => Kind::Txz,
        (_, "pre") => Kind::Pre,
        (_, "bsz") => Kind::Bsz,
        (_, "bot") => Kind::WorldBot,
        (_, "map") if stem.starts_with("wm") => Kind::WorldMap,
        (_, "mnu") => Kind::Archive,
        (_, "snd" | "akao") => Kind::Song,
        (_, "vag") => Kind::Vag,
        (_, "vab" | "vh") => Kind::Vab,
        (_, "vb") => Kind::VabBody,
        (_, "xa" | "mov") => Kind::Xa,
        (_, "psxgpu") => Kind::GpuDump,
        (_, "gputrace") => Kind::GpuTrace,
        (_, "sputrace") => Kind::SpuTrace,
        ("effect", "all") => Kind::Effects,
        (_, "all") => Kind::Bank,
        (_, "dat") if stem.starts_with("instr") || has_sibling(&format!("{stem}.all")) => Kind::BankTable,
        (_, "dat") if has_sibling(&format!("{stem}.mim")) => Kind::Field,
        ("kernel" | "window", "bin") => Kind::BinGzip,
        ("kernel2", "bin") => Kind::Kernel2,
        ("scene", "bin") => Kind::SceneBin,
        ("field" | "world", "bin") | ("battle" | "batini" | "batres" | "brom", "x") => Kind::Overlay,
        (_, "lzs") if is_numbered("stage") => Kind::BattleStage,
        (_, "lzs") if is_numbered("enemy") => Kind::BattleModel,
        (_, "obj") if stem.starts_with("wmset") => Kind::Wmset,
        _ => return None,
    })
}

/// Unpacks a file and tells its kind. A `loose` one, which is on no disc, may also be a dump of VRAM.
pub(super) fn file(
    mut bytes: Bytes,
    name: &str,
    guess: Option<Kind>,
    loose: bool,
    warnings: &mut Warnings,
) -> Parsed<Content> {
    let (mut packing, mut unpacked_size) = (Vec::new(), 0);
    while let Some(codec) = Codec::by_signature(&bytes).filter(|_| lzs::bytes_after_stream(&bytes) != Some(0)) {
        limits::NESTING.check(packing.len() + 1, 0)?;
        bytes = codec.unpack(Reader::new(&bytes), limits::UNPACKED_SIZE)?.into();
        unpacked_size = limits::UNPACKED_SIZE.check(unpacked_size + bytes.len(), 0)?;
        packing.push(codec.name());
    }
    let extension = split_name(name).1.to_lowercase();
    let guess = guess.or_else(|| by_name(name, |_| false));
    let kind = match by_signature(&bytes) {
        Some(kind) => kind,
        None if loose && bytes.len() == Vram::BYTES && guess.is_none() => Kind::VramDump,
        None if is_placeholder(&bytes, &extension) => Kind::Placeholder,
        None => match unpack_lzs(&bytes, &extension, guess, warnings)? {
            Some((kind, unpacked)) => {
                packing.push("LZS");
                bytes = unpacked.into();
                kind
            }
            None => stored_plain(&bytes, guess),
        },
    };
    Ok(Content { kind, bytes, packing })
}

/// The kind of a part of a container, which is never packed again.
pub(super) fn part(bytes: &[u8]) -> Kind {
    by_signature(bytes).unwrap_or_else(|| by_scan(bytes))
}

/// A disc has stubs where fields or maps were cut. What is in them is unknown, and sometimes it is a very small field.
fn is_placeholder(bytes: &[u8], extension: &str) -> bool {
    let holds_something = || {
        let unpacked =
            lzs::bytes_after_stream(bytes).and_then(|_| lzs::unpack(Reader::new(bytes), &mut Vec::new()).ok());
        unpacked.is_some_and(|unpacked| {
            by_structure(&unpacked).is_some() || u32_at(&unpacked, 0) == Some(unpacked.len() as u32)
        }) || by_scan(bytes) != Kind::Data
    };
    match extension {
        "dat" | "mim" | "bsx" => bytes.len() == iso9660::SECTOR && !holds_something(),
        "map" | "bot" => bytes.len() == 2,
        _ => false,
    }
}

/// LZS has no signature, only a length that fits the file. So it is believed if the length is exact, if the name says
/// so, or if something known comes out.
fn unpack_lzs(
    bytes: &[u8],
    extension: &str,
    guess: Option<Kind>,
    warnings: &mut Warnings,
) -> Parsed<Option<(Kind, Vec<u8>)>> {
    use Kind::{Bsx, Bsz, Faces, Field, Kernel2, Mim, Pre, Txz};
    let spare = lzs::bytes_after_stream(bytes);
    let is_named = matches!(guess, Some(Field | Mim | Bsx | Faces | Txz | Pre | Bsz | Kernel2))
        || matches!(extension, "lzs" | "tiz" | "bcx");
    let states_own_size = u32_at(bytes, 0) == Some(bytes.len() as u32);
    let is_unpacked = spare != Some(0) && (by_structure(bytes).is_some() || (is_named && states_own_size));
    let may_be = is_named || extension == "dat" || spare.is_some_and(|spare| spare < iso9660::SECTOR);
    if is_unpacked || !may_be || bytes.len() < 4 || (spare == Some(0) && by_signature(&bytes[4..]).is_some()) {
        return Ok(None);
    }

    let mut noticed = Vec::new();
    let unpacked = match lzs::unpack(Reader::new(bytes), &mut noticed) {
        Err(_) if !is_named => return Ok(None),
        result => result?,
    };
    let known = by_signature(&unpacked).or_else(|| by_structure(&unpacked));
    let kind = match (guess.filter(|_| is_named), known) {
        // A MIM and a PRE are both lists of blocks.
        (Some(named), None | Some(Mim | Pre)) => named,
        (_, Some(known)) => known,
        (None, None) => by_scan(&unpacked),
    };
    let is_believed = is_named || known.is_some() || (spare == Some(0) && (extension != "bin" || kind != Kind::Data));
    warnings.extend(noticed.into_iter().filter(|_| is_believed));
    Ok(is_believed.then_some((kind, unpacked)))
}

fn stored_plain(bytes: &[u8], guess: Option<Kind>) -> Kind {
    match (guess, by_structure(bytes)) {
        (Some(Kind::WorldBot), Some(Kind::WorldMap)) => Kind::WorldBot,
        (Some(Kind::Pre), Some(Kind::Mim)) => Kind::Pre,
        // These have nothing to be recognised by.
        (Some(named @ (Kind::Effects | Kind::BankTable | Kind::VabBody)), _) => named,
        (_, Some(known)) => known,
        _ if lzs::bytes_after_stream(bytes) == Some(0) => Kind::PlainBin,
        // A file that is not what its name says keeps that kind, so that its parser says what is wrong with it.
        (Some(named), None) if !matches!(named, Kind::Archive | Kind::Disc | Kind::Xa) => match by_scan(bytes) {
            Kind::Archive if named == Kind::Tim || named == Kind::Song => Kind::Archive,
            _ => named,
        },
        _ => by_first_word(bytes).unwrap_or_else(|| by_scan(bytes)),
    }
}

/// Formats that say what they are.
fn by_signature(bytes: &[u8]) -> Option<Kind> {
    let starts = |magic: &[u8]| bytes.starts_with(magic);
    Some(match () {
        () if starts(akao::MAGIC) => match akao::classify(bytes) {
            BlockKind::Song(_) => Kind::Song,
            BlockKind::Ff8Bank => Kind::Bank,
            BlockKind::Ff8Effects => Kind::Effects,
        },
        () if starts(vag::MAGIC) || starts(vag::INTERLEAVED_MAGIC) => Kind::Vag,
        () if starts(vab::MAGIC) => Kind::Vab,
        () if starts(gpu_dump::MAGIC) => Kind::GpuDump,
        () if starts(vram_image::PNG_MAGIC) => Kind::Png,
        () if vram_image::emulator(bytes).is_some() => Kind::SaveState,
        () if lgp::is_lgp(bytes) => Kind::Lgp,
        () if kernel::is_overlay(bytes) => Kind::Overlay,
        () if kernel::is_bin_gzip(bytes) => Kind::BinGzip,
        () if kernel::is_scene_bin(bytes) => Kind::SceneBin,
        () if starts(b"TIM2") => Kind::Tim,
        // A table of 16 sections starts as a TIM does.
        () if starts(tim::MAGIC) && !BattleFile::has_table(bytes) => match &scan::everything(bytes)[..] {
            [] if u32_at(bytes, 4).is_none_or(|flags| flags & !0b1011 == 0) => Kind::Tim,
            [] => return None,
            [(_, only)] if only.start == 0 => Kind::Tim,
            _ => Kind::Archive,
        },
        () => return None,
    })
}

/// Formats whose headers have to add up.
fn by_structure(bytes: &[u8]) -> Option<Kind> {
    Some(match () {
        () if Dat::has_pointers(bytes) => Kind::Field,
        () if Mim::looks_like(bytes) => Kind::Mim,
        () if Txz::has_table(bytes, TXZ_SECTIONS) => Kind::Txz,
        () if Txz::has_table(bytes, BSZ_SECTIONS) => Kind::Bsz,
        () if pc::has_table(bytes) => Kind::PcField,
        () if wmset::has_table(bytes) => Kind::Wmset,
        () if map::has_table(bytes) && bytes.len().is_multiple_of(map::BLOCK_BYTES) => Kind::WorldMap,
        () if akao::bank::has_samples_header(bytes) && u32_at(bytes, 4) == Some(bytes.len() as u32 - 16) => Kind::Bank,
        () if Tex::looks_like(bytes) => Kind::Tex,
        () if xa::looks_like(bytes) => Kind::Xa,
        () if kernel::length_prefixed(bytes).is_some_and(|all| all.len() == kernel::TEXT_SECTIONS) => Kind::Kernel2,
        () if BattleFile::has_table(bytes) => match BattleFile::parse(bytes).ok()?.role {
            Role::Stage => Kind::BattleStage,
            Role::Enemy | Role::Party => Kind::BattleModel,
        },
        () => return None,
    })
}

fn by_first_word(bytes: &[u8]) -> Option<Kind> {
    match text::first_word(bytes)?.as_str() {
        "ram" | "write" | "run" => Some(Kind::SpuTrace),
        "gp0" | "gp1" | "vsync" => Some(Kind::GpuTrace),
        _ => None,
    }
}

fn by_scan(bytes: &[u8]) -> Kind {
    if scan::everything(bytes).is_empty() { Kind::Data } else { Kind::Archive }
}
