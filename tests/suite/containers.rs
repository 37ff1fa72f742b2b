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
        items(&file["vram_in_slot"])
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
                items(&file["probes"]).iter().filter(|probe| probe["progress"] == progress).collect();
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
fn pc_textures_have_the_colours_that_ff7tk_gives() {
    let (scratch, manifest) = (Scratch::new(), read_json(fixture("containers/manifest.json")));
    for member in items(&manifest["files"]["PC/magic.lgp"]["members"]).iter().filter(|member| member["tex"].is_object())
    {
        let path = fixture(&format!("containers/PC/magic.lgp/{}", text(&member["name"])));
        let mut unkeyed = scratch.output(&["extract", &path], "texture.tex");
        unkeyed[8] = 0;
        scratch.write("unkeyed.tex", unkeyed);
        let picture = scratch.picture(&["unkeyed.tex"]);
        assert_eq!(picture.width, member["tex"]["width"]);
        member["tex"]
            .get("rgba_palette0_unkeyed_sha256")
            .inspect(|hash| assert_eq!(picture.rgba_hash(), **hash, "{path}"));
    }
}

#[test]
fn ff8s_animations_step_through_their_frames() {
    let (scratch, path) = (Scratch::new(), fixture("containers/FF8/wmsetus.obj"));
    let file = &read_json(fixture("containers/manifest.json"))["files"]["FF8/wmsetus.obj"];
    let vrams: Vec<Vec<u8>> = (0..24).map(|step| scratch.vram(&[&path, "--frame", &(8 * step).to_string()])).collect();
    for animation in items(&file["pixel_animations"]).iter().chain(items(&file["palette_animations"])) {
        let [x, y, width, height] = [0, 1, 2, 3].map(|n| number(&animation["rect"][n]));
        let hash = |vram: &Vec<u8>| {
            sha256(&le_bytes((0..width * height).map(|n| halfword(vram, x + n % width, y + n / width))))
        };
        let seen: Vec<String> = vrams.iter().map(hash).collect();
        assert!(
            items(&animation["frame_sha256"]).iter().all(|frame| seen.iter().any(|hash| frame == hash)),
            "{}",
            animation["rect"]
        );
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
