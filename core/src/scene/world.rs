//! The world map: its textures, and its meshes drawn from above.

use std::collections::HashSet;
use std::sync::Arc;

use super::builder::{SCREEN, pair, screen_area, texel_word};
use super::{Builder, Camera, Role, Scene, SceneOptions, field, load};
use crate::formats::block::Block;
use crate::formats::reader::Reader;
use crate::formats::world::map::{self, BLOCK_SIZE, Grid, MESH_SIZE, MESHES, Triangle};
use crate::formats::world::txz::{Animation, TXZ_SECTIONS, TableEntry, Txz};
use crate::{Asset, Result, limits};

/// World units to a pixel. Any finer, and a triangle could be taller than the GPU draws.
const SCALES: std::ops::RangeInclusive<u32> = 32..=4096;
const WIDEST_BY_DEFAULT: u32 = 4608;

/// The digit in a TXZ's name is not the digit in a MAP's. Every other TXZ is for the overworld.
const SPECIAL_TEXTURES: [(&str, &str); 2] = [("WM2", "WMB"), ("WM3", "WMC")];

fn special_map(txz: &Asset) -> Option<&'static str> {
    SPECIAL_TEXTURES.iter().find(|(_, name)| txz.stem().eq_ignore_ascii_case(name)).map(|(map, _)| *map)
}

/// The game ignores section 3 of the underwater and snowfield files.
pub(crate) fn animations(txz: &Asset) -> Result<Vec<Animation<'_>>> {
    match special_map(txz) {
        Some(_) => Ok(Vec::new()),
        None => txz.parse(|bytes, _| Txz::parse(bytes, TXZ_SECTIONS)?.animations()),
    }
}

pub(super) fn has_animations(txz: &Asset) -> bool {
    animations(txz).map_err(|error| txz.warn(error)).is_ok_and(|found| !found.is_empty())
}

pub(super) fn upload_terrain(out: &mut Builder, blocks: &[Block<'_>]) {
    blocks.iter().for_each(|block| out.upload(block, if block.y >= 480 { Role::Clut } else { Role::Image }));
}

pub(super) fn upload_txz(out: &mut Builder, asset: &Asset, options: &SceneOptions) -> Result<()> {
    field::add_common(out, asset, options);
    if asset.stem().len() == 4 && asset.stem().ends_with(['S', 's']) {
        match asset.sibling("WM.PRE").filter(|_| options.whole) {
            Some(preloaded) => _ = load::add(out, &preloaded, options)?,
            None => {
                asset.warn(asset.error("an S file leaves out what WM.PRE holds, so that should be loaded before it"))
            }
        }
    }
    let txz = asset.parse(|bytes, _| Txz::parse(bytes, TXZ_SECTIONS))?;
    out.set_source(asset.shared_path());
    upload_terrain(out, &asset.attribute(|_| txz.terrain())?);
    out.upload_texture_set(&asset.attribute(|_| txz.model_textures())?);

    let map_name = format!("{}.MAP", special_map(asset).unwrap_or("WM0"));
    let map = options.find_palettes.then(|| asset.sibling(&map_name)).flatten();
    if let Some(Ok(map)) = map.map(|map| WorldMap::open(&map, asset.clone())) {
        map.note_readings(out);
    }
    Ok(())
}

#[derive(Debug)]
struct Mesh {
    offset: usize,
    /// Lowest first, so that the highest surface ends on top.
    triangles: Vec<Triangle>,
}

#[derive(Clone, Debug)]
pub(crate) struct WorldMap {
    source: Arc<str>,
    pub textures: Asset,
    grid: Grid,
    table: Arc<[TableEntry]>,
    meshes: Arc<[Mesh]>,
}

impl WorldMap {
    pub(super) fn load(asset: &Asset, options: &SceneOptions) -> Result<(Self, Scene)> {
        let special = SPECIAL_TEXTURES.iter().find(|(map, _)| asset.stem().eq_ignore_ascii_case(map));
        let name = format!("{}.TXZ", special.map_or("WM0", |(_, txz)| txz));
        let textures = options.textures.clone().or_else(|| asset.sibling(&name)).ok_or_else(|| {
            asset
                .error(format!("it needs {name}, which is not beside it"))
                .with_advice("Copy it from the disc, or name a TXZ with --textures")
        })?;
        let map = Self::open(asset, textures)?;
        let mut out = Builder::new(asset.shared_path());
        upload_txz(&mut out, &map.textures, &SceneOptions { find_palettes: false, ..options.clone() })?;
        if options.find_palettes {
            map.note_readings(&mut out);
        }
        Ok((map, out.into()))
    }

    /// A damaged mesh leaves a hole and a warning.
    fn open(asset: &Asset, textures: Asset) -> Result<Self> {
        let table = textures.parse(|bytes, _| Txz::parse(bytes, TXZ_SECTIONS)?.table())?;
        let grid = asset.parse(|bytes, _| Grid::parse(bytes))?;
        let meshes = asset.parse(|bytes, warnings| {
            let (mut meshes, mut total) = (Vec::new(), 0);
            for n in 0..grid.blocks * MESHES {
                let start = n / MESHES * map::BLOCK_BYTES;
                let stream = map::mesh_stream(Reader::within(bytes, start..start + map::BLOCK_BYTES), n % MESHES)?;
                let mut triangles =
                    map::triangles(stream, warnings).map_err(|fault| warnings.push(fault)).unwrap_or_default();
                triangles.sort_by_key(|triangle| {
                    triangle.corners.iter().map(|&[_, height, _]| i32::from(height)).sum::<i32>()
                });
                total = limits::STEPS.check(total + triangles.len(), stream.offset())?;
                meshes.push(Mesh { offset: stream.offset(), triangles });
            }
            Ok(meshes)
        })?;
        Ok(Self { source: asset.shared_path(), textures, grid, table: table.into(), meshes: meshes.into() })
    }

    fn note_readings(&self, out: &mut Builder) {
        out.set_source(self.source.clone());
        let mut seen = HashSet::new();
        for mesh in self.meshes.iter() {
            for triangle in mesh
                .triangles
                .iter()
                .filter(|triangle| seen.insert((triangle.texture, triangle.uvs.map(|uv| (uv.u, uv.v)))))
            {
                let TableEntry { clut, page } = self.table[triangle.texture];
                out.read_texels(page, clut, &triangle.uvs, mesh.offset);
            }
        }
    }

    pub fn scale(&self, options: &SceneOptions) -> u32 {
        let fitting = (self.grid.columns as u32 * BLOCK_SIZE as u32).div_ceil(WIDEST_BY_DEFAULT).next_power_of_two();
        options.scale.unwrap_or(fitting).clamp(*SCALES.start(), *SCALES.end())
    }

    /// In pixels.
    pub fn size(&self, options: &SceneOptions) -> [i32; 2] {
        [self.grid.columns, self.grid.rows].map(|blocks| blocks as i32 * BLOCK_SIZE / self.scale(options) as i32)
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
        let mut out = Builder::new(self.source.clone());
        out.begin_frame(0);
        out.gp0(screen_area(0, SCREEN.corner.y().into()).into_iter().chain([0xE200_0000, 0xE600_0000]), 0);
        self.draw(&mut out, [left, (height - i32::from(SCREEN.height)) / 2 + i32::from(camera.y)], options);
        out.end_frame(0);
        out.into()
    }

    /// Draws the screenful whose top left pixel is `corner`. The game lights these triangles; here they are raw.
    pub fn draw(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let scale = self.scale(options) as i32;
        let visible = |from: i32, pixels: u16, blocks: usize| {
            (from * scale).div_euclid(MESH_SIZE).max(0)
                ..((from + i32::from(pixels)) * scale / MESH_SIZE + 1).min(4 * blocks as i32)
        };
        for row in visible(corner[1], SCREEN.height, self.grid.rows) {
            for column in visible(corner[0], SCREEN.width, self.grid.columns) {
                let block = self
                    .grid
                    .block_at((row / 4) as usize * self.grid.columns + (column / 4) as usize, options.progress);
                let Some(mesh) = self.meshes.get(block * MESHES + (row % 4 * 4 + column % 4) as usize) else {
                    continue;
                };
                let pixel = |mesh: i32, within: i16, axis: usize| {
                    (mesh * MESH_SIZE + i32::from(within) + scale / 2) / scale - corner[axis]
                };
                for triangle in &mesh.triangles {
                    let TableEntry { clut, page } = self.table[triangle.texture];
                    let [a, b, c] = triangle.corners.map(|[x, _, z]| pair(pixel(column, x, 0), pixel(row, z, 1)));
                    let [u, v, w] = triangle.uvs;
                    out.gp0(
                        [0x2580_8080, a, texel_word(u, clut.0), b, texel_word(v, page.0), c, texel_word(w, 0)],
                        mesh.offset,
                    );
                }
            }
        }
    }
}
