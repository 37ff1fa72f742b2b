//! What an output may replace, and names that lose no file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::*;

#[test]
fn users_files_are_not_lost_to_an_output_or_a_name() {
    ["overwrite", "names"].into_iter().for_each(run_reports);
}

fn assert_kept(scratch: &Scratch, input: &str, output: &str) {
    let before = read(scratch.path(output));
    assert!(scratch.fails(&["extract", input, "-o", output]).contains("never overwritten"), "{output}");
    assert!(read(scratch.path(output)) == before);
}

#[test]
fn every_file_that_a_playlist_or_its_sheets_name_is_an_input() {
    let scratch = Scratch::new();
    for (name, bytes) in [("1.img", gunzipped("game.bin")), ("1.ccd", stored("game.ccd")), ("1.sub", vec![1])] {
        scratch.write(name, bytes);
    }
    scratch.write("2.cue", format!("{}FILE AUDIO.BIN BINARY\nTRACK 02 AUDIO", cue_for("damaged.bin")));
    ["damaged.bin", "audio.bin", "3.bin"].into_iter().for_each(|name| scratch.write(name, name));
    scratch.write("g.m3u", "1.ccd\n2.cue\n3.bin");
    for output in ["g.m3u", "1.sub", "2.cue", "damaged.bin", "audio.bin", "3.bin"] {
        assert_kept(&scratch, "g.m3u/NOTE.TXT", output);
    }
    scratch.write("art.zip", stored("art.zip"));
    assert_kept(&scratch, "art.zip/readme.txt", "art.zip");
}

#[test]
fn a_disc_in_any_form_is_never_replaced() {
    let scratch = Scratch::new();
    let quirks = ["sampler.iso", "sampler.chd", "s2336.bin", "EBOOT.PBP", "alone/packed.bin.ecm"];
    let quirks = quirks.map(|name| read(fixture(&format!("quirks/disc/{name}"))));
    let no_volume = gunzipped("game.bin")[..9 * 2352].to_vec();
    for disc in quirks.into_iter().chain(["set.zip", "game.7z", "game.bin.gz"].map(stored)).chain([no_volume]) {
        scratch.write("a.bin", disc);
        assert_kept(&scratch, "demo:/MENU/GEM4.TIM", "a.bin");
    }
}

#[test]
fn a_bank_takes_the_body_whose_name_has_the_same_bytes() {
    let (scratch, [vh, vb]) = (Scratch::new(), crate::specimens::vab());
    let stems: [&[u8]; 5] = [b"\x82\xA0", b"\x82\xA2", b"a\\b", b"C", b"c"];
    for (stem, mark) in stems.into_iter().zip(1..) {
        let mut body = vb.clone();
        body.as_chunks_mut::<16>().0.iter_mut().for_each(|block| block[15] = mark);
        for (extension, bytes) in [(b".VH", &vh), (b".Vb", &body)] {
            std::fs::write(scratch.path("").join(OsStr::from_bytes(&[stem, extension].concat())), bytes).unwrap();
        }
    }
    let marks = ["%82%A0", "%82%A2", "a\\b", "C", "c"].map(|stem| {
        let bank = psxscope_core::Asset::open(scratch.path(&format!("{stem}.VH"))).unwrap();
        bank.members().unwrap()[0].bytes().unwrap()[15]
    });
    assert_eq!(marks, [1, 2, 3, 4, 5]);
}

#[test]
fn the_files_that_macos_adds_are_in_no_listing() {
    let (scratch, names) = (Scratch::new(), ["a/._b.tim", "a/.DS_Store", "__MACOSX/a/._b.tim", "a/b.txt"]);
    names.into_iter().for_each(|name| scratch.write(&format!("folder/{name}"), "x"));
    scratch.write("a.zip", zip(&names.map(|name| (name.as_bytes(), &b"x"[..]))));
    assert_eq!([listed(&scratch, "folder"), listed(&scratch, "a.zip")], [["a", "a/b.txt"]; 2]);
}

#[test]
fn the_outside_names_that_other_systems_refuse_all_come_out() {
    let Some(folder) = outside("specs") else { return };
    let manifest = read_json(format!("{folder}/manifest.json"));
    let cases: Vec<_> = items(&manifest["cases"]).iter().filter(|case| case["kind"] == "names").collect();
    assert!(!cases.is_empty());
    for case in cases {
        let (scratch, command) = (Scratch::new(), &case["command"]);
        scratch.ok(&[text(&command[0]), &format!("{folder}/{}", text(&command[1])), "-o", "out"]);
        let files = files_below(&scratch.path("out"));
        let is_device =
            |name: &str| ["con", "prn", "aux", "nul", "com1", "lpt1"].contains(&name.split('.').next().unwrap());
        let names = files.keys().map(|path| path.to_str().unwrap().to_lowercase());
        let portable = names.filter(|name| !name.ends_with(['.', ' ']) && !name.split('/').any(is_device));
        assert_eq!(portable.collect::<std::collections::BTreeSet<_>>().len(), case["expected"]["portable_names"]);
        for hash in items_if_any(&case["expected"]["out_holds"]) {
            assert!(files.values().any(|bytes| sha256(bytes) == *hash), "{}", case["id"]);
        }
    }
}
