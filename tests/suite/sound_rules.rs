//! Samples, banks and songs against outside specifications and the habits of real files.

use std::collections::BTreeMap;

use midly::{MidiMessage, Smf, TrackEventKind};
use serde_json::json;

use crate::specimens;
use crate::support::*;

/// A key-on in a trace.
struct KeyOn {
    seconds: f64,
    /// The pitch and the two envelope registers of its lowest voice.
    voice: [u16; 3],
}

fn key_ons(trace: &[u8]) -> Vec<KeyOn> {
    let (mut registers, mut frames, mut found) = (BTreeMap::new(), 0.0, Vec::new());
    let hex = |word: &str| u16::from_str_radix(word, 16).unwrap();
    for line in str::from_utf8(trace).unwrap().lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["run", count] => frames += count.parse::<f64>().unwrap(),
            ["write", half @ ("188" | "18A"), mask] if hex(mask) != 0 => {
                let base = 16 * (hex(mask).trailing_zeros() as u16 + 8 * (hex(half) - 0x188));
                found.push(KeyOn { seconds: frames / 44_100.0, voice: [4, 8, 10].map(|n| registers[&(base + n)]) });
            }
            ["write", register, value] => _ = registers.insert(hex(register), hex(value)),
            _ => {}
        }
    }
    found
}

#[track_caller]
fn assert_key_on_times(trace: &[u8], expected: &[f64]) {
    let all = key_ons(trace);
    let times: Vec<f64> = all.iter().map(|key_on| key_on.seconds - all[0].seconds).collect();
    assert!(
        times.len() == expected.len() && times.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.006),
        "{times:?}"
    );
}

/// The body of the last RIFF chunk of this name.
fn chunk<'a>(file: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    let at = file.windows(4).rposition(|window| window == name)?;
    Some(&file[at + 8..][..word(&file[at..], 1)])
}

fn word(bytes: &[u8], n: usize) -> usize {
    u32::from_le_bytes(bytes.as_chunks().0[n]) as usize
}

/// The unity note of a WAV, its fraction in cents, and how many loops there are.
fn sampler(wav: &[u8]) -> Option<[usize; 3]> {
    chunk(wav, b"smpl").map(|fields| {
        [word(fields, 3), (word(fields, 4) as f64 / 2f64.powi(32) * 100.0).round() as usize, word(fields, 7)]
    })
}

fn has_exclusive_class(font: &[u8]) -> bool {
    chunk(font, b"igen").unwrap().as_chunks::<4>().0.iter().any(|it| it[..2] == [57, 0] && it[2..] != [0, 0])
}

/// SoundFont 2.04, section 7.10.
fn has_legal_sample_points(font: &[u8]) -> bool {
    let (_, samples) = chunk(font, b"shdr").unwrap().as_chunks::<46>().0.split_last().unwrap();
    let is_legal = |header: &[u8; 46]| {
        let [start, end, loop_start, loop_end] = [5, 6, 7, 8].map(|n| word(header, n));
        end >= start + 48 && loop_end >= loop_start + 32 && loop_start >= start + 8 && end >= loop_end + 8
    };
    !samples.is_empty() && samples.iter().all(is_legal)
}

/// ADPCM whose blocks have these flags. Every sample of it is `level << 12`.
fn adpcm(level: u8, flags: &[u8]) -> Vec<u8> {
    flags.iter().flat_map(|&flags| [0, flags].into_iter().chain([0x11 * level; 14])).collect()
}

fn pcm(level: i16, blocks: usize) -> Vec<i16> {
    vec![level << 12; 28 * blocks]
}

fn vag(size: usize, data: &[u8]) -> Vec<u8> {
    [b"VAGp".to_vec(), le_words(&[0x20, 0, size as u32, 22_050].map(u32::swap_bytes)), vec![0; 28], data.into()]
        .concat()
}

/// The header of a VAB with one program. A tone is its wave's number, centre, fine tuning and first envelope register.
fn vab_header(version: u32, [slots, unit]: [usize; 2], tones: &[(u16, u8, u8, u16)], waves: &[Vec<u8>]) -> Vec<u8> {
    let tones_at = 0x20 + 16 * slots;
    let size = tones_at + 0x400 + waves.concat().len();
    let mut header = [b"pBAV".to_vec(), le_words(&[version, 0, size as u32, 1 << 16])].concat();
    header.resize(tones_at, 0);
    for &(wave, centre, fine, adsr1) in tones {
        header.extend([0, 0, 127, 64, centre, fine, 0, 127]);
        header.extend(le_bytes([0, 0, 0, 0, adsr1, 0x1FC4, 0, wave, 0, 0, 0, 0]));
    }
    header.resize(tones_at + 0x202, 0);
    header.extend(le_bytes(waves.iter().map(|wave| (wave.len() / unit) as u16)));
    header.resize(tones_at + 0x400, 0);
    header
}

const USUAL: [usize; 2] = [128, 8];

fn two_waves() -> [Vec<u8>; 2] {
    [adpcm(1, &[0, 0, 0, 0, 0, 0, 1, 7]), adpcm(2, &[0, 6, 2, 2, 2, 2, 2, 2, 3])]
}

/// The samples, and the warnings.
fn decode(scratch: &Scratch, path: &str) -> (Vec<i16>, String) {
    let warnings = scratch.warnings(&["export", path, "-o", "out.wav"]);
    (Wav::decode(&read(scratch.path("out.wav"))).samples, warnings)
}

#[track_caller]
fn assert_two_waves(scratch: &Scratch, bank: &str) {
    assert_eq!(decode(scratch, &format!("{bank}/0")), (pcm(1, 7), String::new()), "{bank}");
    assert_eq!(decode(scratch, &format!("{bank}/1")), (pcm(2, 9), String::new()), "{bank}");
}

#[test]
fn the_cases_from_outside_specifications_hold() {
    let Some(folder) = outside("specs") else { return };
    let (scratch, manifest, mut checked) = (Scratch::new(), read_json(format!("{folder}/manifest.json")), 0);
    for case in items(&manifest["cases"]).iter().filter(|it| ["soundfont", "vab", "ff8"].contains(&text(&it["kind"]))) {
        let mut command: Vec<&str> = items(&case["command"]).iter().map(text).collect();
        let input = format!("{folder}/{}", command[1]);
        command[1] = &input;
        assert_eq!(scratch.warnings(&command), "");
        let output = read(scratch.path(command[command.len() - 1]));
        for (key, expected) in case["expected"].as_object().unwrap() {
            match key.as_str() {
                "no_note_cut_by_another_channel" => assert!(!has_exclusive_class(&output)),
                "sample_points_legal" => assert!(has_legal_sample_points(&output)),
                "smpl_unity_note" => assert_eq!(sampler(&output).unwrap()[0], number(expected)),
                "voice" => {
                    let [pitch, adsr1, adsr2] = key_ons(&output)[0].voice;
                    assert_eq!(&json!({"pitch": pitch, "adsr1": adsr1, "adsr2": adsr2}), expected);
                }
                "key_on_seconds" => {
                    assert_key_on_times(&output, &serde_json::from_value::<Vec<f64>>(expected.clone()).unwrap())
                }
                other => panic!("nothing checks {other}"),
            }
            checked += 1;
        }
    }
    assert_eq!(checked, 5);
}

#[test]
fn the_samples_that_users_hold_open_or_are_named() {
    run_reports("sample");
}

#[test]
fn ff8_files_in_the_retail_layout_sound_as_their_twins_do() {
    let Some(folder) = outside("real") else { return };
    let (scratch, manifest, mut checked) = (Scratch::new(), read_json(format!("{folder}/manifest.json")), 0);
    for case in items(&manifest["cases"]).iter().filter(|case| case["same_sound_as"].is_string()) {
        let [file, twin, bank] = ["file", "same_sound_as", "bank"].map(|key| format!("{folder}/{}", text(&case[key])));
        let mut parts = vec![String::new()];
        if let Some(count) = case.get("members").map(number) {
            assert_eq!(items(&scratch.json(&["ls", &file])).len(), count);
            parts = (0..count).map(|n| format!("/{n}")).collect();
        }
        for part in parts {
            let [ours, theirs] =
                [&file, &twin].map(|path| scratch.sound(&[&format!("{path}{part}"), "--bank", &bank]).samples);
            assert!(ours == theirs && ours.iter().any(|sample| sample.abs() > 100), "{file}{part}");
            checked += 1;
        }
    }
    assert_eq!(checked, 4);
}

#[test]
fn an_ff8_song_may_have_masks_after_its_track_mask() {
    let (scratch, [bank, mut song]) = (Scratch::new(), specimens::ff8_bank_and_song());
    (song[0x24], song[0x28]) = (1, 1);
    scratch.write("bank.bin", bank);
    scratch.write("song.bin", song);
    let info = scratch.json(&["info", "song.bin"]);
    assert_eq!((text(&info["driver"]), number(&info["notes"])), ("FF8 (approximate)", 1));
}

#[test]
fn an_ff8_effect_keeps_ff7s_tempo_whether_or_not_its_table_is_padded() {
    let (scratch, [bank, _]) = (Scratch::new(), specimens::ff8_bank_and_song());
    scratch.write("bank.bin", bank);
    for padding in [0, 12] {
        let three_quarter_notes = vec![0, 0, 0xFF, 0xFF, 0xA5, 5, 2, 2, 2, 0xA0];
        scratch.write(
            "e.bin",
            [b"AKAO".to_vec(), le_words(&[1, 9, 0, 0]), vec![0; padding], three_quarter_notes].concat(),
        );
        let quarter = 48.0 * 65_536.0 / f64::from(0x66A8) / 240.0;
        let trace = scratch.output(&["export", "e.bin/0", "--bank", "bank.bin"], "out.sputrace");
        assert_key_on_times(&trace, &[0.0, quarter, 2.0 * quarter]);
    }
}

#[test]
fn a_note_ends_the_one_before_it_on_its_own_channel_and_no_other() {
    let (scratch, bank) = (Scratch::new(), fixture("akao/INSTR.ALL"));
    // Two quarter notes against a half note, on one instrument.
    scratch.write("a.snd", specimens::song(&[&[0xA1, 0, 0xA5, 5, 0x02, 0x18, 0xA0], &[0xA1, 0, 0xA5, 5, 0x4E, 0xA0]]));
    let [font, midi] = ["a.sf2", "a.mid"].map(|name| scratch.output(&["export", "a.snd", "--bank", &bank], name));
    assert!(!has_exclusive_class(&font));
    let starts_and_cuts = |track: &midly::Track<'_>| -> String {
        let marks = track.iter().filter_map(|event| match event.kind {
            TrackEventKind::Midi { message: MidiMessage::NoteOn { .. }, .. } => Some("note "),
            TrackEventKind::Midi { message: MidiMessage::Controller { controller, .. }, .. } => {
                (controller == 120).then_some("cut ")
            }
            _ => None,
        });
        marks.collect()
    };
    assert_eq!(
        Smf::parse(&midi).unwrap().tracks.iter().map(starts_and_cuts).collect::<Vec<_>>(),
        ["", "note cut note ", "note "]
    );
}

#[test]
fn a_sample_of_one_block_is_long_enough_in_a_soundfont() {
    let scratch = Scratch::new();
    for flags in [7, 1] {
        scratch.write("a.vag", vag(16, &adpcm(1, &[flags])));
        assert!(has_legal_sample_points(&scratch.output(&["export", "a.vag"], "a.sf2")), "flags {flags}");
    }
}

#[test]
fn a_wave_plays_as_the_first_tone_that_names_it() {
    let (scratch, waves) = (Scratch::new(), two_waves());
    let header = vab_header(7, USUAL, &[(2, 84, 64, 0x1234), (1, 50, 0, 0x80FF), (2, 30, 0, 0x00FF)], &waves);
    scratch.write("a.vab", [header.clone(), waves.concat()].concat());
    scratch.write("b.vh", header);
    scratch.write("b.vb", waves.concat());
    for bank in ["a.vab", "b.vh", "b.vb"] {
        let [one_shot, looped] = [0, 1].map(|n| format!("{bank}/{n}"));
        let voice =
            |path: &str, key| key_ons(&scratch.output(&["export", path, "--key", key], "out.sputrace"))[0].voice;
        assert_eq!(voice(&one_shot, "62"), [0x2000, 0x80FF, 0x1FC4], "{bank}");
        // An octave down and half a semitone up.
        assert_eq!(voice(&looped, "72"), [2108, 0x1234, 0x1FC4], "{bank}");
        let wavs = [one_shot, looped].map(|path| sampler(&scratch.output(&["export", &path], "out.wav")));
        assert_eq!(wavs, [Some([50, 0, 0]), Some([83, 50, 1])], "{bank}");
    }
}

#[test]
fn a_one_shots_wav_has_its_key_and_a_streams_has_none() {
    let (scratch, bank) = (Scratch::new(), read_json(fixture("akao/bank.json")));
    let one_shot = items(&bank["INSTR"]).iter().find(|record| record["looped"] == false).unwrap();
    let path = fixture(&format!("akao/INSTR.ALL/{}", one_shot["slot"]));
    let [key, cents, loops] = sampler(&scratch.output(&["export", &path], "out.wav")).unwrap();
    let trace = scratch.output(&["export", &path, "--key", &key.to_string()], "out.sputrace");
    let cents_flat = -1200.0 * (f64::from(key_ons(&trace)[0].voice[0]) / 4096.0).log2();
    assert!(loops == 0 && (cents_flat - cents as f64).abs() < 3.0, "{cents_flat} against {cents}");
    scratch.write("a.xa", specimens::xa(1, 2));
    assert_eq!(sampler(&scratch.output(&["export", "a.xa"], "out.wav")), None);
}

#[test]
fn a_vag_with_no_end_flag_stops_at_its_size_whatever_follows() {
    let scratch = Scratch::new();
    for padding in [vec![0; 64], vec![0xCD; 64], vec![0xFE; 70], b"made with VAG tool 2.0\r\n".repeat(3)] {
        scratch.write("a.vag", vag(48, &[adpcm(1, &[0; 3]), padding].concat()));
        assert_eq!(decode(&scratch, "a.vag"), (pcm(1, 3), String::new()));
    }
    scratch.write("a.vag", vag(16, &adpcm(1, &[0, 0, 1])));
    assert_eq!(decode(&scratch, "a.vag").0, pcm(1, 3), "an end flag outranks a size that is too small");
}

#[test]
fn what_is_not_adpcm_is_named_with_its_offset() {
    let (scratch, prose) = (Scratch::new(), b"This is text, and it is not any sound at all. ".repeat(2));
    scratch.write("a.vag", vag(0, &[adpcm(1, &[0; 2]), prose.clone()].concat()));
    let (samples, warning) = decode(&scratch, "a.vag");
    assert!(samples == pcm(1, 2) && warning.contains("a.vag: offset 0x50: this is not ADPCM"), "{warning}");

    scratch.write("a.vag", vag(64, &adpcm(1, &[0, 0x40, 0, 1])));
    let (samples, warning) = decode(&scratch, "a.vag");
    assert!(samples == pcm(1, 4) && warning.contains("offset 0x40: this is not ADPCM"), "{warning}");

    scratch.write("a.vag", vag(80, &prose));
    assert!(scratch.fails(&["export", "a.vag", "-o", "out.wav"]).contains("offset 0x30: this is not ADPCM"));
}

#[test]
fn two_whole_vags_interleaved_are_stereo() {
    let scratch = Scratch::new();
    let [left, right] = [1, 2].map(|level| vag(112, &adpcm(level, &[0, 0, 0, 0, 0, 0, 1])));
    let stereo = [&left[..96], &right[..96], &left[96..], &[0; 32], &right[96..], &[0; 32]].concat();
    scratch.write("a.vag", &stereo);
    scratch.write("in.bin", [vec![0xA7; 20], stereo].concat());
    for path in ["a.vag", "in.bin/0"] {
        assert_eq!(decode(&scratch, path), ([0x1000, 0x2000].repeat(7 * 28), String::new()), "{path}");
    }
    scratch.write("a.vag", [left, vec![0; 32], right].concat());
    let (samples, warning) = decode(&scratch, "a.vag");
    assert!(samples == pcm(1, 7) && warning.contains("offset 0xc0: a second header"), "{warning}");
}

#[test]
fn a_vabs_body_is_found_further_on_in_its_file() {
    let (scratch, waves) = (Scratch::new(), two_waves());
    let (header, sequence) =
        (vab_header(7, USUAL, &[], &waves), [&b"pQES"[..], &[0x90, 60, 64, 96].repeat(50)].concat());
    for between in [vec![0; 16], vec![0; 992], sequence] {
        let bank = [header.clone(), between, waves.concat(), vec![0; 100]].concat();
        scratch.write("a.vab", &bank);
        assert_two_waves(&scratch, "a.vab");
        scratch.write("in.bin", [vec![0xA7; 36], bank].concat());
        assert_two_waves(&scratch, "in.bin/0");
    }
    let lone = [adpcm(3, &[0, 0, 0, 1, 7])];
    let headers = [vec![0xA7; 36], header, vab_header(7, USUAL, &[], &lone)].concat();
    scratch.write("in.bin", [headers, waves.concat(), vec![0; 64], lone.concat()].concat());
    assert_eq!(decode(&scratch, "in.bin/1/0"), (pcm(3, 4), String::new()));
    assert_two_waves(&scratch, "in.bin/0");
}

#[test]
fn a_vab_whose_body_is_not_there_says_so() {
    let scratch = Scratch::new();
    let bank = [vab_header(7, USUAL, &[], &two_waves()), vec![0xCD; 999]].concat();
    scratch.write("a.vab", &bank);
    scratch.write("in.bin", [vec![0xA7; 36], bank].concat());
    for path in ["a.vab", "in.bin/0"] {
        assert!(scratch.warnings(&["ls", path]).contains("offset 0xc20: the VAB's body was not found"), "{path}");
    }
    assert!(scratch.fails(&["export", "a.vab/0", "-o", "out.wav"]).contains("not ADPCM"));
}

#[test]
fn an_early_vab_opens_in_the_layout_that_its_size_fits() {
    let (scratch, waves) = (Scratch::new(), two_waves());
    for (version, layout) in [(3, [64, 4]), (4, [64, 4]), (4, [128, 4]), (4, USUAL), (1, USUAL)] {
        scratch.write("a.vab", [vab_header(version, layout, &[], &waves), waves.concat()].concat());
        assert_two_waves(&scratch, "a.vab");
    }
    scratch.write("a.vab", [vab_header(4, [100, 2], &[], &waves), waves.concat()].concat());
    assert!(scratch.fails(&["ls", "a.vab"]).contains("offset 0x4: a VAB of version 4"));
}

#[test]
fn an_ff8_song_is_exported_again_over_its_earlier_output_beside_it() {
    let (scratch, [bank, song]) = (Scratch::new(), specimens::ff8_bank_and_song());
    scratch.write("bank.bin", bank);
    scratch.write("song.bin", song);
    let sizes =
        ["0.1", "0.2"].map(|seconds| scratch.output(&["export", "song.bin", "--seconds", seconds], "a.wav").len());
    assert!(sizes[0] < sizes[1]);
}
