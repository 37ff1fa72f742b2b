//! The vectorised renderer. It gives the plain model's samples.
//!
//! Between two register writes nothing but time changes, so it renders one voice at a time over a run of frames, into
//! 32-bit sums: integer addition does not depend on order, and the only clamp comes after it. That holds unless a voice
//! or the reverb reads RAM that the chip itself is writing. Such a run is thrown away and done by the plain model.

mod blocks;
mod bus;
mod envelope;
mod reverb;
mod voice;

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use self::blocks::BlockCache;
use self::bus::{Bus, GROUP, MAX_RUN, PADDED};
use self::reverb::ReverbRun;
use self::voice::VoiceRun;
use crate::frame::{State, capture_buffer, master};
use crate::ram::{CAPTURE_LENGTH, HALFWORDS};
use crate::voice::Switches;
use crate::{Frame, RamAddress, Register};

/// Shorter runs are not worth setting up.
const MIN_RUN: usize = 3;

#[derive(Clone)]
pub(crate) struct Renderer {
    level: Level,
    buffers: Box<Buffers>,
}

#[derive(Clone)]
#[repr(align(64))]
struct Buffers {
    /// The voices that do not feed the reverb, and those that do.
    buses: [Bus; 2],
    noise: [i16; PADDED],
    captures: [[i16; MAX_RUN]; 4],
    voice: VoiceRun,
    reverb: ReverbRun,
}

impl Renderer {
    pub fn new(level: Level) -> Self {
        let buffers = Buffers {
            buses: [[[0; PADDED]; 2]; 2],
            noise: [0; PADDED],
            captures: [[0; MAX_RUN]; 4],
            voice: VoiceRun::new(BlockCache::new()),
            reverb: ReverbRun::new(),
        };
        Self { level, buffers: Box::new(buffers) }
    }

    pub fn catch_up(&mut self, state: &mut State) {
        self.buffers.reverb.catch_up(state);
    }

    pub fn render(&mut self, state: &mut State, frames: &mut [Frame]) {
        for run in frames.chunks_mut(MAX_RUN) {
            if run.len() < MIN_RUN || !dispatch!(self.level, simd => self.buffers.render(simd, state, run)) {
                self.catch_up(state);
                run.fill_with(|| state.frame([0; 2]));
            }
        }
    }
}

impl Buffers {
    /// Returns false, with `state` unchanged, if the run needs frame order.
    #[inline(always)]
    fn render<S: Simd>(&mut self, simd: S, state: &mut State, run: &mut [Frame]) -> bool {
        let count = run.len();
        let control = state.latches.control();
        let capture_end = RamAddress::CAPTURE_END.halfword();
        let reach = reverb::reach(&state.reverb, count);
        if reach.lowest_read.min(reach.lowest_write) < capture_end {
            return false;
        }
        let stable_ram = capture_end..if control.reverb_writes() { reach.lowest_write } else { HALFWORDS };

        let (voices, noise) = (state.voices, state.noise);
        if !self.mix_voices(simd, state, count, stable_ram) {
            (state.voices, state.noise) = (voices, noise);
            return false;
        }
        state.latches.clear_keys();
        if !control.is_unmuted() {
            self.buses = [[[0; PADDED]; 2]; 2];
        }
        self.store_captures(state, count);
        self.reverb.run(state, &self.buses[1], count);
        state.clock = (state.clock + count) % CAPTURE_LENGTH;
        self.output(state, run);
        true
    }

    #[inline(always)]
    fn mix_voices<S: Simd>(&mut self, simd: S, state: &mut State, count: usize, stable_ram: Range<usize>) -> bool {
        let switches = Switches::read(&state.latches);
        let clock = state.latches.control().noise_clock();
        if switches.noise == 0 {
            state.noise.advance(clock, count);
        } else {
            for sample in &mut self.noise[..count] {
                *sample = state.noise.sample();
                state.noise.advance(clock, 1);
            }
        }
        self.buses.as_flattened_mut().iter_mut().for_each(|side| side[..count + GROUP].fill(0));

        for (n, voice) in state.voices.iter_mut().enumerate() {
            let bus = &mut self.buses[(switches.reverb_send >> n & 1) as usize];
            let context =
                voice::Context { n, count, switches, ram: &state.ram, noise: &self.noise, stable_ram: &stable_ram };
            if !self.voice.render(simd, voice, &context, bus) {
                return false;
            }
            if let Some(buffer) = capture_buffer(n) {
                self.captures[buffer][..count].copy_from_slice(&self.voice.out[..count]);
            }
        }
        true
    }

    #[inline(always)]
    fn store_captures(&self, state: &mut State, count: usize) {
        let before_wrap = count.min(CAPTURE_LENGTH - state.clock);
        for (samples, buffer) in self.captures.iter().zip(state.ram.chunks_mut(CAPTURE_LENGTH)) {
            let (first, second) = bytemuck::cast_slice(&samples[..count]).split_at(before_wrap);
            buffer[state.clock..][..first.len()].copy_from_slice(first);
            buffer[..second.len()].copy_from_slice(second);
        }
    }

    #[inline(always)]
    fn output(&self, state: &mut State, run: &mut [Frame]) {
        let depth = state.latches.signed(Register::REVERB_DEPTH);
        let [plain, sent] = &self.buses;
        let frame = |n: usize, volume: [i16; 2]| {
            let side = |s: usize| master(plain[s][n] + sent[s][n], self.reverb.wet[s][n], depth[s], volume[s]);
            [side(0), side(1)]
        };
        let volumes = &mut state.main_volume;
        let count = run.len().min(MAX_RUN);
        let mut first = 0;
        while first < count && !volumes.iter().all(|volume| volume.is_settled()) {
            run[first] = frame(first, volumes.map(|volume| volume.current));
            volumes.iter_mut().for_each(|volume| volume.update());
            first += 1;
        }
        let settled = volumes.map(|volume| volume.current);
        for (n, output) in (first..count).zip(&mut run[first..]) {
            *output = frame(n, settled);
        }
    }
}
