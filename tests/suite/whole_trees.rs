//! Commands that work on everything below an asset leave nothing out and lose nothing.

use psxscope_testdata::master;
use serde_json::Value;

use crate::specimens::song;
use crate::support::*;

fn tim(color: u32) -> Vec<u8> {
    le_words(&[0x10, 2, 16, 0, 1 << 16 | 2, color])
}

fn disc(files: &[(&str, &[u8])]) -> Vec<u8> {
    master("DISC", &files.iter().map(|(name, bytes)| (name.to_string(), bytes.to_vec())).collect())
}

/// Every one of which exists.
fn written(scratch: &Scratch, arguments: &[&str]) -> Vec<String> {
    let report: Value = serde_json::from_slice(&scratch.run(&[arguments, &["--json"]].concat()).stdout).unwrap();
    let mut paths: Vec<String> = items(&report["written"]).iter().map(|path| text(path).replace('\\', "/")).collect();
    paths.iter().for_each(|path| assert!(scratch.path(path).is_file(), "{path}"));
    paths.sort();
    paths
}

#[test]
fn every_disc_of_a_playlist_or_a_folder_is_gone_into_once() {
    let scratch = Scratch::new();
    scratch.write("games/1.iso", disc(&[("A.TIM", &tim(1))]));
    scratch.write("games/2.iso", disc(&[("B.TIM", &tim(2)), ("CUT.TIM", &tim(3)[..22])]));
    scratch.write("games/two.m3u", "1.iso\n2.iso\ntwo.m3u\n");
    for (root, cut) in [("games/two.m3u", "two.m3u/DISC2/CUT.TIM"), ("games", "2.iso/CUT.TIM")] {
        assert!(scratch.fails(&["check", root]).contains(cut), "{root}");
        assert_eq!(scratch.fails(&["export", root, "-o", "all"]).matches("CUT.TIM").count(), 1);
    }
    assert_eq!(written(&scratch, &["export", "games/two.m3u", "-o", "a"]), ["a/A.TIM.png", "a/DISC2/B.TIM.png"]);
    assert_eq!(written(&scratch, &["export", "games", "-o", "b"]), ["b/1.iso/A.TIM.png", "b/2.iso/B.TIM.png"]);
    assert!(written(&scratch, &["extract", "games/two.m3u", "-o", "c"]).contains(&"c/DISC2/CUT.TIM".into()));
}

#[test]
fn in_a_folder_an_option_applies_where_it_can_and_the_files_listed_are_those_written() {
    let scratch = Scratch::new();
    let arguments = ["export", "demo:", "--stems", "--palette", "1", "--key", "60", "--seconds", "0.1", "-o", "out"];
    assert!(items(&scratch.json(&arguments)["errors"]).is_empty());
    let files = written(&scratch, &arguments);
    let channels = items(&scratch.json(&["info", "demo:/MINI/QUAY.SND"])["channels"]).len();
    assert_eq!(files.iter().filter(|path| path.starts_with("out/FIELD/QUAY.DAT/0-ch")).count(), channels);
    assert!(
        ["out/SOUND/INSTR.ALL/3.wav", "out/MENU/PLANET8.TIM.png"].iter().all(|path| files.contains(&path.to_string()))
    );
}

#[test]
fn check_says_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    (0..40).for_each(|n| scratch.write(&format!("songs/{n:02}.snd"), song(&[&[0x06, 0xE0]])));
    for threads in ["1", "2", "7"] {
        let output =
            scratch.command(BINARY).args(["check", "songs", "--json"]).env("RAYON_NUM_THREADS", threads).output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        let warnings = items(&report["warnings"]);
        assert!(
            !warnings.is_empty() && warnings.iter().all(|each| text(&each["asset"]).ends_with("00.snd")),
            "{report}"
        );
    }
}

#[test]
fn names_that_become_equal_when_made_safe_stay_apart() {
    let scratch = Scratch::new();
    let names = ["A?B", "A*B", "A_B", "A_B~2", "a_b", "D?/X", "D*/X", "AUX"];
    let tims: Vec<Vec<u8>> = (1..=8).map(tim).collect();
    scratch.write("g.iso", disc(&names.into_iter().zip(tims.iter().map(Vec::as_slice)).collect::<Vec<_>>()));
    let files = written(&scratch, &["extract", "g.iso", "-o", "out"]);
    assert!(tims.iter().all(|tim| files.iter().any(|path| read(scratch.path(path)) == *tim)), "{files:?}");
    assert_eq!(read(scratch.path("out/A_B")), tims[2]);
    let pictures = written(&scratch, &["export", "g.iso", "-o", "png"]);
    let folded: std::collections::HashSet<_> = pictures.iter().map(|path| path.to_lowercase()).collect();
    assert!(folded.len() == 8 && folded.contains("png/_aux.png"), "{pictures:?}");
}

#[test]
fn a_container_extracts_the_same_from_a_disc_and_from_a_folder() {
    let scratch = Scratch::new();
    scratch.ok(&["extract", "demo:/WORLD", "-o", "loose"]);
    for path in ["demo:/WORLD/WM0.TXZ", "loose/WM0.TXZ"] {
        assert_eq!(written(&scratch, &["extract", path, "-o", "."]), ["./WM0.TXZ"]);
        assert_eq!(written(&scratch, &["extract", path, "--members", "-o", "parts"]).len(), 12);
    }
}

#[cfg(unix)]
#[test]
fn an_output_that_is_replaced_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = Scratch::new();
    scratch.write("out.bin", "old");
    std::fs::set_permissions(scratch.path("out.bin"), PermissionsExt::from_mode(0o600)).unwrap();
    assert_eq!(scratch.vram(&["demo:/MENU/PLANET8.TIM"]).len(), 1 << 20);
    assert_eq!(scratch.path("out.bin").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
