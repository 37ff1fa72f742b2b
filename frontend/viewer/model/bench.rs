//! What is being listened to: a track, and an instrument to play.

use std::collections::BTreeSet;
use std::ops::Range;

use psxscope_core::Asset;
use psxscope_core::sound::{Frames, Instruction, Instrument, Key, Listed, Sample, Status, Track, envelope_curve};
use psxscope_core::spu::{Adsr, RamAddress, ReverbPreset, Stage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Transport {
    #[default]
    Stopped,
    Playing,
    Paused,
}

/// An instrument, with what is slow to work out about it.
pub struct Slot {
    pub instrument: Instrument,
    pub sample: Sample,
    /// What its default key sounds.
    pub hertz: Option<f64>,
}

impl Slot {
    pub fn new(instrument: Instrument) -> Self {
        Self { sample: instrument.sample(), hertz: instrument.frequency(instrument.default_key()), instrument }
    }
}

/// The instruments of one bank, and how the chosen one is being played.
pub struct Audition {
    pub source: Asset,
    pub slots: Vec<Slot>,
    pub chosen: usize,
    pub adsr: Adsr,
    pub curve: Vec<(Stage, i16)>,
    pub reverb: ReverbPreset,
    /// The key that the computer keyboard's first C plays.
    pub base_key: Key,
    pub held: BTreeSet<Key>,
    pub block: usize,
}

impl Audition {
    /// How long the curve holds its key, and then follows the release.
    pub const HOLD: Frames = Frames(88_200);
    pub const RELEASE: Frames = Frames(44_100);

    /// None if there is no slot.
    pub fn new(source: Asset, slots: Vec<Slot>, chosen: usize) -> Option<Self> {
        let (adsr, curve, base_key, held) = Default::default();
        let mut audition =
            Self { source, slots, chosen, adsr, curve, reverb: ReverbPreset::Off, base_key, held, block: 0 };
        (chosen < audition.slots.len()).then(|| audition.choose(chosen))?;
        Some(audition)
    }

    pub fn slot(&self) -> &Slot {
        &self.slots[self.chosen]
    }

    /// Starts on a C an octave or more below the default key, so that the whole of the computer keyboard's first octave fits.
    pub fn choose(&mut self, index: usize) {
        self.chosen = index.min(self.slots.len() - 1);
        let instrument = &self.slot().instrument;
        (self.base_key, self.block) = (
            Key((instrument.default_key().0 / 12).saturating_sub(1) * 12),
            instrument.blocks().len().min(2).saturating_sub(1),
        );
        self.set_envelope(self.slot().instrument.adsr());
    }

    pub fn set_envelope(&mut self, adsr: Adsr) {
        (self.adsr, self.curve) = (adsr, envelope_curve(adsr, Self::HOLD, Self::RELEASE, Frames(147)));
    }
}

#[derive(Default)]
pub struct Bench {
    /// The bank named on the command line.
    pub bank: Option<Asset>,
    /// The songs of the field that is open, each as its path and title.
    pub offered: Vec<(String, String)>,
    /// The disc that `catalogue` is of, or is being made of.
    pub catalogued: Option<String>,
    pub catalogue: Vec<Listed>,

    pub track: Option<(Asset, Track)>,
    /// Why the last thing asked for cannot be played.
    pub complaint: Option<psxscope_core::Error>,
    pub code: Vec<Instruction>,
    pub ram_map: Vec<(String, Range<RamAddress>)>,
    pub transport: Transport,
    pub status: Status,
    pub is_looping: bool,
    pub muted: u32,
    pub soloed: u32,
    pub followed: u8,

    pub audition: Option<Audition>,
    pub keyboard_status: Status,
    /// Why nothing can be heard.
    pub silence: Option<String>,
}

impl Bench {
    /// The channels that are not heard: the muted ones, or with any soloed, all the others.
    pub fn silenced(&self) -> u32 {
        if self.soloed != 0 { !self.soloed } else { self.muted }
    }

    /// The place on the time line, with later passes of a loop taken back into the first.
    pub fn position(&self) -> Frames {
        let now = self.status.position;
        match self
            .track
            .as_ref()
            .and_then(|(_, track)| track.repeat())
            .filter(|repeat| self.is_looping && now >= repeat.end && !repeat.is_empty())
        {
            Some(repeat) => Frames(repeat.start.0 + (now.0 - repeat.start.0) % (repeat.end.0 - repeat.start.0)),
            None => now,
        }
    }

    pub fn length(&self) -> Frames {
        let length =
            |track: &Track| track.repeat().filter(|_| self.is_looping).map_or(track.length(), |repeat| repeat.end);
        self.track.as_ref().map(|(_, track)| length(track)).unwrap_or_default()
    }
}
