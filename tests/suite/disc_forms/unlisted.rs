//! Data outside a disc's file tree.

use super::*;

#[test]
fn users_discs_give_up_what_no_entry_covers() {
    run_reports("hidden");
}

#[test]
fn a_folder_that_only_the_path_table_has_is_listed() {
    let scratch = Scratch::new();
    scratch.write("g.bin", gunzipped("path_table.bin"));
    assert_eq!(listed(&scratch, "g.bin"), ["BOOT.TXT", "SECRET", "SECRET/ART.TIM"]);
}

#[test]
fn a_picture_with_no_entry_comes_out_whole_though_much_of_it_is_blank() {
    let (scratch, image) = (Scratch::new(), disc_saying("x"));
    let pixels = [vec![1; 8], vec![0; 3 * 2048], vec![2; 8], vec![0; 5 * 2048 - 16]].concat();
    let mut tim = [le_words(&[0x10, 2, 12 + pixels.len() as u32, 0, 64 << 16 | 128]), pixels].concat();
    scratch.write("plain.tim", &tim);
    tim.resize(12 * 2048, 0);
    let run = format!("SECTOR_{}", image.len() / 2048 + 300);
    scratch.write("g.iso", [image, vec![0; 300 * 2048], tim].concat());
    assert_eq!(listed(&scratch, "g.iso"), ["NOTE.TXT", &run]);
    assert!(scratch.vram(&[&format!("g.iso/{}", run.to_lowercase())]) == scratch.vram(&["plain.tim"]));
}

#[test]
fn a_licence_padding_and_audio_are_no_members() {
    let (scratch, mut image) = (Scratch::new(), gunzipped("game.bin"));
    image[4 * 2352 + 24..][..8].copy_from_slice(b"Licensed");
    // Form 2 sectors of zeros, each with its checksum.
    let post_gap =
        [&image[..16], &[0, 0, 0x20, 0].repeat(2), &[0; 2324], &[0x3F, 0x13, 0xB0, 0xBE]].concat().repeat(150);
    let audio = (0..600 * 2352).map(|n| (n % 251) as u8).collect();
    scratch.write("g.bin", [image, post_gap, vec![0; 150 * 2352], audio].concat());
    assert_eq!(listed(&scratch, "g.bin"), ["GFX", "GFX/WALL.TIM", "LOGO.TIM", "NOTE.TXT"]);
    assert!(scratch.ok(&["check", "g.bin"]).contains("0 errors, 0 warnings"));
}

#[test]
fn nor_is_anything_that_a_mastering_program_adds() {
    if !has_tools(&["genisoimage"]) {
        return;
    }
    let scratch = Scratch::new();
    scratch.write("tree/A/B.TXT", "b");
    for options in ["-xa", "-R -J", "-iso-level 4", "-udf"] {
        let arguments: Vec<&str> = options.split(' ').chain(["-quiet", "-o", "g.iso", "tree"]).collect();
        scratch.tool("genisoimage", &arguments);
        assert_eq!(listed(&scratch, "g.iso"), ["A", "A/B.TXT"], "{options}");
    }
}

#[test]
fn a_long_run_is_listed_in_parts_that_end_at_a_blank_sector_and_leave_nothing_out() {
    let (scratch, image) = (Scratch::new(), disc_saying("x"));
    let data = |sectors: usize| [1, 2].repeat(1024 * sectors);
    scratch.write("g.iso", [image, data(32_700), vec![0; 2048], data(300)].concat());
    let listing = scratch.json(&["ls", "g.iso"]);
    let sizes: Vec<usize> = items(&listing).iter().map(|row| number(&row["size"])).collect();
    assert_eq!(sizes, [1, 32_701 * 2048, 300 * 2048]);
}
