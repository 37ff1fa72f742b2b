//! FF7's simplest containers.
//!
//! - Plain BIN: a u32 length, then the data. The PC's KERNEL2.BIN is 18 of those.
//! - BIN-GZIP: each member is a u16 packed size, unpacked size and type, then gzip. A lone zero u16 ends it.
//! - An overlay: a u32 unpacked size, the u32 size of a zeroed area, then gzip.

use crate::formats::packed::{GZIP, GZIP_MAGIC};
use crate::formats::{archive::WRAPPER, prelude::*};

/// KERNEL.BIN's 27 members. KERNEL2.BIN holds the last 18.
#[rustfmt::skip]
const SECTION_NAMES: [&str; 27] = [
    "commands", "attacks", "battle and growth", "initial save data", "items", "weapons", "armour", "accessories",
    "materia", "command descriptions", "magic descriptions", "item descriptions", "weapon descriptions",
    "armour descriptions", "accessory descriptions", "materia descriptions", "key item descriptions", "command names",
    "magic names", "item names", "weapon names", "armour names", "accessory names", "materia names", "key item names",
    "battle text", "summon attack names",
];
const TEXT_SECTIONS: usize = 18;

const OVERLAY_HEADER: usize = 8;
const MEMBER_HEADER: usize = 6;

/// LZS starts with the same length word. What lies in the open is not packed, and otherwise the name decides.
pub const PLAIN_BIN: Spec = Spec {
    probe: |file| match file.extension.filter(|_| length_prefixed(file).is_some_and(|all| all.len() == 1)) {
        Some(_) if file.scan() > 0 || Kind::of_part(&file[4..]).is_known() => Fit::Signed,
        extension => Fit::Holds.only_if(extension == Some("bin")),
    },
    members: Some(|input| Ok(vec![song::member(input, 0, 4..input.len())])),
    ..WRAPPER
};

pub const KERNEL2: Spec = Spec {
    names: &["kernel2.bin"],
    is_lzs: true,
    probe: |file| Fit::AddsUp.when(length_prefixed(file).is_some_and(|all| all.len() == TEXT_SECTIONS)),
    members: Some(|input| {
        let sections = length_prefixed(input).ok_or_else(|| Fault::new(0, "its sections do not add up to its size"))?;
        let named = sections.into_iter().zip(&SECTION_NAMES[SECTION_NAMES.len() - TEXT_SECTIONS..]);
        numbered(named, |n, (range, name)| input.part(n, range).of_kind(Kind::Data, name))
    }),
    ..Spec::NONE
};

pub const BIN_GZIP: Spec = Spec {
    names: &["kernel.bin", "window.bin"],
    probe: |file| Fit::Signed.when(has_at(file, MEMBER_HEADER, GZIP_MAGIC)),
    members: Some(gzip_members),
    ..WRAPPER
};

pub const OVERLAY: Spec = Spec {
    names: &["field.bin", "world.bin", "battle.x", "batini.x", "batres.x", "brom.x"],
    probe: |file| Fit::Signed.when(has_at(file, OVERLAY_HEADER, GZIP_MAGIC)),
    members: Some(|input| Ok(vec![Member::new(0, &input.bytes, OVERLAY_HEADER..input.len(), GZIP)])),
    describe: Some(|input, report| input.reader().ahead(4).u32("header").map(|size| report.field("zeroed_size", size))),
    ..WRAPPER
};

/// A type is not an index: it repeats.
fn gzip_members(input: &Input) -> Parsed<Vec<Member>> {
    let (mut streams, mut at) = (Vec::new(), 0);
    while u16_at(input, at).is_some_and(|packed| packed != 0) {
        let header = input.reader().ahead(at).u16s("BIN-GZIP header");
        let Some([packed, _unpacked, kind]) = input.optional(header) else { break };
        let stream = at + MEMBER_HEADER..at + MEMBER_HEADER + usize::from(packed);
        at = stream.end;
        streams.push((stream, kind));
        limits::MEMBERS.check(streams.len(), at)?;
    }
    let is_kernel = streams.len() == SECTION_NAMES.len() && streams[0].1 == 0 && streams[9].1 == 9;
    let label = |n: usize, kind| if is_kernel { SECTION_NAMES[n].into() } else { format!("type {kind}") };
    numbered(streams, |n, (at, kind)| Member { label: label(n, kind), ..Member::new(n, &input.bytes, at, GZIP) })
}

/// Sections that each start with their length, if they fill the file exactly.
fn length_prefixed(bytes: &[u8]) -> Option<Vec<Range<usize>>> {
    let (mut sections, mut at) = (Vec::new(), 0);
    while at < bytes.len() && sections.len() < SECTION_NAMES.len() {
        let end = (at + 4).checked_add(u32_at(bytes, at).filter(|&length| length > 0)? as usize)?;
        sections.push(at + 4..end);
        at = end;
    }
    (at == bytes.len() && at > 0).then_some(sections)
}

#[test]
fn two_zero_bytes_end_a_bin_gzip() {
    let found = gzip_members(&input("a", &[b"\x03\0\0\0\x07\0\x1F\x8B\x08", b"\0\0more"])).unwrap();
    assert_eq!((found.len(), &*found[0].label, found[0].stored.range.clone()), (1, "type 7", 6..9));
}
