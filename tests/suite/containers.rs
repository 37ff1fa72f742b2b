//! World, battle, menu, kernel, PC and FF8 files: members, VRAM and placement.

use psxscope_core::Asset;
use serde_json::Value;

use crate::specimens;
use crate::support::*;

fn each_file(mut check: impl FnMut(&str, &Value)) {
    let manifest = read_json(fixture("containers/manifest.json"));
    manifest["files"]
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(path, file)| check(&fixture(&format!("containers/{path}")), file));
}

#[test]
fn every_member_unpacks_to_its_hash() {
    each_file(|path, file| {
        let container = Asset::open(path).unwrap();
        assert_eq!(container.members().unwrap().len(), items(&file["members"]).len(), "{path}");
        for (n, expected) in items(&file["members"]).iter().enumerate() {
            let name = if file["kind"] == "lgp" { text(&expected["name"]).to_uppercase() } else { n.to_string() };
            let member = container.member(&name).unwrap();
            assert_eq!(
                (sha256(member.bytes().unwrap()), member.size()),
                (text(&expected["sha256"]).into(), number(&expected["size"]) as u64),
                "{member:?}"
            );
        }
    });
}

#[test]
fn every_file_gives_the_retail_loaders_vram() {
    let (scratch, mut checked) = (Scratch::new(), 0);
    each_file(|path, file| {
        let mut check = |arguments: &[&str], expected: &Value| {
            scratch.assert_vram(arguments, expected);
            checked += 1;
        };
        file.get("vram").inspect(|expected| check(&[path], expected));
        items_if_any(&file["vram_in_slot"])
            .iter()
            .zip(["0", "1", "2"])
            .for_each(|(expected, slot)| check(&[path, "--slot", slot], expected));
        file["vram_of_section"]
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(n, expected)| check(&[&format!("{path}/{n}")], expected));
        for (vblank, hash) in file["vram_at_vblank"].as_object().into_iter().flatten() {
            assert_eq!(sha256(&scratch.vram(&[path, "--frame", vblank])), *hash, "{path} at vblank {vblank}");
        }
    });
    assert_eq!(checked, 25);
}

#[test]
fn an_s_file_is_complete_after_wm_pre() {
    let (scratch, manifest) = (Scratch::new(), read_json(fixture("containers/manifest.json")));
    let [preloaded, rest] = ["WM.PRE", "WM0S.TXZ"].map(|name| fixture(&format!("containers/WORLD/{name}")));
    scratch.assert_vram(&[&preloaded, &rest], &manifest["scenarios"]["WM.PRE then WM0S.TXZ"]);
    assert!(scratch.warnings(&["vram", &rest]).contains("WM.PRE"));
}

#[test]
fn info_gives_the_texture_table() {
    let expected = &read_json(fixture("containers/manifest.json"))["files"]["WORLD/WM0.TXZ"];
    let info = Scratch::new().json(&["info", &fixture("containers/WORLD/WM0.TXZ")]);
    assert_eq!(info["textures_used"], expected["table_used"]);
    assert!(!items(&expected["table_samples"]).is_empty());
    for sample in items(&expected["table_samples"]) {
        let entry = &info["textures"][number(&sample["id"])];
        assert_eq!(
            [&entry["clut"], &entry["page"], &entry["bits"]],
            [&sample["clut"], &sample["page"], &sample["bpp"]]
        );
    }
}

#[test]
fn maps_from_above_have_the_probed_colours() {
    let (scratch, mut checked) = (Scratch::new(), 0);
    each_file(|path, file| {
        for progress in 0..=4 {
            let probes: Vec<&Value> =
                items_if_any(&file["probes"]).iter().filter(|probe| probe["progress"] == progress).collect();
            if probes.is_empty() {
                continue;
            }
            let picture = scratch.picture(&[path, "--progress", &progress.to_string()]);
            let scale = number(&file["grid"][0]) * 32_768 / picture.width;
            for probe in probes {
                let color =
                    rgb555(picture.pixels[number(&probe["z"]) / scale * picture.width + number(&probe["x"]) / scale]);
                assert_eq!(usize::from(color), number(&probe["colour"]) & 0x7FFF, "{path}: {probe}");
                checked += 1;
            }
        }
    });
    assert_eq!(checked, 93);
}

#[test]
fn pc_textures_have_the_colours_that_ff7tk_gives_and_value_0_is_clear_when_keyed() {
    let (scratch, manifest) = (Scratch::new(), read_json(fixture("containers/manifest.json")));
    let (mut hashed, mut cleared) = (0, 0);
    for member in items(&manifest["files"]["PC/magic.lgp"]["members"]).iter().filter(|member| member["tex"].is_object())
    {
        let path = fixture(&format!("containers/PC/magic.lgp/{}", text(&member["name"])));
        let stored = scratch.output(&["extract", &path], "texture.tex");
        let word = |offset: usize| u32::from_le_bytes(stored.as_chunks().0[offset / 4]) as usize;
        let picture_with = |key: u8, key_byte: Option<u8>| {
            let mut bytes = stored.clone();
            (bytes[8], bytes[0xBC]) = (key, key_byte.is_some().into());
            bytes.truncate(236 + 4 * word(0x58) + word(0x3C) * word(0x40) * word(0x68));
            bytes.extend(key_byte.iter().flat_map(|&byte| vec![byte; word(0x30)]));
            scratch.write("changed.tex", bytes);
            scratch.picture(&["changed.tex"])
        };
        // ff7tk ignores the key.
        let unkeyed = picture_with(0, None);
        assert_eq!(unkeyed.width, member["tex"]["width"]);
        if let Some(hash) = member["tex"].get("rgba_palette0_unkeyed_sha256") {
            assert_eq!(unkeyed.rgba_hash(), *hash, "{path}");
            assert!(picture_with(1, Some(0)).pixels == unkeyed.pixels, "{path}: its palette turns the key off");
            hashed += 1;
        }

        let values = &stored[236 + 4 * word(0x58)..][..unkeyed.pixels.len() * word(0x68)];
        assert_eq!(sha256(values), member["tex"]["pixels_sha256"], "{path}");
        let mut keyed = unkeyed.pixels.clone();
        for (pixel, _) in
            keyed.iter_mut().zip(values.chunks(word(0x68))).filter(|(_, value)| value.iter().all(|&byte| byte == 0))
        {
            cleared += usize::from(std::mem::take(&mut pixel[3]) != 0);
        }
        assert!(picture_with(1, None).pixels == keyed && picture_with(1, Some(1)).pixels == keyed, "{path}");
        let is_keyed = word(8) != 0 && (word(0xBC) == 0 || stored[stored.len() - word(0x30)] != 0);
        assert!(scratch.picture(&[&path]).pixels == if is_keyed { keyed } else { unkeyed.pixels }, "{path}");
    }
    assert!(hashed == 9 && cleared > 0, "{hashed} hashed, {cleared} pixels cleared");
}

#[test]
fn ff8s_animations_show_their_frames_in_order_and_each_for_its_period() {
    let (scratch, path) = (Scratch::new(), fixture("containers/FF8/wmsetus.obj"));
    let file = &read_json(fixture("containers/manifest.json"))["files"]["FF8/wmsetus.obj"];
    let animations = [items(&file["pixel_animations"]), items(&file["palette_animations"])].concat();
    assert_eq!(animations.len(), 7);
    // Every period is a multiple of 8, so these are the two sides of every change, for more than the longest cycle.
    for vblank in (0..26).flat_map(|n| [8 * n, 8 * n + 7]) {
        let vram = scratch.vram(&[&path, "--frame", &vblank.to_string()]);
        for animation in &animations {
            let [x, y, width, height] = [0, 1, 2, 3].map(|n| number(&animation["rect"][n]));
            let shown = sha256(&le_bytes((0..width * height).map(|n| halfword(&vram, x + n % width, y + n / width))));
            let frames = items(&animation["frame_sha256"]);
            let way_back = frames[1..frames.len() - 1].iter().rev().filter(|_| animation["ping_pong"] == true);
            let expected = frames.iter().chain(way_back).cycle().nth(vblank / number(&animation["period"]));
            assert_eq!(shown, *expected.unwrap(), "{} at vblank {vblank}", animation["rect"]);
        }
    }
}

#[test]
fn kernel_sections_are_named_and_plain_bins_and_kernel2_open() {
    let scratch = Scratch::new();
    assert_eq!(scratch.json(&["ls", &fixture("containers/INIT/KERNEL.BIN")])[8]["label"], "materia");
    scratch.write("kernel2.bin", psxscope_testdata::lzs(&specimens::kernel2()));
    let last = &scratch.json(&["ls", "kernel2.bin"])[17];
    assert_eq!((text(&last["label"]), number(&last["size"])), ("summon attack names", 18));
    let tim = read(fixture("quirks/tim/junk_flags.tim"));
    scratch.write("plain.bin", [le_words(&[tim.len() as u32]), tim.clone()].concat());
    assert!(scratch.output(&["extract", "plain.bin/0"], "inner.tim") == tim);
}

#[test]
fn a_song_is_found_inside_any_file_even_a_packed_one() {
    let (scratch, song) = (Scratch::new(), read(fixture("akao/01_notes.SND")));
    scratch.write(
        "BGM.LZS",
        psxscope_testdata::lzs(&[b"code AKAO, by chance".to_vec(), song.clone(), vec![7; 50]].concat()),
    );
    assert_eq!(items(&scratch.json(&["ls", "BGM.LZS"])).len(), 1);
    assert!(scratch.output(&["extract", "BGM.LZS/0"], "found.snd") == song);
}

#[test]
fn vram_comes_out_of_dumps_pictures_and_save_states() {
    let scratch = Scratch::new();
    let vram = scratch.vram(&["demo:/FIELD/QUAY.DAT"]);
    for state in specimens::save_states(&vram) {
        scratch.write("state", &state);
        assert!(scratch.vram(&["state"]) == vram, "{:?}", String::from_utf8_lossy(&state[..8]));
    }
    scratch.ok(&["vram", "state", "-o", "vram.png"]);
    assert!(scratch.warnings(&["vram", "vram.png"]).contains("bit 15"));
    assert!(scratch.vram(&["vram.png"]).iter().enumerate().all(|(n, byte)| *byte == vram[n] & [0xFF, 0x7F][n % 2]));
}
