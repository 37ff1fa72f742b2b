//! The habits of real files, and of people who copy and paste them.

use serde_json::Value;

use crate::specimens;
use crate::support::*;

/// Findings 2 and 3 are about sound, and are tested with it.
#[test]
fn the_habits_of_retail_files_are_taken_in_stride() {
    let Some(folder) = outside("real") else { return };
    let (manifest, scratch) = (read_json(format!("{folder}/manifest.json")), Scratch::new());
    let cases: Vec<_> = items(&manifest["cases"]).iter().filter(|case| case.get("same_sound_as").is_none()).collect();
    assert_eq!(cases.len(), 9);
    for (case, (key, expected)) in
        cases.iter().flat_map(|case| case.as_object().unwrap().iter().map(move |pair| (case, pair)))
    {
        let path = format!("{folder}/{}", text(&case["file"]));
        let check = || scratch.json(&["check", &path]);
        let holds = match key.as_str() {
            "finding" | "file" => true,
            "quiet" => ["errors", "warnings", "findings"].iter().all(|list| items(&check()[list]).is_empty()),
            "vram_sha256" => sha256(&scratch.vram(&[&path])) == *expected,
            "not_kind" => {
                scratch.json(&["check", path.rsplit_once('/').unwrap().0])["counts"].get(text(expected)).is_none()
            }
            "members" => items(&scratch.json(&["ls", &path])).len() == number(expected),
            "pcm_sha256" => sha256(&le_bytes(scratch.sound(&[&path]).samples.iter().map(|&it| it as u16))) == *expected,
            "findings_at_most" => items(&check()["findings"]).len() <= number(expected),
            "info_has" => scratch.ok(&["info", &path]).contains(text(expected)),
            other => panic!("unknown key {other}"),
        };
        assert!(holds, "{path}: {key}");
    }
}

#[test]
fn sectors_are_taken_apart_before_anything_is_recognised() {
    run_reports("sectors");
}

#[test]
fn what_is_pasted_typed_modded_or_not_opened_gets_a_way_out() {
    ["paste", "typed", "modded", "unnamed", "dump"].into_iter().for_each(run_reports);
}

fn in_sectors(bytes: &[u8], lead: &[u8]) -> Vec<u8> {
    let sector = |data: &[u8]| [lead, &[0, 0, 8, 0, 0, 0, 8, 0], data, &vec![0; 2328 - data.len()]].concat();
    bytes.chunks(2048).flat_map(sector).collect()
}

pub fn fuzz_targets() -> Vec<(&'static str, crate::damage::Seeds)> {
    let tim = in_sectors(&read(fixture("quirks/tim/junk_flags.tim")), &[]);
    let seeds = [("a.tim", tim.clone()), ("b.str", [tim, specimens::xa(0, 1)].concat()), ("c.bcx", bcx())];
    vec![("sectors", seeds.map(|(name, bytes)| (name.into(), bytes)).into())]
}

fn bcx() -> Vec<u8> {
    [le_words(&[44, 8]), vec![0; 0x1C], le_words(&[0x8000_0008, 0])].concat()
}

#[test]
fn any_file_reads_the_same_in_whole_sectors() {
    let scratch = Scratch::new();
    let sync = [&[0][..], &[0xFF; 10], &[0, 0, 2, 0, 2]].concat();
    for (lead, name) in [&sync[..], &[]]
        .into_iter()
        .flat_map(|lead| ["FIELD/QUAY.MIM", "WORLD/WM0.TXZ", "INIT/WINDOW.BIN"].map(|name| (lead, name)))
    {
        let original = format!("demo:/{name}");
        scratch.write(name, in_sectors(&scratch.output(&["extract", &original], "plain"), lead));
        assert!(scratch.vram(&[name]) == scratch.vram(&[&original]), "{name}");
        assert_eq!(scratch.warnings(&["vram", name]), "");
    }
    let vag = fixture("quirks/vag/one_block_loop.vag");
    scratch.write("a.vag", [in_sectors(&read(&vag), &sync), [sync, specimens::xa(0, 1)].concat()].concat());
    assert!(scratch.sound(&["a.vag/DATA"]).samples == scratch.sound(&[&vag]).samples);
    assert_eq!(items(&scratch.json(&["export", "a.vag", "-o", "both"])["written"]).len(), 2);
}

#[test]
fn a_file_that_holds_nothing_to_show_is_named() {
    let files = [
        ("SCUS", b"PS-X EXE".to_vec(), "program"),
        ("A.MNU", vec![0x27; 99], "program"),
        ("WM0.EV", vec![0; 2000], "ev"),
        ("cloud", psxscope_testdata::lzs(&bcx()), "bcx"),
        ("A.STR", [[0x60, 1, 1, 0x80].as_slice(), &[0; 2044]].concat().repeat(3), "movie"),
    ];
    let scratch = Scratch::new();
    for (name, bytes, kind) in files {
        scratch.write(name, bytes);
        let report = scratch.json(&["info", name]);
        assert!(report["kind"] == kind && text(&report["note"]).contains("nothing"), "{report}");
        assert_eq!(scratch.warnings(&["info", name]), "");
    }
}

fn written(report: &Value) -> Vec<&str> {
    items(&report["written"]).iter().map(text).collect()
}

#[test]
fn a_bulk_export_is_limited_by_kind_and_uses_true_colours() {
    let scratch = Scratch::new();
    let pictures = scratch.json(&["export", "demo:", "--only", "pictures", "--scale", "1024", "-o", "a"]);
    assert!(written(&pictures).len() > 5 && written(&pictures).iter().all(|path| path.ends_with(".png")));
    let fields = scratch.json(&["export", "demo:", "--only", "field,txz", "-o", "b"]);
    assert_eq!(written(&fields), ["b/FIELD/GROTTO.DAT.png", "b/FIELD/QUAY.DAT.png", "b/WORLD/WM0.TXZ.png"]);
    assert!(
        read(scratch.path("b/WORLD/WM0.TXZ.png"))
            == scratch.output(&["vram", "demo:/WORLD/WM0.TXZ", "--true-color"], "t.png")
    );
    assert_eq!(scratch.run(&["export", "demo:", "--only", "lgp", "-o", "c"]).status.code(), Some(2));
}

#[test]
fn a_stages_picture_takes_each_palette_from_its_polygons() {
    // A 4-bit image of index 1 at (320, 0), with a red palette and a green one. A triangle reads its right half as green.
    let palettes = le_bytes((0..32).map(|n| if n < 16 { 0x001F } else { 0x03E0 }));
    let tim =
        [le_words(&[0x10, 8, 76, 480 << 16, 2 << 16 | 16]), palettes, le_words(&[16, 320, 1 << 16 | 2, 0x1111_1111])]
            .concat();
    let mesh = [le_words(&[0]), le_bytes([1, 5, 0, 0, 0, 0, 4, 481 << 6, 7, 7, 0, 0])].concat();
    let scratch = Scratch::new();
    scratch.write("in/STAGE00.LZS", [le_words(&[3, 16, 24, 24 + mesh.len() as u32, 0, 0]), mesh, tim].concat());
    scratch.ok(&["export", "in", "-o", "out"]);
    let picture = Png::decode(&read(scratch.path("out/STAGE00.LZS/2.png")));
    assert_eq!(picture.pixels, [[[255, 0, 0, 255]; 4], [[0, 255, 0, 255]; 4]].concat());
}

#[test]
fn a_picture_can_be_opaque() {
    let scratch = Scratch::new();
    let [plain, opaque] =
        [&[][..], &["--opaque"]].map(|more| scratch.picture(&[&["demo:/MENU/PLANET8.TIM"], more].concat()).pixels);
    assert!(plain.contains(&[0; 4]) && plain.iter().map(|&[r, g, b, _]| [r, g, b, 255]).eq(opaque));
}

#[test]
fn a_long_effect_stops_at_30_seconds_in_a_bulk_export_and_a_warning_names_its_effect() {
    let scratch = Scratch::new();
    let table =
        le_bytes((0..2048).map(|n| [(2, 0), (4, 6)].iter().find(|(slot, _)| *slot == n).map_or(0xFFFF, |it| it.1)));
    // 256 whole notes; then a note and an undefined opcode.
    scratch.write("SOUND/EFFECT.ALL", [table, vec![0xC8, 0x00, 0xC9, 0, 0xA0, 0xA0, 0x06, 0xE0]].concat());
    for name in ["SOUND/INSTR.ALL", "SOUND/INSTR.DAT"] {
        scratch.ok(&["extract", &format!("demo:/{name}"), "-o", name]);
    }
    assert_eq!(scratch.json(&["export", "SOUND", "--only", "effect", "-o", "out"])["stopped_effects"], 1);
    assert_eq!(Wav::decode(&read(scratch.path("out/EFFECT.ALL/1.wav"))).left().len(), 30 * 44_100);
    assert!(scratch.ok(&["check", "SOUND"]).contains("effect 2: channel 0 stops"));
}

#[test]
fn info_gives_each_groups_masks_and_which_are_on_without_the_mim() {
    let scratch = Scratch::new();
    scratch.write("A.DAT", &specimens::field(&[&[&[0xE0, 0, 1, 4, 0]]], &[])[0]);
    let states = serde_json::json!([{"group": 1, "masks": [1, 2, 4, 8, 16, 32, 64, 128], "on": [16]}]);
    assert_eq!(scratch.json(&["info", "A.DAT"])["states"], states);
}

#[test]
fn dialogue_is_read_in_the_character_set_of_its_disc() {
    let scratch = Scratch::new();
    scratch.ok(&["extract", "demo:/FIELD/QUAY.DAT", "-o", "FIELD/QUAY.DAT"]);
    let first = || text(&scratch.json(&["info", "FIELD/QUAY.DAT"])["texts"][0]["text"]).to_owned();
    let western = first();
    scratch.write("SYSTEM.CNF", "BOOT = cdrom:\\SLPS_007.00;1\r\n");
    assert!(western.is_ascii() && !first().is_ascii() && first().chars().count() == western.len());
}
