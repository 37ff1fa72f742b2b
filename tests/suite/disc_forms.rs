//! Discs as people keep them.

mod archives;
mod outputs;
mod sheets;
mod unlisted;

use std::io::Read;

use crate::damage::Seeds;
use crate::support::*;

/// What `NOTE.TXT` says on the first and the second disc of the fixtures.
const NOTES: [&str; 2] = ["alpha\n", "beta\n"];

fn stored(name: &str) -> Vec<u8> {
    read(fixture(&format!("discs/{name}")))
}

fn gunzipped(name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(&stored(&format!("{name}.gz"))[..]).read_to_end(&mut bytes).unwrap();
    bytes
}

/// An image of 2048-byte sectors whose `NOTE.TXT` has these words.
fn disc_saying(words: &str) -> Vec<u8> {
    psxscope_testdata::master("DISC", &[("NOTE.TXT".to_owned(), words.into())].into())
}

fn cue_for(file: &str) -> String {
    format!("FILE \"{file}\" BINARY\n  TRACK 01 MODE2/2352\n    INDEX 01 00:00:00\n")
}

fn note_of(scratch: &Scratch, disc: &str) -> String {
    String::from_utf8(scratch.output(&["extract", &format!("{disc}/NOTE.TXT")], "note.out")).unwrap()
}

fn listed(scratch: &Scratch, asset: &str) -> Vec<String> {
    items(&scratch.json(&["ls", "-r", asset])).iter().map(|row| text(&row["path"]).to_owned()).collect()
}

pub fn fuzz_targets() -> Vec<(&'static str, Seeds)> {
    let seeds = |names: &str, bytes: fn(&str) -> Vec<u8>| -> Seeds {
        names.split(' ').map(|name| (name.to_owned(), bytes(name))).collect()
    };
    let images = ["game.img", "data.bin"].map(|name| (name.to_owned(), gunzipped("game.bin")));
    let sheets = [seeds("game.ccd game.mds game.toc", stored), seeds("game.mdf", gunzipped), images.into()].concat();
    vec![
        (
            "archives",
            [seeds("game.zip lzma.zip art.zip set.zip", stored), vec![("solid.7z".into(), stored("game.7z"))]].concat(),
        ),
        ("images", [seeds("two.pbp path_table.bin", gunzipped), seeds("game.bin.gz", stored)].concat()),
        ("other-sheets", sheets),
    ]
}

#[test]
fn users_pbps_and_chds_open_or_are_named() {
    ["pbp", "chd"].into_iter().for_each(run_reports);
}

#[test]
fn every_disc_of_a_pbp_is_read_even_inside_a_zip() {
    let scratch = Scratch::new();
    scratch.write("EBOOT.PBP", gunzipped("two.pbp"));
    scratch.write("psp.zip", zip(&[(b"GAME/EBOOT.PBP", &gunzipped("two.pbp"))]));
    for root in ["EBOOT.PBP", "psp.zip"] {
        assert_eq!([note_of(&scratch, root), note_of(&scratch, &format!("{root}/disc2"))], NOTES);
        assert_eq!(scratch.json(&["check", root])["counts"]["tim"], 4);
    }
}

#[test]
fn two_pbps_in_one_zip_each_give_every_disc() {
    let (scratch, pbp) = (Scratch::new(), gunzipped("two.pbp"));
    scratch.write("one.pbp", &pbp);
    scratch.write("both.zip", zip(&[(b"A.PBP", &pbp), (b"B.PBP", &pbp)]));
    let tims = |asset| number(&scratch.json(&["check", asset])["counts"]["tim"]);
    assert_eq!([tims("one.pbp"), tims("both.zip")], [4, 8]);
}

#[test]
fn a_pbp_that_is_cut_short_or_holds_no_disc_says_so() {
    let (scratch, pbp) = (Scratch::new(), gunzipped("two.pbp"));
    scratch.write("cut.pbp", &pbp[..pbp.len() / 4]);
    assert!(scratch.fails(&["ls", "cut.pbp"]).contains("truncated PBP index"));
    scratch.write("program.pbp", [&b"\0PBP"[..], &[0; 99]].concat());
    assert!(scratch.fails(&["ls", "program.pbp"]).contains("holds no PlayStation disc"));
}

#[test]
fn a_pops_image_opens_after_its_header() {
    let (scratch, mut header) = (Scratch::new(), vec![1; 1 << 20]);
    header[0x400..][..4].copy_from_slice(b"kHn ");
    scratch.write("game.vcd", [header, gunzipped("game.bin")].concat());
    assert_eq!(note_of(&scratch, "game.vcd"), NOTES[0]);
}

#[test]
fn a_path_may_keep_a_names_version() {
    let scratch = Scratch::new();
    assert!(scratch.vram(&["demo:/MENU/GEM4.TIM;1"]) == scratch.vram(&["demo:/MENU/GEM4.TIM"]));
}
