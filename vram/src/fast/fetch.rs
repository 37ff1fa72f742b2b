//! Positions to texels.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x64, u16x32};

use super::batch::Batch;
use super::lanes::{GROUP, load, store};
use super::places::Filled;
use crate::canvas::Canvas;
use crate::memory::STRIDE;
use crate::plane::Planes;
use crate::{Depth, TexPage, Uv, Vram};

/// Fetches the texel of each position in the batch.
#[inline(always)]
pub(super) fn interpolated<S: Simd>(simd: S, canvas: &Canvas, batch: &mut Batch, filled: Filled) {
    find_addresses(simd, canvas, batch, filled);
    let (depth, pixels) = (canvas.state.page().depth(), filled.pixels);
    if depth == Depth::Fifteen {
        gather(&canvas.vram.padded, &batch.address, &mut batch.texel, pixels);
        return;
    }
    gather(bytemuck::cast_slice(&canvas.vram.padded), &batch.address, &mut batch.index, pixels);
    if depth == Depth::Four {
        for at in (0..pixels).step_by(S::u8s::LEN) {
            let u: S::u16s = load(simd, &batch.u, at);
            let is_odd = (u.narrow(load(simd, &batch.u, at + S::u16s::LEN)) & 1).simd_eq(1);
            let byte: S::u8s = load(simd, &batch.index, at);
            store(is_odd.select(byte >> 4, byte & 15), &mut batch.index, at);
        }
    }
    through_palette(simd, canvas, batch, pixels);
}

/// An address counts halfwords for direct colour, and bytes for indexed texels.
#[inline(always)]
fn find_addresses<S: Simd>(simd: S, canvas: &Canvas, batch: &mut Batch, filled: Filled) {
    let page = canvas.state.page();
    let (mask, offset) = (canvas.state.window.mask(), canvas.state.window.offset());
    let per_halfword = page.depth().texels_per_halfword().min(2);
    let u_shift = u32::from(page.depth() == Depth::Four);
    // Each (column, row) pair is multiplied by (1, stride) and summed.
    let weights: S::i16s = S::u32s::splat(simd, (STRIDE as u32 * u32::from(per_halfword)) << 16 | 1).bitcast();
    batch.places.sweep(
        simd,
        filled,
        Planes::TEXEL,
        #[inline(always)]
        |at, _, [u, v]| {
            let u = u & u16::from(!mask.u) | u16::from(offset.u);
            let v = v & u16::from(!mask.v) | u16::from(offset.v);
            let column = ((u >> u_shift) + page.corner().x() * per_halfword) & (Vram::WIDTH * per_halfword - 1);
            let (first, second) = column.interleave(v + page.corner().y());
            for (half, pairs) in [first, second].into_iter().enumerate() {
                let address: S::u32s = pairs.bitcast::<S::i16s>().pairwise_dot_product(weights).bitcast();
                store(address, &mut batch.address, at + half * S::u32s::LEN);
            }
            store(u, &mut batch.u, at);
        },
    );
}

/// Works by the narrowest vector, so the addresses past the last pixel are valid ones too.
#[inline(always)]
fn gather<T: Copy>(memory: &[T], addresses: &[u32], out: &mut [T], pixels: usize) {
    const LANES: usize = 8;
    let groups = addresses.as_chunks::<LANES>().0.iter().zip(out.as_chunks_mut::<LANES>().0);
    for (addresses, out) in groups.take(pixels.div_ceil(LANES)) {
        for lane in 0..LANES {
            out[lane] = memory[addresses[lane] as usize];
        }
    }
}

/// Copies a group of texels from each row, from `uv` downwards: colours for a 15-bit page, else indices.
#[inline(always)]
pub(super) fn strip<S: Simd>(simd: S, vram: &Vram, page: TexPage, uv: Uv, batch: &mut Batch, pixels: usize) {
    let row = |n: usize| Vram::index(page.corner()) + usize::from(uv.v.wrapping_add(n as u8)) * STRIDE;
    let (u, halfwords) = (usize::from(uv.u), &*vram.padded);
    let bytes: &[u8] = bytemuck::cast_slice(halfwords);
    let texels = batch.texel[..pixels].as_chunks_mut::<GROUP>().0.iter_mut().enumerate();
    let indices = batch.index[..pixels].as_chunks_mut::<GROUP>().0.iter_mut().enumerate();
    // Plain loops: `for_each` may stay out of line, where it loses the wider instructions.
    match page.depth() {
        Depth::Fifteen => {
            for (n, group) in texels {
                group.copy_from_slice(&halfwords[row(n) + u..][..GROUP]);
            }
        }
        Depth::Eight => {
            for (n, group) in indices {
                group.copy_from_slice(&bytes[2 * row(n) + u..][..GROUP]);
            }
        }
        Depth::Four => {
            for (n, group) in indices {
                let pairs: u8x16<S> = load(simd, bytes, 2 * row(n) + u / 2);
                (pairs & 15).zip_low(pairs >> 4).store_array(group);
            }
        }
    }
}

/// Turns the batch's indices into colours.
#[inline(always)]
pub(super) fn through_palette<S: Simd>(simd: S, canvas: &Canvas, batch: &mut Batch, pixels: usize) {
    let palette = &canvas.clut.entries;
    match canvas.state.page().depth() {
        Depth::Fifteen => {}
        Depth::Four => {
            // The 16 low bytes and the 16 high bytes each fit one byte shuffle.
            let bytes: &[u8] = bytemuck::cast_slice(palette);
            let (low, high) = load::<S, u8x16<S>>(simd, bytes, 0).deinterleave(load::<S, u8x16<S>>(simd, bytes, 16));
            let (low, high) = (S::u8s::block_splat(low), S::u8s::block_splat(high));
            for at in (0..pixels).step_by(S::u8s::LEN) {
                let index: S::u8s = load(simd, &batch.index, at);
                let (first, second) =
                    low.swizzle_dyn_within_blocks(index).interleave(high.swizzle_dyn_within_blocks(index));
                store(first.bitcast::<S::u16s>(), &mut batch.texel, at);
                store(second.bitcast::<S::u16s>(), &mut batch.texel, at + S::u16s::LEN);
            }
        }
        Depth::Eight if S::u8s::LEN == 64 => through_palette_in_registers(simd, palette, batch, pixels),
        Depth::Eight => through_palette_in_memory(palette, &batch.index, &mut batch.texel, pixels),
    }
}

/// Each colour is stored straight into the batch: a vector load of narrow stores just made stalls the processor. Out of
/// line, the compiler has no vector gather to use, which is slower than plain loads.
#[inline(never)]
fn through_palette_in_memory(palette: &[u16; 256], indices: &[u8], texels: &mut [u16], pixels: usize) {
    let groups = indices.as_chunks::<GROUP>().0.iter().zip(texels.as_chunks_mut::<GROUP>().0);
    for (indices, texels) in groups.take(pixels.div_ceil(GROUP)) {
        for (&index, texel) in indices.iter().zip(texels) {
            *texel = palette[usize::from(index)];
        }
    }
}

/// With 64-byte vectors all 256 entries fit in eight registers, and one shuffle reaches 128 bytes of them.
#[inline(always)]
fn through_palette_in_registers<S: Simd>(simd: S, palette: &[u16; 256], batch: &mut Batch, pixels: usize) {
    let bytes: &[u8] = bytemuck::cast_slice(palette);
    let (mut low, mut high) = ([u8x64::splat(simd, 0); 4], [u8x64::splat(simd, 0); 4]);
    for quarter in 0..4 {
        let first: u8x64<S> = load(simd, bytes, 128 * quarter);
        (low[quarter], high[quarter]) = first.deinterleave(load::<S, u8x64<S>>(simd, bytes, 128 * quarter + 64));
    }
    for at in (0..pixels).step_by(64) {
        let index: u8x64<S> = load(simd, &batch.index, at);
        let (first, second) = look_up(&low, index).interleave(look_up(&high, index));
        store(first.bitcast::<u16x32<S>>(), &mut batch.texel, at);
        store(second.bitcast::<u16x32<S>>(), &mut batch.texel, at + 32);
    }
}

#[inline(always)]
fn look_up<S: Simd>(table: &[u8x64<S>; 4], index: u8x64<S>) -> u8x64<S> {
    let within = index & 127;
    let (lower, upper) = (table[0].concat_swizzle_dyn(table[1], within), table[2].concat_swizzle_dyn(table[3], within));
    index.simd_lt(128).select(lower, upper)
}
