//! The AKAO driver: a timer interrupt that turns sequence code into SPU register writes.
//!
//! FF7's matches recordings of the retail driver in the values that each interrupt changes and the voices that it keys;
//! the order of its writes is not compared. FF8's shares the machinery and is approximate. One interrupt is, in order:
//!
//! 1. Output: marked registers, then one key-on for all notes read since the last output.
//! 2. A tick of the music, if its tempo accumulator carries; then the same for the effect.
//! 3. One key-off for all releases.
//!
//! So a key-on comes one interrupt after its tick, and a key-off in the same one. An interrupt allocates nothing.

mod channel;
mod events;
mod execute;
pub(super) mod formulas;
mod group;
mod oscillator;
mod output;
mod slide;
mod tables;

use psxscope_spu::{RamAddress, Register, ReverbPreset, VOICES, VoiceRegister};

use self::channel::Marks;
pub(super) use self::channel::{Channel, Loops, Played};
pub(super) use self::events::EARLY_RELEASE;
use self::group::EFFECT_VOICE;
pub(super) use self::group::{CHANNELS, ChannelError, Group, each_bit};
pub use self::output::VoiceUse;
use self::output::Voices;
use super::Frames;
use super::port::{self, SpuPort};
use crate::formats::{akao::Dialect, akao::op::Switch};

/// Two silent blocks that end in a jump to the repeat address. They are in no file: the driver writes them at start-up.
const SILENT_STUB: RamAddress = RamAddress(0x7_6FE0);
const ALL_VOICES: u32 = (1 << VOICES) - 1;
const EFFECT_VOICES: u32 = 3 << EFFECT_VOICE;

#[derive(Clone)]
pub(super) struct Driver {
    /// A song, or an effect played alone.
    pub main: Group,
    /// An effect played over a song.
    overlaid: Option<Group>,
    pub reverb: ReverbPreset,
    voices: Voices,
    interrupts: u64,
}

impl Driver {
    pub fn new(main: Group, overlaid: Option<Group>, reverb: ReverbPreset) -> Self {
        Self { main, overlaid, reverb, voices: Voices::default(), interrupts: 0 }
    }

    /// What the game has done before the first interrupt, apart from loading the bank.
    pub fn boot(&self, port: &mut impl SpuPort) {
        let mut stub = [0; 32];
        stub[16..18].copy_from_slice(&[0x0C, 0x03]);
        port.store(SILENT_STUB, &stub);
        port::boot(port, self.reverb);
        for voice in 0..VOICES {
            port.write(Register::voice(voice, VoiceRegister::Pitch), 0x3FFF);
            port.write(Register::voice(voice, VoiceRegister::Start), 0x200);
        }
    }

    /// The timer counts the system clock divided by 8, which is 96 counts to an output frame.
    pub fn timer_period(&self) -> u64 {
        match self.main.sequence.dialect {
            Dialect::Ff7 => 0x43D1,
            Dialect::Ff8 => 0x44E8,
        }
    }

    /// When the next interrupt is due.
    pub fn now(&self) -> Frames {
        Frames(self.interrupts * self.timer_period() / 96)
    }

    pub fn voice_uses(&self) -> [Option<VoiceUse>; VOICES] {
        self.voices.uses
    }

    pub fn interrupt(&mut self, port: &mut impl SpuPort) {
        self.interrupts += 1;
        if self.interrupts == 1 {
            return port
                .write_mask(Register::KEY_OFF, if self.main.sequence.is_effect { EFFECT_VOICES } else { ALL_VOICES });
        }
        self.output(port);
        let was_paused = self.main.paused;
        let reserved = self.reserved_voices();
        for group in std::iter::once(&mut self.main).chain(&mut self.overlaid) {
            group.clock();
            if group.is_ff7_effect() && self.interrupts.is_multiple_of(4) {
                group.channels.iter_mut().for_each(|channel| channel.marks.volume |= channel.pan.tick_changes());
            }
        }
        self.yield_to_effect(reserved);
        self.write_switches(port);
        self.key_off(port);
        if self.main.paused && !was_paused {
            for voice in each_bit(self.main.voices_of(self.main.running) & !reserved) {
                port.write(Register::voice(voice, VoiceRegister::VolumeLeft), 0);
                port.write(Register::voice(voice, VoiceRegister::VolumeRight), 0);
            }
        }
    }

    /// The voices that an effect has taken from the song.
    fn reserved_voices(&self) -> u32 {
        self.overlaid.as_ref().map_or(0, |effect| effect.voices_of(effect.running))
    }

    /// A channel whose voice an effect has keeps counting, and comes back with its next note.
    fn yield_to_effect(&mut self, reserved: u32) {
        for n in each_bit(if reserved == 0 { 0 } else { self.main.running }) {
            if reserved >> self.main.channels[n].voice & 1 != 0 {
                self.main.sounding &= !(1 << n);
                self.main.channels[n].marks = Marks::ALL;
            }
        }
    }

    fn output(&mut self, port: &mut impl SpuPort) {
        if std::mem::take(&mut self.main.reverb_depth_marked) {
            port.write_both(Register::REVERB_DEPTH, self.main.reverb_depth.whole() as u16);
        }
        // Music and effects each keep a noise clock, and an effect's holds while it runs.
        let (mut is_marked, mut clock) = (false, 0);
        for group in std::iter::once(&mut self.main).chain(&mut self.overlaid) {
            is_marked |= std::mem::take(&mut group.noise_clock_marked);
            clock = if group.sequence.is_effect && group.running == 0 { clock } else { group.noise_clock };
        }
        if is_marked {
            port.write(Register::CONTROL, port::control(self.reverb) | u16::from(clock) << 8);
        }

        let reserved = self.reserved_voices();
        let mut key_on = if self.main.is_playing() { self.voices.output(&mut self.main, reserved, port) } else { 0 };
        if let Some(effect) = self.overlaid.as_mut().filter(|effect| effect.is_playing()) {
            key_on |= self.voices.output(effect, ALL_VOICES & !reserved, port);
        }
        if key_on != 0 {
            port.write_mask(Register::KEY_ON, key_on);
        }
    }

    fn write_switches(&mut self, port: &mut impl SpuPort) {
        let reserved = self.reserved_voices();
        let masks = [Register::NOISE, Register::MODULATION, Register::REVERB_SEND];
        for (switch, registers) in Switch::ALL.into_iter().zip(masks) {
            let mut is_touched = std::mem::take(&mut self.main.switch_touched[switch as usize]);
            let mut voices = self.main.switched_voices[switch as usize] & !reserved;
            if let Some(effect) = &mut self.overlaid {
                is_touched |= std::mem::take(&mut effect.switch_touched[switch as usize]);
                voices |= effect.switched_voices[switch as usize];
            }
            if is_touched {
                port.write_mask(registers, voices);
            }
        }
    }

    fn key_off(&mut self, port: &mut impl SpuPort) {
        let reserved = self.reserved_voices();
        let mut voices = self.main.take_releases() & !reserved;
        voices |= self.overlaid.as_mut().map_or(0, Group::take_releases);
        if voices != 0 {
            port.write_mask(Register::KEY_OFF, voices);
        }
    }
}
