//! The ADSR envelope, and the rate arithmetic that it shares with volume sweeps.

pub(crate) const FULL_LEVEL: i32 = 0x7FFF;
/// An exponential rise slows down from here.
pub(crate) const SLOW_RISE_LEVEL: i32 = 0x6000;
/// A step is taken when a counter reaches this.
pub(crate) const COUNTER_LIMIT: u32 = 0x8000;

/// A voice's two envelope registers: ADSR1 in the low half, ADSR2 in the high.
///
/// ADSR1 bit 15: exponential attack. 8-14: attack rate. 4-7: decay shift. 0-3: sustain level.
/// ADSR2 bit 15: exponential sustain. 14: sustain falls. 6-12: sustain rate. 5: exponential release. 0-4: release shift.
/// In every rate and shift, 0 is the fastest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Adsr(pub u32);

impl Adsr {
    /// Joins the two registers.
    pub const fn from_registers(adsr1: u16, adsr2: u16) -> Self {
        Self(adsr1 as u32 | (adsr2 as u32) << 16)
    }

    /// ADSR1 and ADSR2.
    pub const fn registers(self) -> [u16; 2] {
        [self.0 as u16, (self.0 >> 16) as u16]
    }

    /// Decay ends once the level is below this.
    pub(crate) fn sustain_level(self) -> i32 {
        ((self.0 & 15) as i32 + 1) * 0x800
    }

    pub(crate) fn slope(self, stage: Stage) -> Slope {
        let bit = |n: u32| self.0 >> n & 1 != 0;
        let (rate, falls, exponential) = match stage {
            Stage::Attack => (self.0 >> 8 & 127, false, bit(15)),
            Stage::Decay => (4 * (self.0 >> 4 & 15), true, true),
            Stage::Sustain => (self.0 >> 22 & 127, bit(30), bit(31)),
            Stage::Release => (4 * (self.0 >> 16 & 31), true, bit(21)),
        };
        let frozen = rate == if stage == Stage::Release { 4 * 31 } else { 127 };
        Slope { rate, negative: falls, falls, exponential, frozen }
    }
}

/// How a level moves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub rate: u32,
    pub negative: bool,
    pub falls: bool,
    pub exponential: bool,
    /// The slowest rate never moves at all.
    pub frozen: bool,
}

impl Slope {
    /// The step before any exponential scaling.
    #[inline]
    pub fn linear_step(self) -> i32 {
        let fine = (self.rate & 3) as i32;
        (if self.negative { fine - 8 } else { 7 - fine }) << 11u32.saturating_sub(self.rate >> 2)
    }

    /// The size of the next step, and what each tick adds to the counter. `height` decides whether a rise slows down.
    #[inline]
    pub fn step_and_gain(self, level: i32, height: i32) -> (i32, u32) {
        let exponent = self.rate >> 2;
        let (mut step, mut gain) = (self.linear_step(), COUNTER_LIMIT >> exponent.saturating_sub(11));
        if self.exponential && self.falls {
            step = (step * level) >> 15;
        } else if self.exponential && height >= SLOW_RISE_LEVEL {
            match exponent {
                ..10 => step >>= 2,
                10 => (step, gain) = (step >> 1, gain >> 1),
                _ => gain >>= 2,
            }
        }
        (step, if self.frozen { gain } else { gain.max(1) })
    }
}

/// Adds `gain`, and says whether a step is due. No remainder is kept.
#[inline]
pub(crate) fn count(counter: &mut u32, gain: u32) -> bool {
    *counter += gain;
    let due = *counter >= COUNTER_LIMIT;
    if due {
        *counter = 0;
    }
    due
}

/// Where an envelope is in its course.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// Rising to full level.
    Attack,
    /// Falling to the sustain level.
    Decay,
    /// Holding, rising or falling at the sustain rate, until the key-off.
    Sustain,
    /// Falling to silence, or silent.
    #[default]
    Release,
}

/// A running envelope. The default is a silent one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Envelope {
    pub(crate) stage: Stage,
    pub(crate) level: i32,
    pub(crate) counter: u32,
}

impl Envelope {
    /// An envelope just after its key-on.
    pub const fn keyed_on() -> Self {
        Self { stage: Stage::Attack, level: 0, counter: 0 }
    }

    /// Which of attack, decay, sustain and release it is in.
    pub const fn stage(&self) -> Stage {
        self.stage
    }

    /// What the voice's samples are scaled by: 0 is silence and 7FFFh is full.
    pub const fn level(&self) -> i16 {
        self.level as i16
    }

    /// Whether it has died away and stays so.
    pub fn is_silent(&self) -> bool {
        self.stage == Stage::Release && self.level == 0
    }

    /// Starts the release, unless it has begun.
    pub fn key_off(&mut self) {
        if self.stage != Stage::Release {
            (self.stage, self.counter) = (Stage::Release, 0);
        }
    }

    pub(crate) fn cut(&mut self) {
        (self.stage, self.level) = (Stage::Release, 0);
    }

    /// Moves on by one frame.
    #[inline]
    pub fn tick(&mut self, adsr: Adsr) {
        if self.stage == Stage::Attack && self.level == FULL_LEVEL {
            self.stage = Stage::Decay;
        }
        let (step, gain) = adsr.slope(self.stage).step_and_gain(self.level, self.level);
        if count(&mut self.counter, gain) {
            self.level = (self.level + step).clamp(0, FULL_LEVEL);
            // Tested only after a step, so decay always takes at least one (console captures).
            if self.stage == Stage::Decay && self.level < adsr.sustain_level() {
                self.stage = Stage::Sustain;
            }
        }
    }
}
