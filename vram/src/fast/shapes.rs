//! Primitives to spans, and batches of spans through the later stages.

use fearless_simd::prelude::*;
use fearless_simd::u16x16;

use super::lanes::store;
use super::{Batch, CAPACITY, Filled, SPAN, Span, fetch, shade, write};
use crate::draw_state::Paint;
use crate::geometry::Bounds;
use crate::gpu::Canvas;
use crate::memory::STRIDE;
use crate::plane::{FRACTION_BITS, Planes};
use crate::{Depth, Polygon, Position, Rectangle, Rgb, Uv, Vertex, Vram};

#[inline(always)]
pub(super) fn polygon<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, polygon: &Polygon) -> bool {
    let state = canvas.state;
    let paint = state.polygon_paint(polygon);
    let bounds = Bounds::around(polygon.vertices().iter().map(|vertex| state.place(vertex)));
    if !prepare(canvas, paint, bounds.clipped_to(state.clip())) {
        return false;
    }
    for vertices in polygon.triangles() {
        triangle(simd, canvas, batch, vertices, paint);
    }
    true
}

/// Loads the palette, and says whether the order of pixels is free. It is not when a primitive draws on its own
/// texture, or wraps round the bottom of VRAM.
#[inline(always)]
fn prepare(canvas: &mut Canvas, paint: Paint, visible: Bounds) -> bool {
    let page = canvas.state.page();
    if let Some(texture) = paint.texture {
        canvas.clut.prepare(&canvas.vram, texture.clut, page.depth());
    }
    visible.bottom <= i32::from(Vram::HEIGHT) && !(paint.texture.is_some() && page.rect().overlaps(visible.in_vram()))
}

/// An edge walked one row at a time. With 20 fraction bits, 511 steps stay closer to the true crossing than any
/// crossing is to the next whole column, so rounding up gives the reference's pixel.
#[derive(Clone, Copy)]
struct Edge {
    x: i64,
    step: i64,
}

impl Edge {
    const FRACTION_BITS: u32 = 20;

    #[inline(always)]
    fn new(upper: Position, lower: Position, first_row: i32) -> Self {
        let step = i64::from(((lower.x - upper.x) << Self::FRACTION_BITS).div_euclid((lower.y - upper.y).max(1)));
        let rounding_up = (i64::from(upper.x + 1) << Self::FRACTION_BITS) - 1;
        Self { x: rounding_up + step * i64::from(first_row - upper.y), step }
    }

    #[inline(always)]
    fn next(&mut self) -> i32 {
        let column = (self.x >> Self::FRACTION_BITS) as i32;
        self.x += self.step;
        column
    }
}

#[inline(always)]
fn triangle<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, vertices: &[Vertex; 3], paint: Paint) {
    let state = &canvas.state;
    let corners = [state.place(&vertices[0]), state.place(&vertices[1]), state.place(&vertices[2])];
    let bounds = Bounds::around(corners);
    let visible = bounds.clipped_to(state.clip());
    if bounds.is_oversized() || visible.left >= visible.right {
        return;
    }
    let Some(planes) = Planes::through(vertices, corners) else { return };
    let [top, middle, bottom] = by_row(corners);
    let mut long = Edge::new(top, bottom, visible.top);
    let mut short = Edge::new(top, middle, visible.top);
    let lower_half = middle.y.max(visible.top);
    let lower_short = Edge::new(middle, bottom, lower_half);

    let widest = (visible.right - visible.left) as usize;
    let mut y = visible.top;
    while y < visible.bottom {
        let mut filled = Filled::default();
        while y < visible.bottom && filled.pixels + widest <= CAPACITY {
            short = std::hint::select_unpredictable(y == lower_half, lower_short, short);
            let (a, b) = (long.next(), short.next());
            add_row(simd, batch, &mut filled, a.min(b).max(visible.left), a.max(b).min(visible.right), y);
            y += 1;
        }
        draw(simd, canvas, batch, filled, &planes, paint);
    }
}

/// Sorts without branching: the order of a triangle's corners is as good as random.
#[inline(always)]
fn by_row(corners: [Position; 3]) -> [Position; 3] {
    let key = |corner: Position| corner.y << 16 | (corner.x + 0x4000);
    let [a, b, c] = [key(corners[0]), key(corners[1]), key(corners[2])];
    let (first, last) = (a.min(b).min(c), a.max(b).max(c));
    let corner = |key: i32| Position { x: (key & 0xFFFF) - 0x4000, y: key >> 16 };
    [corner(first), corner(a ^ b ^ c ^ first ^ last), corner(last)]
}

/// Adds the pixels `left..right` of row `y`, and their positions.
#[inline(always)]
fn add_row<S: Simd>(simd: S, batch: &mut Batch, filled: &mut Filled, left: i32, right: i32, y: i32) {
    let mut x = left;
    while x < right {
        store(u16x16::from_fn(simd, |lane| lane as u16) + x as u16, &mut batch.x, filled.pixels);
        store(u16x16::splat(simd, y as u16), &mut batch.y, filled.pixels);
        add_span(batch, filled, x, right, y);
        x += SPAN as i32;
    }
}

#[inline(always)]
fn add_span(batch: &mut Batch, filled: &mut Filled, x: i32, right: i32, y: i32) {
    let length = ((right - x) as usize).min(SPAN);
    let target = (y as usize * STRIDE + x as usize) as u32;
    batch.spans[filled.spans] = Span { target, first: filled.pixels as u16, length: length as u16 };
    *filled = Filled { pixels: filled.pixels + length, spans: filled.spans + 1 };
}

/// Takes a batch of positions through every later stage.
#[inline(always)]
fn draw<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, filled: Filled, planes: &Planes, paint: Paint) {
    if paint.texture.is_some() {
        fetch::interpolated(simd, canvas, batch, filled.pixels, planes);
    }
    let shaded = !paint.texture.is_some_and(|texture| texture.raw);
    if shaded {
        shade::run(simd, batch, filled.pixels, planes, paint);
    }
    write::run(simd, canvas, batch, filled.spans, paint, shaded);
}

#[inline(always)]
pub(super) fn rectangle<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, rectangle: &Rectangle) -> bool {
    let state = canvas.state;
    let mut paint = state.rectangle_paint(rectangle);
    let whole = state.rectangle_bounds(rectangle);
    let visible = whole.clipped_to(state.clip());
    if !prepare(canvas, paint, visible) {
        return false;
    }
    if visible.left >= visible.right {
        return true;
    }
    if let Some(texture) = &mut paint.texture {
        // Rectangles are never dithered, so the neutral colour changes nothing.
        texture.raw |= rectangle.corner.rgb == Rgb::NEUTRAL;
    }

    let width = (visible.right - visible.left) as usize;
    let uv = state.rectangle_uv(rectangle.corner.uv, visible.left - whole.left, visible.top - whole.top);
    let is_plain_sprite = paint.texture.is_some_and(|texture| texture.raw) && has_straight_rows(canvas, uv, width);
    let mut y = visible.top;
    while y < visible.bottom {
        let mut filled = Filled::default();
        if is_plain_sprite {
            let rows = (visible.bottom - y).min((CAPACITY / width) as i32);
            let uv = Uv { v: uv.v.wrapping_add((y - visible.top) as u8), ..uv };
            sprite_rows(simd, canvas, batch, &mut filled, Bounds { top: y, bottom: y + rows, ..visible }, uv);
            fetch::through_palette(simd, canvas, batch, filled.pixels);
            write::run(simd, canvas, batch, filled.spans, paint, false);
            y += rows;
        } else {
            while y < visible.bottom && filled.pixels + width <= CAPACITY {
                add_row(simd, batch, &mut filled, visible.left, visible.right, y);
                y += 1;
            }
            let corner = Vertex { uv, ..rectangle.corner };
            let planes = rectangle_slopes(canvas).anchored(&corner, Position { x: visible.left, y: visible.top });
            draw(simd, canvas, batch, filled, &planes, paint);
        }
    }
    true
}

/// One texel a pixel, forwards or backwards.
#[inline(always)]
fn rectangle_slopes(canvas: &Canvas) -> Planes {
    let (flip_x, flip_y) = canvas.state.flips();
    let texel = |flipped: bool| if flipped { -1 << FRACTION_BITS } else { 1 << FRACTION_BITS };
    Planes { at_origin: [0; 5], per_x: [0, 0, 0, texel(flip_x), 0], per_y: [0, 0, 0, 0, texel(flip_y)] }
}

/// Whether each row of a sprite is a run of whole bytes of VRAM, read left to right.
#[inline(always)]
fn has_straight_rows(canvas: &Canvas, uv: Uv, width: usize) -> bool {
    let (state, page) = (&canvas.state, canvas.state.page());
    let last = usize::from(uv.u) + width - 1;
    state.flips() == (false, false)
        && state.window.mask() == Uv::default()
        && last < 256
        && usize::from(page.corner().x()) + (last >> page.depth().shift()) < usize::from(Vram::WIDTH)
        && (page.depth() != Depth::Four || uv.u.is_multiple_of(2))
}

/// Adds spans whose texels are copied straight from VRAM, a column of spans at a time.
#[inline(always)]
fn sprite_rows<S: Simd>(simd: S, canvas: &Canvas, batch: &mut Batch, filled: &mut Filled, rows: Bounds, uv: Uv) {
    let page = canvas.state.page();
    let mut x = rows.left;
    while x < rows.right {
        let mut uv = Uv { u: uv.u + (x - rows.left) as u8, ..uv };
        for y in rows.top..rows.bottom {
            fetch::straight_span(simd, &canvas.vram, page, uv, batch, filled.pixels);
            add_span(batch, filled, x, rows.right, y);
            uv.v = uv.v.wrapping_add(1);
        }
        x += SPAN as i32;
    }
}
