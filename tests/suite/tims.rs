//! TIMs from other people's tools, and ones that broke other tools.

use serde_json::Value;

use crate::support::*;

/// Checks whichever of a manifest's expectations are there.
fn assert_tim(scratch: &Scratch, path: &str, expected: &Value) {
    assert_eq!(sha256(&scratch.vram(&[path])), expected["vram_sha256"], "{path}");
    if let Some(hash) = expected["rgba_sha256"].as_str() {
        assert_eq!(scratch.picture(&[path]).rgba_hash(), hash, "{path}");
    }
    for (palette, hash) in items_if_any(&expected["rgba_sha256_by_palette"]).iter().enumerate() {
        assert_eq!(
            scratch.picture(&[path, "--palette", &palette.to_string()]).rgba_hash(),
            *hash,
            "{path} palette {palette}"
        );
    }
    if let Some(offsets) = expected["tim_offsets"].as_array() {
        let labels: Vec<Value> =
            items(&scratch.json(&["ls", path])).iter().map(|member| member["label"].clone()).collect();
        assert_eq!(
            labels,
            offsets.iter().map(|offset| format!("at {:#x}", number(offset))).collect::<Vec<_>>(),
            "{path}"
        );
    }
}

#[test]
fn wild_tims_give_the_expected_vram_and_pictures() {
    let Some(folder) = outside("wild") else { return };
    let (scratch, manifest) = (Scratch::new(), read_json(format!("{folder}/manifest.json")));
    let tims: Vec<&Value> = items(&manifest["files"]).iter().filter(|file| file["kind"] == "tim").collect();
    assert_eq!(tims.len(), 32);
    tims.iter().for_each(|tim| assert_tim(&scratch, &format!("{folder}/{}", text(&tim["file"])), &tim["expected"]));
}

#[test]
fn odd_tims_and_vram_files_load_and_broken_ones_say_why() {
    let (scratch, cases) = (Scratch::new(), [quirks("tim/"), quirks("vram/")].concat());
    assert_eq!(cases.len(), 18);
    for (path, expected) in cases {
        match expected.get("error") {
            Some(error) => assert_error(&scratch.fails(&["vram", &path]), error),
            None => assert_tim(&scratch, &path, &expected),
        }
    }
}

#[test]
fn a_wrong_block_length_loads_with_a_warning() {
    let scratch = Scratch::new();
    scratch.write("a.tim", le_words(&[0x10, 2, 99, 0, 1 << 16 | 2, 7]));
    let said = scratch.warnings(&["vram", "a.tim"]);
    assert!(said.starts_with("warning: ") && said.contains("length"), "{said}");
    // The retail fonts have this one.
    assert_eq!(scratch.warnings(&["vram", &fixture("quirks/tim/length_in_halfwords.tim")]), "");
}

#[test]
fn an_image_wider_than_vram_wraps_over_itself() {
    let scratch = Scratch::new();
    scratch
        .write("wide.tim", [le_words(&[0x10, 2, 12 + 2 * 1030, 5 << 16, 1 << 16 | 1030]), le_bytes(1..=1030)].concat());
    let vram = scratch.vram(&["wide.tim"]);
    assert_eq!([0, 5, 6, 1023].map(|x| halfword(&vram, x, 5)), [1025, 1030, 7, 1024]);
}
