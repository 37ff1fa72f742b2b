//! Bit 15 as a write protection.

use crate::Color;

/// GP0(E6h): how writes treat bit 15.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MaskRule {
    /// Every pixel written gets bit 15.
    pub set: bool,
    /// A pixel that has bit 15 is not overwritten.
    pub check: bool,
}

impl MaskRule {
    /// What lands in VRAM when `new` is written over `old`; none if the pixel is protected.
    pub(crate) fn apply(self, old: Color, new: Color) -> Option<Color> {
        (!(self.check && old.mask_bit())).then(|| new.with_mask_bit(self.set || new.mask_bit()))
    }
}
