//! Assets to timed SPU writes: banks, the AKAO drivers, auditioning. All mixing is the SPU's.

mod bank;
mod catalogue;
mod driver;
mod instrument;
mod keyboard;
mod listing;
mod player;
mod port;
mod repeats;
mod resample;
mod sample;
mod score;
mod track;

use std::fmt;

use psxscope_spu::SAMPLE_RATE;

pub use bank::{Bank, instruments_of};
pub use catalogue::{Listed, catalogue};
pub use driver::VoiceUse;
pub use instrument::{Instrument, envelope_curve};
pub use keyboard::Keyboard;
pub use listing::Instruction;
pub(crate) use listing::sequence;
pub use player::{Player, Status};
pub(crate) use port::SpuPort;
pub use sample::Sample;
pub(crate) use score::Controls;
pub use score::{Note, Score};
pub use track::{PlayOptions, Track};

use crate::formats::akao::listing::NOTE_NAMES;
pub(crate) use crate::formats::akao::song::Sequence;

/// A time or a length in output frames, 44,100 to the second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frames(pub u64);

impl Frames {
    /// To the nearest frame.
    pub fn from_seconds(seconds: f64) -> Self {
        Self((seconds * f64::from(SAMPLE_RATE)).round() as u64)
    }

    /// In seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / f64::from(SAMPLE_RATE)
    }
}

impl fmt::Display for Frames {
    /// As minutes, seconds and tenths.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = self.0 / u64::from(SAMPLE_RATE / 10);
        write!(f, "{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
    }
}

/// A time or a length in a sequence: 48 to the quarter note. Tick 0 is the first event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tick(pub u32);

impl Tick {
    /// A quarter note.
    pub const QUARTER: Self = Self(48);
}

/// Twelve times the octave, plus the semitone. As in MIDI, 60 is called C4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub u8);

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", NOTE_NAMES[usize::from(self.0 % 12)], i32::from(self.0 / 12) - 1)
    }
}
