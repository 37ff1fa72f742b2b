//! The buffers that the stages pass pixels through.

use super::lanes::PADDED;
use super::places::Places;

/// Scratch space, one entry a pixel.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Batch {
    pub(super) places: Places,
    /// Where the texel lies in VRAM.
    pub(super) address: [u32; PADDED],
    /// The texel's column, until a 4-bit one's nibble has been picked.
    pub(super) u: [u16; PADDED],
    pub(super) index: [u8; PADDED],
    pub(super) texel: [u16; PADDED],
    pub(super) color: [u16; PADDED],
}

impl Default for Batch {
    fn default() -> Self {
        let zeros = [0; PADDED];
        Self { places: Places::EMPTY, address: [0; PADDED], u: zeros, index: [0; PADDED], texel: zeros, color: zeros }
    }
}
