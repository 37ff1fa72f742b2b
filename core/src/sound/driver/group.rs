//! The channels of one song or one effect, and what they share: a clock, masks, and borrowed voices.

use std::sync::Arc;

use psxscope_spu::VOICES;

use super::channel::{Channel, MAX_CREDIT};
use super::slide::Slide;
use crate::formats::akao::op::{Switch, Undecodable};
use crate::formats::{akao::Dialect, akao::record::Record};
use crate::sound::Sequence;

pub const CHANNELS: usize = 32;
/// The voice pair that the game plays an effect on by default.
pub const EFFECT_VOICE: usize = 20;
const EFFECT_TEMPO: i32 = 0x66A8;

/// Why a channel stopped before its end. It holds no text, since the driver may be running in an audio callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelError {
    Undecodable(Undecodable),
    UndefinedOpcode,
    JumpOutside,
    NoLoopOpen,
    TooMuchWork,
    TableOutside,
}

#[derive(Clone)]
pub struct Group {
    pub sequence: Sequence,
    pub records: Arc<[Record; 256]>,
    /// The game's value for conditional jumps.
    pub condition: u8,
    pub channels: Box<[Channel; CHANNELS]>,
    pub errors: [Option<(usize, ChannelError)>; CHANNELS],

    /// One bit a channel.
    pub running: u32,
    pub sounding: u32,
    pub keyed_on: u32,
    pub released: u32,
    /// FF8 only: the channels whose last note still has the voice that it was handed.
    pub held: u32,
    /// By [`Switch`]; and whether each has been touched in this interrupt, and which voices it then came to.
    pub switched_on: [u32; 3],
    pub switch_touched: [bool; 3],
    pub switched_voices: [u32; 3],

    pub noise_clock: u8,
    pub noise_clock_marked: bool,
    pub tempo: Slide<16>,
    accumulator: u16,
    /// Ticks so far, the ones before the first event included.
    pub ticks: u32,
    /// Instructions read so far, those looked ahead at included.
    pub instructions: u64,
    pub reverb_depth: Slide<16>,
    pub reverb_depth_marked: bool,
    pub paused: bool,
}

/// The numbers of the bits that are set, lowest first.
pub fn each_bit(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}

impl Group {
    pub fn new(sequence: Sequence, records: Arc<[Record; 256]>, condition: u8) -> Self {
        // Slot, octave, master volume, volume and tempo. FF8's effects are taken to keep the tempo of FF7's and FF9's.
        let (slot, octave, master, volume, tempo) = match (sequence.dialect, sequence.is_effect) {
            (Dialect::Ff7, false) => (20, 0, 127, 0x3FFF, 0xFFFF),
            (Dialect::Ff7, true) => (5, 2, 120, 0x3200, EFFECT_TEMPO),
            (Dialect::Ff8, false) => (0, 0, 110, 100 * 128, 0xFFFF),
            (Dialect::Ff8, true) => (0, 0, 110, 100 * 128, EFFECT_TEMPO),
        };
        let mut channels: Box<[Channel; CHANNELS]> = Box::default();
        let mut running = 0;
        for &(number, pc) in &sequence.channels {
            let voice = (if sequence.is_effect { EFFECT_VOICE + number } else { number }) % VOICES;
            channels[number] = Channel {
                pc,
                voice,
                octave,
                credit: MAX_CREDIT,
                length: sequence.lead_in().0 as u8,
                gate: 1,
                master: Slide::at(master),
                volume: Slide::at(volume),
                volume_as_set: volume,
                pan: Slide::at(64),
                balance: Slide::at(64),
                ..Channel::default()
            };
            channels[number].load(slot, &records[usize::from(slot)]);
            running |= 1 << number;
        }
        Self {
            sequence,
            records,
            condition,
            channels,
            errors: [None; CHANNELS],
            running,
            sounding: 0,
            keyed_on: 0,
            released: 0,
            held: 0,
            switched_on: [0; 3],
            switch_touched: [false; 3],
            switched_voices: [0; 3],
            noise_clock: 0,
            noise_clock_marked: false,
            tempo: Slide::at(tempo),
            accumulator: 1,
            ticks: 0,
            instructions: 0,
            reverb_depth: Slide::default(),
            reverb_depth_marked: false,
            paused: false,
        }
    }

    pub fn is_playing(&self) -> bool {
        self.running != 0 && !self.paused
    }

    pub fn is_ff7_effect(&self) -> bool {
        self.sequence.is_effect && self.sequence.dialect == Dialect::Ff7
    }

    /// Adds the tempo to the accumulator; a carry is a tick.
    pub fn clock(&mut self) {
        if !self.is_playing() {
            return;
        }
        let carry;
        (self.accumulator, carry) = self.accumulator.overflowing_add(self.tempo.whole() as u16);
        if carry {
            self.ticks += 1;
            each_bit(self.running).for_each(|n| self.tick_channel(n));
            self.tempo.tick();
            self.reverb_depth_marked |= self.reverb_depth.tick().is_some();
        }
    }

    fn tick_channel(&mut self, n: usize) {
        let channel = &mut self.channels[n];
        (channel.length, channel.gate) = (channel.length.wrapping_sub(1), channel.gate.wrapping_sub(1));
        channel.played = None;
        if channel.length == 0 {
            let credit = channel.credit;
            self.read_event(n);
            self.instructions += u64::from(credit - self.channels[n].credit);
        } else if channel.gate == 0 {
            // The gate expires again on every tick until the next event.
            channel.gate = 1;
            self.released |= 1 << n;
            self.sounding &= !(1 << n);
        }
        let slides_pan = !self.is_ff7_effect();
        self.channels[n].tick_slides(slides_pan);
        for switch in [Switch::Noise, Switch::Modulation] {
            let timer = &mut self.channels[n].toggle_timers[switch as usize];
            let is_due = *timer == 1;
            *timer = timer.saturating_sub(1);
            if is_due {
                self.set_switch(n, switch, self.switched_on[switch as usize] >> n & 1 == 0);
            }
        }
    }

    /// A borrowed voice copies its owner's bit only at this moment, so one borrowed later stays as it was.
    pub fn set_switch(&mut self, n: usize, switch: Switch, on: bool) {
        let channels = self.switched_on[switch as usize] & !(1 << n) | u32::from(on) << n;
        self.switched_on[switch as usize] = channels;
        self.switched_voices[switch as usize] = if self.hands_out_voices() {
            let voice = self.voices_of(self.held & 1 << n);
            self.switched_voices[switch as usize] & !voice | if on { voice } else { 0 }
        } else {
            self.voices_of(channels)
        };
        self.switch_touched[switch as usize] = true;
        self.noise_clock_marked |= switch == Switch::Noise;
    }

    /// The voices to key off. A song's releases are dropped once none of its channels is left, unless one came to
    /// grief: its note would never end.
    pub fn take_releases(&mut self) -> u32 {
        let mut released = std::mem::take(&mut self.released);
        if self.hands_out_voices() {
            released &= self.held;
            self.held &= !released;
        }
        let is_dropped = !self.sequence.is_effect && self.running == 0 && self.errors == [None; CHANNELS];
        if is_dropped { 0 } else { self.voices_of(released) }
    }

    /// FF8's songs have more channels than there are voices, so none has a voice of its own.
    pub fn hands_out_voices(&self) -> bool {
        self.sequence.is_ff8() && !self.sequence.is_effect
    }

    /// These channels' voices, borrowed ones included.
    pub fn voices_of(&self, channels: u32) -> u32 {
        let voices = each_bit(channels).flat_map(|n| [Some(self.channels[n].voice), self.channels[n].borrowed_voice()]);
        voices.flatten().fold(0, |mask, voice| mask | 1 << voice)
    }

    /// The lowest voice that is neither a running channel's nor borrowed already.
    pub fn free_voice(&self) -> Option<usize> {
        let is_taken = |voice: usize| {
            let holds = |channel: &Channel| {
                channel.alternate == Some(voice) || channel.overlay.is_some_and(|(held, _)| held == voice)
            };
            each_bit(self.running).any(|n| self.channels[n].voice == voice || holds(&self.channels[n]))
        };
        (0..VOICES).find(|&voice| !is_taken(voice))
    }

    /// Its switches go off, so that a release tail goes dry. It is not keyed off.
    pub fn end_channel(&mut self, n: usize) {
        self.running &= !(1 << n);
        let channel = &mut self.channels[n];
        (channel.overlay, channel.alternate) = (None, None);
        channel.lfos.iter_mut().for_each(|lfo| lfo.on = false);
        Switch::ALL.into_iter().for_each(|switch| self.set_switch(n, switch, false));
    }
}
