//! Choices about what is loaded and drawn.

use crate::Asset;

/// The middle of the screen: in a field's tile coordinates, or in pixels from the middle of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Camera {
    /// Rightwards.
    pub x: i16,
    /// Downwards.
    pub y: i16,
}

impl Camera {
    /// The corners of the box that keeps the screen on a canvas with this corner and size.
    pub(super) fn range_over(([left, top], [width, height]): ([i32; 2], [i32; 2])) -> [Self; 2] {
        let axis =
            |from: i32, size: i32, half: i32| [half.min(size / 2), (size - half).max(size / 2)].map(|at| at + from);
        let ([x, far_x], [y, far_y]) = (axis(left, width, 160), axis(top, height, 112));
        [(x, y), (far_x, far_y)].map(|(x, y): (i32, i32)| Self { x: x as i16, y: y as i16 })
    }
}

/// Each option applies only to the kinds of asset that it makes sense for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SceneOptions {
    /// A field's frame, from 1; the vblank of a world file's animation; the vsync that a dump stops after.
    pub frame: Option<u32>,
    /// The default for a field is (0, 0), or as near as its camera range allows.
    pub camera: Option<Camera>,
    /// The layers of a field to draw, from 1. Empty is all of them.
    pub layers: Vec<u8>,
    /// Groups of a field's tiles, and the state masks that replace the ones its script gives them.
    pub states: Vec<(u8, u8)>,
    /// Place a battle model as the game does in this slot, 0 to 2.
    pub slot: Option<u8>,
    /// Also load what the game has in VRAM with it: the font, window art, model textures, faces, WM.PRE.
    pub whole: bool,
    /// World units to a pixel of a map, 32 to 4096.
    pub scale: Option<u32>,
    /// How far the story has changed the overworld, 0 to 4.
    pub progress: u8,
    /// The TXZ to draw a map with, in place of the one that the game uses.
    pub textures: Option<Asset>,
    /// Work harder for [`Scene::readings`](super::Scene::readings): read a TXZ's map to learn its palettes.
    pub find_palettes: bool,
    /// Load it however much it draws, which for a damaged file can take hours.
    pub no_work_limit: bool,
}

impl SceneOptions {
    /// `layer` counts from 0.
    pub(crate) fn shows_layer(&self, layer: usize) -> bool {
        self.layers.is_empty() || self.layers.contains(&(layer as u8 + 1))
    }

    /// The state byte of every group, with these options' replacements.
    pub(crate) fn states_over(&self, mut states: [u8; 64]) -> [u8; 64] {
        self.states.iter().for_each(|&(group, mask)| states[usize::from(group % 64)] = mask);
        states
    }
}
