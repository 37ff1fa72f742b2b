//! The callback, pulled by hand.

use psxscope_core::Asset;
use psxscope_core::sound::{Frames, Instrument, Key, Keyboard, PlayOptions, Player, Track};
use psxscope_core::spu::{Adsr, ReverbPreset};

use super::engine::{BLOCK, Engine};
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
