//! Small tools for working on a vector of pixels.

use fearless_simd::prelude::*;

use crate::plane::Planes;

#[inline(always)]
pub(super) fn load<S: Simd, V: SimdBase<S>>(simd: S, from: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &from[at..at + V::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd, V: SimdBase<S>>(vector: V, to: &mut [V::Element], at: usize) {
    vector.store_slice(&mut to[at..at + V::LEN]);
}

/// One attribute of a [`Planes`], evaluated in 16-bit lanes.
///
/// Its sums have 20 bits, so the low 4 and the high 16 are worked out apart. With x below 1024 and y below 512 the low
/// sum cannot overflow, and its carry is added to the high one.
#[derive(Clone, Copy)]
pub(super) struct Attribute<S: Simd> {
    low: [S::u16s; 3],
    high: [S::u16s; 3],
}

impl<S: Simd> Attribute<S> {
    #[inline(always)]
    pub fn new(simd: S, planes: &Planes, n: usize) -> Self {
        let zero = S::u16s::splat(simd, 0);
        let mut attribute = Self { low: [zero; 3], high: [zero; 3] };
        for (k, term) in [planes.at_origin[n], planes.per_x[n], planes.per_y[n]].into_iter().enumerate() {
            attribute.low[k] = S::u16s::splat(simd, term as u16 & 15);
            attribute.high[k] = S::u16s::splat(simd, (term >> 4) as u16);
        }
        attribute
    }

    #[inline(always)]
    pub fn at(&self, x: S::u16s, y: S::u16s) -> S::u16s {
        let low = self.low[0] + self.low[1] * x + self.low[2] * y;
        (self.high[0] + self.high[1] * x + self.high[2] * y + (low >> 4)) >> 8
    }
}
