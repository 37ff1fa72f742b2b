//! The plain model: the whole chip, one frame at a time. It defines what the fast one must give.

use crate::noise::Noise;
use crate::ram::{self, CAPTURE_LENGTH, Ram};
use crate::register::Latches;
use crate::reverb::Reverb;
use crate::sample::{saturate, scale};
use crate::voice::{Switches, Voice};
use crate::volume::Volume;
use crate::{Frame, Register, VOICES};

/// Everything that a frame reads or changes.
#[derive(Clone)]
pub(crate) struct State {
    pub ram: Box<Ram>,
    pub latches: Latches,
    pub voices: [Voice; VOICES],
    pub main_volume: [Volume; 2],
    pub noise: Noise,
    pub reverb: Reverb,
    /// Frames since power-on, modulo the length of a capture buffer.
    pub clock: usize,
}

impl State {
    pub fn power_on() -> Self {
        Self {
            ram: ram::zeroed(),
            latches: Latches::ZERO,
            voices: Default::default(),
            main_volume: Default::default(),
            noise: Noise::default(),
            reverb: Reverb::new(),
            clock: 0,
        }
    }

    pub fn frame(&mut self, cd: Frame) -> Frame {
        let control = self.latches.control();
        let (mut dry, mut send) = self.mix_voices();
        self.latches.clear_keys();
        if !control.is_unmuted() {
            (dry, send) = ([0; 2], [0; 2]);
        }

        for (side, volume) in self.latches.signed(Register::CD_VOLUME).into_iter().enumerate() {
            self.ram[side * CAPTURE_LENGTH + self.clock] = cd[side] as u16;
            if control.cd_is_on() {
                let level = scale(cd[side].into(), volume);
                dry[side] += level;
                send[side] += if control.cd_feeds_reverb() { level } else { 0 };
            }
        }
        self.noise.advance(control.noise_clock(), 1);

        let wet = self.reverb.frame(&mut self.ram, self.clock, send.map(saturate), control.reverb_writes());
        let depth = self.latches.signed(Register::REVERB_DEPTH);
        let output = [0, 1].map(|side| master(dry[side], wet[side], depth[side], self.main_volume[side].current));
        self.main_volume.iter_mut().for_each(Volume::update);
        self.clock = (self.clock + 1) % CAPTURE_LENGTH;
        output
    }

    /// The sum of all voices, and of those that feed the reverb.
    fn mix_voices(&mut self) -> ([i32; 2], [i32; 2]) {
        let switches = Switches::read(&self.latches);
        let (mut dry, mut send) = ([0; 2], [0; 2]);
        let mut previous = 0;
        for (n, voice) in self.voices.iter_mut().enumerate() {
            let (out, sides) = voice.frame(&self.ram, switches.inputs(n, self.noise.sample(), previous));
            previous = out;
            if let Some(buffer) = capture_buffer(n) {
                self.ram[buffer * CAPTURE_LENGTH + self.clock] = out as u16;
            }
            for side in 0..2 {
                dry[side] += sides[side];
                send[side] += if switches.reverb_send >> n & 1 != 0 { sides[side] } else { 0 };
            }
        }
        (dry, send)
    }
}

/// Which capture buffer records this voice.
pub(crate) const fn capture_buffer(voice: usize) -> Option<usize> {
    match voice {
        1 => Some(2),
        3 => Some(3),
        _ => None,
    }
}

#[inline(always)]
pub(crate) fn master(dry: i32, wet: i16, depth: i16, volume: i16) -> i16 {
    saturate(scale(saturate(dry + scale(wet.into(), depth)).into(), volume))
}
