//! The stubs that a disc has where a field or a map was cut: one sector of leftovers, or two bytes.

use super::field::{mim, sections::Dat};
use crate::formats::{prelude::*, psx::iso9660::SECTOR};

pub const SPEC: Spec =
    Spec { probe, module: Some(Module::Field), uploads: Some(upload), has_uploads: |_| false, ..Spec::NONE };

fn probe(file: &Candidate<'_>) -> Fit {
    // A real file can be as small.
    let has_own_size = |file: &[u8]| u32_at(file, 0) == Some(file.len() as u32);
    let is_real = |file: Vec<u8>| Dat::has_pointers(&file) || mim::has_palettes(&file) || has_own_size(&file);
    let unpacks =
        || lzs::bytes_after_stream(file).is_some() && lzs::unpack(Reader::new(file), &Quiet).is_ok_and(is_real);
    Fit::Signed.only_if(match file.extension {
        Some("dat" | "mim" | "bsx") => file.len() == SECTOR && !unpacks() && file.scan() == 0,
        Some("map" | "bot") => file.len() == 2,
        _ => false,
    })
}

/// The background of a field that was cut is sometimes still there.
fn upload(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    let nothing = || input.error("this is a placeholder, not a real field or map: there is nothing in it to show");
    let mim = input.find(Relative::Companion("MIM")).filter(|mim| mim.kind == Kind::Mim).ok_or_else(nothing)?;
    input.caution("this is a placeholder with nothing to draw, so only its MIM is loaded".into());
    Ok(out.include(&mim, placement)?)
}
