//! Seeded random streams: every rasteriser gives the reference's VRAM, and no stream of words upsets the GPU.

use fastrand::Rng;
use psxscope_vram::{Clut, Decoder, Engine, Event, Gpu, TexPage, TexWindow, TexelLookup, Uv, VramPoint, VramRect};

/// Fills VRAM with noise, a tenth of it transparent.
fn backdrop(rng: &mut Rng) -> Vec<u32> {
    let noise = (0..1024 * 256).map(|_| if rng.u8(..10) == 0 { 0 } else { rng.u32(..) });
    [0xA000_0000, 0, 0].into_iter().chain(noise).collect()
}

fn pair(x: i32, y: i32) -> u32 {
    (y as u32) << 16 | x as u32 & 0xFFFF
}

fn random_command(rng: &mut Rng, words: &mut Vec<u32>) {
    let reach = [4, 20, 20, 70, 600][rng.usize(..5)];
    let (x, y) = (rng.i32(-30..1050), rng.i32(-30..540));
    let near = |rng: &mut Rng| pair(x + rng.i32(-reach..=reach), y + rng.i32(-reach..=reach));
    let size = |rng: &mut Rng| pair(rng.i32(1..=reach), rng.i32(1..=reach.min(60)));
    let color = if rng.bool() { 0x80_8080 } else { rng.u32(..1 << 24) };
    let rarely = |rng: &mut Rng, bits: u32| if rng.u8(..4) == 0 { rng.u32(..) & bits } else { 0 };
    match rng.u8(..16) {
        0..=5 => {
            let code = rng.u32(0x20..0x40);
            words.push(code << 24 | color);
            for corner in 0..3 + (code >> 3 & 1) {
                words.extend((corner > 0 && code & 0x10 != 0).then(|| rng.u32(..)));
                words.push(near(rng));
                words.extend((code & 4 != 0).then(|| rng.u32(..)));
            }
        }
        6..=10 => {
            let code = rng.u32(0x60..0x80);
            words.extend([code << 24 | color, near(rng)]);
            words.extend((code & 4 != 0).then(|| rng.u32(..)));
            words.extend((code & 0x18 == 0).then(|| size(rng)));
        }
        11 => words.extend([0x0200_0000 | color, near(rng), size(rng), 0x8000_0000, near(rng), near(rng), size(rng)]),
        12 => {
            let (width, height) = (rng.i32(1..40), rng.i32(1..9));
            words.extend([0xA000_0000, near(rng), pair(width, height)]);
            words.extend((0..(width * height + 1) / 2).map(|_| rng.u32(..)));
        }
        13 => words.extend([0xE300_0000 | rarely(rng, 0x3_FCFF), 0xE407_FFFF ^ rarely(rng, 0xB_FCFF)]),
        14 => words.extend([0xE200_0000 | rarely(rng, 0xF_FFFF), 0xE600_0000 | rarely(rng, 3), 0x0100_0000]),
        _ => words.extend([0xE100_0000 | rng.u32(..0x400) | rarely(rng, 0x3000), 0xE500_0000 | rarely(rng, 0x1_F83F)]),
    }
}

#[test]
fn every_engine_draws_random_commands_as_the_reference_does() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut words = backdrop(&mut rng);
        words.push(0xE407_FFFF);
        (0..500).for_each(|_| random_command(&mut rng, &mut words));
        let mut reference = Gpu::with_engine(Engine::REFERENCE);
        reference.write_gp0(&words);
        for engine in Engine::available() {
            let mut gpu = Gpu::with_engine(engine);
            words.chunks(rng.usize(1..50)).for_each(|piece| gpu.write_gp0(piece));
            assert!(gpu.vram() == reference.vram(), "seed {seed}, {engine:?}");
        }
    }
}

#[test]
fn any_words_are_safe_and_stay_within_their_reach() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (mut traced, mut fast) = (Gpu::new(), Gpu::new());
        for _ in 0..12 {
            let words: Vec<u32> = [0xE40F_FFFF].into_iter().chain((0..14).map(|_| rng.u32(..))).collect();
            Decoder::default().feed(&words, |decoded| {
                let reach = traced.draw_state().reach(&decoded.command);
                traced.trace(&decoded.command, |event| {
                    assert!(!matches!(event, Event::Wrote(write) if !reach.contains(write.at)), "{}", decoded.command);
                });
            });
            fast.write_gp0(&words);
            for word in [0x0100_0000, rng.u32(..)] {
                traced.write_gp1(word);
                fast.write_gp1(word);
            }
            assert_eq!((fast.read(), fast.status()), (traced.read(), traced.status()));
            assert!(fast.display().rect().width <= 1024);
        }
        assert!(fast.vram() == traced.vram(), "seed {seed}");
    }
}

#[test]
fn a_look_up_gives_the_colour_that_the_rasteriser_draws() {
    let mut rng = Rng::with_seed(7);
    let mut gpu = Gpu::new();
    gpu.write_gp0(&backdrop(&mut rng));
    for _ in 0..5000 {
        let (page, clut, window) = (TexPage(rng.u16(..0x200)), Clut(rng.u16(..)), TexWindow(rng.u32(..1 << 20)));
        let uv = Uv { u: rng.u8(..), v: rng.u8(..) };
        gpu.write_gp0(&[0xA000_0000, 0, 0x0001_0001, 0, 0x0100_0000]);
        let expected = TexelLookup::new(gpu.vram(), page, clut, window, uv).color;
        let texel_word = u32::from(clut.0) << 16 | u32::from(uv.v) << 8 | u32::from(uv.u);
        gpu.write_gp0(&[0xE100_0000 | u32::from(page.0), 0xE200_0000 | window.0, 0x6D00_0000, 0, texel_word]);
        assert_eq!(gpu.vram().get(VramPoint::new(0, 0)), expected, "{page} {clut} {uv:?}");
    }
}

/// Both sides take their ticks from one cost model, so equal ticks show only that the rasterisers leave the same caches.
#[test]
fn timing_gives_the_palette_loads_and_the_vram_that_tracing_does() {
    let (mut rng, mut words) = (Rng::with_seed(1), vec![0xE407_FFFF]);
    (0..1000).for_each(|_| random_command(&mut rng, &mut words));
    let (mut timed, mut traced) = (Gpu::new(), Gpu::new());
    Decoder::default().feed(&words, |decoded| {
        let mut clut_load = None;
        let ticks = traced.trace(&decoded.command, |event| {
            if let Event::ClutLoaded(rect) = event {
                clut_load = Some(*rect);
            }
        });
        let cost = timed.time(&decoded.command);
        assert_eq!((cost.ticks, cost.clut_load), (ticks, clut_load), "{}", decoded.command);
    });
    assert!(timed.vram() == traced.vram());
}

#[test]
fn watching_a_rectangle_gives_the_vram_and_the_writes_there_that_tracing_does() {
    let mut rng = Rng::with_seed(2);
    let mut words = [backdrop(&mut rng), vec![0xE407_FFFF]].concat();
    (0..3000).for_each(|_| random_command(&mut rng, &mut words));
    let (mut watching, mut tracing, mut seen) = (Gpu::new(), Gpu::new(), 0);
    Decoder::default().feed(&words, |decoded| {
        let near = tracing.draw_state().reach(&decoded.command).corner;
        let watched =
            VramRect { corner: near.offset(rng.u16(..8), rng.u16(..8)), width: rng.u16(..9), height: rng.u16(..9) };
        let is_wanted = |event: &&Event| matches!(event, Event::Wrote(write) if watched.contains(write.at));
        let (mut reported, mut expected) = (Vec::<Event>::new(), Vec::<Event>::new());
        watching.watch(&decoded.command, watched, |event| reported.extend(Some(event).filter(is_wanted)));
        tracing.trace(&decoded.command, |event| expected.extend(Some(event).filter(is_wanted)));
        assert!(
            reported.len() == expected.len() && expected.iter().all(|event| reported.contains(event)),
            "{}",
            decoded.command
        );
        seen += expected.len();
    });
    assert!(seen > 5000 && watching.vram() == tracing.vram());
}
