//! FF8's wmset: 48 sections, among them TIM archives and animations of pixels and palettes.

use crate::formats::prelude::*;
use crate::formats::psx::tim::{Tim, Trust};

const SECTIONS: usize = 48;
const TIM_SECTIONS: [usize; 4] = [37, 38, 39, 41];
/// Section 39 only repeats a land texture.
const LOADED_SECTIONS: [usize; 3] = [37, 38, 41];
const PIXEL_ANIMATIONS: usize = 16;
const PALETTE_ANIMATIONS: usize = 40;

pub const SPEC: Spec = Spec {
    names: &["wmset*.obj"],
    probe: |file| match u32_at(file, 0) {
        Some(192 | 196) if Reader::new(file).sizes(SECTIONS, "").is_ok_and(|starts| starts.is_sorted()) => Fit::AddsUp,
        first => Fit::Plausible.when(matches!(first, Some(192 | 196))),
    },
    members: Some(members),
    describe: Some(describe),
    uploads: Some(upload),
    options: &["frame"],
    ..Spec::NONE
};

pub const TIM_LIST: Spec = Spec {
    members: Some(|list| numbered(tims(list, list.reader())?, |n, tim| list.part(n, tim.range).of_kind(Kind::Tim, ""))),
    uploads: Some(|input, _, out| tims(input, input.reader())?.iter().try_for_each(|tim| tim.upload(input, out))),
    picture: Some(Picture::FirstMember),
    ..Spec::NONE
};

fn members(input: &Input) -> Parsed<Vec<Member>> {
    numbered(parse(input)?, |n, range| match n {
        _ if TIM_SECTIONS.contains(&n) => input.part(n, range).of_kind(Kind::TimList, ""),
        PIXEL_ANIMATIONS => input.part(n, range).of_kind(Kind::Data, "pixel animations"),
        PALETTE_ANIMATIONS => input.part(n, range).of_kind(Kind::Data, "palette animations"),
        _ => song::member(input, n, range),
    })
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    for (key, section) in [("pixel_animations", PIXEL_ANIMATIONS), ("palette_animations", PALETTE_ANIMATIONS)] {
        let found = input.optional(animations(input, &parse(input)?, section)).unwrap_or_default();
        let rows = found.iter().map(|each| row![each.rect(), each.frames.len(), each.period, each.back_and_forth]);
        report.table(key, ["rect", "frames", "period", "back_and_forth"], rows);
    }
    Ok(())
}

fn upload(input: &Input, _: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    let sections = parse(input)?;
    for n in LOADED_SECTIONS {
        tims(input, Reader::within(input, sections[n].clone()))?.iter().try_for_each(|tim| tim.upload(input, out))?;
    }
    let found = [PIXEL_ANIMATIONS, PALETTE_ANIMATIONS].map(|n| input.optional(animations(input, &sections, n)));
    out.animations.extend(found.into_iter().flatten().flatten());
    Ok(())
}

fn parse(bytes: &[u8]) -> Parsed<Vec<Range<usize>>> {
    sections(&Reader::new(bytes).sizes(SECTIONS, "wmset header")?, bytes.len(), "wmset")
}

/// Readers at the u32 offsets that a section starts with. A zero ends them.
fn offset_list(section: Reader<'_>) -> Parsed<Vec<Reader<'_>>> {
    let (mut list, mut items) = (section, Vec::new());
    while let offset @ 1.. = list.size("offset list")? {
        items.push(section.ahead(offset));
        limits::MEMBERS.check(items.len(), list.offset())?;
    }
    Ok(items)
}

/// One that is damaged is listed with no pixels, so that the others keep their numbers.
fn tims<'a>(input: &Input, section: Reader<'a>) -> Parsed<Vec<Tim<'a>>> {
    let blank = |at: Reader<'_>| Tim { flags: 0, clut: None, image: None, range: at.offset()..at.offset() };
    let tim = |at| input.optional(Tim::parse(at, Trust::Length, input)).unwrap_or_else(|| blank(at));
    Ok(offset_list(section)?.into_iter().map(tim).collect())
}

/// The unit of their periods is unknown, and is taken to be a vblank.
fn animations(input: &Input, sections: &[Range<usize>], number: usize) -> Parsed<Vec<Animation>> {
    const WHAT: &str = "animation";
    let records = offset_list(Reader::within(input, sections[number].clone()))?.into_iter();
    limits::ANIMATIONS.check(records.len(), sections[number].start)?;
    let animations = records.map(|mut record| {
        let [phase, period, count, back_and_forth] = record.array(WHAT)?;
        let [x, y] = record.u16s(WHAT)?;
        let table = record.ahead(if number == PALETTE_ANIMATIONS { 4 } else { 0 });
        // A frame is two words of tag, then a block. It goes to the record's place, not its own.
        let frame = |offset: usize| {
            let block = Block::read(&mut table.ahead(offset + 8), "animation frame")?;
            Ok(Transfer::new(input, &Block { x, y, ..block }, Role::Animation))
        };
        let frames = table.clone().sizes(count.max(1).into(), WHAT)?.into_iter().map(frame).collect::<Parsed<_>>()?;
        let phase = if number == PALETTE_ANIMATIONS { 0 } else { phase };
        Ok(Animation { phase, period, back_and_forth: back_and_forth != 0, frames })
    });
    animations.collect()
}

#[test]
fn an_offset_list_counts_from_its_section_and_ends_at_zero() {
    let list = offset_list(Reader::new(b"..\x08\0\0\0\0\0\0\0a").ahead(2)).unwrap();
    assert_eq!(list.iter().map(Reader::rest).collect::<Vec<_>>(), [b"a"]);
}
