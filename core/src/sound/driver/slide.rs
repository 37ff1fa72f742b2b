//! A value that moves in equal steps, one a tick.

/// Fixed point with `FRACTION` bits, in wrapping 32-bit arithmetic. It is not snapped to its target at the end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slide<const FRACTION: u32> {
    pub raw: i32,
    step: i32,
    remaining: u16,
}

impl<const FRACTION: u32> Slide<FRACTION> {
    pub fn at(whole: i32) -> Self {
        Self { raw: whole << FRACTION, step: 0, remaining: 0 }
    }

    pub fn whole(&self) -> i32 {
        self.raw >> FRACTION
    }

    /// Changes the value and lets a running slide go on from there.
    pub fn jump(&mut self, whole: i32) {
        self.raw = whole << FRACTION;
    }

    pub fn stop(&mut self) {
        self.remaining = 0;
    }

    /// Drops the old fraction first.
    pub fn start(&mut self, whole: i32, ticks: u16) {
        self.jump(self.whole());
        self.start_raw(whole << FRACTION, ticks);
    }

    pub fn start_raw(&mut self, target: i32, ticks: u16) {
        (self.step, self.remaining) = (target.wrapping_sub(self.raw) / i32::from(ticks.max(1)), ticks);
    }

    /// Takes a step if one is left, and returns the whole part from before it.
    pub fn tick(&mut self) -> Option<i32> {
        self.remaining = self.remaining.checked_sub(1)?;
        let before = self.whole();
        self.raw = self.raw.wrapping_add(self.step);
        Some(before)
    }

    /// Takes a step, and says whether that changed the whole part.
    pub fn tick_changes(&mut self) -> bool {
        self.tick().is_some_and(|before| before != self.whole())
    }
}
