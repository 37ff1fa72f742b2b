//! The smaller pictures: the font and window art, faces, a model's texture, and a TIM of each depth.

use font8x8::legacy::BASIC_LEGACY;
use libm::{atan2f, cosf, floorf, hypotf, sinf, sqrtf};

use crate::formats::{Block, gzip, halfwords, lzs, texture_set, tim, words};
use crate::paint::{Image, NOTHING, Quantised, Rgb, clouds, hex, level, palette, ramp, smooth};

const GEM_COLORS: [[u32; 3]; 4] = [
    [0x400818, 0xE03050, 0xFFE0E0],
    [0x083018, 0x30C068, 0xE0FFE8],
    [0x081848, 0x3878F0, 0xE0F0FF],
    [0x482808, 0xF0B030, 0xFFFFE0],
];

/// A cut stone, `radius` across from its centre.
fn gem(x: f32, y: f32, radius: f32) -> u16 {
    let angle = floorf(atan2f(y, x) / std::f32::consts::FRAC_PI_4 + 0.5) * std::f32::consts::FRAC_PI_4;
    match (x * cosf(angle) + y * sinf(angle)) / radius {
        1.0.. => 0,
        0.55.. => (7.5 - 6.0 * sinf(angle + 0.8)) as u16,
        _ => (10.0 - 5.0 * (x + y) / radius).min(15.0) as u16,
    }
}

fn gem_palettes(at: [u16; 2]) -> Block {
    Block::of_colors(at, 16, GEM_COLORS.iter().flat_map(|stops| palette(stops, false)).collect())
}

fn planet(x: f32, y: f32) -> Rgb {
    let (x, y) = (x / 64.0 - 1.0, y / 64.0 - 1.0);
    let (along, across) = (0.94 * x - 0.34 * y, 0.34 * x + 0.94 * y);
    let (ring, radius) = (hypotf(along, 3.6 * across), hypotf(x, y) / 0.56);
    if (0.7..0.98).contains(&ring) && (across > 0.0 || radius > 1.0) {
        ramp(&[0x806858, 0xF0D8B0], clouds(ring * 14.0, 0.0) * 1.3)
    } else if radius < 1.0 {
        ramp(&[0x903828, 0xE89858, 0xFFF0C8], 1.5 * clouds(along * 1.5, across * 9.0) - 0.25)
            * (0.2 + 0.9 * smooth(-0.2, 1.2, 0.7 * sqrtf(1.0 - radius * radius) - x - y))
    } else {
        NOTHING
    }
}

fn aurora(x: f32, y: f32) -> Rgb {
    let hem = 62.0 + 16.0 * sinf(x / 23.0) + 14.0 * clouds(x / 30.0, 1.0);
    let curtain = smooth(hem + 5.0, hem, y) * smooth(hem - 70.0, hem, y) * (0.35 + clouds(x / 5.0, y / 90.0));
    let sky =
        ramp(&[0x080C28, 0x183858], y / 128.0) + ramp(&[0x40FFA0, 0x4080FF, 0xC040E0], (hem - y) / 55.0) * curtain;
    sky.mix(hex(0x060A14), y - 128.0 + 34.0 * clouds(x / 26.0, 4.0))
}

/// Smooth enough that 15 bits would show bands.
fn color_wheel(x: f32, y: f32) -> Rgb {
    let (angle, radius) = (atan2f(y - 48.0, x - 48.0), hypotf(x - 48.0, y - 48.0) / 46.0);
    let hue = Rgb([0.0, 2.094, 4.189].map(|turn| 0.5 + 0.5 * cosf(angle - turn)));
    hex(0xFFFFFF).mix(hue, radius).mix(hex(0x181C28), (radius - 1.0) * 46.0)
}

pub fn tims() -> [(&'static str, Vec<u8>); 4] {
    let gem = Block::of_texels([384, 256], [64; 2], 4, |u, v| gem(u as f32 - 31.5, v as f32 - 31.5, 28.0));
    let Quantised { palette, indices } = Image::paint(128, 128, planet).quantise(256);
    let planet = Block::of_texels([448, 256], [128; 2], 8, |u, v| indices[128 * v + u]);
    let aurora = Image::paint(128, 128, aurora);
    let wheel_byte = |u: usize, v: usize| (255.0 * color_wheel((u / 3) as f32, v as f32).0[u % 3]) as u16;
    [
        ("MENU/GEM4.TIM", tim(0, Some(&gem_palettes([272, 480])), &gem)),
        ("MENU/PLANET8.TIM", tim(1, Some(&Block::of_colors([0, 500], 256, palette)), &planet)),
        ("MENU/AURORA16.TIM", tim(2, None, &Block::of_texels([384, 384], [128; 2], 16, |u, v| aurora.color(u, v)))),
        ("MENU/WHEEL24.TIM", tim(3, None, &Block::of_texels([576, 400], [3 * 96, 96], 8, wheel_byte))),
    ]
}

/// Window art, the font, and the glyph widths, each gzipped.
pub fn window_bin() -> Vec<u8> {
    let art = Block::of_texels([960, 256], [256, 128], 4, |u, v| {
        let (x, y) = (u as f32, v as f32);
        match (x - 127.5).abs().max((y - 31.5).abs() + 96.0) {
            _ if v >= 64 => gem(x % 64.0 - 31.5, y - 95.5, 12.0 + 5.0 * floorf(x / 64.0)),
            126.0.. => 0,
            123.0.. => 15,
            _ => level(0.6 - (x + 2.0 * y) / 800.0, x, y),
        }
    });
    let is_ink = |u: usize, v: usize| {
        let (code, column, row) = (32 + v / 12 * 21 + u / 12, (u % 12).wrapping_sub(2), (v % 12).wrapping_sub(2));
        u < 252 && column < 8 && row < 8 && BASIC_LEGACY.get(code).is_some_and(|glyph| glyph[row] >> column & 1 != 0)
    };
    let font = Block::of_texels([896, 256], [256, 60], 4, |u, v| {
        if is_ink(u, v) { 15 } else { u16::from(is_ink(u.max(1) - 1, v.max(1) - 1)) }
    });
    let inks = Block::of_colors(
        [256, 496],
        16,
        [0xFFFFFF, 0xFFD860, 0x70E0FF, 0x909090].into_iter().flat_map(|ink| palette(&[0x202030, ink], false)).collect(),
    );
    let mut frames = gem_palettes([256, 480]);
    frames.data.rotate_left(32);
    let members =
        [(0, tim(0, Some(&frames), &art)), (0, tim(0, Some(&inks), &font)), (1, vec![8; 1302])].map(|(kind, bytes)| {
            let packed = gzip(&bytes);
            [halfwords(&[packed.len() as u16, bytes.len() as u16, kind]), packed].concat()
        });
    [members.concat(), vec![0; 2]].concat()
}

/// FIELD.TDB: every image is an eye but the last, which is blank, and each face has its own iris.
pub fn faces() -> Vec<u8> {
    let eye = Block::of_texels([0, 0], [32; 2], 4, |u, v| {
        let (x, y) = (u as f32 - 15.5, v as f32 - 15.5);
        match (hypotf(x, y), hypotf(x / 15.0, y / 11.0)) {
            (_, 1.0..) => 0,
            (..3.5, _) | (_, 0.86..) => 1,
            (..8.5, _) => (8.0 + y / 2.0) as u16,
            _ => 15,
        }
    });
    let images = [halfwords(&eye.data).repeat(126), vec![0; 512]].concat();
    let palettes: Vec<u16> = (0..34).flat_map(|face| palette(&GEM_COLORS[(face + 1) % 4], false)).collect();
    let size = 16 + images.len() + 2 * palettes.len();
    lzs::pack(
        &[words(&[size]), halfwords(&[127, 34]), words(&[16, 16 + images.len()]), images, halfwords(&palettes)]
            .concat(),
    )
}

/// An image and its palette.
pub fn pennant(at: [u16; 2], palette_at: [u16; 2]) -> [Block; 2] {
    let image = Block::of_texels(at, [128, 48], 4, |u, v| {
        let (x, y) = (u as f32, v as f32 - 24.0 - 4.0 * sinf(u as f32 / 11.0));
        if y.abs() < 19.0 - x / 7.0 { gem(x - 26.0, y, 11.0).max((6.0 + 3.0 * cosf(x / 11.0)) as u16) } else { 0 }
    });
    [image, Block::of_colors(palette_at, 16, palette(&GEM_COLORS[0], false))]
}

/// A BSX with no models, only a texture section.
pub fn model_textures() -> Vec<u8> {
    let set = texture_set(&pennant([576, 256], [0, 495]));
    lzs::pack(&[words(&[24 + set.len(), 8, 0, 0, 16, 0]), set].concat())
}
