//! The output format, and the arithmetic that every unit does on samples.

/// One output sample for each side: left, right.
pub type Frame = [i16; 2];

/// Frames a second.
pub const SAMPLE_RATE: u32 = 44_100;

#[inline(always)]
pub(crate) fn saturate(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// Multiplies by a signed 1.15 fraction, rounding down.
#[inline(always)]
pub(crate) fn scale(value: i32, fraction: i16) -> i32 {
    (value * i32::from(fraction)) >> 15
}
