//! A field: its uploads, its moving state, and the frames that the game draws of it.

mod draw;
mod palette;
mod runner;
mod scroll;
mod uploads;
mod variables;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::runner::Runner;
use self::scroll::Scrolling;
pub(super) use self::uploads::{add_common, upload_faces, upload_mim};
use super::{Builder, Camera, Scene, SceneOptions};
use crate::formats::field::dat::{Dat, Section};
use crate::formats::field::mim::Mim;
use crate::formats::field::script::Script;
use crate::formats::field::tiles::{self, Layers, Tile, tile_size};
use crate::formats::field::triggers::Triggers;
use crate::{Asset, Result};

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
pub(crate) struct Field {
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
    /// The field after its init scripts and triggers, and what the game uploads on entering it.
    pub(super) fn load(asset: &Asset, options: &SceneOptions) -> Result<(Self, Scene)> {
        let dat = asset.parse(|bytes, _| Dat::parse(bytes))?;
        let layers = asset.attribute(|_| tiles::parse(dat.section(Section::Tiles)))?;
        // The picture does not depend on these two, so it is still shown if they are damaged.
        let script =
            asset.attribute(|_| Script::parse(dat.section(Section::Script))).map_err(|error| asset.warn(error));
        let triggers =
            asset.attribute(|_| Triggers::parse(dat.section(Section::Triggers))).map_err(|error| asset.warn(error));
        let (script, triggers) = (script.unwrap_or_default(), triggers.unwrap_or_default());

        let mim = asset.companion("MIM")?;
        let mut out = Builder::new(asset.shared_path());
        add_common(&mut out, asset, options);
        upload_mim(&mut out, &mim)?;
        if options.whole {
            uploads::add_models(&mut out, asset, &dat);
        }
        out.set_source(asset.shared_path());
        uploads::note_tiles(&mut out, &layers);

        let palettes = mim.parse(|bytes, _| Mim::parse(bytes))?.palettes;
        let mut runner = Runner::new(asset.shared_bytes()?, script, palettes.halfwords());
        for trigger in &triggers.states {
            runner.background.set_bit(trigger.group, trigger.bit, trigger.behaviour % 2 == 1);
        }
        let scrolling = [0, 1].map(|n| Scrolling::new(triggers.scroll[n], &layers[2 + n]));
        let tile_map_offset = dat.section(Section::Tiles).offset();
        Ok((
            Self {
                source: asset.shared_path(),
                layers: Arc::new(layers),
                tile_map_offset,
                triggers,
                runner,
                scrolling,
            },
            out.into(),
        ))
    }

    pub(super) fn advance(&mut self, options: &SceneOptions) {
        let camera = self.camera(options);
        self.scrolling
            .iter_mut()
            .zip(self.runner.background.speeds)
            .for_each(|(layer, speed)| layer.step(speed, camera));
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

    pub(super) fn camera_range(&self) -> [Camera; 2] {
        let ([left, top], [width, height]) = self.canvas();
        let axis = |start: i32, size: i32, half: i32| {
            [half.min(size / 2), (size - half).max(size / 2)].map(|at| (start + at) as i16)
        };
        let ([x, far_x], [y, far_y]) = (axis(left, width, 160), axis(top, height, 112));
        [Camera { x, y }, Camera { x: far_x, y: far_y }]
    }

    /// The corner and size of the whole picture.
    pub fn canvas(&self) -> ([i32; 2], [i32; 2]) {
        tiles::canvas(self.tiles().map(|(layer, tile)| (tile.x, tile.y, tile_size(layer))))
    }

    fn tiles(&self) -> impl Iterator<Item = (usize, &Tile)> {
        let layers = self.layers.iter().enumerate();
        layers.flat_map(|(layer, strips)| {
            strips.iter().flat_map(move |strip| strip.tiles.iter().map(move |tile| (layer, tile)))
        })
    }

    pub(super) fn tile_counts(&self) -> [usize; 4] {
        self.layers.each_ref().map(|strips| strips.iter().map(|strip| strip.tiles.len()).sum())
    }

    pub(super) fn state_groups(&self, options: &SceneOptions) -> Vec<StateGroup> {
        let mut used = BTreeMap::<u8, u8>::new();
        self.tiles()
            .filter(|(_, tile)| tile.group != 0)
            .for_each(|(_, tile)| *used.entry(tile.group).or_default() |= tile.state);
        let states = options.states_over(self.runner.background.states);
        used.into_iter().map(|(group, used)| StateGroup { group, used, state: states[usize::from(group)] }).collect()
    }
}
