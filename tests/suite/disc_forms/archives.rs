//! Zip, 7z and compressed images.

use super::*;

#[test]
fn users_archives_open_or_are_named() {
    run_reports("archive");
}

#[test]
fn content_decides_what_an_archive_is_and_no_temporary_file_stays() {
    for name in ["game.zip", "lzma.zip", "game.7z", "game.bin.gz"] {
        let scratch = Scratch::new();
        scratch.write("unnamed", stored(name));
        assert_eq!(note_of(&scratch, "unnamed"), NOTES[0]);
        assert_eq!(scratch.json(&["info", "unnamed"])["kind"], "disc");
        assert_eq!(files_below(&scratch.path("")).len(), 2, "{name}");
    }
}

#[test]
fn a_zip_with_one_disc_is_that_disc_whatever_else_it_holds() {
    let (scratch, image, cue) = (Scratch::new(), gunzipped("game.bin"), cue_for("C:\\rips\\POKÉMON.BIN"));
    let members: [(&[u8], &[u8]); 4] = [
        (b"readme.txt", b"hello"),
        (b"__MACOSX/a/._g.bin", &image),
        (b"a\\b\\g.cue", cue.as_bytes()),
        (b"a\\b\\Pok\x82mon.bin", &image),
    ];
    scratch.write("g.zip", zip(&members));
    for path in ["g.zip", "g.zip/a/b/g.cue", "g.zip/A/B/pokémon.bin"] {
        assert_eq!(note_of(&scratch, path), NOTES[0]);
    }
    assert_eq!(scratch.warnings(&["ls", "g.zip"]), "");
}

#[test]
fn any_other_zip_is_a_folder_whose_discs_are_each_gone_into_once() {
    let scratch = Scratch::new();
    scratch.write("set.zip", stored("set.zip"));
    assert_eq!(scratch.json(&["info", "set.zip"])["kind"], "folder");
    assert_eq!(["set.zip/Disc 1.cue", "set.zip/disc 2.bin"].map(|disc| note_of(&scratch, disc)), NOTES);
    assert_eq!(scratch.json(&["check", "."])["counts"]["tim"], 4);
}

#[test]
fn a_playlist_may_name_archives_or_lie_in_one() {
    let (scratch, discs) = (Scratch::new(), NOTES.map(disc_saying));
    scratch.write("1.zip", zip(&[(b"g.iso", &discs[0])]));
    scratch.write("2.iso.gz", gzip(&discs[1]));
    scratch.write("g.m3u", "1.zip\n2.iso.gz");
    scratch.write("all.zip", zip(&[(b"m/g.m3u", b"../1\n/x/D/2"), (b"1", &discs[0]), (b"m/d/2", &discs[1])]));
    for list in ["g.m3u", "all.zip/m/g.m3u"] {
        assert_eq!([note_of(&scratch, list), note_of(&scratch, &format!("{list}/DISC2"))], NOTES);
    }
}

#[test]
fn companions_are_found_in_a_zip_and_repeated_names_are_all_kept() {
    let (scratch, [vh, vb]) = (Scratch::new(), crate::specimens::vab());
    scratch.write("s.zip", zip(&[(b"\xB2\xE2.VH", &vh), (b"\xB2\xE2.VB", &vb), (b"x", b"1"), (b"x", b"2")]));
    assert!(!items(&scratch.json(&["export", "s.zip", "-o", "sound"])["written"]).is_empty());
    scratch.ok(&["extract", "s.zip", "-o", "all"]);
    assert_eq!(["all/x", "all/x~2"].map(|path| read_text(scratch.path(path))), ["1", "2"]);
}

#[test]
fn names_never_lead_outside_the_output() {
    let scratch = Scratch::new();
    let names = ["../../up", "/root", "a/../../b", "..\\back", "C:\\drive", "..", "a/CON"];
    scratch.write("n.zip", zip(&names.map(|name| (name.as_bytes(), &b"x"[..]))));
    assert!(scratch.warnings(&["extract", "n.zip", "-o", "deep/er/out"]).contains("lead outside"));
    assert_eq!(["deep/er/out", ""].map(|folder| files_below(&scratch.path(folder)).len()), [7, 8]);
}

#[test]
fn a_member_that_is_not_as_its_archive_says_is_an_error_of_its_own() {
    let (scratch, image) = (Scratch::new(), gunzipped("game.bin"));
    scratch.write("short.zip", with_stated_size(zip(&[(b"g.bin", &image)]), 60_000));
    assert!(scratch.fails(&["ls", "short.zip"]).contains("damaged zip"));

    let mut flipped = zip(&[(b"good", b"1"), (b"bad", b"2")]);
    let checksum = flipped.len() - 22 - 49 + 16;
    flipped[checksum] ^= 1;
    scratch.write("flipped.zip", flipped);
    assert!(scratch.fails(&["extract", "flipped.zip", "-o", "out"]).contains("flipped.zip/bad: offset"));
    assert_eq!(files_below(&scratch.path("out")), [("good".into(), b"1".into())].into());

    for name in ["game.zip", "game.7z", "game.bin.gz"] {
        let bytes = stored(name);
        scratch.write(name, &bytes[..bytes.len() - 30]);
        assert!(scratch.fails(&["ls", name]).contains("truncated or damaged"), "{name}");
    }
}

#[test]
fn what_is_not_opened_is_named_also_when_the_path_goes_on() {
    let (scratch, mut locked) = (Scratch::new(), zip(&[(b"g.bin", &gunzipped("game.bin"))]));
    let flags = locked.len() - 22 - 51 + 8;
    locked[flags] = 1;
    scratch.write("locked.zip", locked);
    scratch.write("outer.zip", zip(&[(b"inner.zip", &stored("game.zip"))]));
    scratch.write("games/g.rar", b"Rar!\x1A\x07\0");
    for (path, words) in
        [("locked.zip", "encrypted"), ("outer.zip/inner.zip", "inside an archive"), ("games/g.rar", "RAR")]
    {
        let message = scratch.fails(&["info", &format!("{path}/LOGO.TIM")]);
        assert!(message.contains(words) && message.to_lowercase().contains("unpack it"), "{message}");
    }
    assert!(scratch.warnings(&["ls", "locked.zip"]).contains("encrypted"));
    assert!(scratch.ok(&["check", "games"]).contains("warning: games/g.rar: this is a RAR"));
}
