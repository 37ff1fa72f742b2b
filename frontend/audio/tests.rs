//! The callback, pulled by hand.

use std::f64::consts::TAU;
use std::num::NonZero;

use psxscope_core::Asset;
use psxscope_core::sound::{Frames, Instrument, Key, Keyboard, PlayOptions, Player, Track};
use psxscope_core::spu::{Adsr, ReverbPreset};

use super::convert::Converted;
use super::engine::{BLOCK, Engine, RATE, STEREO};
use super::{Audio, Request};

fn player(path: &str, from: Frames) -> Box<Player> {
    let track = Track::open(&Asset::open(path).unwrap(), &PlayOptions::default()).unwrap();
    let mut player = Box::new(Player::new(&track));
    player.skip_to(from);
    player
}

fn keyboard() -> Box<Keyboard> {
    let instrument = Instrument::open(&Asset::open("demo:/SOUND/INSTR.ALL/2").unwrap()).unwrap();
    Box::new(Keyboard::new(instrument, ReverbPreset::Hall))
}

fn left(engine: &mut Engine, blocks: usize) -> Vec<f32> {
    engine.take(2 * BLOCK * blocks).collect::<Vec<_>>().into_iter().step_by(2).collect()
}

#[test]
fn the_callback_neither_allocates_nor_frees() {
    let (mut audio, mut engine) = Audio::unconnected();
    let requests = [
        Request::Play(player("demo:/MINI/ISLES.SND", Frames(0)), 1),
        Request::Instrument(keyboard()),
        Request::Press(Key(60)),
        Request::Envelope(Adsr(0x1FC0_00FF)),
        Request::Mute(0b101),
        Request::Endless(true),
        Request::Release(Key(60)),
        Request::Instrument(keyboard()),
        Request::Play(player("demo:/MINI/QUAY.SND", Frames::from_seconds(46.0)), 2),
        Request::Volume(0.5),
        Request::Play(player("demo:/SOUND/EFFECT.ALL/2", Frames(0)), 3),
        Request::Pause(true),
        Request::Stop,
    ];
    for (n, request) in requests.into_iter().enumerate() {
        audio.send(request);
        let counts = allocation_counter::measure(|| _ = engine.nth(2 * 2 * 44_100));
        assert_eq!((counts.count_total, counts.count_current), (0, 0), "request {n}");
    }
}

/// A click is a step from one sample to the next that the music itself never takes.
#[test]
fn no_change_clicks() {
    let song = || player("demo:/MINI/QUAY.SND", Frames::from_seconds(7.0));
    let steepest = |samples: &[f32]| samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    let changes: [fn(Box<Player>) -> Request; 5] = [
        |_| Request::Pause(true),
        |_| Request::Stop,
        |_| Request::Volume(0.0),
        |_| Request::Mute(!0),
        |player| Request::Play(player, 2),
    ];
    let run = |change: Option<Request>, blocks: usize| {
        let (mut audio, mut engine) = Audio::unconnected();
        audio.play(song());
        let mut samples = left(&mut engine, blocks);
        if let Some(change) = change {
            audio.send(change);
        }
        samples.extend(left(&mut engine, 8));
        samples
    };
    let music = run(None, 64);
    let loudest = (8..64).max_by(|a, b| music[a * BLOCK].abs().total_cmp(&music[b * BLOCK].abs())).unwrap();
    assert!(music[loudest * BLOCK].abs() > 2.0 * steepest(&music), "cutting the sound here would click");
    for (n, change) in changes.into_iter().enumerate() {
        let changed = run(Some(change(song())), loudest);
        assert!(changed != music[..changed.len()] && steepest(&changed) < 1.2 * steepest(&music), "change {n}");
    }
}

#[test]
fn resampling_neither_allocates_nor_frees() {
    let (mut audio, engine) = Audio::unconnected();
    audio.play(player("demo:/MINI/ISLES.SND", Frames(0)));
    let mut converted = Converted::new(engine, STEREO, NonZero::new(48_000).unwrap());
    let counts = allocation_counter::measure(|| _ = converted.nth(48_000));
    assert_eq!((counts.count_total, counts.count_current), (0, 0));
}

/// The level of a tone after resampling, and of all else, in decibels from the level that it had.
fn resampled_levels(hertz: f64, rate: u32) -> [f64; 2] {
    let angle = |n: usize, rate: u32| TAU * hertz * n as f64 / f64::from(rate);
    let tone = (0..).flat_map(|n| [0.5 * angle(n, RATE.get()).sin() as f32; 2]);
    let converted = Converted::new(tone, NonZero::<u16>::MIN, NonZero::new(rate).unwrap());
    // A tenth of a second holds whole cycles.
    let heard: Vec<f64> = converted.skip(1000).take(rate as usize / 10).map(f64::from).collect();
    let mean = |of: &dyn Fn(usize) -> f64| (0..heard.len()).map(of).sum::<f64>() / heard.len() as f64;
    let [sine, cosine] = [f64::sin, f64::cos].map(|wave| 2.0 * mean(&|n| heard[n] * wave(angle(n, rate))));
    let rest = mean(&|n| (heard[n] - sine * angle(n, rate).sin() - cosine * angle(n, rate).cos()).powi(2));
    [sine.hypot(cosine), (2.0 * rest).sqrt()].map(|level| 20.0 * (level / 0.5).log10())
}

#[test]
fn resampling_keeps_a_tones_level_and_adds_nothing_audible() {
    for (hertz, rate) in [(1000.0, 48_000), (18_000.0, 48_000), (18_000.0, 96_000), (6000.0, 16_000)] {
        let [tone, rest] = resampled_levels(hertz, rate);
        assert!(tone.abs() < 0.1 && rest < -90.0, "{hertz} Hz at {rate}: {tone:.2} dB, and {rest:.0} dB of noise");
    }
    let too_high = resampled_levels(10_000.0, 16_000);
    assert!(too_high.iter().all(|&level| level < -90.0), "{too_high:?}");
}

#[test]
fn one_channel_gets_both_sides_and_those_past_two_get_silence() {
    let convert = |channels: u16| {
        let converted = Converted::new([0.25, 0.5, 0.0, -1.0].into_iter(), NonZero::new(channels).unwrap(), RATE);
        converted.take(2 * usize::from(channels)).collect::<Vec<f32>>()
    };
    assert_eq!(convert(1), [0.375, -0.5]);
    assert_eq!(convert(2), [0.25, 0.5, 0.0, -1.0]);
    assert_eq!(convert(3), [0.25, 0.5, 0.0, 0.0, -1.0, 0.0]);
}
