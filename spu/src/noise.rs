//! The noise generator, shared by all voices.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    divider: u32,
    accumulator: u32,
    register: u16,
}

impl Noise {
    pub fn sample(&self) -> i16 {
        self.register as i16
    }

    /// Moves on by `frames`. The clock's top four bits set a divider, and its low two a fraction of that rate.
    #[inline]
    pub fn advance(&mut self, clock: u16, frames: usize) {
        let (coarse, fine) = (u32::from(clock >> 2), u32::from(clock & 3));
        let gain_bits = (coarse + 1).min(15);
        let mut frames = frames as u32;
        loop {
            let until_overflow = (0x8000 - self.divider + (1 << gain_bits) - 1) >> gain_bits;
            if frames < until_overflow {
                self.divider += frames << gain_bits;
                return;
            }
            frames -= until_overflow;
            self.divider = 0;
            self.accumulator += if coarse == 15 { 8 } else { 4 + fine };
            if self.accumulator >= 8 {
                self.accumulator -= 8;
                let taps = (self.register & 0b1001_1100_0000_0000).count_ones() as u16;
                self.register = self.register << 1 | !taps & 1;
            }
        }
    }
}
