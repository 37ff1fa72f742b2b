//! A voice's or the main volume: fixed, or sweeping.

use crate::envelope::{Slope, count};
use crate::sample::saturate;

/// The register holds half the volume in bits 0-14, or with bit 15 a sweep.
/// Bit 14: exponential. 13: falling. 12: inverted. 0-6: rate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Volume {
    pub register: u16,
    /// Follows the register only in [`Volume::update`], so a write is heard one frame late.
    pub current: i16,
    counter: u32,
}

impl Volume {
    /// Whether updates would leave it as it is.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.register & 0x8000 == 0 && self.current == (self.register << 1) as i16
    }

    #[inline]
    pub fn update(&mut self) {
        if self.register & 0x8000 == 0 {
            self.current = (self.register << 1) as i16;
        } else {
            self.sweep();
        }
    }

    fn sweep(&mut self) {
        let [exponential, falls, inverted] = [14, 13, 12].map(|bit| self.register >> bit & 1 != 0);
        let level = i32::from(self.current);
        let has_arrived = if inverted { !exponential && level >= 0 } else { level <= 0 };
        if falls && has_arrived {
            self.current = 0;
            return;
        }
        let rate = u32::from(self.register & 127);
        let negative = falls != inverted || (falls && exponential);
        let height = (if inverted { !level } else { level }) & 0x7FFF;
        let (step, gain) =
            Slope { rate, negative, falls, exponential, frozen: rate == 127 }.step_and_gain(level, height);
        if count(&mut self.counter, gain) {
            // A fall is not clamped, and may pass zero for one frame.
            self.current = if falls { (level + step) as i16 } else { saturate(level + step) };
        }
    }
}
