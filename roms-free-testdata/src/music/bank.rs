//! INSTR.ALL and INSTR.DAT: twelve pitched instruments by additive synthesis, and six drums. Key 69 is 440 Hz.

use std::f32::consts::TAU;

use libm::{exp2f, expf, sinf};

use super::adpcm;
use crate::formats::{padded, words};
use crate::paint::hash;

const LOAD_ADDRESS: usize = 0x1010;
const RATE: f32 = 44_100.0;

pub const HARP: u8 = 0;
pub const FLUTE: u8 = 1;
pub const STRINGS: u8 = 2;
pub const PIANO: u8 = 3;
pub const BASS: u8 = 4;
pub const BELL: u8 = 5;
pub const OBOE: u8 = 6;
pub const BRASS: u8 = 7;
pub const MARIMBA: u8 = 8;
pub const CHOIR: u8 = 9;
pub const ORGAN: u8 = 10;
pub const SQUARE: u8 = 11;
/// Kick, snare, closed hat, shaker, tom and cymbal follow in this order.
pub const FIRST_DRUM: u8 = 12;

/// Attack rate, decay, sustain level, sustain rate, release rate, and the three modes, as INSTR.DAT has them.
type Envelope = [u8; 8];

const fn held(attack: u8, release: u8) -> Envelope {
    [attack, 15, 15, 127, release, 1, 3, 7]
}

const fn dying(rate: u8, release: u8) -> Envelope {
    [0, 15, 15, rate, release, 1, 7, 7]
}

struct Tone {
    /// Samples in a cycle: a whole number of ADPCM blocks.
    period: usize,
    /// Cycles before the loop.
    attack: usize,
    /// With an ensemble the loop is long, and two more players are one cycle sharp and flat over it.
    is_ensemble: bool,
    /// The strength of harmonic `k`, as the attack goes from 1 down to 0.
    harmonic: fn(f32, f32) -> f32,
    envelope: Envelope,
}

fn formant(k: f32, centre: f32, width: f32) -> f32 {
    expf(-(k - centre) * (k - centre) / width)
}

fn only(k: f32, strengths: &[f32]) -> f32 {
    strengths.get(k as usize - 1).copied().unwrap_or(0.0)
}

fn tones() -> [Tone; 12] {
    let tone = |period, attack, envelope, harmonic| Tone { period, attack, is_ensemble: false, harmonic, envelope };
    let ensemble = |tone: Tone| Tone { is_ensemble: true, ..tone };
    [
        tone(112, 70, dying(56, 14), |k, fresh| sinf(k * 0.9) / (k * k) * expf(-(k - 1.0) * 0.8 * (1.0 - fresh))),
        tone(56, 40, held(40, 11), |k, fresh| only(k, &[1.0, 0.3 + 0.4 * fresh, 0.12, 0.04, 0.02])),
        ensemble(tone(112, 0, held(54, 13), |k, _| expf(-k / 7.0) / k)),
        tone(112, 110, dying(60, 12), |k, fresh| sinf(k * 0.42).abs() / k * expf(-k * (0.62 - 0.48 * fresh))),
        tone(448, 18, dying(62, 11), |k, fresh| expf(-k * (0.55 - 0.4 * fresh)) / k),
        tone(56, 200, dying(58, 15), |k, fresh| {
            only(k, &[1.0, 0.1, 0.0, 0.12 + 0.5 * fresh, 0.0, 0.0, 0.35 * fresh, 0.0, 0.0, 0.2 * fresh * fresh])
        }),
        tone(84, 16, held(36, 10), |k, _| 0.5 / (k * k) + 0.6 * formant(k, 2.6, 2.0) + 0.12 * formant(k, 6.0, 3.0)),
        ensemble(tone(84, 36, held(30, 11), |k, fresh| expf(-k * (0.2 + 0.9 * fresh * fresh)) / k)),
        tone(84, 40, dying(48, 12), |k, fresh| {
            only(k, &[1.0, 0.0, 0.0, 0.7 * fresh, 0.0, 0.0, 0.0, 0.0, 0.0, 0.3 * fresh * fresh])
        }),
        ensemble(tone(112, 0, held(56, 14), |k, _| {
            0.6 / (k * k) + 0.7 * formant(k, 2.2, 1.0) + 0.09 * formant(k, 7.0, 1.5)
        })),
        tone(112, 8, held(20, 9), |k, fresh| only(k, &[1.0, 0.8, 0.5 + fresh, 0.4, 0.0, 0.2, 0.0, 0.25])),
        tone(84, 0, held(10, 9), |k, _| k % 2.0 / k),
    ]
}

fn play(tone: &Tone) -> Vec<f32> {
    let looped = if tone.is_ensemble { 220 } else { 2 };
    let players: &[(f32, f32)] = if tone.is_ensemble { &[(0.0, 1.0), (1.0, 0.5), (-1.0, 0.45)] } else { &[(0.0, 1.0)] };
    let sample = |n: usize| {
        let cycles = n as f32 / tone.period as f32;
        let fresh = (1.0 - cycles / (tone.attack as f32).max(0.001)).max(0.0) * f32::from(u8::from(tone.attack > 0));
        let partial = |k: f32, (detune, level): (f32, f32)| {
            let turns = ((n % tone.period) as f32 / tone.period as f32 + detune * cycles / looped as f32) * k
                + detune * hash(k, detune);
            level * (tone.harmonic)(k, fresh * fresh) * sinf(TAU * turns)
        };
        (1..=16).flat_map(|k| players.iter().map(move |&player| partial(k as f32, player))).sum()
    };
    (0..(tone.attack + looped) * tone.period).map(sample).collect()
}

/// Each is its length in seconds, and its wave from the time, white noise, and the hiss in that noise.
type Drum = (f32, fn(f32, f32, f32) -> f32);

const DRUMS: [Drum; 6] = [
    (0.24, |t, _, _| sinf(TAU * (48.0 * t + 3.2 * (1.0 - expf(-t * 38.0)))) * expf(-t * 13.0)),
    (0.22, |t, noise, _| 0.7 * sinf(TAU * 185.0 * t) * expf(-t * 32.0) + noise * expf(-t * 19.0)),
    (0.06, |t, _, hiss| hiss * expf(-t * 70.0)),
    (0.13, |t, _, hiss| hiss * t * expf(-t * 48.0)),
    (0.34, |t, noise, _| {
        (sinf(TAU * (105.0 * t + 2.5 * (1.0 - expf(-t * 16.0)))) + 0.3 * noise * expf(-t * 60.0)) * expf(-t * 10.0)
    }),
    (0.9, |t, _, hiss| (hiss + 0.25 * sinf(TAU * 3170.0 * t) * sinf(TAU * 1931.0 * t)) * expf(-t * 4.5)),
];

fn strike((seconds, wave): Drum) -> Vec<f32> {
    let noise = |n: usize| 2.0 * hash(n as f32, 17.0) - 1.0;
    let sample = |n: usize| {
        wave(n as f32 / RATE, noise(n), noise(n) - noise(n + 1)) * (8.0 - 8.0 * n as f32 / RATE / seconds).min(1.0)
    };
    (0..(seconds * RATE) as usize).map(sample).collect()
}

/// The samples and their table.
pub fn bank() -> (Vec<u8>, Vec<u8>) {
    let pitched = tones()
        .map(|tone| (play(&tone), Some(tone.attack * tone.period), tone.envelope, 523.251 * tone.period as f32 / RATE));
    let drums = DRUMS.map(|drum| (strike(drum), None, held(0, 14), 1.0));
    let (mut samples, mut table) = (Vec::new(), Vec::new());
    for (wave, loop_start, envelope, speed_at_key_72) in pitched.into_iter().chain(drums) {
        let peak = wave.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        let start = LOAD_ADDRESS + samples.len();
        samples.extend(adpcm::encode(&wave.iter().map(|sample| 0.88 * sample / peak).collect::<Vec<_>>(), loop_start));
        let pitches: Vec<usize> =
            (0..12).map(|semitone| (4096.0 * speed_at_key_72 * exp2f(semitone as f32 / 12.0) + 0.5) as usize).collect();
        table.extend(
            [
                words(&[start, start + loop_start.map_or(0, |sample| 16 + sample / 28 * 16)]),
                envelope.into(),
                words(&pitches),
            ]
            .concat(),
        );
    }
    ([words(&[LOAD_ADDRESS, samples.len(), 0, 0]), samples].concat(), padded(table, 8192))
}
