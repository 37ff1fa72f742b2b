//! The vectorised rasteriser. It gives the reference's pixels, and leaves the rare cases to it.
//!
//! A primitive is cut into rows, whose pixels go side by side in a [`Batch`]; `places` says how. The batch
//! then goes through one tight loop per stage:
//!
//! | Stage | From | To |
//! |---|---|---|
//! | `shapes` | a primitive | where each row starts and ends |
//! | `places` | rows | positions |
//! | `fetch` | positions | texels |
//! | `shade` | texels and positions | modulated, dithered colours |
//! | `write` | colours | VRAM, blended and masked |
//!
//! Every stage is written once, for any instruction set, in 16-bit lanes.

mod batch;
mod fetch;
mod lanes;
mod places;
mod shade;
mod shapes;
mod transfers;
mod write;

use fearless_simd::{Level, dispatch};

pub(crate) use self::batch::Batch;
pub(crate) use self::shapes::is_order_free;
pub(crate) use self::transfers::copies_rows;
use crate::Command;
use crate::canvas::Canvas;

/// Runs `command` and returns true, or returns false and leaves it to the reference.
#[inline]
pub(crate) fn run(level: Level, canvas: &mut Canvas, batch: &mut Batch, command: &Command<'_>) -> bool {
    match command {
        Command::Polygon(polygon) => dispatch!(level, simd => shapes::polygon(simd, canvas, batch, polygon)),
        Command::Rectangle(rectangle) => dispatch!(level, simd => shapes::rectangle(simd, canvas, batch, rectangle)),
        Command::Fill(rect, rgb) => dispatch!(level, simd => transfers::fill(simd, canvas, *rect, rgb.to_color())),
        Command::Copy(from, to) => dispatch!(level, simd => transfers::copy(simd, canvas, *from, *to)),
        Command::UploadData { rect, skip, words } => transfers::upload(canvas, *rect, *skip, words),
        Command::Line(_) => false,
        _ => true,
    }
}
