//! Decoding a run's samples at once, from a cache of decoded blocks.
//!
//! ADPCM is a serial recurrence, but a note plays the same blocks after the same history again and again.

use std::ops::Range;

use crate::adpcm::{BLOCK_SAMPLES, Header, History};
use crate::decoder::{BLOCK_HALFWORDS, Decoder};
use crate::ram::{HALFWORDS, Ram};

const BLOCKS: usize = HALFWORDS / BLOCK_HALFWORDS;
/// Samples are copied this many at a time, whatever is needed of them.
pub(super) const COPY: usize = 32;

/// A block as RAM held it, the two samples before it (older first), its own 28, and whether only some of those are
/// known. An entry is checked against RAM and the voice's history when it is used, so nothing ever has to drop one.
/// All zeros is a valid entry.
const ENTRY: usize = 40;
const HISTORY_AT: usize = BLOCK_HALFWORDS;
const SAMPLES_AT: usize = HISTORY_AT + 2;
const PARTIAL_AT: usize = SAMPLES_AT + BLOCK_SAMPLES;

#[derive(Clone)]
pub(super) struct BlockCache(Box<[i16; BLOCKS * ENTRY + COPY]>);

pub(super) struct Decoded {
    /// How many groups of four came before the voice passed the end of a one-shot.
    pub stop: Option<usize>,
}

impl BlockCache {
    pub fn new() -> Self {
        Self(crate::ram::zeroed())
    }

    /// Decodes `groups` groups of four samples into `out`. Returns none if that would read outside `stable_ram`.
    #[inline(always)]
    pub fn decode(
        &mut self,
        decoder: &mut Decoder,
        ram: &Ram,
        stable_ram: &Range<usize>,
        groups: usize,
        out: &mut [i16],
    ) -> Option<Decoded> {
        let (mut done, mut stop) = (0, None);
        while done < groups {
            if decoder.position.is_multiple_of(BLOCK_HALFWORDS) && decoder.enter_block(ram) {
                stop = stop.or(Some(done));
            }
            let (block, first) = (decoder.position / BLOCK_HALFWORDS % BLOCKS, decoder.position % BLOCK_HALFWORDS - 1);
            if !is_within(block, stable_ram) {
                return None;
            }
            let count = (BLOCK_SAMPLES / 4 - first).min(groups - done);
            let samples = self.samples(decoder, &ram.as_chunks().0[block], block, first);
            out[4 * done..][..COPY].copy_from_slice(&samples[..COPY]);
            decoder.history = History { older: samples[4 * count - 2], newer: samples[4 * count - 1] };
            decoder.position = (decoder.position + count) % HALFWORDS;
            done += count;
        }
        Some(Decoded { stop })
    }

    /// The samples of a block from group `first` on, as `decoder` would give them.
    #[inline(always)]
    fn samples(&mut self, decoder: &Decoder, stored: &[u16; BLOCK_HALFWORDS], block: usize, first: usize) -> &[i16] {
        let entry = &mut self.0[block * ENTRY..][..ENTRY + COPY];
        let stored: &[i16; BLOCK_HALFWORDS] = bytemuck::cast_ref(stored);
        let history = [decoder.history.older, decoder.history.newer];
        let before = HISTORY_AT + 4 * first;
        let is_current =
            entry[PARTIAL_AT] == 0 && entry[..BLOCK_HALFWORDS] == *stored && Header(stored[0] as u16) == decoder.header;
        if !(is_current && (entry[before..before + 2] == history || decoder.header.filter() == 0)) {
            refill(entry, stored, decoder, first);
        }
        &entry[SAMPLES_AT + 4 * first..]
    }
}

#[inline(never)]
fn refill(entry: &mut [i16], stored: &[i16; BLOCK_HALFWORDS], decoder: &Decoder, first: usize) {
    entry[..BLOCK_HALFWORDS].copy_from_slice(stored);
    let mut history = decoder.history;
    entry[HISTORY_AT + 4 * first..][..2].copy_from_slice(&[history.older, history.newer]);
    for group in first..BLOCK_SAMPLES / 4 {
        let four = history.decode_four(decoder.header, stored[1 + group] as u16);
        entry[SAMPLES_AT + 4 * group..][..4].copy_from_slice(&four);
    }
    // Begun in mid-block, only the tail is known, and perhaps under a header that RAM no longer holds.
    entry[PARTIAL_AT] = i16::from(first > 0);
}

#[inline(always)]
pub(super) fn is_within(block: usize, ram: &Range<usize>) -> bool {
    block * BLOCK_HALFWORDS >= ram.start && (block + 1) * BLOCK_HALFWORDS <= ram.end
}
