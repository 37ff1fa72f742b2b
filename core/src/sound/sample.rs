//! Decoded sound, before any of the SPU's processing.

use std::ops::Range;

use super::Instrument;
use crate::formats::vag::{self, Vag};
use crate::formats::{adpcm, xa};
use crate::{Asset, Kind, Result, limits};

/// PCM at its own rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Frames a second.
    pub rate: u32,
    /// How many are interleaved in `pcm`.
    pub channels: usize,
    /// The samples.
    pub pcm: Vec<i16>,
    /// The frames that loop.
    pub repeat: Option<Range<usize>>,
    /// The key, with a fraction, that plays it at `rate`.
    pub unity_key: f64,
}

impl Sample {
    /// Decodes an instrument, a VAG, a VAB's wave or XA audio.
    pub fn open(asset: &Asset) -> Result<Self> {
        let stream =
            |rate: u32, channels: usize, pcm: Vec<i16>| Self { rate, channels, pcm, repeat: None, unity_key: 60.0 };
        match asset.kind()? {
            Kind::Xa => {
                let streams = xa::streams(asset.bytes()?);
                let first = *streams.first().ok_or_else(|| asset.error("it has no XA audio sectors"))?;
                if streams.len() > 1 {
                    asset.warn(
                        asset.error(format!(
                            "only the first of its {} channels is used; each is a member",
                            streams.len()
                        )),
                    );
                }
                asset.attribute(|_| limits::SAMPLE_LENGTH.check(first.samples_per_channel() * first.channels(), 0))?;
                Ok(stream(first.rate(), first.channels(), xa::decode(asset.bytes()?, first)))
            }
            Kind::Vag if asset.bytes()?.starts_with(vag::INTERLEAVED_MAGIC) => {
                let vag = asset.parse(Vag::parse)?;
                let channels: Vec<Vec<i16>> = vag.channels.iter().map(adpcm::decode).collect();
                let frames = 0..channels.iter().map(Vec::len).min().unwrap_or(0);
                Ok(stream(
                    vag.rate,
                    channels.len(),
                    frames.flat_map(|n| channels.iter().map(move |pcm| pcm[n])).collect(),
                ))
            }
            _ => Ok(Instrument::open(asset)?.sample()),
        }
    }

    /// How many frames it has.
    pub fn frames(&self) -> usize {
        self.pcm.len() / self.channels
    }

    /// The length in samples of one cycle of a mono sample, by the YIN method; none for noise or silence.
    pub(super) fn period(&self) -> Option<f64> {
        const WINDOW: usize = 2048;
        let steady: Vec<f64> = match &self.repeat {
            Some(repeat) => self.pcm[repeat.clone()].iter().cycle().take(2 * WINDOW).map(|&s| s.into()).collect(),
            None => self.pcm.iter().skip(self.pcm.len() / 8).take(2 * WINDOW).map(|&s| s.into()).collect(),
        };
        let half = steady.len() / 2;
        let difference =
            |lag: usize| steady[..half].iter().zip(&steady[lag..]).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        let (mut total, mut last) = (0.0, [0.0; 2]);
        for lag in 1..half {
            let next = difference(lag);
            // The first dip that is deep against the mean so far, refined by the parabola through it.
            if lag > 3 && last[1] <= next && last[1] < last[0] && last[1] * (lag as f64) < 0.1 * total {
                return Some((lag - 1) as f64 + (last[0] - next) / (2.0 * (last[0] - 2.0 * last[1] + next)));
            }
            (total, last) = (total + next, [last[1], next]);
        }
        None
    }
}
