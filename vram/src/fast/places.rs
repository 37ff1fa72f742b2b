//! Where the pixels of a batch lie, and what a primitive's attributes are there.
//!
//! A narrow primitive's rows are packed end to end, so that even a sliver fills whole vectors, and every pixel's
//! position is kept. A wide one's rows each start a new vector, and an attribute then costs one addition along a row.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{u16x16, u32x8};

use super::lanes::{CAPACITY, GROUP, PADDED, load, store};
use crate::Vram;
use crate::plane::{ATTRIBUTE_ROOM, Planes};

const ROWS: usize = Vram::HEIGHT as usize + GROUP;

/// The rows that are in a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filled {
    pub top: usize,
    pub bottom: usize,
    pub pixels: usize,
    /// One less than the power of two that each row's room is a multiple of.
    spare: usize,
}

impl Filled {
    /// Rows that each take exactly a group.
    #[inline(always)]
    pub fn strip(rows: Range<usize>) -> Self {
        Self { top: rows.start, bottom: rows.end, pixels: GROUP * rows.len(), spare: GROUP - 1 }
    }

    /// How much of the batch a row of this length takes.
    #[inline(always)]
    pub fn room_for(self, length: u32) -> usize {
        (length as usize + self.spare) & !self.spare
    }
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Places {
    /// For each pixel of a packed batch.
    x: [u16; PADDED],
    y: [u16; PADDED],
    /// For each row of VRAM, the primitive's first column there and how many pixels it has.
    pub left: [u32; ROWS],
    pub length: [u32; ROWS],
    /// The terms of the primitive's planes, split as [`Attribute`] needs them, in both halves of each word.
    low: [[u32; ATTRIBUTE_ROOM]; 3],
    high: [[u32; ATTRIBUTE_ROOM]; 3],
}

impl Places {
    pub const EMPTY: Self = {
        let (pixels, rows, terms) = ([0; PADDED], [0; ROWS], [[0; ATTRIBUTE_ROOM]; 3]);
        Self { x: pixels, y: pixels, left: rows, length: rows, low: terms, high: terms }
    };

    #[inline(always)]
    pub fn set_planes<S: Simd>(&mut self, simd: S, planes: &Planes) {
        for (k, terms) in [&planes.at_origin, &planes.per_x, &planes.per_y].into_iter().enumerate() {
            let terms: u32x8<S> = load(simd, bytemuck::cast_slice(terms), 0);
            let (low, high) = (terms & 15, (terms >> 4) & 0xFFFF);
            store(low << 16 | low, &mut self.low[k], 0);
            store(high << 16 | high, &mut self.high[k], 0);
        }
    }

    /// Gives all these rows the same columns.
    #[inline(always)]
    pub fn set_box<S: Simd>(&mut self, simd: S, rows: Range<usize>, left: usize, length: usize) {
        for y in rows.step_by(S::u32s::LEN) {
            store(S::u32s::splat(simd, left as u32), &mut self.left, y);
            store(S::u32s::splat(simd, length as u32), &mut self.length, y);
        }
    }

    #[inline(always)]
    pub fn rows(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, (&u32, &u32))> {
        rows.clone().zip(self.left[rows.clone()].iter().zip(&self.length[rows]))
    }

    /// Takes as many of `rows` into the batch as fit. None is longer than `widest`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, rows: Range<usize>, widest: usize) -> Filled {
        // Stepping along a row is exact only by multiples of 16 pixels; see `Attribute`.
        let is_wide = S::u16s::LEN >= 16 && widest >= 3 * S::u16s::LEN;
        let spare = if is_wide { S::u16s::LEN - 1 } else { 0 };
        let mut filled = Filled { top: rows.start, bottom: rows.start, pixels: 0, spare };
        for (&left, &length) in self.left[rows.clone()].iter().zip(&self.length[rows]) {
            let end = filled.pixels + filled.room_for(length);
            if end > CAPACITY {
                break;
            }
            if !is_wide {
                let (mut at, mut x) = (filled.pixels, u16x16::from_fn(simd, |lane| lane as u16) + left as u16);
                // Even an empty row is stored, which is cheaper than a branch that goes either way.
                loop {
                    store(x, &mut self.x, at);
                    store(u16x16::splat(simd, filled.bottom as u16), &mut self.y, at);
                    (at, x) = (at + GROUP, x + GROUP as u16);
                    if at >= end {
                        break;
                    }
                }
            }
            (filled.pixels, filled.bottom) = (end, filled.bottom + 1);
        }
        filled
    }

    /// Calls `each` for every vector of pixels with its index in the batch, its position (right in its low 4 bits at
    /// least), and the attributes numbered `wanted`.
    #[inline(always)]
    pub fn sweep<S: Simd, const N: usize>(
        &self,
        simd: S,
        filled: Filled,
        wanted: [usize; N],
        mut each: impl FnMut(usize, [S::u16s; 2], [S::u16s; N]),
    ) {
        let (lanes, zero) = (S::u16s::LEN, S::u16s::splat(simd, 0));
        let mut attributes = [Attribute::<S> { low: [zero; 3], high: [zero; 3] }; N];
        for (attribute, n) in attributes.iter_mut().zip(wanted) {
            for k in 0..3 {
                attribute.low[k] = S::u32s::splat(simd, self.low[k][n]).bitcast();
                attribute.high[k] = S::u32s::splat(simd, self.high[k][n]).bitcast();
            }
        }
        let (mut sums, mut values) = ([zero; N], [zero; N]);
        if filled.spare == 0 {
            for at in (0..filled.pixels).step_by(lanes) {
                let (x, y) = (load(simd, &self.x, at), load(simd, &self.y, at));
                for (value, attribute) in values.iter_mut().zip(&attributes) {
                    *value = attribute.sum(x, y) >> 8;
                }
                each(at, [x, y], values);
            }
            return;
        }
        let mut at = 0;
        for (y, (&left, &length)) in self.rows(filled.top..filled.bottom) {
            let (x, y) = (S::u16s::from_fn(simd, |lane| lane as u16) + left as u16, zero + y as u16);
            for (sum, attribute) in sums.iter_mut().zip(&attributes) {
                *sum = attribute.sum(x, y);
            }
            for _ in 0..(length as usize).div_ceil(lanes) {
                for ((value, sum), attribute) in values.iter_mut().zip(&mut sums).zip(&attributes) {
                    (*value, *sum) = (*sum >> 8, *sum + attribute.step(lanes as u16));
                }
                each(at, [x, y], values);
                at += lanes;
            }
        }
    }
}

/// One attribute of a [`Planes`] in 16-bit lanes: its value at the origin, its change per column and per row.
///
/// Its sums have 20 bits, so the low 4 and the high 16 are worked out apart. Anywhere in VRAM the low sum cannot
/// overflow, and its carry is added to the high one. Sixteen pixels on, the low 4 bits are the same again.
#[derive(Clone, Copy)]
struct Attribute<S: Simd> {
    low: [S::u16s; 3],
    high: [S::u16s; 3],
}

impl<S: Simd> Attribute<S> {
    /// The value, with 8 fraction bits.
    #[inline(always)]
    fn sum(&self, x: S::u16s, y: S::u16s) -> S::u16s {
        let low = self.low[0] + self.low[1] * x + self.low[2] * y;
        self.high[0] + self.high[1] * x + self.high[2] * y + (low >> 4)
    }

    /// What a multiple of 16 columns adds to that.
    #[inline(always)]
    fn step(&self, columns: u16) -> S::u16s {
        self.high[1] * columns + self.low[1] * (columns / 16)
    }
}
