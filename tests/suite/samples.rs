//! VAG, VAB, XA and instruments, decoded straight and played.

use serde_json::{Value, json};

use crate::specimens;
use crate::support::*;

fn assert_sample(scratch: &Scratch, path: &str, expected: &Value) {
    let wav = scratch.sound(&[path]);
    assert_eq!(sha256(&wav.bytes()), expected["pcm_sha256"], "{path}");
    assert_eq!(json!(wav.repeat.map(|[start, end]| json!({"start": start, "end": end}))), expected["loop"], "{path}");
    expected.get("rate").inspect(|rate| assert_eq!(wav.rate, **rate, "{path}"));
}

#[test]
fn wild_samples_have_the_expected_pcm_and_loops() {
    let Some(folder) = outside("wild") else { return };
    let (scratch, mut checked) = (Scratch::new(), 0);
    for file in items(&read_json(format!("{folder}/manifest.json"))["files"]) {
        let path = format!("{folder}/{}", text(&file["file"]));
        if file["kind"] == "vag" || file["kind"] == "xa" {
            assert_sample(&scratch, &path, &file["expected"]);
            checked += 1;
        }
        let waves = if path.ends_with(".vab") { items(&file["expected"]["waves"]) } else { &[] };
        for (n, wave) in waves.iter().enumerate() {
            for bank in [path.clone(), format!("{folder}/vab/redux_pair.vh"), format!("{folder}/vab/redux_pair.vb")] {
                assert_sample(&scratch, &format!("{bank}/{n}"), wave);
            }
            checked += 1;
        }
    }
    assert_eq!(checked, 11 + 2 + 47);
}

#[test]
fn odd_vags_have_the_expected_pcm_and_loops() {
    let cases = quirks("vag/");
    assert_eq!(cases.len(), 2);
    cases.iter().for_each(|(path, expected)| assert_sample(&Scratch::new(), path, expected));
}

#[test]
fn instruments_loop_where_the_table_says_and_sound_key_69_at_440_hertz() {
    let scratch = Scratch::new();
    for record in items(&read_json(fixture("akao/bank.json"))["INSTR"]).iter().step_by(6) {
        let path = fixture(&format!("akao/INSTR.ALL/{}", record["slot"]));
        let samples = |key: &str| (number(&record[key]) - number(&record["start"])) / 16 * 28;
        let wav = scratch.sound(&[&path]);
        assert_eq!(
            (wav.samples.len(), wav.repeat),
            (samples("end"), (record["looped"] == true).then(|| [samples("loop"), samples("end")]))
        );
        if record["looped"] == true {
            assert!(
                (scratch.json(&["info", &path])["hertz_at_key_69"].as_f64().unwrap() - 440.0).abs() < 1.0,
                "{path}"
            );
            let note = scratch.sound(&[&path, "--key", "69"]).left();
            assert!(cents_from(440.0, &note[2000..22_000]).is_some_and(|cents| cents.abs() <= 2.0), "{path}");
        }
    }
}

#[test]
fn a_movies_xa_channels_are_members_and_play_through_the_cd_input() {
    let scratch = Scratch::new();
    scratch.write("movie.bin", specimens::movie_disc());
    let second = scratch.sound(&["movie.bin/CLIP.MOV/1"]);
    assert_eq!((second.rate, second.channels, second.samples), (37_800, 1, vec![0x200; 4032]));

    use psxscope_core::sound::{PlayOptions, Player, Track};
    let asset = psxscope_core::Asset::open(scratch.path("movie.bin/CLIP.MOV/0")).unwrap();
    let mut player = Player::new(&Track::open(&asset, &PlayOptions::default()).unwrap());
    let mut frames = vec![[0; 2]; 20_000];
    assert_eq!(player.render(&mut frames), 2 * 4032 * 7 / 6);
    // The CD and main volumes are each just short of 1, and the capture buffer has the input itself.
    assert_eq!((frames[5000], player.spu().ram()[100]), ([0xFE; 2], 0x100));
}
