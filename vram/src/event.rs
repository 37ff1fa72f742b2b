//! What [`Gpu::trace`](crate::Gpu::trace) reports.

use crate::{Blend, Color, Rgb, TexelLookup, VramPoint, VramRect};

/// One access to VRAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// These palette entries were copied into the CLUT cache.
    ClutLoaded(VramRect),
    /// A texel was fetched, whether or not it was then drawn.
    Sampled(TexelLookup),
    /// A halfword was written.
    Wrote(PixelWrite),
}

/// A write to one halfword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PixelWrite {
    /// The halfword written, after wrapping round the edges of VRAM.
    pub at: VramPoint,
    /// Its value before, which blending and the mask check read.
    pub before: Color,
    /// Its value after blending and the mask rule.
    pub after: Color,
    /// Where the new value came from.
    pub source: PixelSource,
}

/// Where a written value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelSource {
    /// A fill's colour.
    Fill,
    /// This halfword, counted from 0, of the command's words.
    Upload(usize),
    /// A copy of this halfword of VRAM.
    Copy(VramPoint),
    /// A pixel of a polygon, line or rectangle.
    Drawn(Shading),
}

/// How a primitive coloured one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shading {
    /// The texel, if textured.
    pub texel: Option<TexelLookup>,
    /// The interpolated colour; none for a raw texture.
    pub rgb: Option<Rgb>,
    /// The offset added to each 8-bit channel.
    pub dither: i8,
    /// The pixel before blending.
    pub front: Color,
    /// The mode, if this pixel was blended.
    pub blend: Option<Blend>,
}
