//! One playable sample: a bank's instrument, a VAG, or a VAB's wave.

use std::ops::Range;

use psxscope_spu::adpcm::{BLOCK_BYTES, BLOCK_SAMPLES};
use psxscope_spu::{Adsr, Envelope, RamAddress, SAMPLE_RATE, Stage};

use super::driver::formulas;
use super::{Frames, Key, Sample};
use crate::formats::akao::record::{Tuning, Wave};
use crate::formats::psx::{adpcm, xa};
use crate::formats::spec::Sound;
use crate::{Asset, Result};

/// The pitch register's value for 44.1 kHz.
const UNITY_PITCH: f64 = 4096.0;
/// For a sample that brings no envelope: at once to full level, held there, and a short release.
const PLAIN_ADSR: Adsr = Adsr::from_registers(0x00EF, 0x1FCA);
/// A loose sample plays at its own rate on this key.
const LOOSE_KEY: Key = Key(60);

/// ADPCM blocks, and how to play them.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument(Wave);

impl Instrument {
    /// Opens a member of a bank or of a VAB, or the first channel of a VAG.
    pub fn open(asset: &Asset) -> Result<Self> {
        match asset.spec()?.sound {
            Some(Sound::Wave(open)) => asset.read(open).map(Self::new),
            _ => Err(asset.error(format!("this is {}, not an instrument or a sample", asset.kind()?.description()))),
        }
    }

    /// A sample that brings only its rate is tuned to play at that.
    pub(super) fn new(mut wave: Wave) -> Self {
        if let Some(voicing) = wave.voicing {
            wave.record.adsr = voicing.adsr;
        } else if let Some(rate) = wave.rate {
            let own_pitch = UNITY_PITCH * f64::from(rate) / f64::from(SAMPLE_RATE);
            let octave_6 =
                std::array::from_fn(|semitone| (own_pitch * (1.0 + semitone as f64 / 12.0).exp2()).round() as u32);
            (wave.record.adsr, wave.record.tuning) = (PLAIN_ADSR, Tuning::Table(octave_6));
        }
        Self(wave)
    }

    pub(super) fn in_slot(self, slot: u8) -> Self {
        Self(Wave { slot, ..self.0 })
    }

    pub(crate) fn is_from_bank(&self) -> bool {
        self.0.rate.is_none()
    }

    /// Its number in its bank.
    pub fn slot(&self) -> u8 {
        self.0.slot
    }

    /// Where its bank puts it in sound RAM.
    pub fn addresses(&self) -> Range<RamAddress> {
        self.0.record.start..RamAddress(self.0.record.start.0 + size_of_val(self.blocks()) as u32)
    }

    /// The repeat address that its bank gives.
    pub fn repeat_address(&self) -> RamAddress {
        self.0.record.repeat
    }

    /// Its envelope.
    pub fn adsr(&self) -> Adsr {
        self.0.record.adsr
    }

    /// Its ADPCM, up to and including the block with the end flag.
    pub fn blocks(&self) -> &[[u8; BLOCK_BYTES]] {
        self.0.blocks()
    }

    /// The block that it loops back to; none for a one-shot.
    pub fn loop_block(&self) -> Option<usize> {
        self.0.loop_block()
    }

    /// The pitch register for a key, before the driver cuts it to 14 bits. 1000h is 44.1 kHz.
    pub fn pitch(&self, key: Key) -> u32 {
        match self.0.voicing {
            Some(voicing) => (UNITY_PITCH * ((f64::from(key.0) - voicing.unity_key()) / 12.0).exp2()).round() as u32,
            None => formulas::pitch(self.0.record.tuning, key.0),
        }
    }

    /// Whether the key's pitch fits the register.
    pub fn can_play(&self, key: Key) -> bool {
        self.pitch(key) < 0x4000
    }

    /// The highest C, up to 72, that does not overflow the pitch register; for a loose sample, its own rate; for a
    /// VAB's wave, its tone's centre.
    pub fn default_key(&self) -> Key {
        if let Some(voicing) = self.0.voicing {
            return Key(voicing.centre.min(127));
        }
        let highest = if self.0.rate.is_some() { LOOSE_KEY.0 } else { 72 };
        (0..=highest).rev().step_by(12).map(Key).find(|&key| self.can_play(key)).unwrap_or(Key(0))
    }

    /// The key, with a fraction, that would play it at 44.1 kHz.
    pub(crate) fn unity_key(&self) -> f64 {
        if let Some(voicing) = self.0.voicing {
            return voicing.unity_key();
        }
        let by_key =
            (72..84).map(|key| f64::from(key) - 12.0 * (f64::from(self.pitch(Key(key)).max(1)) / UNITY_PITCH).log2());
        by_key.sum::<f64>() / 12.0
    }

    /// Its samples decoded straight, with no interpolation or envelope.
    pub fn sample(&self) -> Sample {
        let pcm = adpcm::decode(self.blocks());
        let is_loose = self.0.rate.is_some() && self.0.voicing.is_none();
        Sample {
            rate: self.0.rate.unwrap_or(SAMPLE_RATE),
            channels: 1,
            repeat: self.loop_block().map(|block| block * BLOCK_SAMPLES..pcm.len()),
            unity_key: if is_loose { LOOSE_KEY.0.into() } else { self.unity_key() },
            is_stream: false,
            pcm,
        }
    }

    /// The frequency in hertz that `key` sounds, if the sample has a clear pitch.
    pub fn frequency(&self, key: Key) -> Option<f64> {
        Some(f64::from(SAMPLE_RATE) * f64::from(self.pitch(key)) / UNITY_PITCH / self.sample().period()?)
    }
}

impl Sample {
    /// Decodes an instrument, a VAG, a VAB's wave or XA audio.
    pub fn open(asset: &Asset) -> Result<Self> {
        let stream = |rate: u32, channels: usize, pcm: Vec<i16>| Self {
            rate,
            channels,
            pcm,
            repeat: None,
            unity_key: 60.0,
            is_stream: true,
        };
        match asset.spec()?.sound {
            Some(Sound::Stream(open)) => asset.read(open).map(|xa| stream(xa.rate(), xa.channels(), xa::decode(&xa))),
            Some(Sound::Wave(open)) => Ok(match asset.read(open)? {
                wave if wave.is_stream => {
                    let channels: Vec<Vec<i16>> = wave.channels.iter().map(adpcm::decode).collect();
                    let frames = 0..channels.iter().map(Vec::len).min().unwrap_or(0);
                    let pcm = frames.flat_map(|n| channels.iter().map(move |pcm| pcm[n])).collect();
                    stream(wave.rate.unwrap_or(SAMPLE_RATE), channels.len(), pcm)
                }
                wave => Instrument::new(wave).sample(),
            }),
            _ => Instrument::open(asset).map(|instrument| instrument.sample()),
        }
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
