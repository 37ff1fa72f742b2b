//! Sheets and playlists, and the search for their files.

use super::*;

#[test]
fn users_sheets_find_their_files() {
    run_reports("sheet");
}

#[test]
fn other_programs_sheets_lead_to_their_images() {
    let scratch = Scratch::new();
    let (_, seeds) = fuzz_targets().pop().unwrap();
    seeds.iter().for_each(|(name, bytes)| scratch.write(&name.to_uppercase(), bytes));
    for sheet in ["GAME.CCD", "GAME.MDS", "GAME.TOC"] {
        assert_eq!(note_of(&scratch, sheet), NOTES[0]);
    }
    scratch.write("alone.mds", stored("game.mds"));
    assert!(scratch.fails(&["ls", "alone.mds"]).contains("`alone.mdf`, was not found"));
}

#[test]
fn a_sheet_in_a_legacy_code_page_finds_its_file() {
    let names: [(&[u8], &str); 4] = [
        (b"\xB0\xD4\xC0\xD3", "게임"),
        (b"\xB2\xE2\xCA\xD4", "测试"),
        (b"\x95\x5C", "表"),
        (b"\xC8\xE3\xF0\xE0", "игра"),
    ];
    for (written, name) in names {
        let scratch = Scratch::new();
        scratch.write(&format!("{name}.bin"), disc_saying(name));
        scratch.write("1.cue", [b"FILE \"", written, b".bin\" BINARY\nTRACK 01 MODE1/2048"].concat());
        assert_eq!(note_of(&scratch, "1.cue"), name);
    }
}

#[test]
fn a_missing_disc_is_never_stood_in_for_by_another() {
    let scratch = Scratch::new();
    scratch.write("CD1/G.ISO", disc_saying("one"));
    scratch.write("CD2/G.ISO", disc_saying("two"));
    scratch.write("g.iso", disc_saying("loose"));
    scratch.write("g.m3u", "E:\\Games\\cd1\\g.iso|One\n/old/cd2/g.iso\ncd3/g.iso\ng.iso");
    let notes = ["DISC1", "DISC2", "DISC4"].map(|disc| note_of(&scratch, &format!("g.m3u/{disc}")));
    assert_eq!(notes, ["one", "two", "loose"]);
    assert!(scratch.fails(&["ls", "g.m3u/DISC3"]).contains("`cd3/g.iso`, was not found"));
}

/// Audio, a gap, the data track and more audio, all in one file.
fn lay_out_mixed_disc(scratch: &Scratch) {
    let audio = |sectors: usize| (0..sectors * 2352).map(|n| (n % 251) as u8).collect::<Vec<_>>();
    scratch.write("m.bin", [audio(10), vec![0; 75 * 2352], gunzipped("game.bin"), audio(20)].concat());
    let tracks = "TRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 MODE2/2352\nINDEX 00 00:00:10\nINDEX 01 00:01:10\n";
    scratch.write("m.cue", format!("FILE \"m.bin\" BINARY\n{tracks}TRACK 03 AUDIO\nINDEX 01 00:01:40\n"));
}

#[test]
fn a_track_starts_at_its_index_in_a_sheet_and_in_a_chd() {
    let scratch = Scratch::new();
    lay_out_mixed_disc(&scratch);
    let assert_opens = |disc: &str| {
        assert_eq!(note_of(&scratch, disc), NOTES[0]);
        assert_eq!(listed(&scratch, disc), ["GFX", "GFX/WALL.TIM", "LOGO.TIM", "NOTE.TXT"]);
    };
    assert_opens("m.cue");
    if has_tools(&["chdman"]) {
        scratch.tool("chdman", &["createcd", "-i", "m.cue", "-o", "m.chd"]);
        assert_opens("m.chd");
    }
}

#[test]
fn the_outside_sheet_with_a_short_gap_opens() {
    let Some(folder) = outside("specs") else { return };
    let manifest = read_json(format!("{folder}/manifest.json"));
    let case = items(&manifest["cases"]).iter().find(|case| case["kind"] == "cue").unwrap();
    let file = Scratch::new().output(&["extract", &format!("{folder}/{}", text(&case["command"][1]))], "out");
    assert_eq!(sha256(&file), case["expected"]["sha256"]);
}

#[test]
fn sheets_whose_files_are_in_another_case_share_one_listing_of_their_folder() {
    let allocations = |sheets: usize| {
        let scratch = Scratch::new();
        for n in 0..sheets {
            scratch.write(&format!("{n}.cue"), cue_for(&format!("TRACK{n}.BIN")));
            scratch.write(&format!("track{n}.bin"), disc_saying(""));
        }
        let members = psxscope_core::Asset::open(scratch.path("")).unwrap().members().unwrap();
        allocation_counter::measure(|| assert!(members.iter().all(|member| member.is_disc()))).count_total
    };
    assert!(allocations(200) < 11 * allocations(20));
}

#[test]
fn a_later_tracks_volume_may_count_its_sectors_from_the_start_of_the_disc() {
    let (scratch, mut image) = (Scratch::new(), gunzipped("game.bin"));
    let data_of = |sector: usize| sector * 2352 + 24;
    // The root's record in the descriptor, then every record of the two folders.
    let mut records = vec![data_of(16) + 156];
    for folder in [23, 24] {
        let starts = std::iter::successors(Some(data_of(folder)), |&at| Some(at + usize::from(image[at])));
        records.extend(starts.take_while(|&at| image[at] > 0));
    }
    // The track starts three minutes in.
    for at in records {
        let sector = image[at + 2..].first_chunk_mut().unwrap();
        *sector = (u32::from_le_bytes(*sector) + 3 * 60 * 75).to_le_bytes();
    }
    image.chunks_mut(2352).for_each(|sector| sector[12] = 3);
    scratch.write("track 2.bin", image);
    assert_eq!(note_of(&scratch, "track 2.bin"), NOTES[0]);
}
