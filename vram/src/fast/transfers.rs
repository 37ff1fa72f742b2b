//! Fills, copies and uploads as whole rows. Masked ones, and copies and uploads that wrap, go to the reference.

use fearless_simd::prelude::*;
use fearless_simd::{u16x8, u16x16, u16x32};

use super::lanes::{load, store};
use crate::canvas::Canvas;
use crate::memory::STRIDE;
use crate::{Color, DrawState, MaskRule, Vram, VramPoint, VramRect};

#[inline(always)]
pub(super) fn fill<S: Simd>(simd: S, canvas: &mut Canvas, rect: VramRect, color: Color) -> bool {
    let color = u16x16::splat(simd, color.0);
    for piece in rect.pieces() {
        for row in canvas.vram.padded[Vram::index(piece.corner)..].chunks_mut(STRIDE).take(piece.height.into()) {
            // A fill's edges are multiples of 16.
            for group in row[..usize::from(piece.width)].as_chunks_mut().0 {
                color.store_array(group);
            }
        }
    }
    true
}

#[inline(always)]
pub(crate) fn copies_rows(state: &DrawState, from: VramRect, to: VramPoint) -> bool {
    state.mask == MaskRule::default() && !from.wraps() && !(VramRect { corner: to, ..from }).wraps()
}

#[inline(always)]
pub(super) fn copy<S: Simd>(simd: S, canvas: &mut Canvas, from: VramRect, to: VramPoint) -> bool {
    if !copies_rows(&canvas.state, from, to) {
        return false;
    }
    let (source, target) = (Vram::index(from.corner), Vram::index(to));
    let (memory, width) = (&mut canvas.vram.padded[..], usize::from(from.width));
    let rows = (0..usize::from(from.height)).map(|down| (source + down * STRIDE, target + down * STRIDE));
    match width {
        8..=16 => copy_ends::<S, u16x8<S>>(simd, memory, rows, width),
        17..=32 => copy_ends::<S, u16x16<S>>(simd, memory, rows, width),
        33..=64 => copy_ends::<S, u16x32<S>>(simd, memory, rows, width),
        _ => rows.for_each(|(source, target)| memory.copy_within(source..source + width, target)),
    }
    true
}

/// A short row is not worth a call: one vector from each end covers it.
#[inline(always)]
fn copy_ends<S: Simd, V: SimdBase<S, Element = u16>>(
    simd: S,
    memory: &mut [u16],
    rows: impl Iterator<Item = (usize, usize)>,
    width: usize,
) {
    for (source, target) in rows {
        let from = &memory[source..source + width];
        let (first, last): (V, V) = (load(simd, from, 0), load(simd, from, width - V::LEN));
        let to = &mut memory[target..target + width];
        store(first, to, 0);
        store(last, to, width - V::LEN);
    }
}

pub(super) fn upload(canvas: &mut Canvas, rect: VramRect, skip: usize, words: &[u32]) -> bool {
    if canvas.state.mask != MaskRule::default() || rect.wraps() || skip >= rect.area() {
        return false;
    }
    let width = usize::from(rect.width);
    let halfwords: &[u16] = bytemuck::cast_slice(words);
    let mut rest = &halfwords[..rect.halfwords_in(words, skip)];
    let (mut row, mut column) = (Vram::index(rect.corner) + skip / width * STRIDE, skip % width);
    while !rest.is_empty() {
        let (now, later) = rest.split_at(rest.len().min(width - column));
        canvas.vram.padded[row + column..][..now.len()].copy_from_slice(now);
        (rest, row, column) = (later, row + STRIDE, 0);
    }
    true
}
