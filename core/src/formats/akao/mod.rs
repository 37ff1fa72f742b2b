//! Square's AKAO: FF7's sequences, banks and effects, and FF8's later, incompatible ones.

pub mod bank;
pub mod effects;
pub mod listing;
pub mod op;
pub mod record;
pub mod song;
mod titles;

use super::prelude::*;

pub const MAGIC: &[u8] = b"AKAO";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Ff7,
    /// Known from FF9's driver, a decompilation and a few of FF8's own files.
    Ff8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Song(Dialect),
    Ff8Bank,
    Ff8Effects,
}

/// Whether it has the signature, and is the kind of block that `is_wanted` looks for.
fn is_block(bytes: &[u8], is_wanted: fn(BlockKind) -> bool) -> bool {
    bytes.starts_with(MAGIC) && is_wanted(classify(bytes))
}

/// Tells apart the blocks that start with `AKAO`. A sequence that fits neither dialect's checks counts as FF7's,
/// whose driver ignores the date.
pub fn classify(bytes: &[u8]) -> BlockKind {
    let word = |offset: usize| u32_at(bytes, offset);
    if u16_at(bytes, 6) != Some(0) {
        let first_track = word(0x20).map(|mask| 2 * mask.count_ones() as u16);
        // The words at 24h and 28h say nothing: FF8 keeps masks of channels there.
        let is_later = !has_date(bytes)
            && [0x2C, 0x38, 0x3C].into_iter().all(|offset| word(offset) == Some(0))
            && u16_at(bytes, 0x40) == first_track;
        BlockKind::Song(if is_later { Dialect::Ff8 } else { Dialect::Ff7 })
    } else if word(0x10) >= Some(0x1000) && word(0x1C) > Some(0) && word(0x14).is_some_and(|size| size % 16 == 0) {
        BlockKind::Ff8Bank
    } else if word(4).is_some_and(|count| (1..=255).contains(&count)) && word(0x10) == Some(0) {
        BlockKind::Ff8Effects
    } else {
        BlockKind::Song(Dialect::Ff7)
    }
}

fn has_date(bytes: &[u8]) -> bool {
    let is_bcd = |date: &[u8]| date.iter().all(|byte| byte & 15 < 10 && byte >> 4 < 10);
    matches!(bytes.get(10..16), Some(date @ [_, 1..=0x12, 1..=0x31, ..]) if is_bcd(date))
}

/// The length of a block found among other data; none if the magic is only chance.
pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    match classify(bytes) {
        BlockKind::Song(_) => {
            let warnings = std::cell::RefCell::new(Vec::new());
            let header = song::Header::parse(bytes, &warnings).ok()?;
            (warnings.take().is_empty() && !header.channels.is_empty()).then_some(header.size)
        }
        BlockKind::Ff8Bank => bank::ff8_bank(bytes).ok().map(|bank| bank.samples.end),
        // It states no length, so it runs to the next block.
        BlockKind::Ff8Effects => Some(memchr::memmem::find(&bytes[4..], MAGIC).map_or(bytes.len(), |next| next + 4)),
    }
}
