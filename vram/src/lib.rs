//! A bit-exact, cycle-approximate model of the PlayStation's video memory and GPU.
//!
//! [`Vram`] is one surface of 1024x512 halfwords. It has no pixel format of its own: frame buffers, textures and
//! palettes share it, and a [`TexPage`] and a [`Clut`] word say how a primitive reads it.
//!
//! Work reaches it in two separate steps. A [`Decoder`] turns GP0 words into typed [`Command`]s, and a [`Gpu`] runs
//! them. [`Gpu::write_gp0`] does both, as the console's port does.
//!
//! There are two rasterisers, equal in every pixel. [`Gpu::execute`] uses the vectorised one. [`Gpu::trace`] uses the
//! plain one, which also reports every pixel it touches. Both it and [`Gpu::time`] say what a command costs on the console.
//!
//! ```
//! use psxscope_vram::{Color, Gpu, VramPoint};
//!
//! let mut gpu = Gpu::new();
//! gpu.write_gp0(&[
//!     0xE300_0000, 0xE403_BD3F, // draw inside (0, 0)..=(319, 239)
//!     0x6000_00FF, 0x0008_0008, 0x0010_0010, // a red 16x16 rectangle at (8, 8)
//! ]);
//! assert_eq!(gpu.vram().get(VramPoint::new(10, 10)), Color(0x001F));
//! ```

mod canvas;
mod color;
mod command;
mod cost;
mod coverage;
mod decode;
mod display;
mod draw_state;
mod effort;
mod engine;
mod event;
mod fast;
mod geometry;
mod gpu;
mod mask;
mod memory;
mod plane;
mod reference;
mod texture;
mod time;
pub mod words;

pub use color::{Blend, Color, Rgb};
pub use command::{Command, Line, Polygon, Rectangle, Texturing, Vertex};
pub use cost::Cost;
pub use decode::{Decoded, Decoder};
pub use display::Display;
pub use draw_state::DrawState;
pub use effort::Effort;
pub use engine::Engine;
pub use event::{Event, PixelSource, PixelWrite, Shading};
pub use geometry::{Position, VramPoint, VramRect};
pub use gpu::Gpu;
pub use mask::MaskRule;
pub use memory::Vram;
pub use texture::{Clut, Depth, TexPage, TexWindow, TexelLookup, Uv};
pub use time::{CpuCycles, GpuTicks};
