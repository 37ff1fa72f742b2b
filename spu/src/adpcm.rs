//! The sample format.
//!
//! A block is 16 bytes: the shift (low nibble) and filter (high nibble), the flags, then 28 signed nibbles, the low one
//! of each byte first. A sample is its nibble, scaled by the shift, plus a prediction from the two samples before it.

use crate::sample::saturate;

/// Bytes in a block.
pub const BLOCK_BYTES: usize = 16;
/// Samples in a block.
pub const BLOCK_SAMPLES: usize = 28;

/// The first two bytes of a block, as a little-endian halfword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header(pub u16);

impl Header {
    /// The header of `block`.
    pub const fn of(block: &[u8; BLOCK_BYTES]) -> Self {
        Self(u16::from_le_bytes([block[0], block[1]]))
    }

    /// How far each nibble is shifted down from the top of 16 bits.
    pub const fn shift(self) -> u8 {
        self.0 as u8 & 15
    }

    /// Which predictor is used.
    pub const fn filter(self) -> u8 {
        self.0 as u8 >> 4
    }

    /// The predictor's weights for the newer and the older sample, in 64ths. Filters 5 to 15 predict nothing.
    pub const fn weights(self) -> (i32, i32) {
        match self.filter() {
            1 => (60, 0),
            2 => (115, -52),
            3 => (98, -55),
            4 => (122, -60),
            _ => (0, 0),
        }
    }

    /// Flag bit 0: after this block, jump to the repeat address.
    pub const fn is_end(self) -> bool {
        self.0 & 0x100 != 0
    }

    /// Flag bit 1: keep sounding after that jump.
    pub const fn repeats(self) -> bool {
        self.0 & 0x200 != 0
    }

    /// Flag bit 2: this block becomes the repeat address.
    pub const fn is_loop_start(self) -> bool {
        self.0 & 0x400 != 0
    }
}

/// The last two samples decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct History {
    /// The latest sample, which the first filter coefficient weighs.
    pub newer: i16,
    /// The sample before that, which the second coefficient weighs.
    pub older: i16,
}

impl History {
    /// Decodes a whole block.
    pub fn decode_block(&mut self, block: &[u8; BLOCK_BYTES]) -> [i16; BLOCK_SAMPLES] {
        let mut samples = [0; BLOCK_SAMPLES];
        for (four, data) in samples.as_chunks_mut().0.iter_mut().zip(block[2..].as_chunks().0) {
            *four = self.decode_four(Header::of(block), u16::from_le_bytes(*data));
        }
        samples
    }

    /// The roundings here, and the treatment of shifts above 12, are those of console captures.
    #[inline]
    pub(crate) fn decode_four(&mut self, header: Header, nibbles: u16) -> [i16; 4] {
        let (k1, k2) = header.weights();
        [12, 8, 4, 0].map(|position| {
            let at_top = i32::from((nibbles << position & 0xF000) as i16);
            let residual = if header.shift() <= 12 { at_top >> header.shift() } else { at_top >> 15 << 7 };
            let prediction = (((i32::from(self.newer) * k1) >> 5) + ((i32::from(self.older) * k2) >> 5)) >> 1;
            *self = Self { newer: saturate(residual + prediction), older: self.newer };
            self.newer
        })
    }
}
