//! How to play a sample: the record that a bank keeps for each instrument, and a sample with its record.

use psxscope_spu::adpcm::BLOCK_BYTES;
use psxscope_spu::{Adsr, RamAddress};

use crate::formats::psx::adpcm::{self, AdpcmBlock};

/// One field of an envelope. The driver keeps each as a number of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdsrField {
    AttackRate,
    DecayRate,
    SustainLevel,
    SustainRate,
    ReleaseRate,
    AttackMode,
    SustainMode,
    ReleaseMode,
}

impl AdsrField {
    /// In the order of a record of INSTR.DAT.
    pub const ALL: [Self; 8] = {
        use AdsrField::*;
        [AttackRate, DecayRate, SustainLevel, SustainRate, ReleaseRate, AttackMode, SustainMode, ReleaseMode]
    };

    /// Its bits in an [`Adsr`].
    pub const fn mask(self) -> u32 {
        [0x7F00, 0xF0, 0x0F, 0x1FC0 << 16, 0x1F << 16, 0x8000, 0xC000 << 16, 0x20 << 16][self as usize]
    }

    /// `adsr` with this field set. Modes are the numbers of Sony's sound library.
    pub const fn set(self, adsr: Adsr, value: u8) -> Adsr {
        let bits = match (self, value) {
            (Self::AttackMode, _) => (value == 5) as u8,
            (Self::ReleaseMode, _) => (value == 7) as u8,
            (Self::SustainMode, 1) => 0,
            (Self::SustainMode, 5) => 2,
            (Self::SustainMode, 7) => 3,
            (Self::SustainMode, _) => 1,
            _ => value,
        };
        Adsr(adsr.0 & !self.mask() | (bits as u32) << self.mask().trailing_zeros() & self.mask())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    /// The pitch register for C to B of octave 6. Entries can exceed 16 bits.
    Table([u32; 12]),
    /// The key that plays at 44.1 kHz, and a fine tune.
    Unity { key: u16, fine: i16 },
}

impl Default for Tuning {
    fn default() -> Self {
        Self::Table([0; 12])
    }
}

/// An unused slot is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub start: RamAddress,
    /// No retail sample has a loop-start flag: this is the only place that says where it loops.
    pub repeat: RamAddress,
    pub adsr: Adsr,
    pub tuning: Tuning,
}

/// How a VAB's tone plays its wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Voicing {
    /// The key that plays the wave at 44.1 kHz, before `fine`.
    pub centre: u8,
    /// Raises every key, in 128ths of a semitone.
    pub fine: u8,
    pub adsr: Adsr,
}

impl Voicing {
    /// Sony's library takes a larger fine tuning as 127.
    pub fn unity_key(self) -> f64 {
        f64::from(self.centre) - f64::from(self.fine.min(127)) / 128.0
    }
}

/// ADPCM up to its end flag: a bank's instrument, a VAG, or a VAB's wave.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wave {
    pub slot: u8,
    pub record: Record,
    /// At least one.
    pub channels: Vec<Vec<AdpcmBlock>>,
    /// The rate that its file gives, if it is not from a bank.
    pub rate: Option<u32>,
    /// In place of the record's envelope and tuning.
    pub voicing: Option<Voicing>,
    /// Its channels are to be decoded whole, whatever their blocks' flags say.
    pub is_stream: bool,
}

impl Wave {
    pub fn blocks(&self) -> &[AdpcmBlock] {
        adpcm::until_end(self.channels[0].as_flattened())
    }

    pub fn loop_block(&self) -> Option<usize> {
        let distance = self.record.repeat.0.wrapping_sub(self.record.start.0 & !15);
        adpcm::loop_block(self.blocks(), distance as usize / BLOCK_BYTES)
    }
}
