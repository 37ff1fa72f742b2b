//! Colours into VRAM, blended and masked, a row at a time.

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, mask16x16, u16x16};

use super::batch::Batch;
use super::lanes::{GROUP, load, store};
use super::places::Filled;
use crate::canvas::Canvas;
use crate::draw_state::Paint;
use crate::memory::STRIDE;
use crate::{Blend, MaskRule};

/// `shaded` says whether the colours were worked out, or are the texels themselves.
#[inline(always)]
pub(super) fn run<S: Simd>(simd: S, canvas: &mut Canvas, batch: &Batch, filled: Filled, paint: Paint, shaded: bool) {
    let rules = Rules { blend: paint.blend, mask: canvas.state.mask, textured: paint.texture.is_some(), shaded };
    let usual = |blend| Rules { blend, mask: MaskRule::default(), textured: true, shaded };
    // Constant arguments let the compiler make a loop for each usual case out of the one below.
    match rules.blend {
        _ if rules != usual(rules.blend) => write(simd, canvas, batch, filled, rules),
        None => write(simd, canvas, batch, filled, usual(None)),
        Some(Blend::Average) => write(simd, canvas, batch, filled, usual(Some(Blend::Average))),
        Some(Blend::Add) => write(simd, canvas, batch, filled, usual(Some(Blend::Add))),
        Some(Blend::Subtract) => write(simd, canvas, batch, filled, usual(Some(Blend::Subtract))),
        Some(Blend::AddQuarter) => write(simd, canvas, batch, filled, usual(Some(Blend::AddQuarter))),
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Rules {
    blend: Option<Blend>,
    mask: MaskRule,
    textured: bool,
    shaded: bool,
}

#[inline(always)]
fn write<S: Simd>(simd: S, canvas: &mut Canvas, batch: &Batch, filled: Filled, rules: Rules) {
    let vram = &mut canvas.vram.padded[..];
    let colors = if rules.shaded { &batch.color } else { &batch.texel };
    let lane = i16x16::from_fn(simd, |lane| lane as i16);
    let mut row_start = 0;
    for (y, (&x, &length)) in batch.places.rows(filled.top..filled.bottom) {
        let (mut target, mut first, mut left) = (y * STRIDE + x as usize, row_start, length as i16);
        row_start += filled.room_for(length);
        // Most rows are one group, and an empty one changes nothing.
        loop {
            let back: u16x16<S> = load(simd, vram, target);
            let mut front: u16x16<S> = load(simd, colors, first);
            let mut drawn = lane.simd_lt(left);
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
            (target, first, left) = (target + GROUP, first + GROUP, left - GROUP as i16);
            if left <= 0 {
                break;
            }
        }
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
