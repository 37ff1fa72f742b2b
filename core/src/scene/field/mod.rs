//! A field: its moving state, and the frames that the game draws of it.

mod draw;
mod entity;
mod palette;
mod runner;
mod scroll;
mod variables;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) use self::runner::Runner;
use self::scroll::Scrolling;
use super::{Camera, SceneOptions};
use crate::formats::Input;
use crate::formats::ff7::field::tiles::{self, Layers};
use crate::formats::ff7::field::{dat, triggers::Triggers};

/// A set of tiles that a script switches together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateGroup {
    /// 1 to 63.
    pub group: u8,
    /// The bits that its tiles answer to.
    pub used: u8,
    /// The bits that are on now.
    pub state: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    source: Arc<str>,
    layers: Arc<Layers>,
    /// Where the tile map starts, which commands that belong to no tile give as their origin.
    tile_map_offset: usize,
    triggers: Triggers,
    runner: Runner,
    /// Layers 3 and 4, as of the frame before this one.
    scrolling: [Scrolling; 2],
}

impl Field {
    /// The field after its init scripts and triggers.
    pub(super) fn new(input: &Input, field: dat::Field) -> Self {
        let dat::Field { layers, tile_map_offset, script, triggers, palettes } = field;
        let runner = Runner::new(&input.bytes, script, &triggers, palettes.into_iter());
        let scrolling = [0, 1].map(|n| Scrolling::new(triggers.scroll[n], &layers[2 + n]));
        let source = input.file.source().clone();
        Self { source, layers: Arc::new(layers), tile_map_offset, triggers, runner, scrolling }
    }

    pub(super) fn advance(&mut self, options: &SceneOptions) {
        let camera = self.camera(options);
        let layers = self.scrolling.iter_mut().zip(self.runner.background.speeds);
        layers.for_each(|(layer, speed)| layer.step(speed, camera));
        self.runner.run_frame();
    }

    pub(super) fn can_move(&self) -> bool {
        self.runner.is_busy() || self.runner.background.speeds != [[0; 2]; 2]
    }

    /// The player's camera stays half a screen inside the range.
    pub(super) fn camera(&self, options: &SceneOptions) -> Camera {
        let [left, top, right, bottom] = self.triggers.camera_range.map(i32::from);
        let nearest = |low: i32, high: i32| if low <= high { 0.clamp(low, high) as i16 } else { 0 };
        options.camera.unwrap_or(Camera { x: nearest(left + 160, right - 160), y: nearest(top + 120, bottom - 120) })
    }

    /// The corner and size of the whole picture.
    pub fn canvas(&self) -> ([i32; 2], [i32; 2]) {
        tiles::canvas(tiles::all(&self.layers).map(|(layer, _, tile)| (tile.x, tile.y, layer)))
    }

    pub(super) fn tile_counts(&self) -> [usize; 4] {
        self.layers.each_ref().map(|strips| strips.iter().map(|strip| strip.tiles.len()).sum())
    }

    pub(super) fn state_groups(&self, options: &SceneOptions) -> Vec<StateGroup> {
        let tiles = tiles::all(&self.layers).map(|(.., tile)| (tile.group, tile.state));
        state_groups(tiles, options.states_over(self.runner.states()))
    }
}

/// From each tile's group and mask.
pub(super) fn state_groups(tiles: impl Iterator<Item = (u8, u8)>, states: [u8; 64]) -> Vec<StateGroup> {
    let mut used = BTreeMap::<u8, u8>::new();
    tiles.filter(|&(group, _)| group != 0).for_each(|(group, mask)| *used.entry(group).or_default() |= mask);
    used.into_iter().map(|(group, used)| StateGroup { group, used, state: states[usize::from(group)] }).collect()
}
