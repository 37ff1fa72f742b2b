//! Telling what bytes are, by one rule: unpack, probe every format, and take the best fit. A name only breaks a tie, or
//! speaks for a file whose content says nothing.

use std::cmp::Reverse;

use psxscope_vram::Vram;

use super::packed::Codec;
use super::prelude::*;
use super::psx::iso9660::SECTOR;
use super::psx::sectors::Sectors;
use super::{archive, unopened};

/// The extensions that a compressor adds to a name.
pub const PACKED_EXTENSIONS: [&str; 3] = ["gz", "zst", "xz"];

pub struct Content {
    pub kind: Kind,
    pub bytes: Bytes,
    /// Outermost first.
    pub packing: Vec<&'static str>,
}

/// The stem and the extension, once a compressor's extension has been taken off.
pub fn split_name(name: &str) -> (&str, &str) {
    let is_packing = |extension: &str| PACKED_EXTENSIONS.iter().any(|packed| extension.eq_ignore_ascii_case(packed));
    let name = name.rsplit_once('.').filter(|(_, last)| is_packing(last)).map_or(name, |(rest, _)| rest);
    name.rsplit_once('.').unwrap_or((name, ""))
}

/// What a file of this name usually is. `has_companion` takes an extension.
pub fn by_name(name: &str, has_companion: impl Fn(&str) -> bool) -> Option<Kind> {
    let name = name.to_lowercase();
    let (stem, extension) = split_name(&name);
    let matches = |pattern: &str| {
        let (pattern, companion) = pattern.split_once('+').map_or((pattern, None), |(own, other)| (own, Some(other)));
        let own = pattern.strip_suffix(extension).and_then(|own| own.strip_suffix('.'));
        let has_stem = own.is_some_and(|own| match (own.strip_suffix('*'), own.strip_suffix('#')) {
            (Some(start), _) => stem.starts_with(start),
            (_, Some(start)) => stem.strip_prefix(start).is_some_and(|number| number.parse::<u16>().is_ok()),
            _ => stem == own,
        });
        has_stem && companion.is_none_or(&has_companion)
    };
    let all = Kind::ALL.iter().flat_map(|&kind| kind.spec().names.iter().map(move |pattern| (kind, pattern)));
    all.filter(|(_, pattern)| matches(pattern)).max_by_key(|(_, pattern)| pattern.len()).map(|(kind, _)| kind)
}

/// The best fit, whether the name agrees, and the kind.
fn best(bytes: &[u8], extension: Option<&str>, named: Option<Kind>, is_stray: bool) -> ((Fit, bool), Kind) {
    let scanner = |bytes: &[u8]| archive::scan(bytes, &Quiet).len();
    let candidate = &Candidate { bytes, extension, is_stray, found: Default::default(), scanner };
    // Without a name to go by, a part of a file needs a signature.
    let least = if extension.is_some() { Fit::AddsUp } else { Fit::Signed };
    let fits = Kind::ALL.iter().map(|&kind| (((kind.spec().probe)(candidate), named == Some(kind)), kind));
    let believed =
        fits.filter(|&((fit, is_named), _)| fit >= least || fit == Fit::Holds || is_named && fit > Fit::Never);
    match believed.max_by_key(|&(rank, kind)| (rank, Reverse(kind))) {
        Some(found @ ((fit, _), _)) if fit >= Fit::Holds => found,
        // The scan reads every byte, so it comes last.
        _ if candidate.scan() > 0 => ((Fit::Holds, false), Kind::Archive),
        by_name_alone => by_name_alone.unwrap_or(((Fit::Never, false), Kind::Data)),
    }
}

impl Kind {
    /// What a part of a file is. It is never packed again.
    pub(crate) fn of_part(bytes: &[u8]) -> Self {
        best(bytes, None, None, false).1
    }
}

/// Unpacks a file and tells its kind. `listed` is what its folder took it for, and a `loose` one is on no disc.
pub fn file(
    mut bytes: Bytes,
    name: &str,
    listed: Option<Kind>,
    loose: bool,
    warnings: &dyn Warnings,
) -> Parsed<Content> {
    let (named, extension) = (listed.or_else(|| by_name(name, |_| false)), split_name(name).1.to_lowercase());
    let is_stray = loose && named.is_none();
    let (mut packing, mut unpacked_size) = (Vec::new(), 0);
    while let Some((layer, inside)) = take_off_a_layer(&bytes) {
        limits::NESTING.check(packing.len() + 1, 0)?;
        match inside {
            // Pixels can spell any signature.
            Err(_) if is_stray && bytes.len() == Vram::BYTES => break,
            unpacked => bytes = unpacked?.into(),
        }
        unpacked_size = limits::UNPACKED_SIZE.check(unpacked_size + bytes.len(), 0)?;
        packing.push(layer);
    }
    let judge = |bytes: &[u8], is_stray| best(bytes, Some(&extension), named, is_stray);
    let (mut rank, mut kind) = judge(&bytes, is_stray);

    // LZS has no signature, only a length that fits the file, so it is believed if what comes out fits better.
    let (spare, is_expected) = (lzs::bytes_after_stream(&bytes), named.is_some_and(|kind| kind.spec().is_lzs));
    let may_be =
        spare.is_some_and(|spare| spare < SECTOR) || by_name(name, |_| true).is_some_and(|kind| kind.spec().is_lzs);
    if rank.0 < Fit::Signed && bytes.len() >= 4 && (may_be || is_expected) {
        let noticed = std::cell::RefCell::new(Vec::new());
        let wins_a_tie = spare == Some(0) || (is_expected && rank.0 < Fit::Holds);
        match lzs::unpack(Reader::new(&bytes), &noticed).map(|unpacked| (judge(&unpacked, false), unpacked)) {
            Ok(((better, inner), unpacked)) if better > rank || (better == rank && wins_a_tie) => {
                noticed.take().into_iter().for_each(|fault| warnings.push(fault));
                (rank, kind, bytes) = (better, inner, unpacked.into());
                packing.push("LZS");
            }
            Err(fault) if is_expected && wins_a_tie => return Err(fault),
            _ => {}
        }
    }
    if rank.0 == Fit::Unlikely {
        warnings.push(Fault::new(0, format!("only its name says that this is {}", kind.description())));
    }
    if let Some(fault) = (kind == Kind::Movie).then(|| unopened::lost_sound(&bytes, &extension)).flatten() {
        warnings.push(fault);
    }
    Ok(Content { kind, bytes, packing })
}

/// A compressor's packing, or the sectors round a file's data. Sectors with sound in them are XA, and stay whole.
fn take_off_a_layer(bytes: &[u8]) -> Option<(&'static str, Parsed<Vec<u8>>)> {
    if let Some(codec) = Codec::by_signature(bytes).filter(|_| lzs::bytes_after_stream(bytes) != Some(0)) {
        return Some((codec.name(), codec.unpack(Reader::new(bytes), limits::UNPACKED_SIZE)));
    }
    let sectors = Sectors::of(bytes).filter(|sectors| !sectors.has_audio() && sectors.form_1().next().is_some())?;
    Some((sectors.description(), Ok(sectors.form_1().collect::<Vec<_>>().concat())))
}
