//! Texels and positions to modulated, dithered colours.

use fearless_simd::prelude::*;
use fearless_simd::u8x16;

use super::batch::Batch;
use super::lanes::{load, store};
use super::places::Filled;
use crate::color::DITHER;
use crate::draw_state::Paint;
use crate::plane::Planes;

/// Added to the dither offsets so that they fit unsigned lanes.
const BIAS: u8 = 4;

#[inline(always)]
pub(super) fn run<S: Simd>(simd: S, batch: &mut Batch, filled: Filled, paint: Paint) {
    let matrix = if paint.dither { DITHER } else { [[0; 4]; 4] };
    let matrix = S::u8s::block_splat(u8x16::from_slice(simd, bytemuck::cast_slice(&matrix)) + BIAS);
    batch.places.sweep(
        simd,
        filled,
        Planes::COLOR,
        #[inline(always)]
        |at, [x, y], channels| {
            let cell: S::u8s = ((y & 3) << 2 | x & 3).bitcast();
            let dither = matrix.swizzle_dyn_within_blocks(cell).bitcast::<S::u16s>() & 0xFF;
            // A channel of 16 leaves the colour as it is, so untextured pixels take the same road.
            let texel =
                if paint.texture.is_some() { load(simd, &batch.texel, at) } else { S::u16s::splat(simd, 0x4210) };
            let mut color = texel & 0x8000;
            for (channel, shift) in channels.into_iter().zip([0, 5, 10]) {
                let level = (((texel >> shift) & 31) * channel) >> 4;
                color |= ((level + dither).saturating_sub(u16::from(BIAS)) >> 3).min(31) << shift;
            }
            store(color, &mut batch.color, at);
        },
    );
}
