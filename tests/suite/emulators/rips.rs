//! PSF rips.

use super::made::{akao, minipsf, psf, psflib};
use super::{assert_key_ons, assert_same_instruments, assert_says_one_of, sound_alike};
use crate::specimens;
use crate::support::*;

fn with_library() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("set/set.psflib", psflib());
    scratch
}

/// All but the first track, which has the title.
fn midi_notes(scratch: &Scratch, export: &[&str]) -> String {
    let midi = scratch.output(&[&["export"], export].concat(), "out.mid");
    format!("{:?}", &midly::Smf::parse(&midi).unwrap().tracks[1..])
}

#[test]
fn every_rip_of_the_corpus_plays_or_is_refused_as_its_case_says() {
    let Some(folder) = outside("psf") else { return };
    let (scratch, manifest) = (Scratch::new(), read_json(format!("{folder}/manifest.json")));
    let (beside, bank) = (|name| format!("{folder}/{}", text(name)), format!("{folder}/../akao/INSTR.ALL"));
    for case in items(&manifest["cases"]) {
        let rip = &beside(&case["file"]);
        if !case["error"].is_null() {
            assert_says_one_of(&scratch.fails(&["export", rip, "-o", "out.wav"]), &case["error"]);
        } else if !case["warning"].is_null() {
            assert_says_one_of(&scratch.warnings(&["export", rip, "-o", "out.mid"]), &case["warning"]);
        } else {
            assert_eq!(scratch.warnings(&["info", rip]), "");
        }
        if !case["song"].is_null() {
            let export =
                if case["needs_bank"] == true { vec![rip.as_str(), "--bank", &bank] } else { vec![rip.as_str()] };
            let stem = beside(&case["song"]);
            assert_key_ons(&scratch, &export, &stem);
            assert!(midi_notes(&scratch, &export) == midi_notes(&scratch, &[&format!("{stem}.SND")]), "{rip}");
        }
        if !case["bank"].is_null() {
            assert_same_instruments(&scratch, &format!("{rip}/INSTR"), &beside(&case["bank"]));
        }
        if let Some(title) = case["title"].as_str() {
            assert!(scratch.ok(&["info", rip]).contains(title), "{rip}");
        }
    }
}

#[test]
fn a_rip_sounds_as_its_songs_file_does_and_its_flag_chooses_the_second_bank() {
    let scratch = with_library();
    scratch.write("set/disc 1/a.minipsf", minipsf("19_ensemble", "_lib=..\\SET.psflib"));
    assert!(sound_alike(&scratch, &["set/disc 1/a.minipsf"], &[&fixture("akao/19_ensemble.SND")]));
    let second = fixture("akao/18_second_bank.SND");
    for flag in [0, 1] {
        let text = [vec![flag], vec![0; 0xFFFF], akao("18_second_bank.SND")].concat();
        scratch.write("set/b.minipsf", psf(0x801C_0000, &text, "_lib=set.psflib"));
        assert_eq!(sound_alike(&scratch, &["set/b.minipsf"], &[&second]), flag == 1);
    }
    for bank in ["set/set.psflib", "set/set.psflib/INSTR", "set/set.psflib/INSTR2"] {
        assert!(sound_alike(&scratch, &[&second, "--bank", bank], &[&second]), "{bank}");
    }
    assert_same_instruments(&scratch, "set/set.psflib/INSTR2", &fixture("akao/INSTR2.ALL"));
    assert!(scratch.output(&["extract", "set/b.minipsf/SONG"], "song") == read(second));
}

#[test]
fn the_length_and_fade_tags_are_defaults_that_the_options_override() {
    let scratch = with_library();
    scratch.write("set/a.minipsf", minipsf("19_ensemble", "_lib=set.psflib\nlength=0:01.5\nfade=0,5"));
    let frames = |arguments: &[&str]| scratch.sound(arguments).left().len();
    assert_eq!(frames(&["set/a.minipsf"]), 88_200);
    assert_eq!(frames(&["set/a.minipsf", "--fade", "0"]), 66_150);
    assert_eq!(frames(&["set/a.minipsf", "--seconds", "1"]), 44_100);
    let song = fixture("akao/19_ensemble.SND");
    assert_eq!(frames(&["set/a.minipsf", "--loops", "1"]), frames(&[&song, "--loops", "1", "--fade", "0.5"]));
    for length in ["long", "99:00:00"] {
        scratch.write("set/b.minipsf", minipsf("14_drums", format!("_lib=set.psflib\nlength={length}")));
        assert!(scratch.warnings(&["export", "set/b.minipsf", "-o", "b.mid"]).contains(&format!("length={length}")));
    }
}

#[test]
fn a_title_stays_text_in_all_that_is_written() {
    let scratch = with_library();
    scratch.write("set/a.minipsf", minipsf("14_drums", "_lib=set.psflib\ntitle=../\x1B[2J é\ntitle=run 9"));
    assert_eq!(scratch.json(&["info", "set/a.minipsf"])["title"], "../\x1B[2J é run 9");
    assert!(["info", "ls"].iter().all(|command| !scratch.ok(&[command, "set/a.minipsf"]).contains('\x1B')));
    let trace =
        String::from_utf8(scratch.output(&["export", "set/a.minipsf", "--seconds", "1"], "a.sputrace")).unwrap();
    assert!(trace.lines().next().is_some_and(|line| line.starts_with("# ../") && line.ends_with("é run 9")));
}

#[test]
fn a_set_exports_each_song_and_its_instruments_once_and_checks_clean() {
    let scratch = with_library();
    for song in ["14_drums", "19_ensemble"] {
        scratch.write(&format!("set/{song}.minipsf"), minipsf(song, "_lib=set.psflib\nlength=1"));
    }
    let report = scratch.json(&["export", "set", "-o", "out"]);
    let others = items(&report["written"]).iter().map(text).filter(|path| !path.starts_with("out/set.psflib/INSTR"));
    assert_eq!(others.collect::<Vec<_>>(), ["out/14_drums.minipsf/SONG.wav", "out/19_ensemble.minipsf/SONG.wav"]);
    assert!(scratch.ok(&["check", "set"]).contains("0 errors, 0 warnings"));
    scratch.fails(&["extract", "set/14_drums.minipsf/SONG", "-o", "set/set.psflib"]);

    std::fs::remove_file(scratch.path("set/set.psflib")).unwrap();
    let report = scratch.ok(&["check", "set"]);
    assert!(report.contains("0 errors, 1 warning,") && report.contains("set.psflib"), "{report}");
}

#[test]
fn rips_of_one_sequence_under_two_titles_are_both_exported() {
    let scratch = with_library();
    for (name, title) in [("a", "One"), ("b", "Two"), ("c", "Two")] {
        let tags = format!("_lib=set.psflib\nlength=0.2\ntitle={title}");
        scratch.write(&format!("set/{name}.minipsf"), minipsf("14_drums", &tags));
    }
    let report = scratch.json(&["export", "set", "--only", "akao-song", "-o", "out"]);
    assert_eq!(report["written"], serde_json::json!(["out/a.minipsf/SONG.wav", "out/b.minipsf/SONG.wav"]));
}

#[test]
fn libraries_that_never_end_or_are_no_rips_are_refused() {
    let scratch = with_library();
    let eight_times = |name: &str| (2..10).map(|n| format!("_lib{n}={name}\n")).collect::<String>();
    scratch.write("set/ring", minipsf("14_drums", "_lib=../set/ring"));
    scratch.write("set/fan", minipsf("14_drums", eight_times("fan2")));
    scratch.write("set/fan2", minipsf("14_drums", eight_times("fan3")));
    scratch.write("set/fan3", minipsf("14_drums", eight_times("set.psflib")));
    scratch.write("set/wrong", minipsf("14_drums", "_lib=song"));
    scratch.write("set/song", akao("14_drums.SND"));
    scratch.write("set/high", psf(0x801F_FFFF, b"ab", ""));
    for (name, cause) in [("ring", "10 levels"), ("fan", "99 files"), ("wrong", "not a PSF"), ("high", "do not fit")] {
        let message = scratch.fails(&["export", &format!("set/{name}"), "-o", "a.wav"]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_later_games_sequence_and_bank_are_found_by_their_signatures() {
    let (scratch, [bank, song]) = (Scratch::new(), specimens::ff8_bank_and_song());
    scratch.write("set/8.psflib", psf(0x8010_0000, &bank, ""));
    scratch.write("set/8.minipsf", psf(0x8012_0000, &song, "_lib=8.psflib"));
    scratch.write("loose/bank", bank);
    scratch.write("loose/song", song);
    assert!(sound_alike(&scratch, &["set/8.minipsf"], &["loose/song"]));
}
