//! Bringing a stream to 44.1 kHz for the SPU's CD input.
//!
//! On the console the drive does this, with a filter that is only known roughly. This is a Lanczos one.

use std::f64::consts::PI;

use psxscope_spu::{Frame, SAMPLE_RATE};

use super::Sample;

const TAPS: usize = 8;
/// 37.8 and 18.9 kHz are 6/7 and 3/7 of the output rate, so a multiple of 7 phases is exact for XA.
const PHASES: usize = 7 * 64;

pub(super) fn to_cd_rate(sample: &Sample) -> Vec<Frame> {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let kernel = |phase: usize| {
        let weights: [f64; TAPS] = std::array::from_fn(|tap| {
            let distance = (tap + 1) as f64 - (TAPS / 2) as f64 - phase as f64 / PHASES as f64;
            sinc(distance) * sinc(distance / (TAPS / 2) as f64)
        });
        weights.map(|weight| (weight / weights.iter().sum::<f64>()) as f32)
    };
    let kernels: Vec<[f32; TAPS]> = (0..PHASES).map(kernel).collect();
    let (from, to) = (u64::from(sample.rate), u64::from(SAMPLE_RATE));
    let frames = (0..sample.frames() as u64 * to / from).map(|n| {
        let position = (n * from * PHASES as u64 / to) as usize;
        [0, 1].map(|side| {
            let input = |tap: usize| {
                let frame = (position / PHASES + tap + 1).checked_sub(TAPS / 2)?;
                sample.pcm.get(frame * sample.channels + side % sample.channels).copied()
            };
            let weights = kernels[position % PHASES].iter().enumerate();
            weights.map(|(tap, weight)| weight * f32::from(input(tap).unwrap_or(0))).sum::<f32>().round() as i16
        })
    });
    frames.collect()
}
