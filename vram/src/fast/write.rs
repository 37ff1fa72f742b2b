//! Colours into VRAM, blended and masked, a span at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, mask16x16, u16x16};

use super::Batch;
use super::lanes::{load, store};
use crate::draw_state::Paint;
use crate::gpu::Canvas;
use crate::{Blend, MaskRule};

/// `shaded` says whether the colours were worked out, or are the texels themselves.
#[inline(always)]
pub(super) fn run<S: Simd>(simd: S, canvas: &mut Canvas, batch: &Batch, spans: usize, paint: Paint, shaded: bool) {
    let mask = canvas.state.mask;
    // Constant arguments let the compiler make the commonest loop, and one for each mode, out of the one below.
    match paint.blend {
        None if paint.texture.is_some() && mask == MaskRule::default() => {
            write(simd, canvas, batch, spans, Rules { blend: None, mask: MaskRule::default(), textured: true, shaded });
        }
        blend => write(simd, canvas, batch, spans, Rules { blend, mask, textured: paint.texture.is_some(), shaded }),
    }
}

#[derive(Clone, Copy)]
struct Rules {
    blend: Option<Blend>,
    mask: MaskRule,
    textured: bool,
    shaded: bool,
}

#[inline(always)]
fn write<S: Simd>(simd: S, canvas: &mut Canvas, batch: &Batch, spans: usize, rules: Rules) {
    let vram = &mut *canvas.vram.padded;
    let colors = if rules.shaded { &batch.color } else { &batch.texel };
    let lane = i16x16::from_fn(simd, |lane| lane as i16);
    for span in &batch.spans[..spans] {
        let (target, first) = (span.target as usize, usize::from(span.first));
        let back: u16x16<S> = load(simd, vram, target);
        let mut front: u16x16<S> = load(simd, colors, first);
        let mut drawn = lane.simd_lt(span.length as i16);
        if rules.textured {
            drawn &= load::<S, u16x16<S>>(simd, &batch.texel, first).simd_ne(0);
        }
        if let Some(mode) = rules.blend {
            let blended = blend(mode, back & 0x7FFF, front & 0x7FFF);
            front = if rules.textured { has_mask_bit(front).select(blended | 0x8000, front) } else { blended };
        }
        if rules.mask.check {
            drawn &= !has_mask_bit(back);
        }
        store(drawn.select(front | u16::from(rules.mask.set) << 15, back), vram, target);
    }
}

#[inline(always)]
fn has_mask_bit<S: Simd>(colors: u16x16<S>) -> mask16x16<S> {
    colors.bitcast::<i16x16<S>>().simd_lt(0)
}

/// Blends the three channels where they lie, without unpacking them.
#[inline(always)]
fn blend<S: Simd>(mode: Blend, back: u16x16<S>, front: u16x16<S>) -> u16x16<S> {
    match mode {
        Blend::Average => (back & front) + (((back ^ front) & 0x7BDE) >> 1),
        Blend::Add => saturating_add(back, front),
        Blend::Subtract => saturating_add(back ^ 0x7FFF, front) ^ 0x7FFF,
        Blend::AddQuarter => saturating_add(back, (front >> 2) & 0x1CE7),
    }
}

/// A channel overflows when the top bit of its average is set; its carry is taken back and the channel filled.
#[inline(always)]
fn saturating_add<S: Simd>(a: u16x16<S>, b: u16x16<S>) -> u16x16<S> {
    let sum = a + b;
    let carries = (sum - ((a ^ b) & 0x0421)) & 0x8420;
    (sum - carries) | (carries - (carries >> 5))
}
