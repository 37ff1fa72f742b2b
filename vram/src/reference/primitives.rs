//! Which pixels triangles, rectangles and lines cover, and what each costs.

use super::Plotter;
use crate::draw_state::Paint;
use crate::geometry::Bounds;
use crate::plane::{FRACTION_BITS, Planes};
use crate::{Event, GpuTicks, Line, Polygon, Position, Rectangle, Rgb, Uv, Vertex};

impl<Observer: FnMut(&Event)> Plotter<'_, Observer> {
    pub(super) fn polygon(&mut self, polygon: &Polygon) -> GpuTicks {
        let paint = self.canvas.state.polygon_paint(polygon);
        self.prepare(paint);
        let interpolation_setup = match (paint.texture.is_some(), polygon.gouraud) {
            (false, false) => 0,
            (true, false) => 180,
            (false, true) => 288,
            (true, true) => 450,
        };
        for (triangle, setup) in polygon.triangles().zip([82, 46]) {
            self.work.setup += setup + interpolation_setup;
            self.triangle(triangle, paint);
        }
        self.work.ticks(if interpolation_setup > 0 { 2.0 } else { self.flat_rate(paint) })
    }

    /// Pixels are sampled at whole coordinates, and a row covers `ceil(left) <= x < ceil(right)`.
    fn triangle(&mut self, vertices: &[Vertex; 3], paint: Paint) {
        let mut corners = vertices.map(|vertex| self.canvas.state.place(&vertex));
        if Bounds::around(corners).is_oversized() {
            return;
        }
        let Some(planes) = Planes::through(vertices, corners) else { return };
        corners.sort_by_key(|corner| corner.y);
        let [top, middle, bottom] = corners;
        let clip = self.canvas.state.clip();
        for y in top.y.max(clip.top)..bottom.y.min(clip.bottom) {
            let long = crossing(top, bottom, y);
            let short = if y < middle.y { crossing(top, middle, y) } else { crossing(middle, bottom, y) };
            for x in long.min(short).max(clip.left)..long.max(short).min(clip.right) {
                let [r, g, b, u, v] = planes.at(Position { x, y });
                self.plot(Position { x, y }.in_vram(), paint, Rgb([r, g, b]), Uv { u, v });
            }
        }
    }

    pub(super) fn rectangle(&mut self, rectangle: &Rectangle) -> GpuTicks {
        let state = self.canvas.state;
        let paint = state.rectangle_paint(rectangle);
        self.prepare(paint);
        let whole = state.rectangle_bounds(rectangle);
        let visible = whole.clipped_to(state.clip());
        for y in visible.top..visible.bottom {
            for x in visible.left..visible.right {
                let uv = state.rectangle_uv(rectangle.corner.uv, x - whole.left, y - whole.top);
                self.plot(Position { x, y }.in_vram(), paint, rectangle.corner.rgb, uv);
            }
        }
        self.work.setup = 16;
        self.work.ticks(if paint.texture.is_some() { 1.0 } else { self.flat_rate(paint) })
    }

    pub(super) fn line(&mut self, line: &Line) -> GpuTicks {
        let state = self.canvas.state;
        let [mut from, mut to] = line.ends;
        if from.position.x > to.position.x {
            (from, to) = (to, from);
        }
        let (start, end) = (state.place(&from), state.place(&to));
        if !Bounds::around([start, end]).is_oversized() {
            let (dx, dy) = (end.x - start.x, end.y - start.y);
            let steps = dx.max(dy.abs());
            let k = steps.max(1);
            for i in 0..=steps {
                // Halves go left, and towards the far end's row.
                let x = start.x + ceil_div(2 * i * dx - k, 2 * k);
                let y = start.y + dy.signum() * ((2 * i * dy.abs() + k) / (2 * k));
                let rgb = Rgb(std::array::from_fn(|channel| {
                    let (first, last) = (i32::from(from.rgb.0[channel]), i32::from(to.rgb.0[channel]));
                    let slope = ((last - first) << FRACTION_BITS) / k;
                    ((((2 * first + 1) << (FRACTION_BITS - 1)) + i * slope) >> FRACTION_BITS) as u8
                }));
                if state.clip().contains(Position { x, y }) {
                    self.plot(Position { x, y }.in_vram(), state.line_paint(line), rgb, Uv::default());
                }
            }
        }
        self.work.setup = 16;
        self.work.ticks(2.0)
    }

    /// Ticks for a pixel of one plain colour: more when the old pixel has to be read first.
    fn flat_rate(&self, paint: Paint) -> f64 {
        if paint.blend.is_some() || self.canvas.state.mask.check { 1.5 } else { 1.0 }
    }
}

/// The first column at or right of where the edge crosses row `y`.
fn crossing(upper: Position, lower: Position, y: i32) -> i32 {
    upper.x + ceil_div((y - upper.y) * (lower.x - upper.x), lower.y - upper.y)
}

fn ceil_div(numerator: i32, positive: i32) -> i32 {
    -(-numerator).div_euclid(positive)
}
