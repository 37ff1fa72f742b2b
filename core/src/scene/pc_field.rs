//! A PC field's background. Its textures were never in a console's VRAM, so each tile is sent as direct colour and
//! drawn from there.

use std::cmp::Reverse;

use super::builder::{SCREEN, pair};
use super::{Builder, SceneOptions};
use crate::formats::field::pc::Background;
use crate::formats::field::tiles::{self, tile_size};
use crate::{Asset, Result};

/// GP0(E1h) for the 15-bit page at (512, 0), and that place.
const PAGE: u32 = 0xE100_0108;
const PAGE_X: i32 = 512;

pub(crate) struct PcField<'a>(Background<'a>);

impl<'a> PcField<'a> {
    pub fn load(asset: &'a Asset) -> Result<Self> {
        let mut background = asset.parse(|bytes, _| Background::parse(bytes))?;
        background.tiles.reverse();
        background.tiles.sort_by_key(|tile| Reverse([4095, tile.depth.min(4094), 4096, 0][tile.layer]));
        Ok(Self(background))
    }

    pub fn canvas(&self) -> ([i32; 2], [i32; 2]) {
        tiles::canvas(self.0.tiles.iter().map(|tile| (tile.x, tile.y, tile_size(tile.layer))))
    }

    /// Draws the screenful whose top left is `corner`. No script is run: every group has its lowest state on.
    pub fn draw(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let states = options.states_over([1; 64]);
        for tile in self
            .0
            .tiles
            .iter()
            .filter(|tile| options.shows_layer(tile.layer) && tiles::is_shown(tile.group, tile.state, &states))
        {
            let (side, x, y) = (tile_size(tile.layer), i32::from(tile.x) - corner[0], i32::from(tile.y) - corner[1]);
            if !(-side..SCREEN.width.into()).contains(&x) || !(-side..SCREEN.height.into()).contains(&y) {
                continue;
            }
            // The mask bit must not be set on upload, or transparent texels would turn black.
            let texel = |n: i32| u32::from(self.0.texel(tile, (n % side) as u8, (n / side) as u8).0);
            out.gp0([0xE600_0000, 0xA000_0000, pair(PAGE_X, 0), pair(side, side)], 0);
            out.gp0((0..side * side).step_by(2).map(|n| texel(n) | texel(n + 1) << 16), 0);
            let (mode, command) = tile.blend.map_or((0, 0x6500_0000), |blend| (blend as u32, 0x6700_0000));
            out.gp0([PAGE | mode << 5, command, pair(x, y), 0, pair(side, side)], 0);
        }
    }
}
