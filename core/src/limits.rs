//! Bounds on what one input may ask for. Each is far above what a real disc needs.

use crate::error::{Cause, Parsed};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    what: &'static str,
    pub most: usize,
    unit: &'static str,
}

pub(crate) const FILE_SIZE: Limit = Limit { what: "the file", most: 512 << 20, unit: "bytes" };
pub(crate) const UNPACKED_SIZE: Limit = Limit { what: "the unpacked size", most: 256 << 20, unit: "bytes" };
/// What a member of a container may unpack to.
pub(crate) const MEMBER_SIZE: Limit = Limit { what: "the unpacked member", most: 16 << 20, unit: "bytes" };
/// How far a container's members, which may overlap, can add up to more than it holds.
pub(crate) const OVERLAP: Limit = Limit { what: "the data that its members share", most: 128 << 20, unit: "bytes" };
pub(crate) const NESTING: Limit = Limit { what: "the nesting", most: 24, unit: "levels" };
pub(crate) const MEMBERS: Limit = Limit { what: "the member count", most: 100_000, unit: "members" };
pub(crate) const WALK: Limit = Limit { what: "the tree", most: 500_000, unit: "assets" };
pub(crate) const PICTURE_SIZE: Limit = Limit { what: "the picture", most: 96 << 20, unit: "pixels" };
pub(crate) const UPLOAD_SIZE: Limit = Limit { what: "the data to upload", most: 128 << 20, unit: "bytes" };
pub(crate) const TILES: Limit = Limit { what: "the tile map", most: 16_384, unit: "tiles" };
pub(crate) const FIELD_FRAME: Limit = Limit { what: "the frame number", most: 108_000, unit: "frames" };
pub(crate) const RENDER_LENGTH: Limit = Limit { what: "the length", most: 3600, unit: "seconds" };
pub(crate) const MAP_BLOCKS: Limit = Limit { what: "the map", most: 256, unit: "blocks" };
pub(crate) const SAMPLE_LENGTH: Limit = Limit { what: "the sample", most: 128 << 20, unit: "samples" };
pub(crate) const SOUNDFONT_SIZE: Limit = Limit { what: "the SoundFont", most: 64 << 20, unit: "samples" };
/// Text in another encoding is converted first, and can triple.
pub(crate) const LEGACY_TEXT: Limit = Limit { what: "text that is not UTF-8", most: 128 << 20, unit: "bytes" };
pub(crate) const RAM_LINES: Limit = Limit { what: "the trace", most: 1_000_000, unit: "`ram` lines" };
/// Spent and not yet earned back; see `scene::Allowance`.
pub(crate) const DRAWING: Limit = Limit { what: "the drawing", most: 2_000_000_000, unit: "pixels' work" };
pub(crate) const UPLOADS: Limit = Limit { what: "the upload count", most: 1_000_000, unit: "uploads" };
pub(crate) const FRAMES: Limit = Limit { what: "the frame count", most: 1_000_000, unit: "vsyncs" };
pub(crate) const STEPS: Limit = Limit { what: "the command list", most: 1_000_000, unit: "commands" };

impl Limit {
    /// The same limit, no higher than `most`.
    pub fn at_most(self, most: usize) -> Self {
        Self { most: self.most.min(most), ..self }
    }

    /// Passes `amount` through, or refuses it as a fault at `offset`.
    #[inline]
    pub fn check(self, amount: usize, offset: usize) -> Parsed<usize> {
        if amount <= self.most {
            return Ok(amount);
        }
        Err(Cause::OverLimit { what: self.what, limit: self.most as u64, unit: self.unit }.at(offset))
    }
}
