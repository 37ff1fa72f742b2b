//! A small world map: 64x64 cells, each textured by the terrain at its four corners.

use libm::{floorf, hypotf, sinf};

use crate::formats::{Block, halfwords, lzs, padded, signed, starts, texture_set, words};
use crate::paint::{clouds, hash, ramp, smooth, tiling_noise};

const CELLS: usize = 64;
const TEXELS: usize = 32;
/// Dark to light, from the deep sea up to snow.
const TERRAINS: [[u32; 2]; 7] = [
    [0x143C78, 0x2C64A8],
    [0x2884B8, 0x68C8D8],
    [0xC8AC70, 0xF0E0A8],
    [0x4C9440, 0x94C85C],
    [0x185030, 0x48903C],
    [0x585058, 0xA89C90],
    [0xB8C4E0, 0xFFFFFF],
];
/// One texture for each pair of neighbouring terrains and each choice of corners that have the higher.
const TEXTURES: usize = 16 * (TERRAINS.len() - 1);
const WAVE_FRAMES: usize = 8;

/// The terrain at every corner. Neighbours differ by one at most, so that each cell has only two.
fn terrain() -> Vec<usize> {
    const SIDE: usize = CELLS + 1;
    let height = |n: usize| {
        let (x, y) = ((n % SIDE) as f32, (n / SIDE) as f32);
        let land = clouds(x / 11.0 + 3.0, y / 11.0 + 5.0) + 0.42 * smooth(36.0, 4.0, hypotf(x - 32.0, y - 32.0)) - 0.2;
        [0.42, 0.5, 0.54, 0.63, 0.72, 0.8].into_iter().filter(|&level| land > level).count()
    };
    let lowest_nearby = |heights: &[usize], n: usize| {
        [0, SIDE, 2 * SIDE]
            .into_iter()
            .flat_map(|row| (0..3).map(move |k| n + row + k))
            .filter_map(|at| heights.get(at.checked_sub(SIDE + 1)?))
            .min()
            .copied()
    };
    let settle = |heights: Vec<usize>, _| {
        (0..SIDE * SIDE).map(|n| heights[n].min(lowest_nearby(&heights, n).unwrap_or(0) + 1)).collect()
    };
    (0..TERRAINS.len()).fold((0..SIDE * SIDE).map(height).collect(), settle)
}

/// Indices 0 to 7 are the lower terrain and 8 to 15 the higher. `phase` moves the waves.
fn texel(texture: usize, u: usize, v: usize, phase: f32) -> u16 {
    let (x, y) = (u as f32 / TEXELS as f32, v as f32 / TEXELS as f32);
    let corner = |n: usize| (texture >> n & 1) as f32;
    let edge = (corner(0) * (1.0 - x) + corner(1) * x) * (1.0 - y)
        + (corner(2) * (1.0 - x) + corner(3) * x) * y
        + 0.4 * tiling_noise(4.0 * x, 4.0 * y, 4.0)
        - 0.7;
    let kind = texture / 16 + usize::from(edge > 0.0);
    let grain = |cells: f32, shift: f32| tiling_noise(cells * (x + shift), cells * (y + shift), cells);
    let light = match kind {
        0 | 1 => {
            0.3 + 0.22 * sinf(std::f32::consts::TAU * (3.0 * y + grain(4.0, 0.0) + phase))
                + if edge < 0.0 { smooth(-0.16, 0.0, edge) * 0.6 } else { 0.0 }
        }
        4 | 5 => 0.5 + 1.5 * (grain(8.0, 0.04) - grain(8.0, 0.0)),
        _ => 0.15 + 0.5 * grain(8.0, 0.0) + 0.25 * hash(u as f32, v as f32),
    };
    8 * u16::from(edge > 0.0) + floorf(light * 8.0).clamp(0.0, 7.0) as u16
}

fn place(texture: usize) -> (u16, [usize; 2]) {
    (6 + texture as u16 / 64, [texture % 8 * TEXELS, texture % 64 / 8 * TEXELS])
}

fn texture_section() -> Vec<u8> {
    let table: Vec<u16> =
        (0..TEXTURES).flat_map(|texture| [0x7800 + (texture / 16) as u16, place(texture).0]).collect();
    let shades = |terrain: &[u32; 2]| (0..8).map(|n| ramp(terrain, n as f32 / 7.0).to_15_bits(0.5)).collect::<Vec<_>>();
    let colors: Vec<u16> = TERRAINS.windows(2).flat_map(|pair| pair.iter().flat_map(shades)).collect();
    let page = |number: usize, rows: usize| {
        let first = 64 * number;
        Block::of_texels([384 + first as u16, 0], [256, rows], 4, |u, v| {
            texel(first + v / TEXELS * 8 + u / TEXELS, u % TEXELS, v % TEXELS, 0.0)
        })
    };
    let blocks = [Block::of_colors([0, 480], colors.len(), colors), page(0, 256), page(1, 128)];
    [padded(halfwords(&table), 2048), blocks.iter().flat_map(Block::to_bytes).collect(), vec![0; 4]].concat()
}

/// Every texture that has water in it.
fn animation_section() -> Vec<u8> {
    let frames = |texture: usize| {
        let (page, [u, v]) = place(texture);
        let frame = move |n: usize| {
            Block::of_texels([64 * page + u as u16 / 4, v as u16], [TEXELS; 2], 4, |u, v| {
                texel(texture, u, v, n as f32 / WAVE_FRAMES as f32)
            })
        };
        (0..WAVE_FRAMES).flat_map(|n| [frame(n).to_bytes(), vec![0; 4]].concat()).collect::<Vec<u8>>()
    };
    let animations: Vec<Vec<u8>> = (0..32).map(frames).collect();
    let records = starts(&animations, 4 + 8 * animations.len())
        .into_iter()
        .flat_map(|at| [words(&[at]), halfwords(&[528]), vec![WAVE_FRAMES as u8, 10]].concat());
    [words(&[animations.len()]), records.collect(), animations.concat()].concat()
}

/// 8x8 cells of two triangles each.
fn mesh(terrain: &[usize], [left, top]: [usize; 2]) -> Vec<u8> {
    let level = |vertex: usize| terrain[(top + vertex / 9) * (CELLS + 1) + left + vertex % 9];
    let triangles = (0..64).flat_map(|cell| {
        let vertices = [0, 1, 9, 10].map(|corner| cell / 8 * 9 + cell % 8 + corner);
        let lower = vertices.map(level).into_iter().min().unwrap_or(0).min(TERRAINS.len() - 2);
        let texture = 16 * lower + (0..4).map(|n| usize::from(level(vertices[n]) > lower) << n).sum::<usize>();
        let [u, v] = place(texture).1;
        let uv = |n: usize| [(u + n % 2 * (TEXELS - 1)) as u8, (v + n / 2 * (TEXELS - 1)) as u8];
        [[0, 1, 2], [1, 3, 2]]
            .map(|corners| {
                [
                    &corners.map(|n| vertices[n] as u8)[..],
                    &[0],
                    corners.map(uv).as_flattened(),
                    &halfwords(&[texture as u16]),
                ]
                .concat()
            })
            .concat()
    });
    let vertices: Vec<i16> = (0..81)
        .flat_map(|n| [n as i16 % 9 * 1024, 300 * level(n).saturating_sub(1) as i16, n as i16 / 9 * 1024, 0])
        .collect();
    [halfwords(&[128, 81]), triangles.collect(), signed(&vertices), signed(&[0, -4096, 0, 0]).repeat(81)].concat()
}

/// The packed TXZ, and the MAP.
pub fn world(song: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut sections = vec![
        vec![0; 4],
        texture_set(&super::interface::pennant([768, 384], [320, 496])),
        texture_section(),
        animation_section(),
        vec![0; 4],
        song.into(),
    ];
    sections.resize(12, crate::music::songs::placeholder());
    let txz = [words(&[12]), words(&starts(&sections, 48)), sections.concat()].concat();

    let terrain = terrain();
    let block = |n: usize| {
        let packed = |m: usize| padded(lzs::pack(&mesh(&terrain, [n % 2 * 32 + m % 4 * 8, n / 2 * 32 + m / 4 * 8])), 4);
        let meshes: Vec<Vec<u8>> = (0..16).map(packed).collect();
        padded([words(&starts(&meshes, 64)), meshes.concat()].concat(), 0xB800)
    };
    (lzs::pack(&txz), (0..4).flat_map(block).collect())
}
