//! How layers 3 and 4 drift, follow the camera, and wrap.

use crate::formats::{ff7::field::tiles::Strip, ff7::field::triggers::Scroll};
use crate::scene::Camera;

/// How far before and after the scroll position a tile may lie without being wrapped, in x and in y.
const WINDOW: [(i32, i32); 2] = [(192, 160), (144, 112)];

#[derive(Clone, Debug)]
pub(super) struct Scrolling {
    axes: [Scroll; 2],
    /// The layer's own camera.
    pub centre: [i32; 2],
    /// Each tile, in file order. A tile that wraps keeps its new place: tiles are moved, never repeated.
    pub positions: Vec<[i16; 2]>,
}

impl Scrolling {
    pub fn new(axes: [Scroll; 2], strips: &[Strip]) -> Self {
        let positions = strips.iter().flat_map(|strip| &strip.tiles).map(|tile| [tile.x, tile.y]).collect();
        Self { axes, centre: [0; 2], positions }
    }

    /// One frame. `speed` is in sixteenths of a pixel. A wrap size of 0 would trap the game; here it does not wrap.
    pub fn step(&mut self, speed: [i16; 2], camera: Camera) {
        for (n, (axis, camera)) in self.axes.iter_mut().zip([camera.x, camera.y]).enumerate() {
            let wrap = |value: i32, size: i32| value.checked_rem(size).unwrap_or(value);
            axis.position = wrap(i32::from(axis.position) + i32::from(speed[n]), 16 * i32::from(axis.wrap)) as i16;
            let followed = (i32::from(camera) * i32::from(axis.parallax)) >> 8;
            self.centre[n] = wrap(i32::from(axis.position >> 4) + followed, axis.wrap.into());
            let centre = self.centre[n];
            for at in self.positions.iter_mut().map(|position| &mut position[n]).filter(|at| !is_near(**at, centre, n))
            {
                *at = if i32::from(*at) < centre { at.wrapping_add(axis.wrap) } else { at.wrapping_sub(axis.wrap) };
            }
        }
    }
}

pub(super) fn is_near(at: i16, centre: i32, axis: usize) -> bool {
    let (before, after) = WINDOW[axis];
    (centre - before + 1..centre + after).contains(&at.into())
}
