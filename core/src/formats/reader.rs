//! A cursor over bytes that never panics on them.

use std::ops::Range;

use crate::error::{Cause, Fault, Parsed};

/// Offsets always count from the start of the whole file, also in a reader narrowed to one section.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    /// A reader of as much of `range` as `bytes` holds.
    pub fn within(bytes: &'a [u8], range: Range<usize>) -> Self {
        Self { bytes: &bytes[..range.end.min(bytes.len())], offset: range.start }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.offset..).unwrap_or_default()
    }

    /// A second cursor, `distance` bytes on.
    #[must_use]
    pub fn ahead(&self, distance: usize) -> Self {
        Self { offset: self.offset.saturating_add(distance), ..*self }
    }

    /// A second cursor, which reads no more than `size` bytes.
    #[must_use]
    pub fn limited_to(&self, size: usize) -> Self {
        Self::within(self.bytes, self.offset..self.offset.saturating_add(size))
    }

    pub fn take(&mut self, need: usize, what: &'static str) -> Parsed<&'a [u8]> {
        let rest = self.rest();
        let taken = rest.get(..need).ok_or_else(|| Cause::Truncated { what, need, have: rest.len() }.at(self.offset));
        taken.inspect(|_| self.offset += need)
    }

    pub fn array<const N: usize>(&mut self, what: &'static str) -> Parsed<[u8; N]> {
        Ok(self.take(N, what)?.as_chunks().0[0])
    }

    pub fn u8(&mut self, what: &'static str) -> Parsed<u8> {
        self.array(what).map(u8::from_le_bytes)
    }

    pub fn u16(&mut self, what: &'static str) -> Parsed<u16> {
        self.array(what).map(u16::from_le_bytes)
    }

    pub fn u32(&mut self, what: &'static str) -> Parsed<u32> {
        self.array(what).map(u32::from_le_bytes)
    }

    /// A 32-bit size, count or offset.
    pub fn size(&mut self, what: &'static str) -> Parsed<usize> {
        self.u32(what).map(|value| value as usize)
    }

    pub fn u16s<const N: usize>(&mut self, what: &'static str) -> Parsed<[u16; N]> {
        let pairs = self.take(2 * N, what)?.as_chunks().0;
        Ok(std::array::from_fn(|n| u16::from_le_bytes(pairs[n])))
    }

    pub fn i16s<const N: usize>(&mut self, what: &'static str) -> Parsed<[i16; N]> {
        Ok(self.u16s(what)?.map(|value| value as i16))
    }

    /// `count` 32-bit sizes or offsets.
    pub fn sizes(&mut self, count: usize, what: &'static str) -> Parsed<Vec<usize>> {
        let words = self.take(count.saturating_mul(4), what)?.as_chunks().0;
        Ok(words.iter().map(|&word| u32::from_le_bytes(word) as usize).collect())
    }

    /// A 32-bit count of the records that follow, which the rest must be able to hold.
    pub fn count(&mut self, record_size: usize, what: &'static str) -> Parsed<usize> {
        let count = self.size(what)?;
        self.clone().take(count.saturating_mul(record_size), what).map(|_| count)
    }

    /// A fixed-size name, cut at its first NUL.
    pub fn name(&mut self, size: usize, what: &'static str) -> Parsed<String> {
        let bytes = self.take(size, what)?;
        Ok(bytes.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect())
    }
}

/// For recognising a format, where a short file is simply not one.
pub fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    bytes.get(offset..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}

pub fn has_at(bytes: &[u8], offset: usize, signature: &[u8]) -> bool {
    bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature))
}

/// Turns a table of starts into ranges: each ends where the next begins, and the last at `end`.
pub fn sections(starts: &[usize], end: usize, what: &'static str) -> Parsed<Vec<Range<usize>>> {
    if let Some(&beyond) = starts.iter().find(|&&start| start > end) {
        return Err(Cause::Truncated { what, need: beyond, have: end }.at(end));
    }
    let ends = starts.iter().skip(1).chain([&end]);
    let ranges = starts.iter().zip(ends).enumerate().map(|(n, (&start, &end))| match start <= end {
        true => Ok(start..end),
        false => Err(Fault::new(start, format!("section {n} of the {what} starts after the next one, at {end:#x}"))),
    });
    ranges.collect()
}

#[test]
fn a_count_that_the_rest_cannot_hold_is_refused_with_its_offset() {
    let fault = Reader::new(&[3, 0, 0, 0, 1, 2, 3, 4, 5]).count(2, "table").unwrap_err();
    assert_eq!((fault.offset, fault.cause.to_string()), (4, "truncated table: need 6 bytes, have 5".into()));
}
