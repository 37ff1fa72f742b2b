//! Disc images in every form that people have them.

use std::path::Path;

use psxscope_testdata::{Files, demo_files, master};

use crate::support::*;

/// Every file below `folder`, by its path from there.
fn tree(folder: &Path) -> Files {
    files_below(folder).into_iter().map(|(path, bytes)| (path.to_str().unwrap().into(), bytes)).collect()
}

#[test]
fn every_form_of_the_sampler_lists_and_reads_back() {
    let (cases, sampler) = (quirks("disc/"), &read_json(fixture("quirks/manifest.json"))["discs"]["sampler"]);
    assert_eq!(cases.len(), 18);
    for (path, expected) in cases {
        let scratch = Scratch::new();
        if let Some(error) = expected.get("error") {
            assert_error(&scratch.fails(&["ls", &path]), error);
            continue;
        }
        let listing = scratch.json(&["ls", "-r", &path]);
        let listed = |member: &str| {
            items(&listing).iter().find(|row| row["path"] == member).unwrap_or_else(|| panic!("{path} lacks {member}"))
        };
        listed("MOVIE/CLIP.XA");
        assert_eq!(
            scratch.run(&["extract", &path, "-o", "all"]).status.success(),
            expected.get("member_errors").is_none(),
            "{path}"
        );
        for (member, facts) in sampler["members"].as_object().unwrap() {
            assert_eq!(listed(member)["size"], facts["bytes"]);
            let asset = format!("{path}/{}", member.to_lowercase());
            if let Some(error) = expected["member_errors"].get(member) {
                assert_error(&scratch.fails(&["extract", &asset, "-o", "one"]), error);
                continue;
            }
            assert_eq!(sha256(&read(scratch.path("all").join(member))), facts["sha256"], "{asset}");
            facts.get("vram_sha256").inspect(|hash| assert_eq!(sha256(&scratch.vram(&[&asset])), **hash, "{asset}"));
        }
    }
}

#[test]
fn a_playlists_later_discs_open_by_number() {
    let info = Scratch::new().json(&["info", &fixture("quirks/disc/discs.m3u/disc2")]);
    assert_eq!(info["image"], "image, 2336-byte sectors");
}

#[test]
fn the_generator_reproduces_the_built_in_demo() {
    let built_in = read(format!("{ROOT}/core/demo.iso"));
    assert!(psxscope_testdata::demo_image() == built_in, "run `cargo run -p psxscope-testdata`");
    assert!(built_in.len() <= 2_000_000);
}

#[test]
fn the_demo_mastered_and_packed_by_other_tools_gives_the_same_results() {
    if !has_tools(&["genisoimage", "chdman"]) {
        return;
    }
    let scratch = Scratch::new();
    scratch.ok(&["extract", "demo:", "-o", "tree"]);
    scratch.tool("genisoimage", &["-quiet", "-xa", "-o", "demo.iso", "tree"]);
    scratch.tool("chdman", &["createcd", "-i", "demo.iso", "-o", "demo.chd"]);
    let results = |disc: &str, folder: &str| {
        scratch.ok(&["export", disc, "-o", folder, "--seconds", "1", "--scale", "128"]);
        (
            scratch.json(&["ls", "-r", disc]),
            scratch.vram(&[&format!("{disc}/field/quay.dat"), "--whole"]),
            tree(&scratch.path(folder)),
        )
    };
    let expected = results("demo:", "from-demo");
    assert!(expected.2.contains_key("FIELD/QUAY.DAT.png") && expected.2.contains_key("SOUND/INSTR.ALL/17.wav"));
    for disc in ["tree", "demo.iso", "demo.chd"] {
        assert!(results(disc, &format!("from-{disc}")) == expected, "{disc}");
    }
}

/// The same text as different editors would save it.
fn spellings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let mut all =
        vec![utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(text, u16::to_le_bytes)];
    all.push(text.chars().map(|c| c as u8).collect());
    let retyped = [
        marked,
        text.to_ascii_uppercase(),
        text.to_ascii_lowercase(),
        text.replace(' ', "\t"),
        text.replace('\n', " \n\n\t"),
        text.replace('\n', "\r"),
    ];
    all.extend(retyped.map(String::into_bytes));
    all
}

#[test]
fn cue_sheets_and_traces_read_the_same_however_they_are_saved() {
    let scratch = Scratch::new();
    scratch.write("café.bin", read(fixture("quirks/disc/sampler.bin")));
    let spu_trace = format!("# café\n{}", read_text(fixture("spu/end-mute.sputrace")));
    let cases = [
        (
            "sheet.cue",
            "REM x\nFILE \"café.bin\" BINARY\n TRACK 01 MODE2/2352\n INDEX 01 00:00:00\n",
            "extract",
            "/README",
            "out",
        ),
        ("typed.gputrace", "# café\ngp1 03000000\n02a0b0c0 00100010 00200020\nvsync\n", "vram", "", "out.bin"),
        ("typed.sputrace", &spu_trace, "export", "", "out.wav"),
    ];
    for (name, text, command, member, output) in cases {
        let result = |bytes: Vec<u8>| {
            scratch.write(name, bytes);
            scratch.output(&[command, &format!("{name}{member}")], output)
        };
        let expected = result(text.into());
        spellings(text)
            .into_iter()
            .enumerate()
            .for_each(|(n, bytes)| assert!(result(bytes) == expected, "{name}, spelling {n}"));
    }
}

#[test]
fn a_hostile_name_stays_inside_the_output_and_off_the_terminal() {
    let (scratch, tim) = (Scratch::new(), read(fixture("quirks/tim/junk_flags.tim")));
    let names = [
        "A/../../../UP.TIM",
        "A//tmp/ROOT.TIM",
        "../DOTS.TIM",
        "A/..\\..\\BACK.TIM",
        "C:/DRIVE.TIM",
        "\x1b[2J\u{9b}\n.TIM",
    ];
    scratch.write("evil.iso", master("EVIL\x1b", &names.iter().map(|&name| (name.to_owned(), tim.clone())).collect()));
    for (command, folder) in [("extract", "deep/er/extracted"), ("export", "deep/er/exported")] {
        scratch.ok(&[command, "evil.iso", "-o", folder]);
        assert_eq!(tree(&scratch.path(folder)).len(), names.len());
    }
    assert_eq!(tree(&scratch.path("")).len(), 1 + 2 * names.len());
    for arguments in [&["ls", "-r", "evil.iso"][..], &["info", "evil.iso"], &["check", "evil.iso"]] {
        let output = scratch.run(arguments);
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!printed.contains(|c: char| c.is_control() && c != '\n'), "{printed:?}");
    }
}

#[test]
fn a_file_with_no_name_is_given_one() {
    let scratch = Scratch::new();
    scratch.write("odd.iso", master("ODD", &[("A/".to_owned(), vec![1]), ("A/...".to_owned(), vec![2])].into()));
    scratch.ok(&["extract", "odd.iso", "-o", "out"]);
    assert_eq!(tree(&scratch.path("out")), [("A/unnamed".into(), vec![1]), ("A/unnamed~2".into(), vec![2])].into());
}

#[test]
fn a_damaged_member_is_reported_and_the_rest_of_the_disc_goes_on() {
    let (scratch, mut files) = (Scratch::new(), demo_files());
    files.get_mut("FIELD/GROTTO.MIM").unwrap().truncate(9000);
    files.insert("SYSTEM.CNF".into(), b"BOOT = cdrom:\\SCES_108.68;1\r\n".into());
    files.insert("MINT/DISKINFO.CNF".into(), b"DISK0002".into());
    scratch.write("ff7.iso", master("FF7", &files));
    let report = String::from_utf8(scratch.run(&["check", "ff7.iso"]).stdout).unwrap();
    assert!(report.contains("Final Fantasy VII (French), disc 2") && report.contains("1 error"), "{report}");
    assert!(
        scratch
            .fails(&["export", "ff7.iso", "-o", "out", "--seconds", "0.1", "--scale", "512"])
            .contains("ff7.iso/FIELD/GROTTO.MIM: offset 0x")
    );
    let written = tree(&scratch.path("out"));
    assert!(written.contains_key("FIELD/QUAY.DAT.png") && !written.contains_key("FIELD/GROTTO.DAT.png"));
    // Two songs and the placeholder, though twelve places hold them.
    assert_eq!(written.keys().filter(|path| path.ends_with(".wav") && !path.starts_with("SOUND")).count(), 3);
}

#[test]
fn a_folder_that_contains_itself_is_an_error_of_that_folder_alone() {
    let scratch = Scratch::new();
    let mut image = master("LOOP", &[("A/B.TXT".to_owned(), vec![1]), ("Z.TXT".to_owned(), vec![2])].into());
    let root = image.len() - 2048;
    image.copy_within(root + 2..root + 18, root + 68 + 2);
    scratch.write("loop.iso", image);
    assert!(scratch.fails(&["ls", "-r", "loop.iso"]).contains("loop.iso/A: the folder contains itself"));
    assert_eq!(scratch.output(&["extract", "loop.iso/Z.TXT"], "z"), [2]);
}
