//! A field as large as the middle one of the retail game's, for benchmarks: 1,200 tiles and a 150 kB MIM.

use super::script;
use crate::formats::field::{Effect, Field};
use crate::paint::{Image, clouds, level, palette, ramp};

pub fn field() -> Field {
    let mist = |depth: u16, width: f32| Effect {
        layer: 2,
        palette: 0,
        blend: Some(1),
        depth,
        group: 0,
        state: 0,
        index: Box::new(move |x, y| {
            let is_inside = (x - 320.0).abs() < width / 2.0 && (16.0..240.0).contains(&y);
            if is_inside { level(clouds(x / 30.0 + f32::from(depth), y / 20.0), x, y).max(1) } else { 0 }
        }),
    };
    Field {
        name: "crowded",
        background: Image::paint(640, 256, |x, y| ramp(&[0x102040, 0x608060, 0xF0D0A0], clouds(x / 25.0, y / 25.0))),
        palettes: vec![palette(&[0x040810, 0x405888], true)],
        effects: vec![mist(500, 320.0), mist(900, 320.0)],
        entities: vec![script::pulse("mist", 0)],
        parallax: [256, 256],
        text: "Crowded",
    }
}
