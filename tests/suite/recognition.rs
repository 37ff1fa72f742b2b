//! Content decides what a file is, and a name only breaks ties.

use psxscope_core::{Asset, Kind};

use crate::support::*;

const EXTENSIONS: [&str; 17] = [
    "DAT", "XYZ", "TEX", "ALL", "MIM", "PRE", "BSX", "TDB", "VB", "TXZ", "BSZ", "LZS", "TIM", "SND", "VAB", "LGP",
    "BIN",
];

fn stored(path: &str) -> Vec<u8> {
    if path.starts_with("demo:") { Scratch::new().output(&["extract", path], "file") } else { read(fixture(path)) }
}

#[test]
fn another_games_file_is_not_misread_by_its_extension() {
    let tim = stored("demo:/MENU/PLANET8.TIM");
    let scratch = Scratch::new();
    for extension in EXTENSIONS {
        scratch.write(&format!("game/A{extension}.{extension}"), [&[0xA7; 64][..], &tim, &tim].concat());
    }
    let report = scratch.json(&["check", "game"]);
    assert_eq!([&report["counts"]["archive"], &report["counts"]["tim"]], [EXTENSIONS.len(), 2 * EXTENSIONS.len()]);
    assert!(items(&report["errors"]).is_empty() && items(&report["warnings"]).is_empty(), "{report}");
    assert_eq!(items(&scratch.json(&["export", "game", "-o", "out"])["written"]).len(), 2 * EXTENSIONS.len());
}

#[test]
fn a_file_keeps_its_kind_under_any_name_packed_or_not() {
    let files = [
        ("demo:/FIELD/QUAY.BSX", Kind::Bsx),
        ("demo:/FIELD/FIELD.TDB", Kind::Faces),
        ("demo:/FIELD/QUAY.DAT", Kind::Field),
        ("demo:/SOUND/EFFECT.ALL", Kind::Effects),
        ("akao/EFFECT.ALL", Kind::Effects),
        ("akao/INSTR.ALL", Kind::Bank),
        ("akao/INSTR.DAT", Kind::BankTable),
        ("containers/WORLD/WM.PRE", Kind::Pre),
        ("containers/WORLD/WMC.TXZ", Kind::Txz),
        ("containers/WORLD/WM0.BSZ", Kind::Bsz),
        ("containers/ENEMY1/ENEMY019.LZS", Kind::BattleModel),
        ("containers/INIT/KERNEL.BIN", Kind::BinGzip),
        ("containers/FF8/wmsetus.obj", Kind::Wmset),
    ];
    for (path, kind) in files {
        let packed = stored(path);
        let unpacked = Asset::from_bytes("a", packed.clone()).bytes().unwrap().to_vec();
        for (extension, bytes) in EXTENSIONS.iter().flat_map(|extension| [(extension, &packed), (extension, &unpacked)])
        {
            let asset = Asset::from_bytes(&format!("A.{extension}"), bytes.clone());
            assert_eq!((asset.kind(), asset.take_warnings()), (Ok(kind), vec![]), "{path} as .{extension}");
        }
    }
}

#[test]
fn a_name_alone_is_believed_last_and_with_a_warning() {
    let asset = Asset::from_bytes("A.BSX", vec![0xA7; 64]);
    assert_eq!(asset.kind(), Ok(Kind::Bsx));
    assert!(asset.take_warnings().iter().any(|warning| warning.cause().contains("only its name")));
}

#[test]
fn a_raw_dump_reads_back_whatever_its_first_pixels_spell() {
    let tim = stored("demo:/MENU/PLANET8.TIM");
    let starts: [&[u8]; 7] = [&[0x10], &tim, b"AKAO", b"VAGp", b"DUCC", b"\x1F\x8B\x08", b"......\x1F\x8B\x08"];
    let scratch = Scratch::new();
    for start in starts {
        let dump = [start, &vec![0; (1 << 20) - start.len()]].concat();
        scratch.write("d.bin", &dump);
        assert!(scratch.vram(&["d.bin"]) == dump, "{:?}", &dump[..9]);
    }
    // An empty CLUT and 14 x 37,448 halfwords make exactly 1 MiB.
    let header = le_words(&[0x10, 8, 12, 0, 0, 12 + 2 * 14 * 37_448, 0, 37_448 << 16 | 14]);
    scratch.write("d.bin", [header, vec![1; (1 << 20) - 32]].concat());
    assert_eq!(scratch.json(&["info", "d.bin"])["kind"], "tim");
}

#[test]
fn companions_are_found_under_a_compressors_extension() {
    let scratch = Scratch::new();
    for name in ["FIELD/QUAY.DAT", "FIELD/QUAY.MIM", "SOUND/INSTR.ALL", "SOUND/INSTR.DAT", "INIT/WINDOW.BIN"] {
        scratch.write(&format!("{name}.gz"), gzip(&stored(&format!("demo:/{name}"))));
    }
    assert!(scratch.vram(&["FIELD/QUAY.DAT.gz"]) == scratch.vram(&["demo:/FIELD/QUAY.DAT"]));
    assert!(scratch.ok(&["vram", "FIELD/QUAY.DAT.gz", "--whole"]).contains("WINDOW.BIN.gz"));
    let [packed, plain] =
        ["FIELD/QUAY.DAT.gz", "demo:/FIELD/QUAY.DAT"].map(|path| scratch.sound(&[path, "--seconds", "1"]));
    assert!(packed.left() == plain.left());
}

#[test]
fn blame_counts_the_bytes_of_a_trace_in_any_encoding() {
    let text = "# é\n020000FF 0 10010";
    let utf16: Vec<u8> = le_bytes("\u{FEFF}".encode_utf16().chain(text.encode_utf16()));
    let files = [(text.as_bytes().to_vec(), 5), (format!("\u{FEFF}{text}").into(), 8), (utf16, 10)];
    let scratch = Scratch::new();
    for (bytes, offset) in files {
        scratch.write("a.gputrace", bytes);
        assert_eq!(scratch.json(&["blame", "a.gputrace", "--at", "0,0"])[0]["offset"], offset);
    }
}
