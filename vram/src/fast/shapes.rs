//! Primitives to rows, and batches of rows through the later stages.

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::lanes::{CAPACITY, GROUP, store};
use super::places::Filled;
use super::{fetch, shade, write};
use crate::canvas::Canvas;
use crate::draw_state::Paint;
use crate::geometry::Bounds;
use crate::plane::Planes;
use crate::{Depth, DrawState, Polygon, Position, Rectangle, Rgb, Uv, Vertex, Vram};

#[inline(always)]
pub(super) fn polygon<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, polygon: &Polygon) -> bool {
    let state = canvas.state;
    let paint = state.polygon_paint(polygon);
    if !prepare(canvas, paint, state.polygon_bounds(polygon).clipped_to(state.clip())) {
        return false;
    }
    for vertices in polygon.triangles() {
        triangle(simd, canvas, batch, vertices, paint);
    }
    true
}

/// Loads the palette, and says whether the order of pixels is free.
#[inline(always)]
fn prepare(canvas: &mut Canvas, paint: Paint, visible: Bounds) -> bool {
    if let Some(texture) = paint.texture {
        canvas.clut.prepare(&canvas.vram, texture.clut, canvas.state.page().depth());
    }
    is_order_free(&canvas.state, paint.texture.is_some(), visible)
}

/// It is not when a primitive draws on its own texture, or wraps round the bottom of VRAM.
#[inline(always)]
pub(crate) fn is_order_free(state: &DrawState, is_textured: bool, visible: Bounds) -> bool {
    visible.bottom <= i32::from(Vram::HEIGHT) && !(is_textured && state.page().rect().overlaps(visible.in_vram()))
}

/// Gives the first column at or to the right of an edge in any row that it crosses. With 20 fraction bits, 511
/// steps stay closer to the true crossing than any crossing is to the next whole column, so this is the reference's.
#[derive(Clone, Copy)]
struct Edge {
    at_row_0: i32,
    step: i32,
}

impl Edge {
    const FRACTION_BITS: u32 = 20;

    /// Columns are counted from `origin`, which is less than 1024 to the left of either end.
    #[inline(always)]
    fn new(upper: Position, lower: Position, origin: i32) -> Self {
        let (across, down) = ((lower.x - upper.x) << Self::FRACTION_BITS, (lower.y - upper.y).max(1));
        // Rounds down without a branch.
        let step = (across - (across >> 31 & (down - 1))) / down;
        let rounding_up = ((upper.x - origin + 1) << Self::FRACTION_BITS) - 1;
        Self { at_row_0: rounding_up.wrapping_sub(step.wrapping_mul(upper.y)), step }
    }

    #[inline(always)]
    fn columns<S: Simd>(self, rows: S::i32s) -> S::i32s {
        (rows * self.step + self.at_row_0) >> Self::FRACTION_BITS
    }
}

#[inline(always)]
fn triangle<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, vertices: &[Vertex; 3], paint: Paint) {
    let state = &canvas.state;
    let corners = [state.place(&vertices[0]), state.place(&vertices[1]), state.place(&vertices[2])];
    let bounds = Bounds::around(corners);
    let visible = bounds.clipped_to(state.clip());
    if bounds.is_oversized() || visible.is_empty() {
        return;
    }
    let Some(planes) = Planes::through(vertices, corners) else { return };
    let [top, middle, bottom] = by_row(corners);
    let long = Edge::new(top, bottom, bounds.left);
    let (upper, lower) = (Edge::new(top, middle, bounds.left), Edge::new(middle, bottom, bounds.left));
    for y in (visible.top..visible.bottom).step_by(S::i32s::LEN) {
        let rows = S::i32s::from_fn(simd, |lane| lane as i32) + y;
        let short = rows.simd_lt(middle.y).select(upper.columns::<S>(rows), lower.columns::<S>(rows));
        let a = (long.columns::<S>(rows) + bounds.left).max(visible.left).min(visible.right);
        let b = (short + bounds.left).max(visible.left).min(visible.right);
        store(a.min(b).bitcast::<S::u32s>(), &mut batch.places.left, y as usize);
        store((a - b).abs().bitcast::<S::u32s>(), &mut batch.places.length, y as usize);
    }
    draw(simd, canvas, batch, visible, &planes, paint);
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

/// Takes the rows that have been set through every later stage, a batch at a time.
#[inline(always)]
fn draw<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, visible: Bounds, planes: &Planes, paint: Paint) {
    batch.places.set_planes(simd, planes);
    let (mut rows, shaded) = (visible.rows(), !paint.texture.is_some_and(|texture| texture.raw));
    while !rows.is_empty() {
        let filled = batch.places.fill(simd, rows.clone(), visible.width());
        if paint.texture.is_some() {
            fetch::interpolated(simd, canvas, batch, filled);
        }
        if shaded {
            shade::run(simd, batch, filled, paint);
        }
        write::run(simd, canvas, batch, filled, paint, shaded);
        rows.start = filled.bottom;
    }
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
    if visible.is_empty() {
        return true;
    }
    if let Some(texture) = &mut paint.texture {
        // Rectangles are never dithered, so the neutral colour changes nothing.
        texture.raw |= rectangle.corner.rgb == Rgb::NEUTRAL;
    }

    let uv = state.rectangle_uv(rectangle.corner.uv, visible.left - whole.left, visible.top - whole.top);
    if paint.texture.is_some_and(|texture| texture.raw) && has_straight_rows(canvas, uv, visible.width()) {
        plain_sprite(simd, canvas, batch, visible, uv, paint);
    } else {
        let planes = state.rectangle_planes(rectangle, whole);
        batch.places.set_box(simd, visible.rows(), visible.left as usize, visible.width());
        draw(simd, canvas, batch, visible, &planes, paint);
    }
    true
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

/// Copies texels straight from VRAM, in strips one group wide.
#[inline(always)]
fn plain_sprite<S: Simd>(simd: S, canvas: &mut Canvas, batch: &mut Batch, visible: Bounds, uv: Uv, paint: Paint) {
    let (page, rows) = (canvas.state.page(), visible.rows());
    for right in (0..visible.width()).step_by(GROUP) {
        batch.places.set_box(simd, rows.clone(), visible.left as usize + right, GROUP.min(visible.width() - right));
        for top in rows.clone().step_by(CAPACITY / GROUP) {
            let filled = Filled::strip(top..rows.end.min(top + CAPACITY / GROUP));
            let uv = Uv { u: uv.u + right as u8, v: uv.v.wrapping_add((top - rows.start) as u8) };
            fetch::strip(simd, &canvas.vram, page, uv, batch, filled.pixels);
            fetch::through_palette(simd, canvas, batch, filled.pixels);
            write::run(simd, canvas, batch, filled, paint, false);
        }
    }
}
