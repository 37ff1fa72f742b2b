//! Finding pictures and sound in a file that has no directory.

use std::ops::Range;

use memchr::memmem;

use super::reader::{Reader, has_at};
use super::tim::{self, Tim, Trust};
use super::{akao, vab, vag};
use crate::limits;

/// A sound's header is slow to rule out, and chance makes its signature less than once in a gigabyte.
const MAX_FALSE_SOUNDS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Tim,
    Sound,
}

/// Everything found, in file order.
pub fn everything(bytes: &[u8]) -> Vec<(Found, Range<usize>)> {
    let mut found: Vec<_> = tims(bytes).into_iter().map(|range| (Found::Tim, range)).collect();
    let mut look = |magic: &[u8], length: fn(&[u8]) -> Option<usize>| {
        let ranges = hits(bytes, 0, magic, MAX_FALSE_SOUNDS, |at| length(&bytes[at..]));
        found.extend(ranges.into_iter().map(|range| (Found::Sound, range)));
    };
    look(akao::MAGIC, akao::embedded_length);
    look(vag::MAGIC, vag::embedded_length);
    look(vab::MAGIC, vab::embedded_length);
    found.sort_by_key(|(_, range)| range.start);
    found
}

/// A TIM at the very start, or straight after one that is, gets the benefit of the doubt. Others must add up.
pub fn tims(bytes: &[u8]) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    let mut next = 0;
    while let Some(at) = [next, next + next % 4].into_iter().find(|&at| has_at(bytes, at, tim::MAGIC)) {
        let parsed = Tim::parse(Reader::new(bytes).ahead(at), Trust::Rectangle, &mut Vec::new());
        let has_content = |tim: &Tim<'_>| tim.clut.iter().chain(&tim.image).any(|block| !block.is_empty());
        let Some(tim) = parsed.ok().filter(|tim| has_content(tim) && found.len() <= limits::MEMBERS.max) else {
            break;
        };
        next = tim.range.end;
        found.push(tim.range);
    }
    let length = |at: usize| Some(Tim::recognise(bytes, at).filter(|_| at.is_multiple_of(2))?.range.len());
    found.extend(hits(bytes, next, tim::MAGIC, usize::MAX, length));
    found
}

/// Where `magic` starts something whose `length` can be told. The search goes on after each.
fn hits(
    bytes: &[u8],
    mut from: usize,
    magic: &[u8],
    most_misses: usize,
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
        if found.len() > limits::MEMBERS.max || misses > most_misses {
            break;
        }
    }
    found
}
