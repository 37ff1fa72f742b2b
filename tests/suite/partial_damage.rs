//! Damage in a part that the rest can do without costs that part and a warning, and is never hidden.

use crate::specimens::{self, dump};
use crate::support::*;

#[test]
fn a_field_is_described_whichever_section_is_damaged() {
    let scratch = Scratch::new();
    let sound = scratch.output(&["extract", "demo:/FIELD/QUAY.DAT", "--unpack"], "sound");
    let starts = scratch.json(&["info", "demo:/FIELD/QUAY.DAT"])["section_offsets"].clone();
    // The count of the script's blocks, of the walkmesh's triangles, and of the models.
    for (section, at, lost, kept) in
        [(0, 6, "entities", "layers"), (1, 0, "walkmesh_walls", "models"), (6, 2, "", "texts")]
    {
        let mut bytes = sound.clone();
        bytes[number(&starts[section]) + at..][..2].fill(0xFF);
        scratch.write("A.DAT", bytes);
        let report = scratch.json(&["info", "A.DAT"]);
        assert!(
            report.get(lost).is_none() && !items(&report[kept]).is_empty() && !items(&report["members"]).is_empty()
        );
        assert!(scratch.warnings(&["info", "A.DAT"]).contains("A.DAT: offset 0x"), "section {section}");
    }
}

#[test]
fn a_cut_dump_is_replayed_as_far_as_it_goes_by_every_command() {
    let scratch = Scratch::new();
    let whole = dump(&[0x0200_00FF, 0, 1 << 16 | 16, 0x0200_FF00, 0, 1 << 16 | 16]);
    for lost in 1..=8 {
        scratch.write("a.psxgpu", &whole[..whole.len() - lost]);
        assert_eq!(halfword(&scratch.vram(&["a.psxgpu"]), 0, 0), 0x001F);
        for command in [&["vram"][..], &["vram", "--json"], &["info"], &["blame", "--at", "0,0"]] {
            assert!(scratch.warnings(&[command, &["a.psxgpu"]].concat()).contains("truncated"), "{command:?}");
        }
    }
}

#[test]
fn a_broken_member_is_named_in_a_listing_and_the_others_still_load() {
    let (scratch, mut bytes) = (Scratch::new(), read(fixture("containers/INIT/WINDOW.BIN")));
    let all = items(&scratch.json(&["vram", &fixture("containers/INIT/WINDOW.BIN")])["uploads"]).len();
    bytes[16..40].fill(0xFF);
    scratch.write("WINDOW.BIN", bytes);
    for command in ["ls", "info", "vram"] {
        assert!(scratch.warnings(&[command, "WINDOW.BIN"]).contains("WINDOW.BIN/0: offset 0x6"), "{command}");
    }
    assert_eq!(items(&scratch.json(&["vram", "WINDOW.BIN"])["uploads"]).len(), all - 2);
    assert_eq!(scratch.fails(&["ls", "--deep", "WINDOW.BIN"]).matches("WINDOW.BIN/0").count(), 1);
}

#[test]
fn a_world_files_terrain_loads_without_its_model_textures() {
    let scratch = Scratch::new();
    let mut bytes = scratch.output(&["extract", &fixture("containers/WORLD/WM0.TXZ"), "--unpack"], "sound");
    let set = 4 + u32::from_le_bytes(*bytes[8..].first_chunk().unwrap()) as usize;
    bytes[set + 16..][..4].fill(0x7F);
    scratch.write("WM0.TXZ", bytes);
    assert!(scratch.warnings(&["vram", "WM0.TXZ"]).contains("truncated texture"));
    assert!(!items(&scratch.json(&["vram", "WM0.TXZ"])["uploads"]).is_empty());
}

#[test]
fn a_pc_field_is_a_stage_like_any_other() {
    let scratch = Scratch::new();
    scratch.write("md1stin", specimens::pc_field());
    // Its tile lies 16 pixels right of the middle of a screen that starts on line 8.
    assert_eq!(halfword(&scratch.vram(&["md1stin"]), 176, 120) & 0x7FFF, 0x040F);
}
