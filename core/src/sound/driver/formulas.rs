//! From keys and pan positions to register values.

use super::tables::PAN_OVERSHOOT;
use crate::formats::{akao::Dialect, akao::record::Tuning};

/// FF8's pitch register for each semitone above the unity key.
const SEMITONES: [u32; 12] = [4096, 4339, 4597, 4870, 5160, 5467, 5792, 6137, 6502, 6888, 7298, 7732];

/// The pitch register for a key, before fine tuning and before it is cut to 14 bits.
pub fn pitch(tuning: Tuning, key: u8) -> u32 {
    match tuning {
        Tuning::Table(table) => from_octave_6(table[usize::from(key % 12)], key),
        Tuning::Unity { key: unity, fine } => {
            let distance = i32::from(key) - i32::from(unity);
            let (semitone, fine) = (i64::from(SEMITONES[distance.rem_euclid(12) as usize]), i64::from(fine));
            let (up, down) = ((semitone << 8) + ((semitone * fine) >> 7), (semitone * (fine + 0x1_0000)) >> 8);
            let tuned = if fine >= 0 { up } else { down };
            shift(tuned as u32, distance.div_euclid(12)) >> 8
        }
    }
}

/// Where a pitch slide ends, in 16.16. FF7 tunes before it shifts here, unlike for a note.
pub fn slide_target(tuning: Tuning, key: u8, fine: i16) -> u32 {
    match tuning {
        Tuning::Table(table) => from_octave_6(tune(table[usize::from(key % 12)], fine) << 16, key),
        Tuning::Unity { .. } => tune(pitch(tuning, key), fine) << 16,
    }
}

fn from_octave_6(value: u32, key: u8) -> u32 {
    shift(value, i32::from(key / 12) - 6)
}

fn shift(value: u32, octaves: i32) -> u32 {
    if octaves > 0 { value.unbounded_shl(octaves as u32) } else { value.unbounded_shr(octaves.unsigned_abs()) }
}

/// A ratio, not cents: +127 is nearly an octave up and -128 an octave down.
pub fn tune(pitch: u32, fine: i16) -> u32 {
    let change = (pitch as i32).wrapping_mul(fine.into()) >> if fine > 0 { 7 } else { 8 };
    if fine == 0 { pitch } else { pitch.wrapping_add_signed(change) & 0xFFFF }
}

/// Left and right gains, where 32768 is full.
pub fn pan_gains(dialect: Dialect, pan: u8) -> [i32; 2] {
    match (dialect, i32::from(pan)) {
        (Dialect::Ff7, pan @ ..128) => [0x8000 - (256 * pan + 128), 256 * pan + 128],
        (Dialect::Ff7, _) => [0, 1].map(|side| PAN_OVERSHOOT[side][usize::from(pan - 128)].into()),
        (Dialect::Ff8, pan) => [pan & 127, 127 - (pan & 127)].map(|distance| match distance {
            ..64 => 24_576 - (24_576 - 17_418) * distance / 63,
            _ => 17_418 * (127 - distance) / 63,
        }),
    }
}
