//! Tables of sound effects. An effect is one or two channels of sequence code with no header.

use super::song::{Header, Sequence};
use super::{BlockKind, Dialect, MAGIC, is_block};
use crate::formats::prelude::*;

const NO_CHANNEL: u16 = 0xFFFF;
const FF7_EFFECTS: usize = 1024;

pub const TABLE: Spec = Spec {
    names: &["effect.all"],
    probe,
    members: Some(members),
    describe: Some(|input, report| parse(input).map(|(_, all)| report.field("effects", all.len()))),
    sound: Some(Sound::Effects),
    ..Spec::NONE
};

pub const EFFECT: Spec = Spec { sound: Some(Sound::Effect(open)), ..Spec::NONE };

/// FF7's table has only its order to be known by: the code follows it, channel after channel, and some slots are empty.
fn probe(file: &Candidate<'_>) -> Fit {
    let Some(table) = file.get(..4 * FF7_EFFECTS).filter(|_| !file.starts_with(MAGIC)) else {
        return Fit::Signed.when(is_block(file, |kind| kind == BlockKind::Ff8Effects));
    };
    let offsets = || table.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
    let used = || offsets().filter(|&offset| offset != NO_CHANNEL).map(usize::from);
    let fits = used().all(|offset| table.len() + offset < file.len()) && offsets().any(|offset| offset == NO_CHANNEL);
    let is_in_order = || used().next() == Some(0) && used().is_sorted_by(|a, b| a < b);
    Fit::first([(fits && is_in_order(), Fit::AddsUp), (fits, Fit::Plausible)])
}

/// An effect's bytes run from its first channel to the next effect.
fn members(input: &Input) -> Parsed<Vec<Member>> {
    let (_, table) = parse(input)?;
    let start = |effect: &Effect| effect.starts.into_iter().flatten().min().unwrap_or(0);
    let mut starts: Vec<usize> = table.iter().map(start).collect();
    starts.sort_unstable();
    numbered(&table, |_, effect| {
        let end = starts.get(starts.partition_point(|&other| other <= start(effect))).copied().unwrap_or(input.len());
        input.part(effect.id, start(effect)..end.max(start(effect) + 1)).of_kind(Kind::Effect, "")
    })
}

fn open(member: &Input) -> Parsed<Sequence> {
    let file = member.find(Relative::Container).ok_or_else(|| member.error("it is in no table"))?;
    let (dialect, all) = file.read(|table| parse(table))?;
    let effect = all
        .iter()
        .find(|each| member.file.stem().parse() == Ok(each.id))
        .ok_or_else(|| member.error("no such effect"))?;
    let channels = (0..2).filter_map(|channel| Some((channel, effect.starts[channel]?))).collect();
    let bank_id = u16_at(&file, 8).filter(|_| dialect == Dialect::Ff8);
    let header = Header { dialect, id: effect.id as u16, channels, bank_id, ..Header::default() };
    Ok(Sequence { code: file.bytes.clone(), is_effect: true, header, file })
}

#[derive(Clone, Copy, Debug)]
struct Effect {
    pub id: usize,
    /// Where each of its channels starts in the file.
    pub starts: [Option<usize>; 2],
}

fn effect(id: usize, offsets: [u16; 2], base: usize) -> Option<Effect> {
    let starts = offsets.map(|offset| (offset != NO_CHANNEL).then(|| base + usize::from(offset)));
    (starts != [None; 2]).then_some(Effect { id, starts })
}

/// FF8's tables start with `AKAO`; FF7's one has no header.
fn parse(bytes: &[u8]) -> Parsed<(Dialect, Vec<Effect>)> {
    Ok(if bytes.starts_with(MAGIC) { (Dialect::Ff8, ff8(bytes)?) } else { (Dialect::Ff7, ff7(bytes)?) })
}

/// EFFECT.ALL: 1,024 pairs of offsets that count from the end of the table.
fn ff7(bytes: &[u8]) -> Parsed<Vec<Effect>> {
    let pairs = Reader::new(bytes).u16s::<{ 2 * FF7_EFFECTS }>("effect table")?;
    Ok(pairs.as_chunks().0.iter().enumerate().filter_map(|(id, &pair)| effect(id, pair, 4 * FF7_EFFECTS)).collect())
}

/// FF8: a table of offsets, from its own end, to pairs of offsets, each from its own end. FF8 pads the table with zero
/// words and FF9 does not; no effect starts with one.
fn ff8(bytes: &[u8]) -> Parsed<Vec<Effect>> {
    let file = Reader::new(bytes);
    let mut table = file.ahead(0x10);
    let offsets = table.sizes(file.ahead(4).size("effect block")?, "effect table")?;
    let table = table.ahead(4 * table.rest().as_chunks().0.iter().take_while(|&&word| word == [0; 4]).count());
    let effects = offsets.into_iter().enumerate().map(|(id, offset)| {
        let mut pair = table.ahead(offset);
        Ok(effect(id, pair.u16s("effect")?, pair.offset()))
    });
    effects.filter_map(Result::transpose).collect()
}

#[test]
fn an_effect_is_named_by_its_slot_and_counts_from_the_end_of_the_table() {
    let all = ff7(&[&[0xFF; 4][..], &[0xFF, 0xFF, 2, 0], &[0xFF; 4088]].concat()).unwrap();
    assert_eq!((all.len(), all[0].id, all[0].starts), (1, 1, [None, Some(0x1002)]));
}
