//! Tables of sound effects. An effect is one or two channels of sequence code with no header.

use super::{Dialect, MAGIC};
use crate::error::Parsed;
use crate::formats::reader::Reader;

const NO_CHANNEL: u16 = 0xFFFF;
const FF7_EFFECTS: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub id: usize,
    /// Where each of its channels starts in the file.
    pub starts: [Option<usize>; 2],
}

fn effect(id: usize, offsets: [u16; 2], base: usize) -> Option<Effect> {
    let starts = offsets.map(|offset| (offset != NO_CHANNEL).then(|| base + usize::from(offset)));
    (starts != [None; 2]).then_some(Effect { id, starts })
}

/// FF8's tables start with `AKAO`; FF7's one has no header.
pub fn parse(bytes: &[u8]) -> Parsed<(Dialect, Vec<Effect>)> {
    Ok(if bytes.starts_with(MAGIC) { (Dialect::Ff8, ff8(bytes)?) } else { (Dialect::Ff7, ff7(bytes)?) })
}

/// EFFECT.ALL: 1,024 pairs of offsets that count from the end of the table.
fn ff7(bytes: &[u8]) -> Parsed<Vec<Effect>> {
    let pairs = Reader::new(bytes).u16s::<{ 2 * FF7_EFFECTS }>("effect table")?;
    Ok(pairs.as_chunks().0.iter().enumerate().filter_map(|(id, &pair)| effect(id, pair, 4 * FF7_EFFECTS)).collect())
}

/// FF8: a table of offsets, from its own end, to pairs of offsets, each from its own end.
fn ff8(bytes: &[u8]) -> Parsed<Vec<Effect>> {
    let file = Reader::new(bytes);
    let mut table = file.ahead(0x10);
    let offsets = table.sizes(file.ahead(4).size("effect block")?, "effect table")?;
    let effects = offsets.into_iter().enumerate().map(|(id, offset)| {
        let mut pair = table.ahead(offset);
        Ok(effect(id, pair.u16s("effect")?, pair.offset()))
    });
    effects.filter_map(Result::transpose).collect()
}

/// FF8: the sample bank that a block of effects needs.
pub fn ff8_bank_id(bytes: &[u8]) -> Parsed<u16> {
    Reader::new(bytes).ahead(8).u16("effect block")
}
