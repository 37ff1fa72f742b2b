//! The part of the GPU that both rasterisers work on.

use crate::texture::ClutCache;
use crate::{DrawState, Vram};

/// What drawing reads and changes.
#[derive(Clone, Debug)]
pub(crate) struct Canvas {
    pub vram: Vram,
    pub state: DrawState,
    pub clut: ClutCache,
}
