//! A PC field's background. Its textures were never in a console's VRAM, so each tile is sent as direct colour and
//! drawn from there.

use std::cmp::Reverse;
use std::sync::Arc;

use psxscope_vram::words::*;

use super::{Builder, SCREEN, Scene, SceneOptions};
use crate::formats::ff7::field::tiles::{self, tile_size};
use crate::formats::pc::field::{Background, Tile};

/// The word for the 15-bit page at (512, 0), and that place.
const PAGE: u32 = 0x108;
const PAGE_X: i32 = 512;

#[derive(Clone, Debug)]
pub(super) struct PcField(Arc<Background>, Arc<str>);

impl PcField {
    pub fn new(source: &Arc<str>, mut background: Background) -> Self {
        background.tiles.reverse();
        background.tiles.sort_by_key(|tile| Reverse([4095, tile.depth.min(4094), 4096, 0][tile.layer]));
        Self(Arc::new(background), source.clone())
    }

    pub fn frame(&self, options: &SceneOptions) -> Scene {
        let camera = options.camera.unwrap_or_default();
        let corner = [i32::from(camera.x) - 160, i32::from(camera.y) - 112];
        Builder::screenful(&self.1, 0, |out| self.draw(out, corner, options)).into()
    }

    pub fn canvas(&self) -> ([i32; 2], [i32; 2]) {
        tiles::canvas(self.0.tiles.iter().map(|tile| (tile.x, tile.y, tile.layer)))
    }

    /// Draws the screenful whose top left is `corner`. No script is run: every group has its lowest state on.
    pub fn draw(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let states = options.states_over([1; 64]);
        let shows = |tile: &&Tile| options.shows_layer(tile.layer) && tiles::is_shown(tile.group, tile.state, &states);
        for tile in self.0.tiles.iter().filter(shows) {
            let (side, x, y) = (tile_size(tile.layer), i32::from(tile.x) - corner[0], i32::from(tile.y) - corner[1]);
            if !(-side..SCREEN.width.into()).contains(&x) || !(-side..SCREEN.height.into()).contains(&y) {
                continue;
            }
            // The mask bit must not be set on upload, or transparent texels would turn black.
            let texel = |n: i32| u32::from(self.0.texel(tile, (n % side) as u8, (n / side) as u8).0);
            out.gp0([MASK_RULE, UPLOAD, pair(PAGE_X, 0), pair(side, side)], 0);
            out.gp0((0..side * side).step_by(2).map(|n| texel(n) | texel(n + 1) << 16), 0);
            let (mode, blended) = tile.blend.map_or((0, 0), |blend| (blend as u32, BLENDED));
            let sprite = RECTANGLE | TEXTURED | RAW | blended;
            out.gp0([DRAW_MODE | PAGE | mode << 5, sprite, pair(x, y), 0, pair(side, side)], 0);
        }
    }
}
