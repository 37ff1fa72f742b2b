//! One channel's state, and what moves in it between events: slides, LFOs, and the registers they come to.

use psxscope_spu::{Adsr, RamAddress};

use super::formulas;
use super::oscillator::Oscillator;
use super::slide::Slide;
use crate::formats::akao::Dialect;
use crate::formats::akao::op::{Event, Lfo};
use crate::formats::akao::record::{AdsrField, Record, Tuning};

/// The game's music or effect volume, which a player leaves at its default.
const GAME_VOLUME: i32 = 127;
/// A channel may run this many instructions at once, and earns them back at a rate that no real song comes near.
pub const MAX_CREDIT: u32 = crate::limits::CHANNEL_WORK.max as u32;
const CREDIT_PER_TICK: u32 = 32;

/// Which registers are waiting to be written. They wait for as long as the channel is not sounding.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    pub pitch: bool,
    pub volume: bool,
    pub addresses: bool,
    /// The bits of the envelope registers.
    pub adsr: u32,
}

impl Marks {
    pub const ALL: Self = Self { pitch: true, volume: true, addresses: true, adsr: u32::MAX };

    /// A rate shares its mark with its mode, and decay with the sustain level.
    pub fn mark_field(&mut self, field: AdsrField) {
        let groups = [0xFF00, 0x00FF, 0xFFC0_0000, 0x003F_0000];
        self.adsr |= groups.into_iter().find(|group| group & field.mask() != 0).unwrap_or(0);
    }
}

/// What a voice takes from an instrument.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timbre {
    pub slot: u8,
    pub start: RamAddress,
    pub repeat: RamAddress,
    pub adsr: Adsr,
}

impl Timbre {
    pub fn of(slot: u8, record: &Record) -> Self {
        Self { slot, start: record.start, repeat: record.repeat, adsr: record.adsr }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Loop {
    pub start: Option<usize>,
    pub count: u16,
    /// The highest count that has been tested for. Beyond it the count no longer matters.
    pub highest_test: u16,
}

/// A ring of four.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Loops {
    ring: [Loop; 4],
    top: usize,
}

impl Loops {
    pub fn open(&mut self, start: usize) {
        self.top = (self.top + 1) % self.ring.len();
        self.ring[self.top] = Loop { start: Some(start), ..Loop::default() };
    }

    pub fn close(&mut self) {
        self.top = (self.top + self.ring.len() - 1) % self.ring.len();
    }

    pub fn innermost(&mut self) -> &mut Loop {
        &mut self.ring[self.top]
    }

    /// Whether the pass now running is number `pass`, counted from 1.
    pub fn is_pass(&mut self, pass: u16) -> bool {
        let innermost = self.innermost();
        innermost.highest_test = innermost.highest_test.max(pass);
        innermost.count.wrapping_add(1) == pass
    }

    /// The same loops without the counts that can no longer change their course.
    pub fn essentials(mut self) -> Self {
        self.ring.iter_mut().for_each(|each| each.count = each.count.min(each.highest_test));
        self
    }
}

/// How one note leads into the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Phrasing {
    pub slur: bool,
    pub legato: bool,
    /// The next note changes pitch without a key-on.
    pub joined: bool,
    pub portamento: u16,
    /// FF8's FE 1A.
    pub full_length: bool,
}

/// An event as it was played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Played {
    pub offset: usize,
    pub event: Event,
    pub length: u8,
    pub key: u8,
    pub slot: u8,
    pub keyed_on: bool,
    pub released_early: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Channel {
    pub pc: usize,
    pub credit: u32,
    pub loops: Loops,
    /// Both are 8-bit counters, so a gate of length - 2 wraps for lengths 1 and 2 and never expires.
    pub length: u8,
    pub gate: u8,
    pub fixed_length: u8,
    pub last_length: u8,
    pub phrasing: Phrasing,
    pub played: Option<Played>,

    pub voice: usize,
    pub timbre: Timbre,
    pub tuning: Tuning,
    pub marks: Marks,
    pub drum_table: Option<usize>,
    pub overlay: Option<(usize, Timbre)>,
    pub alternate: Option<usize>,
    pub alternate_has_turn: bool,
    /// Ticks until noise, and pitch modulation, are toggled.
    pub toggle_timers: [u16; 2],

    pub octave: u8,
    pub transpose: i8,
    pub fine_tune: i16,
    /// The last key, without transposition, as slides have moved it; and the transposition it had.
    pub key: u8,
    pub key_transpose: i8,
    pub base_pitch: u32,
    pub pitch_offset: Slide<16>,
    /// Ticks and semitones of a slide that starts with the next note or tie.
    pub pending_slide: Option<(u16, i8)>,
    pub vibrato_swing: i32,
    pub pitch_from_previous: bool,
    pub volume_from_previous: bool,
    pub pitch_register: u16,

    pub master: Slide<16>,
    pub volume: Slide<16>,
    pub pan: Slide<8>,
    pub balance: Slide<8>,
    pub lfos: [Oscillator; 3],

    /// FF8 only: the key split in use, its zone's volume in 128ths, the envelope fields set by opcode, and FE 19.
    pub key_split: Option<u8>,
    pub zone_volume: u8,
    pub pinned_adsr: u32,
    pub note_slide: Option<(u16, u8)>,
    pub volume_as_set: i32,
}

impl Channel {
    pub fn lfo(&mut self, lfo: Lfo) -> &mut Oscillator {
        &mut self.lfos[lfo as usize]
    }

    /// The release rate is kept while voices alternate.
    pub fn load(&mut self, slot: u8, record: &Record) {
        let kept = if self.alternate.is_some() { AdsrField::ReleaseRate.mask() } else { 0 };
        let adsr = Adsr(record.adsr.0 & !kept | self.timbre.adsr.0 & kept);
        (self.timbre, self.tuning) = (Timbre { adsr, ..Timbre::of(slot, record) }, record.tuning);
        (self.marks.addresses, self.marks.adsr) = (true, u32::MAX);
    }

    /// The other voice that is keyed off with this channel's, and copies its switches.
    pub fn borrowed_voice(&self) -> Option<usize> {
        self.overlay.map(|(voice, _)| voice).or(self.alternate)
    }

    pub fn level(&self) -> i32 {
        (self.volume.whole() * self.master.whole()) >> 7
    }

    /// With bit 7 of the depth, the swing is a share of the whole pitch; without, of about a semitone.
    pub fn update_vibrato_swing(&mut self) {
        let depth = self.lfos[Lfo::Vibrato as usize].depth.whole() as u32;
        let range = if depth & 0x80 != 0 { self.base_pitch } else { self.base_pitch.wrapping_mul(15) >> 8 };
        self.vibrato_swing = ((depth & 127).wrapping_mul(range) >> 7 & 0xFFFF) as i32;
    }

    fn apply_wave(&mut self, lfo: Lfo, wave: i32) {
        let depth = self.lfo(lfo).depth.whole() & 0xFF;
        let value = match lfo {
            Lfo::Vibrato => (self.vibrato_swing * wave) >> 16,
            Lfo::Tremolo => ((self.level() * depth) >> 7).wrapping_mul(wave) >> 15,
            Lfo::Pan => (depth * wave) >> 15,
        };
        // Vibrato swings twice as far up as down, and the driver compares before it doubles.
        if value != self.lfo(lfo).output {
            self.set_lfo_output(lfo, if lfo == Lfo::Vibrato && value > 0 { 2 * value } else { value });
        }
    }

    pub fn set_lfo_output(&mut self, lfo: Lfo, output: i32) {
        self.lfo(lfo).output = output;
        *(if lfo == Lfo::Vibrato { &mut self.marks.pitch } else { &mut self.marks.volume }) = true;
    }

    /// One tick of everything but the toggle timers. An FF7 effect's pan slide runs on another clock.
    pub fn tick_slides(&mut self, slides_pan: bool) {
        self.credit = (self.credit + CREDIT_PER_TICK).min(MAX_CREDIT);
        self.marks.volume |= self.master.tick_changes();
        self.marks.volume |= self.volume.tick().is_some_and(|before| before >> 5 != self.volume.whole() >> 5);
        self.marks.volume |= self.balance.tick_changes() && self.overlay.is_some();
        self.marks.volume |= slides_pan && self.pan.tick_changes();
        for lfo in Lfo::ALL {
            self.lfo(lfo).count_delay();
            if self.lfo(lfo).depth.tick().is_some() {
                if lfo == Lfo::Vibrato {
                    self.update_vibrato_swing();
                }
                if let Some(wave) = self.lfo(lfo).upcoming() {
                    self.apply_wave(lfo, wave);
                }
            }
        }
        self.marks.pitch |= self.pitch_offset.tick_changes();
    }

    /// The start of an output phase: steps the LFOs, and works out the pitch if it is marked.
    pub fn prepare_output(&mut self, previous_pitch: u16) {
        for lfo in Lfo::ALL {
            if let Some(wave) = self.lfo(lfo).step() {
                self.apply_wave(lfo, wave);
            }
        }
        self.marks.volume |= self.volume_from_previous;
        self.marks.pitch |= self.pitch_from_previous;
        if self.marks.pitch {
            // Masked, not clamped: a pitch that is too high wraps.
            self.pitch_register =
                self.bent(if self.pitch_from_previous { previous_pitch.into() } else { self.base_pitch });
        }
    }

    pub fn bent(&self, base: u32) -> u16 {
        base.wrapping_add_signed(self.lfos[Lfo::Vibrato as usize].output + self.pitch_offset.whole()) as u16 & 0x3FFF
    }

    /// The level before panning, and the pan position.
    pub fn amplitude_and_pan(&self, previous_pitch: u16) -> (i32, u8) {
        let [_, tremolo, pan_lfo] = self.lfos.each_ref().map(|lfo| lfo.output);
        let borrowed = || (2 * i32::from(previous_pitch) * self.master.whole()) >> 7;
        let level = if self.volume_from_previous { borrowed() } else { self.level() };
        let amplitude = ((level + tremolo) * GAME_VOLUME) >> 7;
        let amplitude = if self.zone_volume > 0 { (amplitude * i32::from(self.zone_volume)) >> 7 } else { amplitude };
        (amplitude, (self.pan.whole() + pan_lfo) as u8)
    }

    /// Left and right. Negative inverts the phase.
    pub fn volumes(&self, dialect: Dialect, previous_pitch: u16) -> [i32; 2] {
        let (amplitude, pan) = self.amplitude_and_pan(previous_pitch);
        formulas::pan_gains(dialect, pan).map(|gain| amplitude.wrapping_mul(gain) >> 15)
    }
}
