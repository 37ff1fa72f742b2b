//! Bounds on what one input may ask for. Each is far above what a real disc needs.

use crate::error::{Cause, Parsed};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    what: &'static str,
    pub max: usize,
    unit: &'static str,
}

pub(crate) const FILE_SIZE: Limit = Limit { what: "the file", max: 512 << 20, unit: "bytes" };
pub(crate) const UNPACKED_SIZE: Limit = Limit { what: "the unpacked size", max: 256 << 20, unit: "bytes" };
/// What a member of a container may unpack to.
pub(crate) const MEMBER_SIZE: Limit = Limit { what: "the unpacked member", max: 16 << 20, unit: "bytes" };
/// How far a container's members, which may overlap, can add up to more than it holds.
pub(crate) const OVERLAP: Limit = Limit { what: "the data that its members share", max: 128 << 20, unit: "bytes" };
pub(crate) const NESTING: Limit = Limit { what: "the nesting", max: 24, unit: "levels" };
pub(crate) const MEMBERS: Limit = Limit { what: "the member count", max: 100_000, unit: "members" };
pub(crate) const WALK: Limit = Limit { what: "the tree", max: 500_000, unit: "assets" };
pub(crate) const PICTURE_SIZE: Limit = Limit { what: "the picture", max: 96 << 20, unit: "pixels" };
pub(crate) const UPLOAD_SIZE: Limit = Limit { what: "the data to upload", max: 128 << 20, unit: "bytes" };
pub(crate) const TILES: Limit = Limit { what: "the tile map", max: 16_384, unit: "tiles" };
pub(crate) const FIELD_FRAME: Limit = Limit { what: "the frame number", max: 108_000, unit: "frames" };
pub(crate) const RENDER_LENGTH: Limit = Limit { what: "the length", max: 3600, unit: "seconds" };
pub(crate) const MAP_BLOCKS: Limit = Limit { what: "the map", max: 256, unit: "blocks" };
pub(crate) const SAMPLE_LENGTH: Limit = Limit { what: "the sample", max: 128 << 20, unit: "samples" };
pub(crate) const SOUNDFONT_SIZE: Limit = Limit { what: "the SoundFont", max: 64 << 20, unit: "samples" };
/// Text in another encoding is converted first, and can triple.
pub(crate) const LEGACY_TEXT: Limit = Limit { what: "text that is not UTF-8", max: 128 << 20, unit: "bytes" };
pub(crate) const RAM_LINES: Limit = Limit { what: "the trace", max: 1_000_000, unit: "`ram` lines" };
/// Spent and not yet earned back; see `scene::Budget`.
pub(crate) const DRAWING: Limit = Limit { what: "the drawing", max: 2_000_000_000, unit: "pixels' work" };
pub(crate) const UPLOADS: Limit = Limit { what: "the upload count", max: 1_000_000, unit: "uploads" };
pub(crate) const FRAMES: Limit = Limit { what: "the frame count", max: 1_000_000, unit: "vsyncs" };
pub(crate) const STEPS: Limit = Limit { what: "the command list", max: 1_000_000, unit: "commands" };

impl Limit {
    /// The same limit, no higher than `max`.
    pub fn at_most(self, max: usize) -> Self {
        Self { max: self.max.min(max), ..self }
    }

    /// Passes `amount` through, or refuses it as a fault at `offset`.
    #[inline]
    pub fn check(self, amount: usize, offset: usize) -> Parsed<usize> {
        if amount <= self.max {
            return Ok(amount);
        }
        Err(Cause::OverLimit { what: self.what, limit: self.max as u64, unit: self.unit }.at(offset))
    }
}
