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
    // BGON 1, 0; RET; then WAIT 2, BGROL 1, and back.
    let script: &[u8] = &[0xE0, 0, 1, 0, RET, 0x24, 2, 0, 0xE2, 0, 1, 0x12, 6];
    assert_eq!(states(&[&[script]], 7), [1, 1, 1, 2, 2, 4, 4, 8]);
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
