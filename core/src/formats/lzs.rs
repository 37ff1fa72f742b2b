//! FF7's LZSS: a u32 packed length, then groups of a control byte and eight items, lowest bit first.
//!
//! A 1 is a literal byte. A 0 is two bytes `a, b`: copy `(b & 15) + 3` bytes from place `a + 16 * (b & 0xF0)` of a 4 KiB
//! ring whose writing starts at 4078.

use super::prelude::*;

const RING: usize = 4096;
const LONGEST_MATCH: usize = 18;
/// The most that one control byte's items can write, with room for copying in whole vectors.
const GROUP_ROOM: usize = 8 * LONGEST_MATCH + 32;

/// How many bytes follow the stream that the header describes; none if it runs past the end.
pub fn bytes_after_stream(bytes: &[u8]) -> Option<usize> {
    let length = u32_at(bytes, 0).filter(|&length| length > 0)?;
    (bytes.len() - 4).checked_sub(length as usize)
}

pub fn unpack(mut reader: Reader<'_>, warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
    let start = reader.offset();
    let length = reader.size("LZS header")?;
    let present = reader.rest();
    if length > present.len() {
        let cause = format!("truncated LZS stream: the header says {length} bytes, and {} are there", present.len());
        warnings.push(Fault::new(start, cause));
    }
    let mut stream = &present[..length.min(present.len())];

    // A ring of zeros comes first: matches routinely read from before the start.
    let mut out = vec![0; RING + GROUP_ROOM + 3 * stream.len().min(1 << 20)];
    let mut end = RING;
    while let Some((&control, items)) = stream.split_first() {
        if end + GROUP_ROOM > out.len() {
            limits::MEMBER_SIZE.check(end - RING, start)?;
            out.resize(2 * out.len(), 0);
        }
        stream = items;
        for bit in 0..8 {
            match (control >> bit & 1, stream) {
                (1, [byte, rest @ ..]) => (out[end], end, stream) = (*byte, end + 1, rest),
                (0, [a, b, rest @ ..]) => {
                    let place = usize::from(*a) + 16 * usize::from(b & 0xF0);
                    let distance = (end + 2 * RING - LONGEST_MATCH - place - 1) % RING + 1;
                    let length = usize::from(b & 15) + 3;
                    copy_match(&mut out, end, distance, length);
                    (end, stream) = (end + length, rest);
                }
                _ => stream = &[],
            }
        }
    }
    out.truncate(RING + limits::MEMBER_SIZE.check(end - RING, start)?);
    out.drain(..RING);
    Ok(out)
}

#[inline]
fn copy_match(out: &mut [u8], at: usize, distance: usize, length: usize) {
    if distance >= length {
        // A fixed size is quicker than the true one, and the excess is overwritten later.
        out.copy_within(at - distance..at - distance + 32, at);
    } else {
        (at..at + length).for_each(|n| out[n] = out[n - distance]);
    }
}

#[test]
fn matches_read_zeros_before_the_start_and_may_overlap_themselves() {
    let packed = [7, 0, 0, 0, 0b0110, 0x00, 0x00, b'a', b'b', 0xF1, 0xF2, 0xCD];
    assert_eq!(unpack(Reader::new(&packed), &Quiet).unwrap(), b"\0\0\0abababa");
}

#[test]
fn a_cut_off_stream_gives_what_is_there_and_says_so() {
    let warnings = std::cell::RefCell::new(Vec::new());
    assert_eq!(unpack(Reader::new(&[9, 0, 0, 0, 0xFF, 1, 2]), &warnings).unwrap(), [1, 2]);
    assert_eq!(warnings.take()[0].cause.to_string(), "truncated LZS stream: the header says 9 bytes, and 3 are there");
}
