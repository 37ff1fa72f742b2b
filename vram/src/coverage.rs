//! Which pixels a primitive covers inside the drawing area, in the console's order.

use std::ops::Range;

use crate::geometry::Bounds;
use crate::plane::{FRACTION_BITS, Planes};
use crate::{DrawState, Line, Position, Rectangle, Rgb, Vertex};

/// Calls `each` with every row, and its columns. Pixels are sampled at whole coordinates, and a row covers
/// `ceil(left) <= x < ceil(right)`.
#[inline]
pub(crate) fn triangle(state: &DrawState, vertices: &[Vertex; 3], mut each: impl FnMut(&Planes, i32, Range<i32>)) {
    let mut corners = vertices.map(|vertex| state.place(&vertex));
    if Bounds::around(corners).is_oversized() {
        return;
    }
    let Some(planes) = Planes::through(vertices, corners) else { return };
    corners.sort_by_key(|corner| corner.y);
    let [top, middle, bottom] = corners;
    let clip = state.clip();
    for y in top.y.max(clip.top)..bottom.y.min(clip.bottom) {
        let long = crossing(top, bottom, y);
        let short = if y < middle.y { crossing(top, middle, y) } else { crossing(middle, bottom, y) };
        each(&planes, y, long.min(short).max(clip.left)..long.max(short).min(clip.right));
    }
}

/// The same for a rectangle.
#[inline]
pub(crate) fn rectangle(state: &DrawState, rectangle: &Rectangle, mut each: impl FnMut(&Planes, i32, Range<i32>)) {
    let whole = state.rectangle_bounds(rectangle);
    let (visible, planes) = (whole.clipped_to(state.clip()), state.rectangle_planes(rectangle, whole));
    for y in visible.top..visible.bottom {
        each(&planes, y, visible.left..visible.right);
    }
}

/// Calls `each` with every pixel, and its colour.
#[inline]
pub(crate) fn line(state: &DrawState, line: &Line, mut each: impl FnMut(Position, Rgb)) {
    if line.is_oversized() {
        return;
    }
    let [mut from, mut to] = line.ends;
    if from.position.x > to.position.x {
        (from, to) = (to, from);
    }
    let (start, end) = (state.place(&from), state.place(&to));
    let (dx, dy) = (end.x - start.x, end.y - start.y);
    let steps = dx.max(dy.abs());
    let k = steps.max(1);
    let first = from.rgb.0.map(i32::from);
    let slopes = [0, 1, 2].map(|channel| ((i32::from(to.rgb.0[channel]) - first[channel]) << FRACTION_BITS) / k);
    for i in 0..=steps {
        // Halves go left, and towards the far end's row.
        let x = start.x + ceil_div(2 * i * dx - k, 2 * k);
        let y = start.y + dy.signum() * ((2 * i * dy.abs() + k) / (2 * k));
        if state.clip().contains(Position { x, y }) {
            let level = |channel: usize| ((2 * first[channel] + 1) << (FRACTION_BITS - 1)) + i * slopes[channel];
            each(Position { x, y }, Rgb([0, 1, 2].map(|channel| (level(channel) >> FRACTION_BITS) as u8)));
        }
    }
}

/// The first column at or right of where the edge crosses row `y`.
fn crossing(upper: Position, lower: Position, y: i32) -> i32 {
    upper.x + ceil_div((y - upper.y) * (lower.x - upper.x), lower.y - upper.y)
}

fn ceil_div(numerator: i32, positive: i32) -> i32 {
    -(-numerator).div_euclid(positive)
}
