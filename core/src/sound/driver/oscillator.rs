//! What vibrato, tremolo and the pan LFO share. They step on interrupts, whatever the tempo; only the delay counts ticks.

use super::slide::Slide;
use super::tables::{WAVES, Wave};

#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    pub on: bool,
    pub depth: Slide<8>,
    pub output: i32,
    delay: u8,
    rate: u16,
    wave: Option<Wave>,
    delay_left: u8,
    rate_left: u16,
    position: usize,
}

impl Oscillator {
    pub fn start(&mut self, delay: u8, rate: u16, wave: u8) {
        (self.on, self.delay, self.rate, self.wave) = (true, delay, rate, Some(WAVES[usize::from(wave) % WAVES.len()]));
        self.restart();
    }

    pub fn restart(&mut self) {
        if self.on {
            (self.position, self.rate_left, self.delay_left) = (0, 1, self.delay);
        }
    }

    pub fn count_delay(&mut self) {
        self.delay_left = self.delay_left.saturating_sub(1);
    }

    /// The next value of the wave, on the interrupts that take one.
    pub fn step(&mut self) -> Option<i32> {
        let wave = self.wave.filter(|_| self.on && self.delay_left == 0)?;
        self.rate_left -= 1;
        if self.rate_left > 0 {
            return None;
        }
        self.rate_left = self.rate;
        let value = wave.values[self.position];
        self.position = if self.position + 1 < wave.values.len() { self.position + 1 } else { wave.repeat_from };
        Some(value.into())
    }

    /// The value that a depth slide's step uses: the upcoming one, unless the next interrupt takes it anyway.
    pub fn upcoming(&self) -> Option<i32> {
        self.wave.filter(|_| self.delay_left == 0 && self.rate_left != 1).map(|wave| wave.values[self.position].into())
    }
}
