//! Decoded sound, before any of the SPU's processing.

use std::ops::Range;

use super::Frames;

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
    /// It is never played at a key.
    pub(crate) is_stream: bool,
}

impl Sample {
    /// Makes it last for `length` by cutting it, or by going round its loop or adding silence; then fades its end.
    pub(crate) fn fit(&mut self, length: Option<Frames>, fade: Option<Frames>) {
        let own = |time: Frames| (time.seconds() * f64::from(self.rate)).round() as usize;
        let (frames, fade) = (length.map_or(self.frames(), own), fade.map_or(0, own));
        let looped = self.repeat.clone().map_or(vec![0], |repeat| self.pcm[repeat].to_vec());
        self.pcm.extend(looped.iter().cycle().take((frames * self.channels).saturating_sub(self.pcm.len())));
        self.pcm.truncate(frames * self.channels);
        for (frame, left) in self.pcm.rchunks_mut(self.channels).zip(0..fade) {
            let gain = (left as f64 / fade as f64).powi(2);
            frame.iter_mut().for_each(|sample| *sample = (f64::from(*sample) * gain) as i16);
        }
        self.repeat.take_if(|repeat| repeat.end + fade > frames);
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
