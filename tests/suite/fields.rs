//! Fields against the game's own routines.

use psxscope_core::Asset;
use psxscope_core::scene::{Action, Scene, SceneOptions};
use serde_json::Value;

use crate::specimens;
use crate::support::*;

fn each_field(check: impl Fn(&Scratch, &str, &Value)) {
    let manifest = read_json(fixture("field/manifest.json"));
    assert_eq!(items(&manifest["fields"]).len(), 8);
    items(&manifest["fields"])
        .iter()
        .for_each(|field| check(&Scratch::new(), &fixture(&format!("field/{}", text(&field["name"]))), field));
}

#[test]
fn a_mim_is_uploaded_as_the_game_uploads_it() {
    each_field(|scratch, stem, field| {
        scratch.assert_vram(&[&format!("{stem}.MIM")], &field["vram"]);
        assert_eq!(
            sha256(&scratch.output(&["extract", &format!("{stem}.MIM"), "--unpack"], "plain.mim")),
            field["mim"]["unpacked_sha256"]
        );
        scratch.assert_vram(&["plain.mim"], &field["vram"]);
    });
}

#[test]
fn the_whole_background_is_the_games_in_any_state() {
    each_field(|scratch, stem, field| {
        let dat = format!("{stem}.DAT");
        let picture = scratch.picture(&[&dat]);
        assert_eq!(picture.width, field["size"][0]);
        assert_eq!(sha256(&le_bytes(picture.rgb555())), field["game"]["rgb555_sha256"], "{stem}");
        if let Some(states) = field["game_other_states"]["states"].as_object() {
            let options: Vec<String> =
                states.iter().map(|(group, mask)| format!("--state={group}={mask}")).chain([dat]).collect();
            let picture = scratch.picture(&options.iter().map(String::as_str).collect::<Vec<_>>());
            assert_eq!(sha256(&le_bytes(picture.rgb555())), field["game_other_states"]["rgb555_sha256"], "{stem}");
        }
    });
}

#[test]
fn a_frame_has_the_games_own_words_and_pixels() {
    each_field(|scratch, stem, field| {
        let frame = &field["frame"];
        let (dat, number) = (format!("{stem}.DAT"), frame["frame_number"].to_string());
        let arguments =
            ["vram", &dat, "--frame", &number, &format!("--camera={},{}", frame["camera"][0], frame["camera"][1])];
        let vram = scratch.output(&arguments, "frame.bin");
        let screen = (8..232).flat_map(|y| (0..320).map(move |x| (x, y))).map(|(x, y)| halfword(&vram, x, y) & 0x7FFF);
        assert_eq!(sha256(&le_bytes(screen)), frame["rgb555_sha256"], "{stem}");

        scratch.output(&arguments, "frame.psxgpu");
        let mut since_clearing = Vec::new();
        Scene::load(&Asset::open(scratch.path("frame.psxgpu")).unwrap(), &SceneOptions::default())
            .unwrap()
            .for_each_step(|step| match step.action {
                Action::Gp0(command) if command.name() == "fill" => since_clearing.clear(),
                _ => since_clearing.extend(step.words),
            });
        assert!(le_words(&since_clearing) == read(format!("{stem}.frame.gp0")), "{stem}");
    });
}

#[test]
fn info_has_the_sections_tiles_and_texts_and_songs_are_members() {
    each_field(|scratch, stem, field| {
        let info = scratch.json(&["info", &format!("{stem}.DAT")]);
        let column = |table: &str, key: &str| items(&info[table]).iter().map(|row| row[key].clone()).collect::<Value>();
        assert_eq!(info["section_offsets"], field["dat"]["section_offsets"]);
        assert_eq!((&info["name"], &info["canvas_origin"]), (&field["script"]["field_name"], &field["origin"]));
        assert_eq!(
            (&column("layers", "tiles"), &column("texts", "text")),
            (&field["tiles_per_layer"], &field["script"]["texts"])
        );
        for (n, block) in items(&field["script"]["blocks"]).iter().enumerate() {
            assert_eq!(info["members"][n]["kind"] == "akao-song", block["akao"], "{stem} block {n}");
        }
    });
}

#[test]
fn what_no_tile_covers_is_transparent() {
    let scratch = Scratch::new();
    let transparent =
        |arguments: &[&str]| scratch.picture(arguments).pixels.iter().filter(|pixel| pixel[3] == 0).count();
    assert_eq!(transparent(&["demo:/FIELD/QUAY.DAT"]), 0);
    assert_eq!(transparent(&["demo:/FIELD/QUAY.DAT", "--layer", "3"]), 640 * 256);
}

#[test]
fn a_missing_mim_or_a_placeholder_is_said_plainly() {
    let scratch = Scratch::new();
    scratch.write("LONE.DAT", read(fixture("field/GLASS.DAT")));
    assert!(scratch.fails(&["export", "LONE.DAT", "-o", "x.png"]).contains("it needs LONE.MIM"));
    scratch.write("CUT.DAT", [0xCD; 2048]);
    assert!(scratch.fails(&["vram", "CUT.DAT"]).contains("placeholder"));
    scratch.write("cut.mim", read(fixture("field/GLASS.MIM")));
    assert!(scratch.warnings(&["vram", "CUT.DAT"]).contains("only its MIM"));
    assert!(scratch.vram(&["CUT.DAT"]) == scratch.vram(&["cut.mim"]));
}

#[test]
fn a_whole_field_has_the_font_model_textures_and_faces_where_the_game_puts_them() {
    let report = Scratch::new().json(&["vram", "demo:/FIELD/QUAY.DAT", "--whole"]);
    let has = |x: usize, y: usize, file: &str| {
        items(&report["uploads"])
            .iter()
            .any(|upload| upload["x"] == x && upload["y"] == y && text(&upload["source"]).contains(file))
    };
    assert!(has(896, 256, "WINDOW.BIN") && has(960, 256, "WINDOW.BIN") && has(576, 256, "QUAY.BSX"));
    // The third model's second eye, mouth and palette.
    assert!(has(808, 256, "FIELD.TDB") && has(784, 416, "FIELD.TDB") && has(320, 482, "FIELD.TDB"));
}

#[test]
fn a_pc_field_is_drawn_with_its_palette_and_blending() {
    let scratch = Scratch::new();
    scratch.write("md1stin", psxscope_testdata::lzs(&specimens::pc_field()));
    let picture = scratch.picture(&["md1stin"]);
    assert_eq!((picture.width, picture.pixels[0][3], picture.rgb555()[16]), (32, 0, 0x040F));
}
