//! A PC field's background. Its textures were never in a console's VRAM, so each tile is sent as direct colour and
//! drawn from there.

use std::cmp::Reverse;
use std::sync::Arc;

use psxscope_vram::words::*;

use super::field::{Field, Runner, state_groups};
use super::{Builder, SCREEN, Scene, SceneOptions, StateGroup};
use crate::formats::ff7::field::tiles::{self, tile_size};
use crate::formats::pc::field::{Background, Tile};
use crate::formats::{spec::Backdrop, uploads::Placement};
use crate::{Asset, Result};

/// The word for the 15-bit page at (512, 0), and that place.
const PAGE: u32 = 0x108;
const PAGE_X: i32 = 512;

#[derive(Clone, Debug)]
pub(super) struct PcField {
    background: Arc<Background>,
    source: Arc<str>,
    /// Its palettes are not the console's, so only its states are used.
    pub runner: Runner,
}

impl PcField {
    pub fn new(source: &Arc<str>, mut background: Background) -> Self {
        background.tiles.reverse();
        background.tiles.sort_by_key(|tile| Reverse([4095, tile.depth.min(4094), 4096, 0][tile.layer]));
        let runner = Runner::new(&background.file, background.script.clone(), &background.triggers, std::iter::empty());
        Self { background: Arc::new(background), source: source.clone(), runner }
    }

    pub fn state_groups(&self, options: &SceneOptions) -> Vec<StateGroup> {
        let tiles = self.background.tiles.iter().map(|tile| (tile.group, tile.state));
        state_groups(tiles, options.states_over(self.runner.states()))
    }

    pub fn frame(&self, options: &SceneOptions) -> Scene {
        let camera = options.camera.unwrap_or_default();
        let corner = [i32::from(camera.x) - 160, i32::from(camera.y) - 112];
        Builder::screenful(&self.source, 0, |out| self.draw(out, corner, options)).into()
    }

    pub fn canvas(&self) -> ([i32; 2], [i32; 2]) {
        tiles::canvas(self.background.tiles.iter().map(|tile| (tile.x, tile.y, tile.layer)))
    }

    /// Draws the screenful whose top left is `corner`.
    pub fn draw(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let states = options.states_over(self.runner.states());
        let shows = |tile: &&Tile| options.shows_layer(tile.layer) && tiles::is_shown(tile.group, tile.state, &states);
        for tile in self.background.tiles.iter().filter(shows) {
            let (side, x, y) = (tile_size(tile.layer), i32::from(tile.x) - corner[0], i32::from(tile.y) - corner[1]);
            if !(-side..SCREEN.width.into()).contains(&x) || !(-side..SCREEN.height.into()).contains(&y) {
                continue;
            }
            // The mask bit must not be set on upload, or transparent texels would turn black.
            let texel = |n: i32| u32::from(self.background.texel(tile, (n % side) as u8, (n / side) as u8).0);
            out.gp0([MASK_RULE, UPLOAD, pair(PAGE_X, 0), pair(side, side)], 0);
            out.gp0((0..side * side).step_by(2).map(|n| texel(n) | texel(n + 1) << 16), 0);
            let (mode, blended) = tile.blend.map_or((0, 0), |blend| (blend as u32, BLENDED));
            let sprite = RECTANGLE | TEXTURED | RAW | blended;
            out.gp0([DRAW_MODE | PAGE | mode << 5, sprite, pair(x, y), 0, pair(side, side)], 0);
        }
    }
}

impl Asset {
    /// The groups of a field's tiles as they are on entering it. This needs no other file.
    pub(crate) fn state_groups(&self) -> Result<Option<Vec<StateGroup>>> {
        let (alone, options) = (Placement { is_alone: true, ..Placement::default() }, SceneOptions::default());
        Ok(match self.spec()?.backdrop {
            Some(Backdrop::Field(load)) => {
                let field = self.read(|input| Ok(Field::new(input, load(input, alone, &mut Default::default())?)))?;
                Some(field.state_groups(&options))
            }
            Some(Backdrop::PcField(load)) => Some(PcField::new(self.source(), self.read(load)?).state_groups(&options)),
            _ => None,
        })
    }
}
