//! The field script runner, on fields made here around a few instructions.

use psxscope_core::Asset;
use psxscope_core::scene::{SceneOptions, Stage};
use psxscope_core::vram::Gpu;

use crate::support::*;

const RET: u8 = 0x00;

/// A field with one tile in group 1, whose entities have these scripts, and whose first palette starts with `colors`.
fn field(entities: &[&[&[u8]]], colors: &[u16]) -> Stage {
    let code_at = 32 + 72 * entities.len();
    let (mut entry_points, mut code) = (Vec::new(), Vec::new());
    for scripts in entities {
        for n in 0..32 {
            entry_points.push((code_at + code.len()) as u16);
            code.extend(scripts.get(n).copied().unwrap_or(&[RET]));
        }
    }
    let header = le_bytes([0x0502, entities.len() as u16, (code_at + code.len()) as u16, 0]);
    let script = [header, vec![0; 24 + 8 * entities.len()], le_bytes(entry_points), code, vec![0; 4]].concat();
    let tiles =
        [le_words(&[30; 4]), le_bytes([0x7FFF, 0, 0, 1, 0x7FFF, 0x7FFF, 0x7FFF]), vec![0; 12], vec![1, 0xFF]].concat();
    let sections = [script, vec![0; 4], tiles, vec![0; 40], vec![0xFF; 740], vec![0; 48], vec![0; 4]];
    let pointers: Vec<u32> = (0..7).map(|n| 0x8011_5000 + sections[..n].concat().len() as u32).collect();
    let palette = le_bytes(colors.iter().copied().chain(std::iter::repeat(0)).take(256));

    let scratch = Scratch::new();
    scratch.write("A.DAT", [le_words(&pointers), sections.concat()].concat());
    scratch.write(
        "A.MIM",
        [le_words(&[524, 480 << 16, 1 << 16 | 256]), palette, le_words(&[16, 512, 1 << 16 | 2, 0, 0])].concat(),
    );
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
