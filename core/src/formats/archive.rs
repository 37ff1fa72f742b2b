//! A file with no directory, in which pictures and sound are found by their signatures.

use memchr::memmem;

use super::akao;
use super::prelude::*;
use super::psx::tim::{self, Tim, Trust};
use super::psx::{vab, vag};

/// What a container offers if it is no more than its members.
pub const WRAPPER: Spec = Spec {
    uploads: Some(upload_members),
    has_uploads: |input| {
        let members = input.file.find(Relative::Members).unwrap_or_default();
        let has_any = |member: Input| member.kind.spec().uploads.is_some() && (member.kind.spec().has_uploads)(&member);
        members.iter().any(|member| member.input().is_ok_and(has_any))
    },
    picture: Some(Picture::FirstMember),
    ..Spec::NONE
};

pub const SPEC: Spec = Spec {
    names: &["*.mnu"],
    members: Some(members),
    uploads: Some(|input, _, out| {
        let tim = |range: Range<usize>| Tim::parse(input.reader().ahead(range.start), Trust::Rectangle, input);
        tims(input).into_iter().try_for_each(|range| tim(range)?.upload(input, out))
    }),
    has_uploads: |input| !tims(input).is_empty(),
    ..WRAPPER
};

fn upload_members(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    let mut errors = Vec::new();
    for member in input.file.find(Relative::Members)? {
        errors.extend(member.input().and_then(|member| out.include(&member, placement)).err());
    }
    match errors.first() {
        Some(first) if out.transfers.is_empty() => return Err(first.clone().into()),
        _ => errors.into_iter().for_each(|error| input.push(error.into())),
    }
    Ok(())
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    numbered(scan(input, input), |n, range| match has_at(input, range.start, tim::MAGIC) {
        true => input.part(n, range.clone()).of_kind(Kind::Tim, format!("at {:#x}", range.start)),
        false => akao::song::member(input, n, range),
    })
}

/// Everything found, in file order.
pub fn scan(bytes: &[u8], warnings: &dyn Warnings) -> Vec<Range<usize>> {
    let mut found = tims(bytes);
    // A sound's header is slow to rule out, and chance makes its signature less than once in a gigabyte.
    let goes_on = |misses| limits::FALSE_SIGNATURES.allows(misses, warnings);
    found.extend(hits(bytes, 0, akao::MAGIC, goes_on, |at| akao::embedded_length(&bytes[at..])));
    found.extend(hits(bytes, 0, vag::MAGIC, goes_on, |at| vag::embedded_length(&bytes[at..])));
    found.extend(hits(bytes, 0, vab::MAGIC, goes_on, |at| vab::embedded_length(&bytes[at..])));
    found.sort_by_key(|range| range.start);
    found
}

/// A TIM at the very start, or straight after one that is, gets the benefit of the doubt. Others must add up.
fn tims(bytes: &[u8]) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    let mut next = 0;
    while let Some(at) = [next, next + next % 4].into_iter().find(|&at| has_at(bytes, at, tim::MAGIC)) {
        let parsed = Tim::parse(Reader::new(bytes).ahead(at), Trust::Rectangle, &Quiet);
        let has_room = found.len() <= limits::MEMBERS.max;
        let Some(tim) = parsed.ok().filter(|tim| tim.has_content() && has_room) else { break };
        next = tim.range.end;
        found.push(tim.range);
    }
    let length = |at: usize| Some(Tim::recognise(bytes, at).filter(|_| at.is_multiple_of(2))?.range.len());
    found.extend(hits(bytes, next, tim::MAGIC, |_| true, length));
    found
}

/// Where `magic` starts something whose `length` can be told. The search `goes_on` after each, and so many misses.
fn hits(
    bytes: &[u8],
    mut from: usize,
    magic: &[u8],
    goes_on: impl Fn(usize) -> bool,
    length: impl Fn(usize) -> Option<usize>,
) -> Vec<Range<usize>> {
    let finder = memmem::Finder::new(magic);
    let (mut found, mut misses) = (Vec::new(), 0);
    while let Some(at) = finder.find(&bytes[from..]).map(|distance| from + distance) {
        from = at + 1;
        if let Some(length) = length(at).filter(|&length| length > 0 && length <= bytes.len() - at) {
            from = at + length;
            found.push(at..from);
        } else {
            misses += 1;
        }
        if found.len() > limits::MEMBERS.max || !goes_on(misses) {
            break;
        }
    }
    found
}

#[test]
fn a_signature_whose_blocks_do_not_add_up_is_passed_over() {
    let tim = |length: u8| [&b"\x10\0\0\0\x02\0\0\0"[..], &[length, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 9, 9]].concat();
    assert_eq!(scan(&[vec![0; 2], tim(99), tim(14)].concat(), &Quiet), vec![24..46; 1]);
}
