//! Two pieces of music and a few effects.

use super::bank::{BASS, BELL, BRASS, CHOIR, FIRST_DRUM, FLUTE, HARP, MARIMBA, OBOE, ORGAN, PIANO, SQUARE, STRINGS};
use super::part::{Part, key};
use crate::formats::{halfwords, padded, words};

/// Chords as their bass note and three upper voices, with `|` between them.
fn chords(text: &str) -> Vec<[u8; 4]> {
    let voices = |chord: &str| chord.split_whitespace().map(key).collect::<Vec<_>>().try_into().expect("four voices");
    text.split('|').map(voices).collect()
}

/// Notes C to F are kick, snare, hat, shaker, tom and cymbal: instrument, key, volume and pan.
fn drum_table() -> Vec<u8> {
    let kit = [(104, 64), (66, 58), (30, 84), (26, 92), (72, 40), (38, 46)].into_iter().zip(FIRST_DRUM..);
    kit.flat_map(|((volume, pan), slot): ((u16, u8), u8)| {
        [vec![slot, 72], halfwords(&[128 * volume]), vec![pan]].concat()
    })
    .collect()
}

fn song(id: u16, reverb_type: u16, bpm: u16, mut parts: Vec<Part>) -> Vec<u8> {
    let [tempo_low, tempo_high] = (215 * bpm).to_le_bytes();
    let opening = [0xE8, tempo_low, tempo_high, 0xEA, 0x00, 0x30];
    let table_at = opening.len() + parts.iter().map(|part| part.code.len()).sum::<usize>();
    let (mut offsets, mut code, count) = (Vec::new(), opening.to_vec(), parts.len());
    for (n, part) in parts.iter_mut().enumerate() {
        offsets.push((2 * (count - n - 1) + if n == 0 { 0 } else { code.len() }) as u16);
        if let Some(at) = part.drum_operand {
            part.code[at..at + 2].copy_from_slice(&halfwords(&[(table_at - code.len() - at - 2) as u16]));
        }
        code.extend(&part.code);
    }
    let body = padded([words(&[(1 << count) - 1]), halfwords(&offsets), code, drum_table()].concat(), 4);
    [b"AKAO".to_vec(), halfwords(&[id, body.len() as u16, reverb_type]), vec![0x26, 0x12, 0x20, 0, 0, 0], body].concat()
}

/// What a TXZ has in its unused places.
pub fn placeholder() -> Vec<u8> {
    [
        b"AKAO".to_vec(),
        halfwords(&[1, 12, 1]),
        vec![0x26, 0x12, 0x20, 0, 0, 0],
        words(&[1]),
        vec![0, 0, 0xA0, 0, 0, 0, 0, 0],
    ]
    .concat()
}

/// A barcarolle in D: two bars of harp, then a flute's tune and an oboe's answer.
pub fn lantern_quay() -> Vec<u8> {
    const BAR: u8 = 144;
    let harmony = chords(
        "d3 a3 d4 f#4 | c#3 a3 c#4 e4 | b2 b3 d4 f#4 | f#2 a3 c#4 f#4 | g2 b3 d4 g4 | f#2 a3 d4 f#4 | e2 b3 e4 g4 | a2 a3 c#4 e4 |
         d3 a3 d4 f#4 | f#2 a#3 c#4 e4 | b2 b3 d4 f#4 | g2 b3 d4 g4 | a2 a3 d4 f#4 | a2 a3 c#4 e4 | g2 b3 d4 e4 | d3 a3 d4 f#4 |
         b2 b3 d4 f#4 | f#2 a3 c#4 f#4 | g2 b3 d4 g4 | d3 a3 d4 f#4 | e2 b3 e4 g4 | b2 b3 d4 f#4 | c3 c4 e4 g4 | a2 c#4 e4 g4",
    );
    let tune = "f#5:72 e5:24 d5:48 | e5:96 a4:48 | d5:72 c#5:24 b4:48 | c#5:96 f#4:48 | g4:24 b4:24 d5:48 g5:48 | f#5:72 e5:24 d5:48 |
        b4:48 e5:48 g5:48 | f#5:48 e5:72 r:24 | a5:72 g5:24 f#5:48 | e5:48 c#5:48 a#4:48 | b4:24 c#5:24 d5:48 f#5:48 | b5:96 g5:48 |
        f#5:72 a5:24 f#5:48 | e5:72 d5:24 c#5:48 | d5:48 b4:48 e5:48 | d5:120 r:24";
    let answer = "f#4:48 b4:48 d5:48 | c#5:72 b4:24 a4:48 | b4:48 d5:48 g5:48 | f#5:96 d5:48 | e5:72 f#5:24 g5:48 | f#5:48 d5:48 b4:48 |
        c5:48 e5:48 g5:48 | e5:96 c#5:24 e5:24";
    let ripple = [(0, 0, 24), (1, 0, 24), (2, 0, 24), (3, 0, 24), (1, 1, 24), (3, 0, 24)];
    let bars = |part: Part, count: u8| part.repeat(count, |part| part.rest(BAR));
    let after_intro = |part: Part| bars(part, 2).start_loop();
    let pad = |voice: usize, pan: u8| after_intro(Part::new(STRINGS, 40, pan)).accompany(&harmony, &[(voice, 0, BAR)]);
    let parts = [
        bars(after_intro(Part::new(FLUTE, 86, 58).vibrato(26)).melody(tune), 8),
        bars(after_intro(Part::new(OBOE, 76, 74).vibrato(20)), 16).melody(answer),
        Part::new(HARP, 80, 40)
            .ringing()
            .accompany(&[harmony[0], harmony[14]], &ripple)
            .start_loop()
            .accompany(&harmony, &ripple),
        after_intro(Part::new(BASS, 104, 64)).accompany(&harmony, &[(0, -1, 96), (0, 0, 48)]),
        pad(1, 28),
        pad(2, 64),
        pad(3, 100),
        bars(bars(after_intro(Part::new(BELL, 40, 96)), 8).accompany(&harmony[8..16], &[(3, 2, 96), (2, 2, 48)]), 8),
        bars(after_intro(Part::new(CHOIR, 52, 50)), 16).accompany(&harmony[16..], &[(2, 1, BAR)]),
        bars(after_intro(Part::new(PIANO, 50, 86)), 16)
            .accompany(&harmony[16..], &[(1, 0, 48), (3, 0, 48), (2, 0, 48)]),
        after_intro(Part::new(FIRST_DRUM, 0, 64).drums()).repeat(24, |part| part.melody("r:48 d#4:24 d#4:24 d#4:48")),
    ];
    song(201, 4, 96, parts.map(Part::end_loop).into())
}

/// A march in G for brass, with a bridge that climbs from E flat.
pub fn over_the_isles() -> Vec<u8> {
    const BAR: u8 = 192;
    let harmony = chords(
        "g2 b3 d4 g4 | f2 a3 c4 f4 | c3 g3 c4 e4 | g2 b3 d4 g4 | e2 b3 e4 g4 | c3 c4 e4 g4 | a2 c4 e4 a4 | d3 a3 d4 f#4 |
         g2 b3 d4 g4 | f2 a3 c4 f4 | c3 g3 c4 e4 | e2 b3 e4 g4 | c3 c4 e4 g4 | d3 a3 d4 f#4 | g2 b3 d4 g4 | d3 a3 d4 f#4 |
         eb2 bb3 eb4 g4 | bb2 bb3 d4 f4 | f2 a3 c4 f4 | g2 b3 d4 g4 | eb2 bb3 eb4 g4 | bb2 bb3 d4 f4 | c3 c4 e4 g4 | d3 a3 d4 f#4",
    );
    let tune = "g4:36 g4:12 d5:96 c5:24 b4:24 | a4:36 a4:12 c5:96 a4:24 f4:24 | g4:48 c5:48 e5:72 d5:24 | d5:144 r:48 |
        e5:36 e5:12 g5:96 f#5:24 e5:24 | e5:48 c5:48 g4:96 | a4:48 c5:48 e5:48 c5:48 | d5:96 f#4:48 a4:48 |
        g4:36 g4:12 d5:96 c5:24 b4:24 | a4:36 c5:12 f5:96 e5:24 f5:24 | g5:72 e5:24 c5:96 | b4:48 e5:48 g5:96 |
        e5:32 f#5:32 g5:32 e5:48 c5:48 | d5:32 e5:32 f#5:32 a5:96 | g5:168 r:24 | r:192";
    let bridge = "g5:72 f5:24 eb5:48 bb4:48 | d5:72 eb5:24 f5:96 | a5:72 g5:24 f5:48 c5:48 | d5:168 r:24 |
        g5:72 ab5:24 bb5:48 g5:48 | f5:72 d5:24 bb4:96 | e5:48 g5:48 c6:96 | a5:96 f#5:48 d5:48";
    let bars = |part: Part, count: u8| part.repeat(count, |part| part.rest(BAR));
    let pad = |voice: usize, pan: u8| Part::new(STRINGS, 38, pan).start_loop().accompany(&harmony, &[(voice, 0, BAR)]);
    let beat = |part: Part| {
        part.repeat(7, |part| part.melody("c4:48 c#4:48 c4:24 c4:24 c#4:48"))
            .melody("c4:48 c#4:24 c#4:12 c#4:12 e4:32 e4:32 e4:32")
    };
    let figure = [1, 2, 3, 2, 1, 3, 2, 3].map(|voice| (voice, 1, 24));
    let parts = [
        bars(Part::new(BRASS, 104, 56).vibrato(16).start_loop().melody(tune), 8),
        bars(Part::new(SQUARE, 44, 76).vibrato(34).start_loop(), 16).melody(bridge),
        Part::new(MARIMBA, 48, 98).start_loop().accompany(&harmony, &figure),
        Part::new(BASS, 108, 64).start_loop().accompany(&harmony, &[(0, -1, 72), (0, -1, 24), (0, 0, 48), (0, -1, 48)]),
        pad(1, 24),
        pad(2, 48),
        pad(3, 104),
        bars(Part::new(ORGAN, 34, 34).start_loop(), 16).accompany(&harmony[16..], &[(3, 0, 96), (2, 1, 96)]),
        Part::new(FIRST_DRUM, 0, 64).drums().start_loop().repeat(3, beat),
        Part::new(FIRST_DRUM, 0, 64)
            .drums()
            .start_loop()
            .repeat(3, |part| part.melody("f4:96").repeat(60, |part| part.melody("d4:24"))),
    ];
    song(202, 3, 122, parts.map(Part::end_loop).into())
}

/// EFFECT.ALL: a chime, a cursor, a gust of wind, a ray, and a door knock.
pub fn effects() -> Vec<u8> {
    const END: &[u8] = &[0xA0];
    const NOISE: [u8; 3] = [0xC4, 0xAC, 44];
    let slide = |ticks: u8, semitones: i8| [0xA4, ticks, semitones as u8];
    let fade = |ticks: u8, volume: u8| [0xA9, ticks, volume];
    let effects = [
        vec![Part::new(BELL, 90, 48).melody("c6:12 g6:48"), Part::new(BELL, 80, 80).melody("r:6 e6:12 c7:48")],
        vec![Part::new(SQUARE, 60, 64).melody("a5:4 e6:8")],
        vec![
            Part::new(ORGAN, 0, 16)
                .op(&NOISE)
                .op(&[0xAB, 120, 112])
                .op(&fade(60, 70))
                .op(&[0xD0])
                .melody("c4:64")
                .op(&fade(120, 0))
                .melody("c4:128"),
        ],
        vec![
            Part::new(ORGAN, 0, 64).melody("c2:72"),
            Part::new(SQUARE, 64, 64).op(&[0xC6]).op(&slide(64, -30)).op(&fade(70, 0)).melody("c6:72"),
        ],
        vec![Part::new(FIRST_DRUM + 4, 110, 64).repeat(3, |part| part.melody("g5:16"))],
    ];
    let (mut table, mut code) = (vec![0xFFFF; 2048], Vec::new());
    for (id, channels) in (1..).zip(effects) {
        for (n, part) in channels.into_iter().enumerate() {
            table[2 * id + n] = code.len() as u16;
            code.extend(part.op(END).code);
        }
    }
    [halfwords(&table), code].concat()
}
