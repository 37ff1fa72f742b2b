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
pub(crate) const NESTING: Limit = Limit { what: "the nesting", most: 24, unit: "levels" };
pub(crate) const MEMBERS: Limit = Limit { what: "the member count", most: 100_000, unit: "members" };
pub(crate) const WALK: Limit = Limit { what: "the tree", most: 500_000, unit: "assets" };
pub(crate) const PICTURE_SIZE: Limit = Limit { what: "the picture", most: 96 << 20, unit: "pixels" };
pub(crate) const UPLOAD_SIZE: Limit = Limit { what: "the data to upload", most: 128 << 20, unit: "bytes" };
pub(crate) const TILES: Limit = Limit { what: "the tile map", most: 16_384, unit: "tiles" };
pub(crate) const FIELD_FRAME: Limit = Limit { what: "the frame number", most: 108_000, unit: "frames" };
pub(crate) const RENDER_LENGTH: Limit = Limit { what: "the length", most: 3600, unit: "seconds" };
pub(crate) const STEPS: Limit = Limit { what: "the command list", most: 1_000_000, unit: "commands" };

impl Limit {
    /// Passes `amount` through, or refuses it as a fault at `offset`.
    pub fn check(self, amount: usize, offset: usize) -> Parsed<usize> {
        if amount <= self.most {
            return Ok(amount);
        }
        Err(Cause::OverLimit { what: self.what, limit: self.most as u64, unit: self.unit }.at(offset))
    }
}
