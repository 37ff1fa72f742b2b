//! The reverb. It runs at 22.05 kHz, right and left in turn, and keeps its delay lines in sound RAM.

use crate::ram::{HALFWORDS, Ram};
use crate::sample::saturate;
use crate::tables::{REVERB_BASES, REVERB_FIR, REVERB_PRESETS};
use crate::{Frame, RamAddress, Register};

/// The ten reverb settings of Sony's sound library, in the order of their mode numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say all there is to say")]
pub enum ReverbPreset {
    Off,
    Room,
    StudioSmall,
    StudioMedium,
    StudioLarge,
    Hall,
    SpaceEcho,
    ChaosEcho,
    Delay,
    HalfEcho,
}

impl ReverbPreset {
    /// All ten, by mode number.
    pub const ALL: [Self; 10] = {
        use ReverbPreset::*;
        [Off, Room, StudioSmall, StudioMedium, StudioLarge, Hall, SpaceEcho, ChaosEcho, Delay, HalfEcho]
    };

    /// In lower case, with hyphens.
    pub const fn name(self) -> &'static str {
        [
            "off",
            "room",
            "studio-small",
            "studio-medium",
            "studio-large",
            "hall",
            "space-echo",
            "chaos-echo",
            "delay",
            "half-echo",
        ][self as usize]
    }

    /// Where its work area starts. It runs to the end of RAM.
    pub const fn base(self) -> RamAddress {
        RamAddress::from_register(REVERB_BASES[self as usize])
    }

    /// The 32 parameter registers and their values.
    pub fn parameters(self) -> impl Iterator<Item = (Register, u16)> {
        (0..32).map(move |n| (Register::reverb(n), REVERB_PRESETS[self as usize][n]))
    }
}

/// Sends kept for the down-sampling filter, and results of a side kept for the up-sampling one.
pub(crate) const SEND_HISTORY: usize = REVERB_FIR.len();
pub(crate) const RESULT_HISTORY: usize = 20;

/// Where one side reads and writes, in halfwords ahead of the cursor, and its gains. psx-spx's names are in brackets.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Network {
    /// The same-side reflection, then the cross-side one.
    pub reflections: [Reflection; 2],
    /// (mCOMB1-4)
    pub combs: [usize; 4],
    /// (mAPF1, mAPF2)
    pub all_pass_writes: [usize; 2],
    /// (mAPF - dAPF)
    pub all_pass_reads: [usize; 2],
    pub gains: Gains,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reflection {
    /// (dSAME, or the other side's dDIFF)
    pub wall: usize,
    /// The halfword before `write`, which holds the last result.
    pub previous: usize,
    /// (mSAME, mDIFF)
    pub write: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gains {
    input: i32,
    wall: i32,
    damping: i32,
    combs: [i32; 4],
    all_pass: [i32; 2],
}

impl Network {
    fn new(registers: &[u16; 32], side: usize) -> Self {
        let offset = |n: usize| 4 * usize::from(registers[n]);
        let gain = |n: usize| i32::from(registers[n] as i16);
        let behind = |offset: usize, by: usize| (offset + HALFWORDS - by) % HALFWORDS;
        let reflection =
            |wall, write| Reflection { wall: offset(wall), previous: behind(offset(write), 1), write: offset(write) };
        Self {
            reflections: [reflection(16 + side, 10 + side), reflection(25 - side, 18 + side)],
            combs: [12, 14, 20, 22].map(|n| offset(n + side)),
            all_pass_writes: [26, 28].map(|n| offset(n + side)),
            all_pass_reads: [0, 1].map(|stage| behind(offset(26 + 2 * stage + side), offset(stage))),
            gains: Gains {
                input: gain(30 + side),
                wall: gain(7),
                damping: gain(2),
                combs: [3, 4, 5, 6].map(gain),
                all_pass: [8, 9].map(gain),
            },
        }
    }

    /// The same network with every offset changed.
    #[inline(always)]
    pub fn moved(mut self, mut change: impl FnMut(usize) -> usize) -> Self {
        let [same, cross] = &mut self.reflections;
        let reflections = [same, cross].into_iter().flat_map(|at| [&mut at.wall, &mut at.previous, &mut at.write]);
        let others = self.combs.iter_mut().chain(&mut self.all_pass_writes).chain(&mut self.all_pass_reads);
        reflections.chain(others).for_each(|offset| *offset = change(*offset));
        self
    }

    /// One step of one side: two damped reflections, a comb filter and two all-pass filters. `locate` turns an offset
    /// into a place in RAM.
    #[inline(always)]
    pub fn step(&self, ram: &mut Ram, input: i16, writes: bool, locate: impl Fn(usize) -> usize) -> i16 {
        let read = |ram: &Ram, offset: usize| i32::from(ram[locate(offset) % HALFWORDS] as i16);
        let write = |ram: &mut Ram, offset: usize, value: i32| ram[locate(offset) % HALFWORDS] = value as u16;
        let product = |a: i32, b: i32| a.wrapping_mul(b) >> 14;
        let clamp = |value: i32| i32::from(saturate(value));
        let Gains { wall, damping, combs, all_pass, .. } = self.gains;

        if writes {
            let input = product(input.into(), self.gains.input);
            let reflect = |ram: &Ram, at: &Reflection| {
                let incoming = clamp((product(read(ram, at.wall), wall) + input) >> 1);
                clamp((product(incoming, damping) + product(read(ram, at.previous), 0x8000 - damping)) >> 1)
            };
            let (same, cross) = (reflect(ram, &self.reflections[0]), reflect(ram, &self.reflections[1]));
            write(ram, self.reflections[0].write, same);
            write(ram, self.reflections[1].write, cross);
        }
        let comb: i32 = (0..4).map(|n| product(read(ram, self.combs[n]), combs[n])).sum();
        let (t1, t2) = (read(ram, self.all_pass_reads[0]), read(ram, self.all_pass_reads[1]));
        let u1 = clamp((comb + product(t1, -all_pass[0])) >> 1);
        let u2 = clamp(t1 + ((product(u1, all_pass[0]) + product(t2, -all_pass[1])) >> 1));
        if writes {
            write(ram, self.all_pass_writes[0], u1);
            write(ram, self.all_pass_writes[1], u2);
        }
        saturate(t2 + ((u2 * all_pass[1]) >> 15))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reverb {
    registers: [u16; 32],
    pub networks: [Network; 2],
    /// The start of the work area and the cursor in it, in halfwords.
    pub base: usize,
    pub cursor: usize,
    /// Per side, oldest first.
    pub sends: [[i16; SEND_HISTORY]; 2],
    pub results: [[i16; RESULT_HISTORY]; 2],
}

impl Reverb {
    pub fn new() -> Self {
        let (sends, results) = ([[0; SEND_HISTORY]; 2], [[0; RESULT_HISTORY]; 2]);
        Self {
            registers: [0; 32],
            networks: [0, 1].map(|side| Network::new(&[0; 32], side)),
            base: 0,
            cursor: 0,
            sends,
            results,
        }
    }

    pub fn set_parameter(&mut self, n: usize, value: u16) {
        self.registers[n] = value;
        self.networks = [0, 1].map(|side| Network::new(&self.registers, side));
    }

    pub fn set_base(&mut self, register: u16) {
        self.base = RamAddress::from_register(register).halfword();
        self.cursor = self.base;
    }

    /// Even frames compute the right side, odd ones the left.
    pub const fn side_of(frame: usize) -> usize {
        1 - frame % 2
    }

    /// What runs off the end of RAM comes back at the base, once.
    #[inline(always)]
    pub fn locate(&self, offset: usize) -> usize {
        let place = self.cursor + offset;
        if place < HALFWORDS { place } else { (place + self.base) % HALFWORDS }
    }

    /// Runs the network for `side`, and moves the cursor on after the right one.
    #[inline(always)]
    pub fn step(&mut self, ram: &mut Ram, side: usize, input: i16, writes: bool) -> i16 {
        let result = self.networks[side].step(ram, input, writes, |offset| self.locate(offset));
        if side == 1 {
            self.cursor = self.locate(1);
        }
        result
    }

    pub fn frame(&mut self, ram: &mut Ram, frame: usize, send: Frame, writes: bool) -> Frame {
        push(&mut self.sends[0], send[0]);
        push(&mut self.sends[1], send[1]);
        let side = Self::side_of(frame);
        let input = saturate(convolve(&self.sends[side], REVERB_FIR.iter()) >> 15);
        let result = self.step(ram, side, input, writes);
        push(&mut self.results[side], result);

        // Up-sampling puts zeros between the results, so a side's idle frame meets only the filter's middle tap.
        let mut wet = [self.results[1 - side][RESULT_HISTORY / 2]; 2];
        wet[side] = saturate(convolve(&self.results[side], REVERB_FIR.iter().step_by(2)) >> 14);
        wet
    }
}

pub(crate) fn push(history: &mut [i16], newest: i16) {
    history.copy_within(1.., 0);
    history[history.len() - 1] = newest;
}

/// The filter is symmetric, so the order of the history does not matter.
fn convolve<'a>(history: &[i16], taps: impl Iterator<Item = &'a i32>) -> i32 {
    history.iter().zip(taps).map(|(&sample, tap)| i32::from(sample) * tap).sum()
}
