//! An envelope's levels over a run. It is a staircase of equal steps over long stretches, exponential falls included.

use fearless_simd::prelude::*;

use crate::envelope::{COUNTER_LIMIT, FULL_LEVEL, SLOW_RISE_LEVEL};
use crate::{Adsr, Envelope, Stage};

/// Writes the level of each of `count` frames, ticking after each. It may write up to a vector beyond them.
#[inline(always)]
pub(super) fn fill<S: Simd>(simd: S, envelope: &mut Envelope, adsr: Adsr, levels: &mut [i16], count: usize) {
    let mut done = 0;
    while done < count {
        let stairs = Stairs::ahead_of(envelope, adsr);
        let ticks = stairs.ticks.min(count - done);
        let mut times = S::u16s::from_fn(simd, |lane| lane as u16) + stairs.head_start as u16;
        for at in (done..done + ticks).step_by(S::i16s::LEN) {
            let steps: S::i16s = (times >> stairs.period_bits).bitcast();
            (steps * stairs.step as i16 + envelope.level()).store_slice(&mut levels[at..at + S::i16s::LEN]);
            times += S::i16s::LEN as u16;
        }
        stairs.climb(envelope, ticks as u32);
        done += ticks;

        // The step that ends a stretch is taken singly, and so are a few more while the steps keep changing.
        let singles = if ticks < 4 { 8 } else { 1 };
        for out in &mut levels[done..count.min(done + singles)] {
            *out = envelope.level();
            envelope.tick(adsr);
            done += 1;
        }
    }
}

/// Moves a silent envelope on. Only its counter changes.
#[inline(always)]
pub(super) fn skip_silence(envelope: &mut Envelope, adsr: Adsr, count: usize) {
    Stairs::ahead_of(envelope, adsr).climb(envelope, count as u32);
}

/// A stretch of ticks in which every step is the same, none is clamped and the stage does not change.
struct Stairs {
    step: i32,
    gain: u32,
    /// A step comes every `1 << period_bits` ticks: gains are powers of two.
    period_bits: u32,
    /// How many ticks of the first period have passed.
    head_start: u32,
    ticks: usize,
}

impl Stairs {
    #[inline(always)]
    fn ahead_of(envelope: &Envelope, adsr: Adsr) -> Self {
        let level = envelope.level;
        let slope = adsr.slope(envelope.stage);
        let (step, gain) = slope.step_and_gain(level, level);
        let at_rest = Self { step: 0, gain, period_bits: 15, head_start: 0, ticks: usize::MAX };
        if envelope.stage == Stage::Attack && level == FULL_LEVEL {
            return Self { ticks: 0, ..at_rest };
        } else if gain == 0 {
            return at_rest;
        }
        let (period_bits, head_start) = (15 - gain.trailing_zeros(), envelope.counter >> gain.trailing_zeros());
        if envelope.stage != Stage::Decay && level == if slope.falls { 0 } else { FULL_LEVEL } {
            return Self { period_bits, head_start, ..at_rest };
        }

        let room = if slope.falls {
            // An exponential step keeps its size while the product it is rounded from stays above the next whole one.
            let same_step = if slope.exponential { ((-step - 1) << 15) / -slope.linear_step() + 1 } else { 0 };
            level - same_step.max(if envelope.stage == Stage::Decay { adsr.sustain_level() } else { 0 })
        } else {
            (if slope.exponential && level < SLOW_RISE_LEVEL { SLOW_RISE_LEVEL } else { FULL_LEVEL }) - 1 - level
        };
        let steps = (room.max(0) / step.abs().max(1)) as usize;
        Self { step, gain, period_bits, head_start, ticks: ((steps + 1) << period_bits) - head_start as usize - 1 }
    }

    #[inline(always)]
    fn climb(&self, envelope: &mut Envelope, ticks: u32) {
        let steps = (self.head_start + ticks) >> self.period_bits;
        envelope.level += self.step * steps as i32;
        envelope.counter = match steps {
            0 => envelope.counter + ticks * self.gain,
            _ => (self.head_start + ticks) * self.gain % COUNTER_LIMIT,
        };
    }
}
