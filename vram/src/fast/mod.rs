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

mod fetch;
mod lanes;
mod places;
mod shade;
mod shapes;
mod transfers;
mod write;

use fearless_simd::{Level, dispatch};

use self::places::Places;
pub(crate) use self::shapes::is_order_free;
pub(crate) use self::transfers::copies_rows;
use crate::Command;
use crate::gpu::Canvas;

/// Pixels are read from and written to VRAM this many at a time.
const GROUP: usize = 16;
/// The most pixels in a batch. A whole row of VRAM fits, and all the buffers stay in the first-level cache.
const CAPACITY: usize = 1024;
/// Room for the widest vector to run past the last pixel.
const PADDED: usize = CAPACITY + 64;

/// Scratch space, one entry a pixel.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Batch {
    places: Places,
    /// Where the texel lies in VRAM.
    address: [u32; PADDED],
    /// The texel's column, until a 4-bit one's nibble has been picked.
    u: [u16; PADDED],
    index: [u8; PADDED],
    texel: [u16; PADDED],
    color: [u16; PADDED],
}

impl Default for Batch {
    fn default() -> Self {
        let zeros = [0; PADDED];
        Self { places: Places::EMPTY, address: [0; PADDED], u: zeros, index: [0; PADDED], texel: zeros, color: zeros }
    }
}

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
