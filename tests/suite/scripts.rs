//! The field script runner, on fields made here around a few instructions.

use psxscope_core::Asset;
use psxscope_core::scene::{SceneOptions, Stage};
use psxscope_core::vram::Gpu;

use crate::specimens;
use crate::support::*;

const RET: u8 = 0x00;

fn field(entities: &[&[&[u8]]], colors: &[u16]) -> Stage {
    let (scratch, [dat, mim]) = (Scratch::new(), specimens::field(entities, colors));
    scratch.write("A.DAT", dat);
    scratch.write("A.MIM", mim);
    Stage::load(&Asset::open(scratch.path("A.DAT")).unwrap(), &SceneOptions::default()).unwrap()
}

/// Group 1's state before the first frame and after each of the next.
fn states(entities: &[&[&[u8]]], frames: usize) -> Vec<u8> {
    let (mut stage, options) = (field(entities, &[]), SceneOptions::default());
    let state = |_| {
        let state = stage.state_groups(&options)[0].state;
        stage.advance(&options);
        state
    };
    (0..=frames).map(state).collect()
}

#[test]
fn the_palette_instructions_give_the_games_results() {
    let cases = read_json(fixture("field/palette-ops.json"));
    assert_eq!(items(&cases["cases"]).len(), 24);
    for case in items(&cases["cases"]) {
        let hex = |key: &str| {
            text(&case[key]).split(' ').map(|digits| u16::from_str_radix(digits, 16).unwrap()).collect::<Vec<_>>()
        };
        let instruction: Vec<u8> = hex("bytes").into_iter().map(|byte| byte as u8).collect();
        let script = [&[RET, 0xE5, 0, 0, 0, 63], &instruction[..], &[0xE6, 0, 0, 9, 63, RET]].concat();
        let (mut stage, options, mut gpu) = (field(&[&[&script]], &hex("before")), SceneOptions::default(), Gpu::new());
        stage.advance(&options);
        stage.scene(&options).run(&mut gpu);
        assert_eq!(gpu.vram().row(489)[..64], hex("after"), "{} {}", case["name"], case["bytes"]);
    }
}

#[test]
fn a_main_script_waits_and_loops() {
    // BGON 1, 0; RET; then WAIT 2, BGROL 1, and a jump back, which ends the turn.
    let script: &[u8] = &[0xE0, 0, 1, 0, RET, 0x24, 2, 0, 0xE2, 0, 1, 0x12, 6];
    assert_eq!(states(&[&[script]], 7), [1, 1, 1, 2, 2, 2, 4, 4]);
}

#[test]
fn an_init_script_takes_its_branches_and_computes() {
    // Variable 9 = 250, + 10 capped; if it is 255 set bit (255 mod 4), else bit 0.
    let script: &[u8] = &[
        0x80, 0x50, 9, 250, 0x76, 0x50, 9, 10, 0x14, 0x50, 9, 255, 0, 11, 0x8D, 0x50, 9, 4, 0xE0, 0x05, 1, 9, 0x10, 5,
        0xE0, 0, 1, 0, RET, RET,
    ];
    assert_eq!(states(&[&[script]], 0), [8]);
}

#[test]
fn a_request_that_waits_goes_on_only_when_the_other_script_has_ended() {
    let caller: &[u8] = &[RET, 0x03, 1, 3 << 5 | 1, 0xE0, 0, 1, 7, RET];
    let callee: &[u8] = &[0xE0, 0, 1, 0, 0x24, 2, 0, 0xE0, 0, 1, 1, RET];
    assert_eq!(states(&[&[caller], &[&[RET, RET], callee]], 4), [0, 1, 1, 3, 131]);
}

#[test]
fn scripts_that_never_wait_or_never_end_do_not_hang() {
    assert_eq!(states(&[&[&[0x12, 0]], &[&[RET, 0x12, 0]], &[&[RET, 0xE0, 0, 1, 2, 0x0C]]], 2), [0, 4, 4]);
}

#[test]
fn the_demos_fields_move() {
    let scratch = Scratch::new();
    for field in ["demo:/FIELD/QUAY.DAT", "demo:/FIELD/GROTTO.DAT"] {
        let [first, later] = ["1", "40"].map(|frame| scratch.vram(&[field, "--frame", frame]));
        assert!(
            first[2048 * 485..2048 * 486] != later[2048 * 485..2048 * 486],
            "{field}: the water's palette is still"
        );
        assert!(first[2048 * 8..2048 * 232] != later[2048 * 8..2048 * 232], "{field}: the picture is still");
    }
}

#[test]
fn scripts_give_what_the_games_interpreter_gives_and_pc_fields_run_them_too() {
    let Some(folder) = outside("specs") else { return };
    let (manifest, scratch) = (read_json(format!("{folder}/manifest.json")), Scratch::new());
    let of_kind = |kind: &'static str| items(&manifest["cases"]).iter().filter(move |case| case["kind"] == kind);
    assert_eq!([of_kind("script").count(), of_kind("pc").count()], [12, 2]);
    let path = |case: &serde_json::Value| format!("{folder}/{}", text(&case["command"][1]));
    for case in of_kind("script") {
        for (frame, expected) in case["expected"]["row_481_by_frame"].as_object().unwrap() {
            let vram = scratch.vram(&[&path(case), "--frame", frame]);
            let row: Vec<usize> = (0..items(expected).len()).map(|x| halfword(&vram, x, 481).into()).collect();
            assert_eq!(row, items(expected).iter().map(number).collect::<Vec<_>>(), "{} frame {frame}", case["id"]);
        }
    }
    for case in of_kind("pc") {
        let picture = scratch.picture(&[&path(case)]);
        for [x, y, color] in items(&case["expected"]["rgb555_at"]).iter().map(|at| [0, 1, 2].map(|n| number(&at[n]))) {
            let pixel = picture.pixels[y * picture.width + x];
            assert_eq!((usize::from(rgb555(pixel)), pixel[3]), (color, 255), "{} at {x}, {y}", case["id"]);
        }
    }
}

#[test]
fn a_palette_that_an_init_script_loads_is_lost() {
    let mut gpu = Gpu::new();
    field(&[&[&[0xE5, 0, 0, 0, 0, 0xE6, 0, 0, 9, 0, RET, RET]]], &[7]).scene(&SceneOptions::default()).run(&mut gpu);
    assert_eq!([480, 489].map(|y| gpu.vram().row(y)[0]), [7, 0]);
}

#[test]
fn a_request_waits_until_the_owner_of_its_priority_has_seen_the_end() {
    let set = |bit: u8| [0xE0, 0, 1, bit, RET];
    // The target finishes in frame 1 after the owner's turn, so the REQ that follows it has to wait for frame 2.
    let (owner, late): (&[u8], &[u8]) =
        (&[RET, 0x03, 1, 3 << 5 | 1, RET], &[RET, 0x01, 1, 3 << 5 | 2, 0xE0, 0, 1, 7, RET]);
    assert_eq!(states(&[&[owner], &[&[RET, RET], &set(0), &set(1)], &[late]], 3), [0, 1, 129, 131]);
}

#[test]
fn retto_goes_on_at_the_priority_in_its_operand() {
    // Script 1 runs at 2 and returns to script 2 at 5, which waits. A request at 3 then breaks in.
    let caller: &[u8] = &[RET, 0x01, 1, 2 << 5 | 1, 0x5F, 0x01, 1, 3 << 5 | 3, RET];
    let target: [&[u8]; 4] = [&[RET, RET], &[0x07, 5 << 5 | 2], &[0x24, 99, 0, RET], &[0xE0, 0, 1, 0, RET]];
    assert_eq!(states(&[&[caller], &target], 2), [0, 0, 1]);
}
