//! The plain rasteriser: one pixel at a time, in the console's order. It defines what the fast one must give, and it
//! alone reports what it touches.

mod pixel;
mod primitives;
mod transfers;

use self::pixel::Plotter;
use crate::canvas::Canvas;
use crate::{Command, Event};

pub(crate) fn run(canvas: &mut Canvas, command: &Command<'_>, observer: impl FnMut(&Event)) {
    let mut plotter = Plotter { canvas, observer };
    match command {
        Command::Fill(rect, rgb) => plotter.fill(*rect, rgb.to_color()),
        Command::Polygon(polygon) => plotter.polygon(polygon),
        Command::Line(line) => plotter.line(line),
        Command::Rectangle(rectangle) => plotter.rectangle(rectangle),
        Command::Copy(from, to) => plotter.copy(*from, *to),
        Command::UploadData { rect, skip, words } => plotter.upload(*rect, *skip, words),
        _ => {}
    }
}
