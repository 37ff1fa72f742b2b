//! Triangles, rectangles and lines, pixel by pixel.

use std::ops::Range;

use super::pixel::Plotter;
use crate::draw_state::Paint;
use crate::plane::Planes;
use crate::{Event, Line, Polygon, Position, Rectangle, Rgb, Uv, coverage};

impl<Observer: FnMut(&Event)> Plotter<'_, Observer> {
    pub(super) fn polygon(&mut self, polygon: &Polygon) {
        let state = self.canvas.state;
        let paint = state.polygon_paint(polygon);
        self.load_palette(paint);
        for vertices in polygon.triangles() {
            coverage::triangle(&state, vertices, |planes, y, columns| self.row(paint, planes, y, columns));
        }
    }

    pub(super) fn rectangle(&mut self, rectangle: &Rectangle) {
        let state = self.canvas.state;
        let paint = state.rectangle_paint(rectangle);
        self.load_palette(paint);
        coverage::rectangle(&state, rectangle, |planes, y, columns| self.row(paint, planes, y, columns));
    }

    fn row(&mut self, paint: Paint, planes: &Planes, y: i32, columns: Range<i32>) {
        for x in columns {
            let [r, g, b, u, v] = planes.at(Position { x, y });
            self.plot(Position { x, y }.in_vram(), paint, Rgb([r, g, b]), Uv { u, v });
        }
    }

    pub(super) fn line(&mut self, line: &Line) {
        let state = self.canvas.state;
        let paint = state.line_paint(line);
        coverage::line(&state, line, |at, rgb| self.plot(at.in_vram(), paint, rgb, Uv::default()));
    }
}
