//! FF7's gzip containers, and the PC's KERNEL2.BIN.

use std::ops::Range;

use super::packed::GZIP_MAGIC;
use super::reader::{Reader, has_at, u16_at, u32_at};
use crate::error::Parsed;
use crate::limits;

/// KERNEL.BIN's 27 members. KERNEL2.BIN holds the last 18.
pub const SECTION_NAMES: [&str; 27] = [
    "commands",
    "attacks",
    "battle and growth",
    "initial save data",
    "items",
    "weapons",
    "armour",
    "accessories",
    "materia",
    "command descriptions",
    "magic descriptions",
    "item descriptions",
    "weapon descriptions",
    "armour descriptions",
    "accessory descriptions",
    "materia descriptions",
    "key item descriptions",
    "command names",
    "magic names",
    "item names",
    "weapon names",
    "armour names",
    "accessory names",
    "materia names",
    "key item names",
    "battle text",
    "summon attack names",
];
pub const TEXT_SECTIONS: usize = 18;

/// An overlay is a u32 unpacked size, the u32 size of a zeroed area, then gzip.
pub const OVERLAY_HEADER: usize = 8;
const MEMBER_HEADER: usize = 6;
const SCENE_BLOCK: usize = 8192;
const SCENES_PER_BLOCK: usize = 16;

#[derive(Clone, Debug)]
pub struct GzipMember {
    pub stream: Range<usize>,
    /// Not an index: it repeats.
    pub kind: u16,
}

pub fn is_overlay(bytes: &[u8]) -> bool {
    has_at(bytes, OVERLAY_HEADER, GZIP_MAGIC)
}

pub fn is_bin_gzip(bytes: &[u8]) -> bool {
    has_at(bytes, MEMBER_HEADER, GZIP_MAGIC)
}

/// BIN-GZIP: each member is a u16 packed size, unpacked size and type, then gzip. A lone zero u16 ends it.
///
/// The last stream may run past the end of a file that is cut short.
pub fn bin_gzip(bytes: &[u8]) -> Parsed<Vec<GzipMember>> {
    let (mut members, mut at) = (Vec::new(), 0);
    while u16_at(bytes, at).is_some_and(|packed| packed != 0) {
        let [packed, _unpacked, kind] = Reader::new(bytes).ahead(at).u16s("BIN-GZIP header")?;
        let stream = at + MEMBER_HEADER..at + MEMBER_HEADER + usize::from(packed);
        at = stream.end;
        members.push(GzipMember { stream, kind });
        limits::MEMBERS.check(members.len(), at)?;
    }
    Ok(members)
}

/// Plain BIN, and each section of KERNEL2.BIN: a u32 length, then the data. Gives them if they fill the file exactly.
pub fn length_prefixed(bytes: &[u8]) -> Option<Vec<Range<usize>>> {
    let (mut sections, mut at) = (Vec::new(), 0);
    while at < bytes.len() && sections.len() < SECTION_NAMES.len() {
        let end = (at + 4).checked_add(u32_at(bytes, at).filter(|&length| length > 0)? as usize)?;
        sections.push(at + 4..end);
        at = end;
    }
    (at == bytes.len() && at > 0).then_some(sections)
}

pub fn is_scene_bin(bytes: &[u8]) -> bool {
    u32_at(bytes, 0) == Some(SCENES_PER_BLOCK as u32) && has_at(bytes, 4 * SCENES_PER_BLOCK, GZIP_MAGIC)
}

/// SCENE.BIN's gzip streams, padding included. Each 8 KiB block starts with 16 offsets, in units of 4 bytes.
pub fn scenes(bytes: &[u8]) -> Parsed<Vec<Range<usize>>> {
    let mut streams = Vec::new();
    for block in (0..bytes.len()).step_by(SCENE_BLOCK) {
        let table = Reader::new(bytes).ahead(block).sizes(SCENES_PER_BLOCK, "scene table")?;
        let used = table.into_iter().filter(|&units| units != 0 && units != 0xFFFF_FFFF);
        let starts: Vec<usize> = used.map(|units| block + 4 * units.min(SCENE_BLOCK / 4)).collect();
        let ends = starts.iter().skip(1).copied().chain([block + SCENE_BLOCK]);
        streams.extend(starts.iter().zip(ends).map(|(&start, end)| start..end.max(start)));
    }
    Ok(streams)
}
