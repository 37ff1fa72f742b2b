//! The world map: its meshes, drawn from above.

use std::sync::Arc;

use psxscope_vram::words::*;

use super::{Builder, Camera, SCREEN, Scene, SceneOptions};
use crate::formats::ff7::world::terrain::{BLOCK_SIZE, MESH_SIZE, MESHES, TableEntry, Terrain};

/// World units to a pixel. Any finer, and a triangle could be taller than the GPU draws.
const SCALES: std::ops::RangeInclusive<u32> = 32..=4096;
const WIDEST_BY_DEFAULT: u32 = 4608;

#[derive(Clone, Debug)]
pub(super) struct WorldMap {
    source: Arc<str>,
    terrain: Arc<Terrain>,
}

impl WorldMap {
    pub fn new(source: &Arc<str>, terrain: Terrain) -> Self {
        Self { source: source.clone(), terrain: Arc::new(terrain) }
    }

    pub fn scale(&self, options: &SceneOptions) -> u32 {
        let fitting =
            (self.terrain.grid.columns as u32 * BLOCK_SIZE as u32).div_ceil(WIDEST_BY_DEFAULT).next_power_of_two();
        options.scale.unwrap_or(fitting).clamp(*SCALES.start(), *SCALES.end())
    }

    /// In pixels.
    pub fn size(&self, options: &SceneOptions) -> [i32; 2] {
        [self.terrain.grid.columns, self.terrain.grid.rows]
            .map(|blocks| blocks as i32 * BLOCK_SIZE / self.scale(options) as i32)
    }

    pub(super) fn camera_range(&self, options: &SceneOptions) -> [Camera; 2] {
        let [width, height] = self.size(options);
        let spare = |size: i32, shown: u16| ((size - i32::from(shown)).max(0) / 2).min(i16::MAX.into()) as i16;
        let (x, y) = (spare(width, SCREEN.width), spare(height, SCREEN.height));
        [Camera { x: -x, y: -y }, Camera { x, y }]
    }

    pub(super) fn frame(&self, options: &SceneOptions) -> Scene {
        let ([width, height], camera) = (self.size(options), options.camera.unwrap_or_default());
        let left = (width - i32::from(SCREEN.width)) / 2 + i32::from(camera.x);
        let top = (height - i32::from(SCREEN.height)) / 2 + i32::from(camera.y);
        Builder::screenful(&self.source, 0, |out| self.draw(out, [left, top], options)).into()
    }

    /// Draws the screenful whose top left pixel is `corner`. The game lights these triangles; here they are raw.
    pub fn draw(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let (scale, Terrain { grid, table, meshes }) = (self.scale(options) as i32, &*self.terrain);
        let (first, last) =
            (|from: i32| (from * scale).div_euclid(MESH_SIZE).max(0), |to: i32| to * scale / MESH_SIZE + 1);
        let visible =
            |from, pixels: u16, blocks: usize| first(from)..last(from + i32::from(pixels)).min(4 * blocks as i32);
        for row in visible(corner[1], SCREEN.height, grid.rows) {
            for column in visible(corner[0], SCREEN.width, grid.columns) {
                let block = grid.block_at((row / 4) as usize * grid.columns + (column / 4) as usize, options.progress);
                let place = block * MESHES + (row % 4 * 4 + column % 4) as usize;
                let Some(mesh) = meshes.get(place) else { continue };
                let pixel = |mesh: i32, within: i16, axis: usize| {
                    (mesh * MESH_SIZE + i32::from(within) + scale / 2) / scale - corner[axis]
                };
                for triangle in &mesh.triangles {
                    let TableEntry { clut, page } = table[triangle.texture];
                    let [a, b, c] = triangle.corners.map(|[x, _, z]| pair(pixel(column, x, 0), pixel(row, z, 1)));
                    let [u, v, w] = triangle.uvs;
                    let corners = [a, texel_word(u, clut.0), b, texel_word(v, page.0), c, texel_word(w, 0)];
                    out.gp0([POLYGON | TEXTURED | RAW | NEUTRAL].into_iter().chain(corners), mesh.offset);
                }
            }
        }
    }
}
