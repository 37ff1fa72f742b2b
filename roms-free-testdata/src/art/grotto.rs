//! The Grotto: a waterfall and crystals in a cave that opens on the night sky.

use libm::{cosf, hypotf, sinf};

use super::script;
use crate::formats::field::{Effect, Field};
use crate::paint::{Image, NOTHING, Rgb, clouds, glow, hash, hex, level, noise, palette, ramp, rotations, smooth};

const POOL: f32 = 190.0;
const FALL_X: f32 = 262.0;
const FALL_TOP: f32 = 92.0;
const MOON: [f32; 2] = [226.0, 50.0];
/// Each cluster's foot, size and colour.
const CLUSTERS: [([f32; 2], f32, u32); 5] = [
    ([142.0, 196.0], 1.25, 0x50E0FF),
    ([372.0, 198.0], 1.45, 0xD078FF),
    ([326.0, 191.0], 0.55, 0x50E0FF),
    ([52.0, 200.0], 0.8, 0xD078FF),
    ([462.0, 194.0], 0.9, 0x60FFC0),
];

/// Below 1 inside the opening.
fn opening(x: f32, y: f32) -> f32 {
    hypotf((x - 256.0) / 84.0, (y - 58.0) / 38.0) + 0.55 * (clouds(x / 17.0, y / 40.0) - 0.5)
}

fn crystal(x: f32, y: f32) -> Option<Rgb> {
    CLUSTERS.into_iter().find_map(|([foot_x, foot_y], size, tint)| {
        [(0.05, 52.0), (-0.42, 38.0), (0.5, 34.0), (-0.9, 24.0), (1.0, 20.0)].into_iter().find_map(
            |(lean, length): (f32, f32)| {
                let (right, up) = ((x - foot_x) / size, (foot_y - y) / size);
                let (along, across) = (right * sinf(lean) + up * cosf(lean), right * cosf(lean) - up * sinf(lean));
                let half_width = (0.13 * length).min(0.7 * (length - along));
                let facet = [0.5, 1.0, 0.72][(1.5 + 1.49 * across / half_width).clamp(0.0, 2.0) as usize];
                (up > 0.0 && along > 0.0 && across.abs() < half_width).then(|| {
                    hex(tint).mix(hex(0xFFFFFF), (along / length - 0.65) * facet)
                        * (facet * (0.35 + 0.7 * along / length))
                })
            },
        )
    })
}

fn rock(x: f32, y: f32) -> Rgb {
    let height = |x: f32, y: f32| {
        1.0 - 2.0 * (clouds(x / 46.0, y / 34.0 + x / 170.0) - 0.5).abs() + 0.2 * noise(x / 6.0, y / 30.0)
    };
    let facing = |[light_x, light_y]: [f32; 2]| {
        let distance = hypotf(light_x - x, light_y - y).max(1.0);
        (0.55 + 5.0 * (height(x, y) - height(x + 1.5 * (light_x - x) / distance, y + 1.5 * (light_y - y) / distance)))
            .clamp(0.1, 1.5)
    };
    let moonlit = hex(0x10122A) + hex(0x6880C0) * (0.95 * glow(x, y, [256.0, 70.0], 95.0) * facing([256.0, 40.0]));
    let lit = CLUSTERS.into_iter().fold(moonlit, |color, ([foot_x, foot_y], size, tint)| {
        let centre = [foot_x, foot_y - 22.0 * size];
        color + hex(tint) * (0.6 * glow(x, y, centre, 30.0 * size) * facing(centre))
    });
    let moss = smooth(0.52, 0.66, clouds(x / 15.0 + 40.0, y / 11.0)) * smooth(1.9, 1.0, opening(x, y));
    lit.mix(hex(0x3C8468) * facing([256.0, 40.0]), 0.7 * moss)
}

/// Stalactites above and boulders below, too near to be lit.
fn foreground(x: f32, y: f32) -> Option<Rgb> {
    let spike = |width: f32| (1.0 - (2.0 * (x % width) / width - 1.0).abs()) * hash(x / width, width);
    let from_middle = smooth(50.0, 230.0, (x - 256.0).abs());
    let depth = (8.0 + from_middle * (18.0 + 62.0 * spike(23.0) + 24.0 * spike(9.0)) - y)
        .max(y - 250.0 + from_middle * 62.0 * clouds(x / 30.0, 2.0));
    (depth > 0.0).then(|| hex(0x2C3860).mix(hex(0x080814), depth / 3.0))
}

/// From 0 in the middle of the waterfall to 1 at its edges.
fn fall(x: f32, y: f32) -> f32 {
    if (FALL_TOP..POOL).contains(&y) && opening(x, y) > 1.0 {
        (x - FALL_X).abs() / (11.0 + (y - FALL_TOP) * 0.1 + 4.0 * noise(y / 9.0, x / 20.0))
    } else {
        9.0
    }
}

fn cave(x: f32, y: f32) -> Rgb {
    let water = ramp(&[0x2C5890, 0x78B4E0], noise(x / 1.8, y / 40.0));
    crystal(x, y).unwrap_or_else(|| rock(x, y).mix(water, 0.85 * smooth(1.1, 0.7, fall(x, y))))
}

fn background(x: f32, y: f32) -> Rgb {
    foreground(x, y).or_else(|| crystal(x, y)).unwrap_or_else(|| match () {
        () if y >= POOL => {
            let wave = clouds(x / 16.0, y / 1.8) - 0.5;
            cave(x + 12.0 * wave, (2.0 * POOL - y + 3.0 * wave).min(POOL - 1.0)).mix(hex(0x0C3050), 0.35 + wave)
                + hex(0xA0D8FF) * glow(x, y * 4.0, [FALL_X, POOL * 4.0], 17.0)
        }
        () if opening(x, y) < 1.0 => NOTHING,
        () => cave(x, y),
    })
}

/// Streaks that run down the fall, then rings that spread from its foot.
fn flow(x: f32, y: f32) -> u16 {
    let ring = hypotf(x - FALL_X, 4.5 * (y - POOL));
    match () {
        () if fall(x, y) < 0.9 => 1 + (y / 2.5 + 40.0 * hash(x / 2.0, 0.0)) as u16 % 15,
        () if y >= POOL && noise(x / 5.0, y) > ring / 110.0 => 1 + (ring / 1.8) as u16 % 15,
        () => 0,
    }
}

fn night_sky(x: f32, y: f32) -> u16 {
    if !(128.0..384.0).contains(&x) || y >= 128.0 {
        return 0;
    }
    let moon = smooth(13.0, 12.0, hypotf(x - MOON[0], y - MOON[1])) * (0.72 + 0.4 * clouds(x / 7.0, y / 7.0));
    let star = if hash(x, y) > 0.992 { hash(y, x) } else { 0.0 };
    level(
        (0.14 + 0.45 * glow(x, y, MOON, 30.0) + 0.16 * smooth(0.5, 0.7, clouds(x / 40.0, y / 9.0))).max(moon).max(star),
        x,
        y,
    )
    .max(1)
}

fn fireflies(frame: u8) -> Effect {
    let index = move |x: f32, y: f32| {
        let lights = (0..9).map(|n| {
            let (n, turn) = (n as f32, f32::from(frame) * std::f32::consts::FRAC_PI_4);
            let place =
                [110.0 + 36.0 * n + 4.0 * cosf(turn + n), 110.0 + 70.0 * hash(n, 1.0) + 3.0 * sinf(turn + 2.0 * n)];
            glow(x, y, place, 1.5) * (0.9 + 0.6 * sinf(turn + 5.0 * n))
        });
        level(lights.sum(), x, y)
    };
    Effect { layer: 2, palette: 3, blend: Some(1), depth: 300, group: 1, state: 1 << frame, index: Box::new(index) }
}

pub fn field() -> Field {
    let halo = |x, y| {
        level(
            CLUSTERS
                .iter()
                .map(|&([foot_x, foot_y], size, _)| 0.9 * glow(x, y, [foot_x, foot_y - 26.0 * size], 11.0 * size))
                .sum(),
            x,
            y,
        )
    };
    let mut effects = vec![
        Effect::light(0, 2000, flow),
        Effect::light(1, 800, halo),
        Effect { layer: 3, blend: None, ..Effect::light(2, 0, night_sky) },
    ];
    effects.extend((0..8).map(fireflies));
    Field {
        name: "grotto",
        background: Image::paint(512, 256, background),
        palettes: vec![
            rotations(&palette(&[0x000408, 0x040C18, 0x183048, 0x80A8C0], true)),
            palette(&[0x040810, 0x405888, 0xB0C8FF], true),
            palette(&[0x0C1030, 0x2C4080, 0x90A8D8, 0xFFFCE8], false),
            palette(&[0x081000, 0x80C020, 0xFFFFA0], true),
        ],
        effects,
        entities: vec![script::cycle("water", 0, 1), script::pulse("crystals", 1), script::flip_book("flies", 1, 8, 4)],
        parallax: [128, 256],
        text: "The Grotto",
    }
}
