//! One voice over a run of frames.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::blocks::{self, BlockCache, COPY};
use super::bus::{Bus, GROUP, PADDED};
use super::envelope;
use crate::decoder::{BLOCK_HALFWORDS, QUEUE_TARGET};
use crate::ram::{HALFWORDS, Ram};
use crate::voice::{MAX_STEP, Switches, Voice, weights};

/// A run at the highest pitch takes four samples a frame. A power of two, so that masking an index proves it in range.
const SAMPLE_ROOM: usize = 2048;

static WEIGHTS: [[i16; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut phase = 0;
    while phase < 256 {
        table[phase] = weights(phase);
        phase += 1;
    }
    table
};

pub(super) struct Context<'a> {
    pub n: usize,
    pub count: usize,
    pub switches: Switches,
    pub ram: &'a Ram,
    pub noise: &'a [i16; PADDED],
    /// The halfwords that the chip does not write during this run.
    pub stable_ram: &'a Range<usize>,
}

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct VoiceRun {
    samples: [i16; SAMPLE_ROOM + COPY],
    levels: [i16; PADDED + GROUP],
    /// For each frame, its row of the weights' table in the low byte, and the weights of its four samples.
    rows: [u16; PADDED + GROUP],
    weights: [[i16; 4]; PADDED],
    /// The last voice's output before its volumes, if it is captured or modulates the next.
    pub out: [i16; PADDED],
    cache: BlockCache,
}

impl VoiceRun {
    pub fn new(cache: BlockCache) -> Self {
        let (rows, weights) = ([0; PADDED + GROUP], [[0; 4]; PADDED]);
        Self { samples: [0; SAMPLE_ROOM + COPY], levels: [0; PADDED + GROUP], rows, weights, out: [0; PADDED], cache }
    }

    /// Adds the voice to `bus`. Returns false if it read RAM that is not stable.
    #[inline(always)]
    pub fn render<S: Simd>(&mut self, simd: S, voice: &mut Voice, context: &Context<'_>, bus: &mut Bus) -> bool {
        let Some(first) = self.single_frames(voice, context, bus) else { return false };
        let count = context.count - first;
        let keeps_out = matches!(context.n, 1 | 3) || context.switches.modulation >> (context.n + 1) & 1 != 0;
        let is_silent = voice.envelope.is_silent();
        if is_silent {
            envelope::skip_silence(&mut voice.envelope, voice.adsr, count);
            if keeps_out {
                self.out[first..context.count].fill(0);
            }
        }
        if count == 0 || !voice.awake {
            return true;
        }

        let (phase, step) = (voice.phase as usize, u32::from(voice.pitch).min(MAX_STEP) as usize);
        let Some(sounding) = self.decode(voice, context, count, step) else { return false };
        if !is_silent {
            envelope::fill(simd, &mut voice.envelope, voice.adsr, &mut self.levels, sounding);
            if sounding < count {
                voice.envelope.cut();
                envelope::skip_silence(&mut voice.envelope, voice.adsr, count - sounding);
                self.levels[sounding..count].fill(0);
            }
            self.pick_weights(simd, phase, step, count);
            let volume = voice.volume.map(|volume| volume.current);
            self.mix(simd, Taps::new(simd, phase, step), volume, first..context.count, bus, keeps_out);
        }
        true
    }

    /// Steps the plain voice for as long as anything but the envelope and the position changes: keys, a volume on its
    /// way, noise or modulation. Returns how many frames that took.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "it indexes four arrays")]
    fn single_frames(&mut self, voice: &mut Voice, context: &Context<'_>, bus: &mut Bus) -> Option<usize> {
        let mut switches = context.switches;
        for frame in 0..context.count {
            let inputs = switches.inputs(context.n, context.noise[frame], self.out[frame]);
            let is_bent = voice.awake && (inputs.noise.is_some() || inputs.modulator.is_some() || !inputs.enabled);
            let is_changing = inputs.key_on || inputs.key_off || voice.wait > 0;
            if !is_bent && !is_changing && voice.volume.iter().all(|volume| volume.is_settled()) {
                return Some(frame);
            }
            if voice.awake && !reads_stable_ram(voice, context) {
                return None;
            }
            let (out, sides) = voice.frame(context.ram, inputs);
            self.out[frame] = out;
            bus[0][frame] += sides[0];
            bus[1][frame] += sides[1];
            (switches.key_on, switches.key_off) = (0, 0);
        }
        Some(context.count)
    }

    /// Puts the queue and all that `count` frames decode into `samples`, and moves the voice on. Returns how many of
    /// the frames come before the end of a one-shot.
    #[inline(always)]
    fn decode(&mut self, voice: &mut Voice, context: &Context<'_>, count: usize, step: usize) -> Option<usize> {
        let (phase, queued) = (voice.phase as usize, voice.decoder.queued);
        let used_before = |frame: usize| (phase + frame * step) >> 12;
        // A frame decodes one group at most, and only while the queue is short.
        let groups = (used_before(count - 1) + QUEUE_TARGET).saturating_sub(queued).div_ceil(4).min(count);
        self.samples[..16].copy_from_slice(&voice.decoder.queue);
        let (ram, out) = (context.ram, &mut self.samples[queued..]);
        let decoded = self.cache.decode(&mut voice.decoder, ram, context.stable_ram, groups, out)?;

        let used = used_before(count);
        voice.decoder.queue.copy_from_slice(&self.samples[used..used + 16]);
        voice.decoder.queued = queued + 4 * groups - used;
        voice.phase = (phase + count * step) as u32 & 0xFFF;
        Some(decoded.stop.map_or(count, |group| {
            let used_by_then = (queued + 4 * group + 1).saturating_sub(QUEUE_TARGET);
            (used_by_then << 12).saturating_sub(phase).div_ceil(step.max(1)).max(group)
        }))
    }

    #[inline(always)]
    fn pick_weights<S: Simd>(&mut self, simd: S, phase: usize, step: usize, count: usize) {
        let mut positions = S::u16s::from_fn(simd, |lane| lane as u16) * step as u16 + phase as u16;
        for rows in self.rows.chunks_exact_mut(S::u16s::LEN).take(count.div_ceil(S::u16s::LEN)) {
            (positions >> 4).store_slice(rows);
            positions += (step * S::u16s::LEN) as u16;
        }
        look_up_weights(&self.rows[..count.next_multiple_of(GROUP)], &mut self.weights);
    }

    /// Interpolates, applies the envelope and the volumes, and adds to the bus.
    #[inline(always)]
    fn mix<S: Simd>(
        &mut self,
        simd: S,
        mut taps: Taps<S>,
        volume: [i16; 2],
        frames: Range<usize>,
        bus: &mut Bus,
        keeps_out: bool,
    ) {
        let lanes = S::i32s::LEN;
        let weights = self.weights.as_flattened();
        let volume = volume.map(|side| i32::from(side as u16));
        for at in (0..frames.len()).step_by(lanes) {
            let first = pair_sums(simd, taps.next(simd, &self.samples), &weights[4 * at..]);
            let second = pair_sums(simd, taps.next(simd, &self.samples), &weights[4 * at + 2 * lanes..]);
            let (older, newer) = first.deinterleave(second);
            let (levels, _) = S::i16s::from_slice(simd, &self.levels[at..at + 2 * lanes]).widen();
            let out = low_product(simd, (older + newer) >> 1, levels) >> 15;

            let at = frames.start + at;
            for (side, volume) in bus.iter_mut().zip(volume) {
                let sums = &mut side[at..at + lanes];
                let scaled = low_product(simd, out, S::i32s::splat(simd, volume)) >> 15;
                (S::i32s::from_slice(simd, sums) + scaled).store_slice(sums);
            }
            if keeps_out {
                self.out[at..at + lanes].copy_from_slice(&out.narrow(out).as_slice()[..lanes]);
            }
        }
    }
}

/// Out of line, where the compiler has no vector gather to use: plain loads are faster.
#[inline(never)]
fn look_up_weights(rows: &[u16], weights: &mut [[i16; 4]]) {
    for (rows, weights) in rows.as_chunks::<GROUP>().0.iter().zip(weights.as_chunks_mut::<GROUP>().0) {
        for (&row, weights) in rows.iter().zip(weights) {
            *weights = WEIGHTS[usize::from(row as u8)];
        }
    }
}

/// Picks the four samples that each frame interpolates. Even at the highest pitch, the frames whose taps fill a vector
/// draw them from one vector of samples, so a shuffle does it.
struct Taps<S: Simd> {
    /// In samples, with 12 fraction bits: the next frame's, and how far each lane's frame is beyond it.
    position: usize,
    ahead: S::u32s,
    step: usize,
}

impl<S: Simd> Taps<S> {
    #[inline(always)]
    fn new(simd: S, position: usize, step: usize) -> Self {
        // A lane holds two taps, so every other one is two samples further on.
        let lane = S::u32s::from_fn(simd, |lane| lane as u32);
        Self { position, ahead: (lane >> 1) * step as u32 + ((lane & 1) << 13), step }
    }

    #[inline(always)]
    fn next(&mut self, simd: S, samples: &[i16; SAMPLE_ROOM + COPY]) -> S::i32s {
        let window = S::i16s::from_slice(simd, &samples[(self.position >> 12) % SAMPLE_ROOM..][..S::i16s::LEN]);
        let first: S::u8s = ((self.ahead + (self.position & 0xFFF) as u32) >> 12).bitcast();
        let first = first.swizzle_dyn_within_blocks(S::u8s::from_fn(simd, |lane| lane as u8 & 12));
        let bytes = first + first + S::u8s::from_fn(simd, |lane| lane as u8 & 3);
        self.position += self.step * (S::i16s::LEN / 4);
        window.bitcast::<S::u8s>().swizzle_dyn(bytes).bitcast()
    }
}

/// Sums the products of neighbouring lanes, each rounded by itself: a multiply-add with one half zeroed gives one.
#[inline(always)]
fn pair_sums<S: Simd>(simd: S, taps: S::i32s, weights: &[i16]) -> S::i32s {
    let weights: S::i32s = S::i16s::from_slice(simd, &weights[..S::i16s::LEN]).bitcast();
    (low_product(simd, taps, weights & 0xFFFF) >> 14) + (low_product(simd, taps, weights & !0xFFFF) >> 14)
}

/// Multiplies 16-bit halves and adds each lane's two products. Callers zero one half of `b`.
#[inline(always)]
fn low_product<S: Simd>(_: S, a: S::i32s, b: S::i32s) -> S::i32s {
    a.bitcast::<S::i16s>().pairwise_dot_product(b.bitcast::<S::i16s>())
}

/// Whether the voice's next read, wherever its flags take it, is of stable RAM.
#[inline(always)]
fn reads_stable_ram(voice: &Voice, context: &Context<'_>) -> bool {
    let decoder = &voice.decoder;
    let jumps = decoder.position.is_multiple_of(BLOCK_HALFWORDS) && decoder.header.is_end();
    let position = if jumps { 4 * usize::from(decoder.repeat) } else { decoder.position % HALFWORDS };
    blocks::is_within(position / BLOCK_HALFWORDS, context.stable_ram)
}
