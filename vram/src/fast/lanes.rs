//! How many pixels are worked on at once, and small tools for a vector of them.

use fearless_simd::prelude::*;

/// Pixels are read from and written to VRAM this many at a time.
pub(super) const GROUP: usize = 16;
/// The most pixels in a batch. A whole row of VRAM fits, and all the buffers stay in the first-level cache.
pub(super) const CAPACITY: usize = 1024;
/// Room for the widest vector to run past the last pixel.
pub(super) const PADDED: usize = CAPACITY + 64;

#[inline(always)]
pub(super) fn load<S: Simd, V: SimdBase<S>>(simd: S, from: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &from[at..at + V::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd, V: SimdBase<S>>(vector: V, to: &mut [V::Element], at: usize) {
    vector.store_slice(&mut to[at..at + V::LEN]);
}
