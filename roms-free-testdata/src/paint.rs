//! Colours, noise, and turning a painting into palette indices.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Range};

use libm::{expf, floorf, hypotf};

/// Red, green and blue, where 1 is full. Negative red stands for nothing painted.
#[derive(Clone, Copy)]
pub struct Rgb(pub [f32; 3]);

pub const NOTHING: Rgb = Rgb([-1.0; 3]);

pub const fn hex(value: u32) -> Rgb {
    Rgb([(value >> 16) as f32 / 255.0, (value >> 8 & 255) as f32 / 255.0, (value & 255) as f32 / 255.0])
}

impl Add for Rgb {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|n| self.0[n] + other.0[n]))
    }
}

impl Mul<f32> for Rgb {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self(self.0.map(|channel| channel * factor))
    }
}

impl Rgb {
    pub fn mix(self, other: Self, amount: f32) -> Self {
        self * (1.0 - amount.clamp(0.0, 1.0)) + other * amount.clamp(0.0, 1.0)
    }

    /// A 15-bit colour. `threshold`, from 0 to 1, is where rounding goes up. Black gets bit 15, or it would vanish.
    pub fn to_15_bits(self, threshold: f32) -> u16 {
        let [r, g, b] = self.0.map(|channel| (channel * 31.0 + threshold).clamp(0.0, 31.0) as u16);
        match r | g << 5 | b << 10 {
            _ if self.0[0] < 0.0 => 0,
            0 => 0x8000,
            color => color,
        }
    }
}

/// Evenly spaced colours, at `position` from 0 to 1.
pub fn ramp(stops: &[u32], position: f32) -> Rgb {
    let at = position.clamp(0.0, 0.9999) * (stops.len() - 1) as f32;
    hex(stops[at as usize]).mix(hex(stops[at as usize + 1]), at - floorf(at))
}

/// A 4-bit palette: transparent, then 15 steps along `stops`.
pub fn palette(stops: &[u32], blends: bool) -> Vec<u16> {
    let steps = (0..15).map(|n| ramp(stops, n as f32 / 14.0).to_15_bits(0.5) | u16::from(blends) << 15);
    [0].into_iter().chain(steps).collect()
}

/// All 15 rotations of a 4-bit palette's colours, side by side, for a script to step through.
pub fn rotations(palette: &[u16]) -> Vec<u16> {
    (0..15).flat_map(|turn| [0].into_iter().chain((0..15).map(move |n| palette[1 + (n + 15 - turn) % 15]))).collect()
}

/// An ordered-dither threshold, from 0 to 1.
pub fn bayer(x: f32, y: f32) -> f32 {
    const ORDER: [u8; 16] = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
    (f32::from(ORDER[y as usize % 4 * 4 + x as usize % 4]) + 0.5) / 16.0
}

/// A strength from 0 to 1 as a dithered 4-bit index.
pub fn level(strength: f32, x: f32, y: f32) -> u16 {
    if strength < 0.04 { 0 } else { (strength * 15.0 + bayer(x, y) - 0.5).clamp(0.0, 15.0) as u16 }
}

/// The same number from 0 to 1 for all of one whole-numbered cell.
pub fn hash(x: f32, y: f32) -> f32 {
    let mut bits = (floorf(x) as i32 as u32).wrapping_mul(0x9E37_79B1)
        ^ (floorf(y) as i32 as u32).wrapping_mul(0x85EB_CA77)
        ^ 0x1234_5679;
    for _ in 0..2 {
        bits = (bits ^ bits >> 15).wrapping_mul(0x2C1B_3C6D);
    }
    (bits >> 8) as f32 / 16_777_216.0
}

pub fn smooth(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Smooth noise that repeats every `period` cells each way.
pub fn tiling_noise(x: f32, y: f32, period: f32) -> f32 {
    let corner = |right: f32, down: f32| hash((x + right).rem_euclid(period), (y + down).rem_euclid(period));
    let (across, down) = (smooth(0.0, 1.0, x - floorf(x)), smooth(0.0, 1.0, y - floorf(y)));
    let row = |down: f32| corner(0.0, down) * (1.0 - across) + corner(1.0, down) * across;
    row(0.0) * (1.0 - down) + row(1.0) * down
}

pub fn noise(x: f32, y: f32) -> f32 {
    tiling_noise(x, y, 1024.0)
}

/// Four octaves of noise.
pub fn clouds(x: f32, y: f32) -> f32 {
    [1.0, 2.0, 4.0, 8.0].into_iter().map(|scale| noise(x * scale + 7.0 * scale, y * scale) / scale).sum::<f32>() / 1.875
}

/// 1 at the centre, fading over about `radius`.
pub fn glow(x: f32, y: f32, [centre_x, centre_y]: [f32; 2], radius: f32) -> f32 {
    expf(-hypotf(x - centre_x, y - centre_y) / radius)
}

pub struct Image {
    pub width: usize,
    colors: Vec<u16>,
}

pub struct Quantised {
    pub palette: Vec<u16>,
    pub indices: Vec<u16>,
}

fn channel(color: u16, n: usize) -> usize {
    usize::from(color >> (5 * n) & 31)
}

impl Image {
    pub fn paint(width: usize, height: usize, color: impl Fn(f32, f32) -> Rgb) -> Self {
        let pixel = |x: f32, y: f32| color(x, y).to_15_bits(0.2 + 0.6 * bayer(x, y));
        Self { width, colors: (0..width * height).map(|n| pixel((n % width) as f32, (n / width) as f32)).collect() }
    }

    pub fn color(&self, x: usize, y: usize) -> u16 {
        self.colors[y * self.width + x]
    }

    pub fn columns(&self, columns: Range<usize>) -> Self {
        Self {
            width: columns.len(),
            colors: self.colors.chunks(self.width).flat_map(|row| &row[columns.clone()]).copied().collect(),
        }
    }

    /// Median cut. Each box is shown by its commonest colour, and index 0 is kept for nothing.
    pub fn quantise(&self, size: usize) -> Quantised {
        let mut counts = BTreeMap::<u16, usize>::new();
        self.colors.iter().filter(|&&color| color != 0).for_each(|&color| *counts.entry(color).or_default() += 1);
        let spread = |colors: &[u16]| {
            let range = |n: usize| {
                colors
                    .iter()
                    .flat_map(|&a| {
                        colors
                            .first()
                            .into_iter()
                            .chain(colors.last())
                            .map(move |&b| channel(a, n).abs_diff(channel(b, n)))
                    })
                    .max()
            };
            (0..3).map(|n| (range(n).unwrap_or(0), n)).max().unwrap_or_default()
        };
        let mut boxes = vec![counts.keys().copied().collect::<Vec<u16>>()];
        while boxes.len() < size - 1 {
            let need = |colors: &Vec<u16>| {
                spread(colors).0.pow(2) * colors.iter().map(|color| counts[color]).sum::<usize>().isqrt()
            };
            let Some(worst) = boxes.iter_mut().filter(|colors| colors.len() > 1).max_by_key(|colors| need(colors))
            else {
                break;
            };
            let widest = spread(worst).1;
            worst.sort_by_key(|&color| channel(color, widest));
            let upper = worst.split_off(worst.len() / 2);
            boxes.push(upper);
        }
        let commonest = |colors: &Vec<u16>| colors.iter().copied().max_by_key(|color| counts[color]).unwrap_or(0);
        boxes.sort_by_key(|colors| (0..3).map(|n| channel(commonest(colors), n)).sum::<usize>());
        let index: BTreeMap<u16, u16> =
            boxes.iter().zip(1..).flat_map(|(colors, n)| colors.iter().map(move |&color| (color, n))).collect();
        Quantised {
            palette: [0]
                .into_iter()
                .chain(boxes.iter().map(commonest))
                .chain(std::iter::repeat(0))
                .take(size)
                .collect(),
            indices: self.colors.iter().map(|color| index.get(color).copied().unwrap_or(0)).collect(),
        }
    }
}
