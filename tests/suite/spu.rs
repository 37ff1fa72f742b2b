//! The SPU against console captures and the reference emulator, with every renderer and however a run is split.

use fastrand::Rng;
use psxscope_core::Asset;
use psxscope_core::sound::{PlayOptions, Player, Track};
use psxscope_core::spu::{Engine, RamAddress, Register, Spu, VoiceRegister};

use crate::support::*;

fn hash_of(track: &Track, engine: Engine, mut piece: impl FnMut() -> usize) -> String {
    let (mut player, mut pcm) = (Player::with_engine(track, engine), Vec::new());
    let mut frames = [[0; 2]; 2000];
    while let count @ 1.. = player.render(&mut frames[..piece()]) {
        pcm.extend(frames[..count].as_flattened().iter().flat_map(|sample| sample.to_le_bytes()));
    }
    sha256(&pcm)
}

fn assert_cases(folder: &str, count: usize, also_split: bool) {
    let manifest = read_json(format!("{folder}/manifest.json"));
    assert_eq!(items(&manifest["cases"]).len(), count);
    let mut rng = Rng::with_seed(1);
    for case in items(&manifest["cases"]) {
        let asset = Asset::open(format!("{folder}/{}.sputrace", text(&case["name"]))).unwrap();
        let track = Track::open(&asset, &PlayOptions::default()).unwrap();
        for engine in Engine::available() {
            assert_eq!(hash_of(&track, engine, || 2000), case["pcm_sha256"], "{asset:?} on {engine:?}");
            if also_split {
                let split = hash_of(&track, engine, || 1 + (rng.usize(..700) >> rng.u8(..9)));
                assert_eq!(split, case["pcm_sha256"], "{asset:?} in pieces on {engine:?}");
            }
        }
    }
}

#[test]
fn the_generated_traces_give_the_reference_samples() {
    assert_cases(&fixture("spu"), 27, true);
}

#[test]
fn the_console_captures_are_matched_in_every_sample() {
    outside("spu/hardware").inspect(|folder| assert_cases(folder, 29, true));
}

#[test]
fn the_bench_traces_give_the_reference_samples() {
    outside("spu/bench").inspect(|folder| assert_cases(folder, 2, false));
}

#[test]
fn envelope_levels_read_back_as_on_the_console() {
    let Some(folder) = outside("spu/hardware") else { return };
    let logs = read_json(format!("{folder}/envelope-levels.json"));
    assert_eq!(items(&logs["logs"]).len(), 39);
    for log in items(&logs["logs"]) {
        let mut spu = Spu::new();
        spu.store(RamAddress(0x1000), &[0, 7]);
        spu.write(Register::CONTROL, 0xC000);
        let adsr = ["adsr_low", "adsr_high"].map(|key| u16::from_str_radix(text(&log[key]), 16).unwrap());
        let settings = [
            (VoiceRegister::Start, 0x200),
            (VoiceRegister::Pitch, 0x1000),
            (VoiceRegister::Adsr1, adsr[0]),
            (VoiceRegister::Adsr2, adsr[1]),
        ];
        settings.into_iter().for_each(|(which, value)| spu.write(Register::voice(0, which), value));
        spu.write(Register::KEY_ON[0], 1);
        let mut frames = 0;
        for reading in items(&log["readings"]) {
            while frames < number(&reading[0]) {
                spu.write(Register::KEY_OFF[0], (log["key_off_after"] == frames).into());
                spu.render(&mut [[0; 2]]);
                frames += 1;
            }
            let level = usize::from(spu.read(Register::voice(0, VoiceRegister::Level)));
            assert!(level.abs_diff(number(&reading[1])) <= number(&reading[2]), "{adsr:04X?}: {level}, not {reading}");
        }
    }
}
