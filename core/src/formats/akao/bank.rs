//! Instrument banks: FF7's INSTR.ALL and INSTR.DAT, and FF8's single block.

use std::ops::Range;

use psxscope_spu::{Adsr, RamAddress};

use crate::error::{Fault, Parsed};
use crate::formats::reader::{Reader, has_at, u32_at};

pub const FIRST_BANK: &str = "INSTR.ALL";
pub const SECOND_BANK: &str = "INSTR2.ALL";
/// The slots that the second bank's records take over.
pub const SECOND_BANK_SLOTS: Range<usize> = 53..128;
const TABLE_BYTES: usize = 128 * 64;
const SAMPLES_HEADER: usize = 16;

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

/// Samples and where in sound RAM they go.
#[derive(Clone, Debug)]
pub struct SampleBlock {
    pub address: RamAddress,
    pub samples: Range<usize>,
}

pub fn has_samples_header(bytes: &[u8]) -> bool {
    let fits = |(address, size): (u32, u32)| {
        (RamAddress::CAPTURE_END.0..RamAddress::END.0).contains(&address) && size > 0 && size <= RamAddress::END.0
    };
    u32_at(bytes, 0).zip(u32_at(bytes, 4)).is_some_and(fits) && has_at(bytes, 8, &[0; 8])
}

/// INSTR.ALL: a u32 address, a u32 size, 8 zeros, then ADPCM.
pub fn ff7_samples(bytes: &[u8]) -> Parsed<SampleBlock> {
    let mut header = Reader::new(bytes);
    let (address, size) = (header.u32("bank header")?, header.size("bank header")?);
    sample_block(RamAddress(address), size, Reader::new(bytes).ahead(SAMPLES_HEADER))
}

fn sample_block(address: RamAddress, size: usize, mut data: Reader<'_>) -> Parsed<SampleBlock> {
    if address.0 as usize + size > RamAddress::END.0 as usize {
        return Err(Fault::new(0, format!("{size} bytes of samples at {address} do not fit in 512 KiB of sound RAM")));
    }
    let start = data.offset();
    data.take(size, "bank samples")?;
    Ok(SampleBlock { address, samples: start..start + size })
}

/// INSTR.DAT: 128 records of 64 bytes.
pub fn ff7_table(bytes: &[u8]) -> Parsed<Vec<Record>> {
    const WHAT: &str = "instrument table";
    let table = Reader::new(bytes).take(TABLE_BYTES, WHAT)?;
    let records = table.chunks(64).map(|record| {
        let mut reader = Reader::new(record);
        let (start, repeat) = (RamAddress(reader.u32(WHAT)?), RamAddress(reader.u32(WHAT)?));
        let fields = AdsrField::ALL.into_iter().zip(reader.array::<8>(WHAT)?);
        let adsr = fields.fold(Adsr(0), |adsr, (field, value)| field.set(adsr, value));
        let pitches = reader.sizes(12, WHAT)?;
        Ok(Record { start, repeat, adsr, tuning: Tuning::Table(std::array::from_fn(|n| pitches[n] as u32)) })
    });
    records.collect()
}

#[derive(Clone, Debug)]
pub struct Ff8Bank {
    pub id: u16,
    pub address: RamAddress,
    pub samples: Range<usize>,
    pub first_slot: usize,
    pub records: Vec<Record>,
}

/// A header of 64 bytes, records of 16 whose addresses count from the samples, then the samples.
pub fn ff8_bank(bytes: &[u8]) -> Parsed<Ff8Bank> {
    const WHAT: &str = "sample bank";
    let file = Reader::new(bytes);
    let header = file.ahead(0x10).sizes(4, WHAT)?;
    let (address, size, first_slot, count) = (header[0] as u32, header[1], header[2], header[3]);
    if first_slot + count > 256 {
        return Err(Fault::new(0x18, format!("{count} articulations from number {first_slot} do not fit in 256")));
    }
    let mut reader = file.ahead(0x40);
    let records = (0..count).map(|_| {
        let [start, repeat] =
            [reader.u32(WHAT)?, reader.u32(WHAT)?].map(|offset| RamAddress(address.wrapping_add(offset)));
        let [fine, key, adsr1, adsr2] = reader.u16s(WHAT)?;
        Ok(Record {
            start,
            repeat,
            adsr: Adsr::from_registers(adsr1, adsr2),
            tuning: Tuning::Unity { key, fine: fine as i16 },
        })
    });
    let records = records.collect::<Parsed<_>>()?;
    let SampleBlock { address, samples } = sample_block(RamAddress(address), size, reader)?;
    Ok(Ff8Bank { id: file.ahead(4).u16(WHAT)?, address, samples, first_slot, records })
}
