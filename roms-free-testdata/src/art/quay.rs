//! Lantern Quay: a harbour at dusk, with a lighthouse, lanterns and a glittering sea.

use libm::{atan2f, floorf, hypotf, sinf};

use super::script;
use crate::formats::field::{Effect, Field};
use crate::paint::{Image, Rgb, clouds, glow, hash, hex, level, noise, palette, ramp, rotations, smooth};

const WIDTH: f32 = 640.0;
const HORIZON: f32 = 158.0;
const SUN: [f32; 2] = [338.0, 146.0];
const LAMP: [f32; 2] = [432.0, 73.0];
const DECK: f32 = 205.0;
const LANTERNS: [[f32; 2]; 4] = [[60.0, 176.0], [130.0, 176.0], [200.0, 176.0], [270.0, 176.0]];
const LAMPLIGHT: Rgb = hex(0xFFC860);

fn sky(x: f32, y: f32) -> Rgb {
    let mut color = ramp(&[0x141838, 0x2C2A62, 0x6A3C82, 0xC8587A, 0xFFA068], y / HORIZON)
        + hex(0xFF9040) * (0.55 * glow(x, y * 1.6, [SUN[0], SUN[1] * 1.6], 70.0));
    if hash(x, y) > 0.996 {
        color = color + hex(0xFFFFFF) * (smooth(90.0, 0.0, y) * hash(y, x));
    }
    color = color.mix(hex(0xFFF0B8), smooth(17.0, 15.5, hypotf(x - SUN[0], y - SUN[1])));
    let density = |y: f32| clouds(x / 85.0, y / 13.0) * smooth(15.0, 60.0, y);
    let lit = ramp(&[0x46386E, 0xB0587E, 0xFFB078], 0.2 + y / 260.0 + 5.0 * (density(y) - density(y + 2.0)));
    color.mix(lit, 0.9 * smooth(0.54, 0.68, density(y)))
}

/// Sky and hills: all that stands on the horizon.
fn distance(x: f32, y: f32) -> Rgb {
    let mut color = sky(x, y);
    for (n, tint) in [0x7A4478, 0x54366A, 0x372A54].into_iter().enumerate() {
        let (n, from_bay) = (n as f32, (x - SUN[0]).abs());
        let height =
            (78.0 - 20.0 * n) * clouds(x / 70.0 + 9.0 * n, 3.0 * n) * smooth(10.0 + 25.0 * n, 190.0, from_bay) * 1.4;
        color = color.mix(
            hex(tint).mix(hex(0xB85C78), smooth(45.0, -25.0, HORIZON - y) * (0.7 - 0.25 * n)),
            y - HORIZON + height,
        );
    }
    color
}

/// Two rows of houses on the left. The nearer row is painted last.
fn town(x: f32, y: f32) -> Option<Rgb> {
    [(27.0, 168.0, 0.62, 236.0), (34.0, 192.0, 1.0, 238.0)].into_iter().rev().find_map(
        |(width, ground, light, end): (f32, f32, f32, f32)| {
            let (house, across) = (floorf(x / width), x % width);
            let eaves = ground
                - 26.0
                - floorf(3.0 * hash(house, ground)) * 9.0
                - if ground < 170.0 { floorf((end - x.min(end) + across) / 9.0) } else { 0.0 };
            let ridge = eaves - 0.75 * (width / 2.0 - (across - width / 2.0).abs());
            let is_chimney = (5.0..9.0).contains(&across) && y > eaves - 13.0 && hash(ground, house) > 0.4;
            if (house + 1.0) * width > end || y > 193.0 || (y < ridge && !is_chimney) {
                return None;
            }
            let wall =
                hex([0x8A5A66, 0x5E5A86, 0x9A7062, 0x566A7A, 0x7E5678][(5.0 * hash(house + 3.0, ground)) as usize]);
            let (column, floor) = ((across - 4.0) / 9.5, (y - eaves - 4.0) / 11.0);
            let is_window = column > 0.0
                && across < width - 4.0
                && floor > 0.0
                && y < ground - 5.0
                && column % 1.0 < 0.5
                && floor % 1.0 < 0.55;
            Some(match () {
                () if y < eaves => {
                    hex(0x3A2440).mix(hex(0xC0605A), 0.7 * smooth(0.45, 0.6, across / width))
                        * (light * (0.8 + 0.2 * (y % 3.0) / 2.0))
                }
                () if is_window && hash(column + 7.0 * house, floor + ground) > 0.42 => {
                    LAMPLIGHT * (0.7 + 0.35 * light - 0.3 * (floor % 1.0))
                }
                () if is_window => hex(0x1E1C38),
                () => {
                    wall * (light
                        * (0.42 + 0.4 * across / width + 0.08 * hash(x / 3.0, y / 2.0))
                        * smooth(-6.0, 3.0, y - eaves))
                }
            })
        },
    )
}

fn lighthouse(x: f32, y: f32) -> Option<Rgb> {
    let (across, rock) = (
        x - LAMP[0],
        181.0 - 34.0 * smooth(85.0, 8.0, (x - LAMP[0] - 14.0).abs()) + 13.0 * (clouds(x / 14.0, 5.0) - 0.5),
    );
    let half_width = 7.5 + (y - 82.0) * 0.075;
    let shade = 0.42 + 0.5 * smooth(0.9, -0.9, across / half_width);
    Some(match y {
        _ if y > rock && y < 178.0 => ramp(
            &[0x1A1830, 0x3A2C4C, 0x9A5A62],
            0.35 + 4.0 * (clouds(x / 13.0, y / 8.0) - clouds((x - 2.0) / 13.0, (y - 1.0) / 8.0)) - (y - 155.0) / 90.0,
        ),
        82.0..170.0 if across.abs() < 1.6 && y % 26.0 < 5.0 => LAMPLIGHT,
        82.0..170.0 if across.abs() < half_width => {
            hex(if (y - 82.0) % 34.0 < 17.0 { 0xFFE4DC } else { 0xE0484C }) * shade
        }
        79.0..82.0 if across.abs() < 11.0 => hex(0x241E3A),
        68.0..79.0 if across.abs() < 6.5 => hex(if across.abs() > 5.0 { 0x241E3A } else { 0xFFF2B8 }),
        58.0..68.0 if across.abs() < (y - 58.0) * 0.95 => hex(0xB03C48) * shade,
        _ => return None,
    })
}

fn boat(x: f32, y: f32, [mast, waterline]: [f32; 2], size: f32) -> Option<Rgb> {
    let (across, up) = ((x - mast) / size, (waterline - y) / size);
    let belly = 3.0 * sinf(up / 15.0);
    Some(match up {
        0.0..7.0 if across.abs() < 15.0 + up * 1.1 => hex(if up > 5.0 { 0x9A5A50 } else { 0x2A1C34 }),
        7.0..56.0 if across.abs() < 0.8 / size => hex(0x2A1C34),
        10.0..54.0 if across > 1.5 && across < (54.0 - up) * 0.45 + belly => {
            hex(0xFFD0A8).mix(hex(0xB06C84), across / 20.0 + 0.12 * floorf(up / 8.0 % 2.0))
        }
        10.0..47.0 if across < -1.5 && -across < (47.0 - up) * 0.48 => hex(0xD8888A).mix(hex(0x7E4C78), -across / 18.0),
        _ => return None,
    })
}

/// What floats or stands in the bay, each with the line that it is mirrored in.
fn afloat(x: f32, y: f32) -> [(Option<Rgb>, f32); 4] {
    [
        (lighthouse(x, y), 178.0),
        (boat(x, y, [560.0, 190.0], 0.6), 190.0),
        (town(x, y), 193.0),
        (boat(x, y, [378.0, 207.0], 1.0), 207.0),
    ]
}

fn pier(x: f32, y: f32) -> Option<Rgb> {
    let light: f32 = LANTERNS.iter().map(|lantern| glow(x, y * 1.5, [lantern[0], DECK * 1.5], 20.0)).sum();
    let wood = |shade: f32| hex(0x40283A).mix(hex(0xD08A4C), light) * shade;
    let [across, down] = LANTERNS
        .iter()
        .map(|lantern| [(x - lantern[0]).abs(), y - lantern[1]])
        .find(|[across, _]| *across < 5.0)
        .unwrap_or([9.0, 0.0]);
    Some(match y - DECK {
        _ if across < 3.0 && down.abs() < 4.0 => hex(0xFFE8A0),
        _ if (-8.0..5.5).contains(&down) && across < (down + 9.0).min(4.0) => hex(0x201828),
        ..3.0 if across < 1.0 && down > 0.0 => hex(0x201828),
        _ if x > 296.0 + (y - DECK).min(9.0) => return None,
        0.0..9.0 => wood(if (x - (y - DECK)) % 7.0 < 1.0 { 0.55 } else { 0.9 + 0.25 * hash((x - y) / 7.0, 0.0) }),
        9.0..13.0 => wood(0.5),
        13.0..34.0 if (x + 12.0) % 35.0 < 5.0 => wood(0.3 + 0.07 * ((x + 12.0) % 35.0)),
        _ => return None,
    })
}

fn ripple(x: f32, y: f32) -> f32 {
    let nearness = y - HORIZON + 14.0;
    clouds((x - SUN[0]) * 2.2 / nearness + 99.0, y / 1.7) - 0.5
}

fn sea(x: f32, y: f32) -> Rgb {
    let (wave, depth) = (ripple(x, y), (y - HORIZON) / 98.0);
    let shifted = (x + wave * (4.0 + 26.0 * depth)).clamp(0.0, WIDTH);
    let mut mirrored = distance(shifted, HORIZON - (y - HORIZON) * 1.15 + 9.0 * wave);
    for (n, (_, line)) in afloat(x, y).into_iter().enumerate().filter(|(_, (_, line))| y >= *line) {
        mirrored = afloat(shifted, 2.0 * line - y - 1.0)[n].0.unwrap_or(mirrored);
    }
    let streaks: f32 = LANTERNS.iter().map(|lantern| glow(shifted * 3.0, y, [lantern[0] * 3.0, 236.0], 11.0)).sum();
    mirrored.mix(hex(0x141E44), 0.3 + 0.36 * depth + 0.7 * wave) + LAMPLIGHT * (0.8 * streaks)
}

fn in_front(x: f32, y: f32) -> Option<Rgb> {
    pier(x, y).or_else(|| afloat(x, y).into_iter().rev().find_map(|(color, _)| color))
}

fn glitter(x: f32, y: f32) -> u16 {
    let path = smooth(30.0 + 1.1 * (y - HORIZON), 0.0, (x - SUN[0]).abs());
    let is_lit = y > HORIZON && path > 0.05 && ripple(x, y) < -0.27 + 0.24 * path && in_front(x, y).is_none();
    if is_lit { 1 + (45.0 * noise(x / 17.0, y / 1.5)) as u16 % 15 } else { 0 }
}

/// The beam as it sweeps from left to right and back; `reach` is how far it seems to go, and which way.
fn beam(state: u8, reach: f32) -> Effect {
    let index = move |x: f32, y: f32| {
        let along = (x - LAMP[0]) * reach.signum();
        let cone = smooth(16.0 / reach.abs(), 0.0, atan2f(y - LAMP[1], along + 14.0).abs())
            * smooth(reach.abs(), 0.0, along)
            * smooth(0.0, 6.0, along);
        level(0.6 * cone + glow(x, y, LAMP, 4.0 + 160.0 / reach.abs()), x, y)
    };
    Effect { layer: 2, palette: 2, blend: Some(1), depth: 900, group: 1, state, index: Box::new(index) }
}

pub fn field() -> Field {
    let lanterns = |x, y| level(LANTERNS.iter().map(|&lantern| 1.1 * glow(x, y, lantern, 8.0)).sum(), x, y);
    let mist = |x: f32, y: f32| {
        let wisps = |x: f32| clouds(x / 60.0, y / 9.0);
        level(
            smooth(0.4, 0.8, wisps(x) * (1.0 - x / WIDTH) + wisps(x - WIDTH) * x / WIDTH)
                * smooth(30.0, 4.0, (y - 160.0).abs()),
            x,
            y,
        )
    };
    Field {
        name: "quay",
        background: Image::paint(WIDTH as usize, 256, |x, y| {
            in_front(x, y).unwrap_or_else(|| if y < HORIZON { distance(x, y) } else { sea(x, y) })
        }),
        palettes: vec![
            rotations(&palette(&[0x080400, 0x301808, 0xC08848, 0x301808, 0x080400], true)),
            palette(&[0x100800, 0x885018, 0xFFC070], true),
            palette(&[0x080808, 0x807858, 0xFFF0B8], true),
            palette(&[0x202028, 0xFFD0E0], true),
        ],
        effects: vec![
            Effect::light(0, 2000, glitter),
            Effect::light(1, 600, lanterns),
            beam(0b00_0001, -190.0),
            beam(0b10_0010, -80.0),
            beam(0b01_0100, 80.0),
            beam(0b00_1000, 190.0),
            Effect { layer: 4, blend: Some(3), ..Effect::light(3, 0, mist) },
        ],
        entities: vec![
            script::cycle("sea", 0, 2),
            script::flicker("lanterns", 1),
            script::flip_book("beam", 1, 6, 9),
            script::drift("mist", 4, 3),
        ],
        parallax: [256, 256],
        text: "Lantern Quay",
    }
}
