//! From the SPU's 44.1 kHz stereo to a device's rate and channels. rodio would do it with straight lines between
//! samples, and drop the right channel of a mono device.

use std::f64::consts::PI;
use std::num::NonZero;
use std::time::Duration;

use super::engine::RATE;

/// The filter's length, in frames of the lower rate.
const TAPS: usize = 64;
/// Where it has fallen by half, as a share of the highest frequency that the lower rate holds.
const CUTOFF: f64 = 0.96;
/// The usual rates need fewer kernels than this, and so have an exact one for every frame.
const MAX_PHASES: u32 = 2560;
const BLACKMAN_HARRIS: [f64; 4] = [0.35875, 0.48829, 0.14128, 0.01168];

type Stereo = [f32; 2];

/// A windowed sinc, with a kernel for each place that an output frame takes between two input frames.
struct Resampler {
    kernels: Vec<Vec<f32>>,
    /// The latest input frames, twice over, so that they can be read in one piece from `oldest` on.
    history: Vec<Stereo>,
    oldest: usize,
    /// An input frame lasts for `rate` of these, and an output frame for [`RATE`].
    time: u32,
    rate: u32,
}

impl Resampler {
    fn new(rate: u32) -> Self {
        let narrowing = (f64::from(rate) / f64::from(RATE.get())).min(1.0);
        let taps = (TAPS as f64 / narrowing) as usize;
        let is_exact = |phases: &u32| (phases * RATE.get()).is_multiple_of(rate);
        let phases = (1..MAX_PHASES).find(is_exact).unwrap_or(MAX_PHASES);
        let weight = |distance: f64| {
            let (angle, turn) = (PI * distance * narrowing * CUTOFF, 2.0 * PI * distance / taps as f64);
            let window: f64 = (0..).zip(BLACKMAN_HARRIS).map(|(n, part)| part * (f64::from(n) * turn).cos()).sum();
            if angle == 0.0 { window } else { window * angle.sin() / angle }
        };
        let kernel = |phase: u32| {
            let centre = taps as f64 / 2.0 - 1.0 + f64::from(phase) / f64::from(phases);
            let weights: Vec<f64> = (0..taps).map(|tap| weight(tap as f64 - centre)).collect();
            let total: f64 = weights.iter().sum();
            weights.iter().map(|weight| (weight / total) as f32).collect()
        };
        Self { kernels: (0..phases).map(kernel).collect(), history: vec![[0.0; 2]; 2 * taps], oldest: 0, time: 0, rate }
    }

    fn next(&mut self, mut input: impl FnMut() -> Stereo) -> Stereo {
        let taps = self.history.len() / 2;
        self.time += RATE.get();
        while self.time >= self.rate {
            let frame = input();
            (self.history[self.oldest], self.history[self.oldest + taps]) = (frame, frame);
            (self.oldest, self.time) = ((self.oldest + 1) % taps, self.time - self.rate);
        }
        let phase = u64::from(self.time) * self.kernels.len() as u64 / u64::from(self.rate);
        let (mut left, mut right) = (0.0, 0.0);
        for (weight, frame) in self.kernels[phase as usize].iter().zip(&self.history[self.oldest..]) {
            (left, right) = (left + weight * frame[0], right + weight * frame[1]);
        }
        [left.clamp(-1.0, 1.0), right.clamp(-1.0, 1.0)]
    }
}

/// Interleaved stereo as a device takes it. At 44.1 kHz the samples are untouched. Once made, it allocates nothing.
pub struct Converted<Samples> {
    input: Samples,
    resampler: Option<Resampler>,
    channels: NonZero<u16>,
    rate: NonZero<u32>,
    frame: Stereo,
    channel: u16,
}

impl<Samples> Converted<Samples> {
    pub fn new(input: Samples, channels: NonZero<u16>, rate: NonZero<u32>) -> Self {
        let resampler = (rate != RATE).then(|| Resampler::new(rate.get()));
        Self { input, resampler, channels, rate, frame: [0.0; 2], channel: 0 }
    }
}

impl<Samples: Iterator<Item = f32>> Iterator for Converted<Samples> {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.channel == 0 {
            let mut input = || [(); 2].map(|()| self.input.next().unwrap_or(0.0));
            self.frame = match &mut self.resampler {
                Some(resampler) => resampler.next(input),
                None => input(),
            };
        }
        let sample = match self.channels.get() {
            1 => f32::midpoint(self.frame[0], self.frame[1]),
            _ => self.frame.get(usize::from(self.channel)).copied().unwrap_or(0.0),
        };
        self.channel = (self.channel + 1) % self.channels;
        Some(sample)
    }
}

impl<Samples: Iterator<Item = f32>> rodio::Source for Converted<Samples> {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> NonZero<u16> {
        self.channels
    }

    fn sample_rate(&self) -> NonZero<u32> {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
