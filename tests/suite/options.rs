//! An option is obeyed, refused, or said to make no difference.

use crate::specimens;
use crate::support::*;

const LOOPED: &str = "demo:/SOUND/INSTR.ALL/3";

fn peak(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample.abs()).fold(0.0, f64::max)
}

#[test]
fn a_decoded_sample_is_cut_or_looped_to_the_seconds_asked_for() {
    let scratch = Scratch::new();
    let (whole, repeat) = (scratch.sound(&[LOOPED]).left(), scratch.json(&["info", LOOPED])["loop"].clone());
    assert!(scratch.sound(&[LOOPED, "--seconds", "0.01"]).left() == whole[..441]);
    let long = scratch.sound(&[LOOPED, "--seconds", "3"]).left();
    let looped = whole.iter().chain(whole[number(&repeat[0])..].iter().cycle());
    assert!(long.len() == 132_300 && long.iter().eq(looped.take(long.len())));
    let faded = scratch.sound(&[LOOPED, "--seconds", "3", "--fade", "1"]).left();
    assert!(faded[..88_000] == long[..88_000] && 50.0 * peak(&faded[128_000..]) < peak(&long[128_000..]));
}

#[test]
fn a_key_is_held_for_the_seconds_asked_for() {
    let scratch = Scratch::new();
    let trace = scratch.output(&["export", LOOPED, "--key", "60", "--seconds", "8"], "a.sputrace");
    let trace = String::from_utf8(trace).unwrap();
    assert!(trace.ends_with("write 188 0001\nrun 352800\n"), "{}", &trace[trace.len() - 80..]);
}

#[test]
fn a_midi_file_lasts_for_the_seconds_asked_for() {
    let scratch = Scratch::new();
    for seconds in [3.0, 200.0] {
        let bytes = scratch.output(&["export", "demo:/MINI/QUAY.SND", "--seconds", &seconds.to_string()], "a.mid");
        let tracks = midly::Smf::parse(&bytes).unwrap().tracks;
        let ticks = tracks.iter().map(|track| track.iter().map(|event| event.delta.as_int()).sum::<u32>()).max();
        let bpm = scratch.json(&["info", "demo:/MINI/QUAY.SND"])["bpm"].as_f64().unwrap();
        assert!((f64::from(ticks.unwrap()) / 48.0 * 60.0 / bpm - seconds).abs() < 0.1, "{ticks:?} at {bpm}");
    }
}

#[test]
fn options_for_a_png_are_refused_with_any_other_output() {
    let field = "demo:/FIELD/QUAY.MIM";
    let commands = [
        &["vram", field, "-o", "x.bin", "--labels"][..],
        &["vram", field, "-o", "x.bin", "--zoom", "2"],
        &["vram", field, "-o", "x.psxgpu", "--true-color"],
        &["texel", field, "--tpage", "0", "--uv", "0,0", "-o", "x.bmp"],
        &["view", "--screenshot", "x.jpg"],
    ];
    for command in commands {
        let scratch = Scratch::new();
        assert_eq!(scratch.run(command).status.code(), Some(2), "{command:?}");
        assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 0);
    }
}

#[test]
fn an_option_that_makes_no_difference_is_named_in_a_warning() {
    let (tim, song, field) = ("demo:/MENU/PLANET8.TIM", "demo:/MINI/QUAY.SND", "demo:/FIELD/QUAY.DAT");
    let cases = [
        (&["vram", tim][..], &["--layer", "2"][..], true),
        (&["vram", tim, field], &["--layer", "2"], false),
        (&["export", field, "-o", "x.png"], &["--palette", "1"], true),
        (&["export", field, "-o", "x.png"], &["--loops", "1"], true),
        (&["export", song, "-o", "x.mid"], &["--stems"], true),
        (&["export", song, "-o", "x.mid"], &["--loops", "2"], false),
        (&["export", LOOPED, "-o", "x.wav"], &["--reverb", "hall"], true),
        (&["export", LOOPED, "-o", "x.wav", "--key", "60"], &["--reverb", "hall"], false),
    ];
    for (command, option, is_unused) in cases {
        let said = Scratch::new().warnings(&[command, option].concat());
        assert_eq!(said.contains(&format!("{} makes no difference", option[0])), is_unused, "{command:?} {said}");
    }
}

#[test]
fn flac_says_plainly_which_rates_it_takes() {
    let scratch = Scratch::new();
    let mut vag = read(fixture("quirks/vag/one_block_loop.vag"));
    vag[16..20].copy_from_slice(&100_000u32.to_be_bytes());
    scratch.write("a.vag", vag);
    assert!(scratch.fails(&["export", "a.vag", "-o", "a.flac"]).contains("up to 96000 Hz, not 100000 Hz. Use .wav"));
}

#[test]
fn a_vab_becomes_a_soundfont_of_its_waves() {
    let scratch = Scratch::new();
    scratch.write("a.vab", specimens::vab().concat());
    let [of_bank, of_wave] = ["a.vab", "a.vab/0"].map(|path| scratch.output(&["export", path], "a.sf2"));
    let samples = |font: &[u8]| font[font.windows(4).position(|id| id == b"sdta").unwrap()..].to_vec();
    assert!(samples(&of_bank) == samples(&of_wave));
}
