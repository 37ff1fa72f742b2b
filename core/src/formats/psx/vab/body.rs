//! Finding a VAB's body, which has no signature: it is ADPCM with an end flag wherever the size table ends a wave.

use memchr::memmem;
use psxscope_spu::adpcm::BLOCK_BYTES;

use super::MAGIC;
use crate::formats::prelude::*;
use crate::formats::psx::adpcm::{self, AdpcmBlock};

/// A wave's end flag is within this many blocks of its end. A terminator and padding may follow it.
const TAIL_BLOCKS: usize = 5;
/// A body is sent to the SPU by DMA, so it starts on a word.
const ALIGNMENT: usize = 4;
/// The search passes no more of other banks' headers, and reads no more likely places through. So a file of many banks
/// takes time in step with its size.
const HEADERS_PASSED: usize = 16;
const PLACES_READ: usize = 64;
/// The flags of the block that Sony's encoder puts after a one-shot's end.
const TERMINATOR: u8 = 7;

/// Where each wave lies in the body.
pub struct Waves(pub Vec<Range<usize>>);

fn has_end_flag(wave: &[u8]) -> bool {
    wave.as_chunks().0.iter().rev().take(TAIL_BLOCKS).any(adpcm::is_last_block)
}

/// Whether it is one sample, and then only terminators or silence.
fn is_filled(wave: &[u8]) -> bool {
    let is_filler = |block: &AdpcmBlock| block[1] == TERMINATOR || block[2..] == [0; BLOCK_BYTES - 2];
    let rest = adpcm::whole_sample(wave).map(|sample| &wave.as_chunks().0[sample.len()..]);
    rest.is_some_and(|rest| rest.len() < TAIL_BLOCKS && rest.iter().all(is_filler))
}

/// Whether `bytes` stop in the middle of a wave. The rest of a long wave passes for a short one.
fn stop_in_a_wave(bytes: &[u8]) -> bool {
    let goes_on =
        |block: &AdpcmBlock| adpcm::is_block(block) && !adpcm::is_last_block(block) && *block != [0; BLOCK_BYTES];
    bytes.as_rchunks().1.last_chunk::<2>().is_some_and(|blocks| blocks.iter().all(goes_on))
}

impl Waves {
    pub fn of(sizes: impl Iterator<Item = usize>) -> Self {
        Self(sizes.scan(0, |end, size| Some(std::mem::replace(end, *end + size)..*end)).collect())
    }

    pub fn size(&self) -> usize {
        self.0.last().map_or(0, |wave| wave.end)
    }

    /// As many as `body` holds whole.
    fn cut<'a>(&self, body: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().map_while(|wave| body.get(wave.clone()))
    }

    /// A quick look, which allows for a damaged wave.
    pub fn seem_to_start(&self, body: &[u8]) -> bool {
        self.cut(body).next().and_then(adpcm::whole_sample).is_some()
            || 2 * self.cut(body).filter(|wave| has_end_flag(wave)).count() > self.0.len()
    }

    /// Whether the fault lies with `body` as a whole, and not with a wave or two.
    pub fn are_mostly_missing(&self, body: &[u8]) -> bool {
        let missing = self.cut(body).filter(|wave| adpcm::whole_sample(wave).is_none()).count();
        missing > 0 && 2 * missing >= self.cut(body).count()
    }

    /// The first offset in `file`, from `expected` on, at which every wave is whole.
    pub fn find(&self, file: &Input, expected: usize) -> Option<usize> {
        let first = self.search(file, expected)?;
        let passes_a_bank = memmem::find(&file[expected..first], MAGIC).is_some();
        if passes_a_bank && self.search(file, first + self.size()).is_some() {
            file.push(Fault::new(first, "more than one body fits a VAB's header, and this one may be another bank's"));
        }
        Some(first)
    }

    fn search(&self, bytes: &[u8], from: usize) -> Option<usize> {
        let last = bytes.len().checked_sub(self.size())?;
        let reach = memmem::find_iter(bytes.get(from..)?, MAGIC).nth(HEADERS_PASSED).map_or(last, |at| from + at);
        let fits = |at: &usize| *at <= last && self.cut(&bytes[*at..]).all(is_filled);
        let places = (from..=reach.min(last)).step_by(ALIGNMENT);
        let is_likely = |&at: &usize| self.cut(&bytes[at..]).all(has_end_flag) && !stop_in_a_wave(&bytes[from..at]);
        let found = places.filter(is_likely).take(PLACES_READ).find(fits)?;
        // After zero padding, a lone one-shot also fits a block too soon, without its terminator.
        let is_too_soon = bytes.get(found + self.size() + 1) == Some(&TERMINATOR) && fits(&(found + BLOCK_BYTES));
        Some(if is_too_soon { found + BLOCK_BYTES } else { found })
    }
}
