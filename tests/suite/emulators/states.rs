//! Save states.

use serde_json::{Value, json};

use super::made::{Machine, retroarch};
use super::{assert_key_ons, assert_same_instruments, assert_says_one_of, sound_alike};
use crate::specimens;
use crate::support::*;

fn voices(report: &Value) -> Value {
    let keys = ["volume_left", "volume_right", "pitch", "start", "adsr1", "adsr2", "loop"];
    items(&report["voices"]).iter().map(|voice| json!(keys.map(|key| &voice[key]))).collect()
}

fn member_names(scratch: &Scratch, asset: &str) -> Vec<String> {
    items(&scratch.json(&["ls", asset])).iter().map(|row| text(&row["path"]).to_owned()).collect()
}

#[test]
fn each_emulators_state_of_a_known_program_gives_its_memories_screen_voices_song_and_bank() {
    let Some(folder) = outside("states") else { return };
    let (scratch, manifest) = (Scratch::new(), read_json(format!("{folder}/manifest.json")));
    let beside = |name: &Value| format!("{folder}/{}", text(name));
    for case in items(&manifest["files"]) {
        let state = &beside(&case["file"]);
        if !case["error"].is_null() {
            ["vram", "info", "ls"]
                .iter()
                .for_each(|it| assert_says_one_of(&scratch.fails(&[it, state]), &case["error"]));
            continue;
        }
        let member = |name: &str| scratch.output(&["extract", &format!("{state}/{name}")], "member");
        assert_eq!(sha256(&scratch.vram(&[state])), manifest["vram_sha256"], "{state}");
        assert_eq!(sha256(&member("RAM")), case["ram_sha256"], "{state}");
        assert_eq!(sha256(&member("SPURAM")[0x1010..]), manifest["sound_ram_from_0x1010_sha256"], "{state}");
        let report = scratch.json(&["info", state]);
        if case["has_registers"] == true {
            assert_eq!([&report["display"], &voices(&report)], [&manifest["display"], &manifest["voices"]], "{state}");
            let pixels = scratch.picture(&[&format!("{state}/SCREEN")]).pixels;
            let rgb: Vec<u8> = pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
            assert_eq!(sha256(&rgb), manifest["display_rgb_sha256"], "{state}");
        } else {
            assert!(report["display"].is_null() && report["voices"].is_null(), "{state}");
        }
        assert_key_ons(&scratch, &[&format!("{state}/SONG"), "--seconds", "6"], &beside(&manifest["song"]));
        assert_same_instruments(&scratch, &format!("{state}/INSTR"), &beside(&manifest["bank"]));
        assert!(scratch.ok(&["check", state]).contains("0 errors, 0 warnings, 0 layout"), "{state}");
    }
}

#[test]
fn every_layout_and_version_gives_the_same_machine_whatever_its_memories_spell() {
    let (scratch, mut machine) = (Scratch::new(), Machine::playing("14_drums"));
    let decoys =
        b"\x03\0\0\0GPU\x08\0\0\0GPU-VRAM\x06\0\0\0Timers\x03\0\0\0SPU\x04\0\0\0MDECPBOSS\0&GPURAM[0][0]\0\0\x10\0";
    for memory in [&mut machine.ram, &mut machine.vram, &mut machine.sound_ram] {
        let end = memory.len();
        memory[end - decoys.len()..].copy_from_slice(decoys);
    }
    let own = [gzip(&machine.mednafen()), machine.pcsx(), machine.redux(), retroarch(&machine.duckstation_body(55))];
    for (n, state) in own.into_iter().chain([51, 57, 61, 69, 70].map(|it| machine.duckstation(it))).enumerate() {
        scratch.write("state", state);
        assert_eq!(scratch.warnings(&["info", "state"]), "", "{n}");
        let report = scratch.json(&["info", "state"]);
        assert_eq!(report["display"], json!({"x": 16, "y": 232, "w": 320, "h": 240, "depth": 15}), "{n}");
        assert_eq!(voices(&report)[23], json!([184, 185, 186, 187, 188, 189, 191]), "{n}");
        assert!(scratch.vram(&["state"]) == machine.vram, "{n}");
        assert!(scratch.output(&["extract", "state/RAM"], "member") == machine.ram, "{n}");
        assert!(scratch.output(&["extract", "state/SPURAM"], "member") == machine.sound_ram, "{n}");
    }
}

#[test]
fn a_state_plays_its_song_from_its_own_sound_ram_and_serves_as_a_bank() {
    let (scratch, song) = (Scratch::new(), fixture("akao/19_ensemble.SND"));
    scratch.write("a.sna", Machine::playing("19_ensemble").nocash());
    assert_eq!(member_names(&scratch, "a.sna"), ["RAM", "SPURAM", "SONG", "INSTR", "INSTR.DAT"]);
    assert!(sound_alike(&scratch, &["a.sna"], &[&song]));
    assert!(sound_alike(&scratch, &[&song, "--bank", "a.sna"], &[&song]));
    assert_same_instruments(&scratch, "a.sna/INSTR", &fixture("akao/INSTR.ALL"));
}

#[test]
fn a_leftover_sequence_is_no_song_and_another_game_has_no_bank() {
    let (scratch, mut machine) = (Scratch::new(), Machine::playing("14_drums"));
    machine.ram[0x9_A14E..][..2].fill(0);
    scratch.write("silent.sav", machine.duckstation(83));
    assert_eq!(member_names(&scratch, "silent.sav"), ["RAM", "SPURAM", "SCREEN", "INSTR", "INSTR.DAT"]);
    assert!(scratch.fails(&["export", "silent.sav", "-o", "a.wav"]).contains("no song of FF7"));
    machine.ram = vec![0x10; 8 << 20];
    scratch.write("other.sav", machine.duckstation(83));
    assert_eq!(member_names(&scratch, "other.sav"), ["RAM", "RAM8", "SPURAM", "SCREEN"]);
}

#[test]
fn the_screen_is_opaque_wraps_round_vram_and_may_have_24_bits() {
    let (scratch, mut machine) = (Scratch::new(), Machine::playing("14_drums"));
    machine.display[0] = 511 << 10 | 1023;
    scratch.write("15.mc0", machine.mednafen());
    let screen = scratch.picture(&["15.mc0/SCREEN"]);
    assert_eq!((screen.width, screen.pixels.len()), (320, 320 * 240));
    assert_eq!([screen.pixels[0], screen.pixels[321]], [[255; 4], [0, 0, 0, 255]]);
    (machine.mode, machine.display[0]) = (0x11, 0x102);
    scratch.write("24.000", machine.pcsx());
    let screen = scratch.picture(&["24.000/SCREEN"]);
    assert_eq!((screen.width, &screen.pixels[..2]), (320, &[[2, 1, 3, 255], [1, 4, 1, 255]][..]));
    assert_eq!(scratch.json(&["info", "24.000"])["display"]["depth"], 24);
}

#[test]
fn blame_counts_in_the_unpacked_state() {
    let (scratch, machine) = (Scratch::new(), Machine::playing("14_drums"));
    let (body, file) = (machine.duckstation_body(55), machine.duckstation(83));
    let after_marker = |bytes: &[u8]| bytes.windows(8).position(|name| name == b"GPU-VRAM").unwrap() + 8;
    let [_, _, packed, ..] = specimens::save_states(&machine.vram);
    for (vram, state) in [(after_marker(&file), file), (16 + after_marker(&body), retroarch(&body)), (11, packed)] {
        scratch.write("state", state);
        assert_eq!(scratch.json(&["blame", "state", "--at", "1,1"])[0]["offset"], vram + 2050);
    }
}

#[test]
fn a_state_cut_after_vram_gives_that_with_a_warning_and_one_cut_before_is_refused() {
    let (scratch, machine) = (Scratch::new(), Machine::playing("14_drums"));
    for state in [machine.mednafen(), machine.duckstation(83), machine.redux(), machine.nocash(), machine.pcsx()] {
        scratch.write("late", &state[..state.len() - 0x1000]);
        assert!(scratch.warnings(&["vram", "late"]).contains("truncated"));
        assert!(scratch.vram(&["late"]) == machine.vram && !member_names(&scratch, "late").contains(&"SONG".into()));
        scratch.write("early", &state[..state.len() - 0x10_0000]);
        let message = scratch.fails(&["vram", "early"]);
        assert!(message.contains("early: offset 0x") && message.contains("truncated"), "{message}");
    }
    let mut damaged = machine.duckstation(83);
    damaged[200] = 2;
    scratch.write("packed.sav", damaged);
    assert!(scratch.fails(&["vram", "packed.sav"]).contains("Zstandard"));
    scratch.write("snes.state", retroarch(b"#!s9xsnp:0011"));
    assert!(scratch.fails(&["vram", "snes.state"]).contains("not of a PlayStation core"));
}
