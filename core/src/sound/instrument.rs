//! One playable sample: a bank's instrument, a VAG, or a VAB's wave.

use std::ops::Range;

use psxscope_spu::adpcm::{BLOCK_BYTES, BLOCK_SAMPLES};
use psxscope_spu::{Adsr, Envelope, RamAddress, SAMPLE_RATE, Stage};

use super::driver::formulas;
use super::{Bank, Frames, Key, Sample};
use crate::formats::adpcm::{self, AdpcmBlock};
use crate::formats::akao::bank::{Record, Tuning};
use crate::formats::vag::Vag;
use crate::{Asset, Kind, Result};

/// The pitch register's value for 44.1 kHz.
const UNITY_PITCH: f64 = 4096.0;
/// For a sample that brings no envelope: at once to full level, held there, and a short release.
const PLAIN_ADSR: Adsr = Adsr::from_registers(0x00EF, 0x1FCA);
/// A loose sample plays at its own rate on this key.
const LOOSE_KEY: Key = Key(60);

/// ADPCM blocks, and how to play them.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument {
    slot: u8,
    record: Record,
    blocks: Vec<AdpcmBlock>,
    loop_block: Option<usize>,
    /// The sample rate that its file gives, if it is not from a bank.
    own_rate: Option<u32>,
}

impl Instrument {
    /// Opens a member of a bank or of a VAB, or the first channel of a VAG.
    pub fn open(asset: &Asset) -> Result<Self> {
        match (asset.kind()?, asset.parent(), asset.name().parse()) {
            (Kind::Instrument, Some(bank), Ok(slot)) => Bank::open(&bank)?
                .instrument(slot)
                .ok_or_else(|| asset.error("the instrument's sample lies outside its bank")),
            (Kind::VabWave, ..) => Ok(Self::loose(asset.bytes()?, SAMPLE_RATE)),
            (Kind::Vag, ..) => asset.parse(Vag::parse).map(|vag| Self::loose(vag.channels[0].as_flattened(), vag.rate)),
            (kind, ..) => Err(asset.error(format!("this is {}, not an instrument or a sample", kind.description()))),
        }
    }

    pub(super) fn new(slot: u8, record: Record, data: &[u8]) -> Self {
        let blocks = adpcm::until_end(data);
        let repeat_block = record.repeat.0.wrapping_sub(record.start.0 & !15) as usize / BLOCK_BYTES;
        Self {
            slot,
            record,
            loop_block: adpcm::loop_block(blocks, repeat_block),
            blocks: blocks.to_vec(),
            own_rate: None,
        }
    }

    fn loose(data: &[u8], rate: u32) -> Self {
        let octave_6 = |semitone: usize| {
            UNITY_PITCH * f64::from(rate) / f64::from(SAMPLE_RATE) * (1.0 + semitone as f64 / 12.0).exp2()
        };
        let tuning = Tuning::Table(std::array::from_fn(|semitone| octave_6(semitone).round() as u32));
        Self { own_rate: Some(rate), ..Self::new(0, Record { adsr: PLAIN_ADSR, tuning, ..Record::default() }, data) }
    }

    /// Its number in its bank.
    pub fn slot(&self) -> u8 {
        self.slot
    }

    /// Where its bank puts it in sound RAM.
    pub fn addresses(&self) -> Range<RamAddress> {
        self.record.start..RamAddress(self.record.start.0 + size_of_val(&self.blocks[..]) as u32)
    }

    /// The repeat address that its bank gives.
    pub fn repeat_address(&self) -> RamAddress {
        self.record.repeat
    }

    /// Its envelope.
    pub fn adsr(&self) -> Adsr {
        self.record.adsr
    }

    /// Its ADPCM, up to and including the block with the end flag.
    pub fn blocks(&self) -> &[[u8; BLOCK_BYTES]] {
        &self.blocks
    }

    /// The block that it loops back to; none for a one-shot.
    pub fn loop_block(&self) -> Option<usize> {
        self.loop_block
    }

    /// The pitch register for a key, before the driver cuts it to 14 bits. 1000h is 44.1 kHz.
    pub fn pitch(&self, key: Key) -> u32 {
        formulas::pitch(self.record.tuning, key.0)
    }

    /// Whether the key's pitch fits the register.
    pub fn can_play(&self, key: Key) -> bool {
        self.pitch(key) < 0x4000
    }

    /// The highest C, up to 72, that does not overflow the pitch register; for a loose sample, its own rate.
    pub fn default_key(&self) -> Key {
        let highest = if self.own_rate.is_some() { LOOSE_KEY.0 } else { 72 };
        (0..=highest).rev().step_by(12).map(Key).find(|&key| self.can_play(key)).unwrap_or(Key(0))
    }

    /// The key, with a fraction, that would play it at 44.1 kHz.
    pub(crate) fn unity_key(&self) -> f64 {
        let by_key =
            (72..84).map(|key| f64::from(key) - 12.0 * (f64::from(self.pitch(Key(key)).max(1)) / UNITY_PITCH).log2());
        by_key.sum::<f64>() / 12.0
    }

    /// Its samples decoded straight, with no interpolation or envelope.
    pub fn sample(&self) -> Sample {
        let pcm = adpcm::decode(&self.blocks);
        Sample {
            rate: self.own_rate.unwrap_or(SAMPLE_RATE),
            channels: 1,
            repeat: self.loop_block.map(|block| block * BLOCK_SAMPLES..pcm.len()),
            unity_key: if self.own_rate.is_some() { LOOSE_KEY.0.into() } else { self.unity_key() },
            pcm,
        }
    }

    /// The frequency in hertz that `key` sounds, if the sample has a clear pitch.
    pub fn frequency(&self, key: Key) -> Option<f64> {
        Some(f64::from(SAMPLE_RATE) * f64::from(self.pitch(key)) / UNITY_PITCH / self.sample().period()?)
    }
}

/// The envelope as the SPU runs it, once every `step`: held for `hold`, then released for up to `release`.
pub fn envelope_curve(adsr: Adsr, hold: Frames, release: Frames, step: Frames) -> Vec<(Stage, i16)> {
    let mut envelope = Envelope::keyed_on();
    let mut curve = Vec::new();
    for frame in 0..hold.0 + release.0 {
        if frame == hold.0 {
            envelope.key_off();
        }
        if frame.is_multiple_of(step.0.max(1)) {
            curve.push((envelope.stage(), envelope.level()));
        }
        envelope.tick(adsr);
    }
    curve
}
