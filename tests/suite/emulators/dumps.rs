//! DuckStation's GPU dumps, read and written.

use super::assert_says_one_of;
use super::made::Machine;
use crate::specimens;
use crate::support::*;

const STANDARD: &[u8] = b"PSXGPUDUMPv1r1\0\0";

/// Each packet's type and words.
fn packets(dump: &[u8], signature: &[u8]) -> Vec<(u32, Vec<u32>)> {
    let mut words = dump.strip_prefix(signature).unwrap().as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    let packet =
        || words.next().map(|header| (header >> 24, words.by_ref().take(header as usize & 0xFF_FFFF).collect()));
    std::iter::from_fn(packet).collect()
}

fn assert_is_shown(dump: &[u8], signature: &[u8]) {
    let packets = packets(dump, signature);
    assert!(packets.contains(&(1, vec![0x0300_0000])) && packets.last().unwrap().0 == 2);
}

#[test]
fn every_dump_case_of_the_specifications_holds() {
    let Some(folder) = outside("specs") else { return };
    let (scratch, manifest) = (Scratch::new(), read_json(format!("{folder}/manifest.json")));
    let cases: Vec<_> = items(&manifest["cases"]).iter().filter(|case| case["kind"] == "dump").collect();
    assert!(!cases.is_empty());
    for case in cases {
        let (mut command, expected) = (items(&case["command"]).iter().map(text).collect::<Vec<_>>(), &case["expected"]);
        let input = format!("{folder}/{}", command[1]);
        command[1] = &input;
        let (warnings, output) = (scratch.warnings(&command), read(scratch.path(command.last().unwrap())));
        match expected.as_object().unwrap().keys().next().unwrap().as_str() {
            "sha256" => assert_eq!((sha256(&output).as_str(), &*warnings), (text(&expected["sha256"]), ""), "{case}"),
            "says_one_of" => assert_says_one_of(&warnings, &expected["says_one_of"]),
            "dump_has" => assert_is_shown(&output, STANDARD),
            other => panic!("unknown key {other}"),
        }
    }
}

#[test]
fn only_a_gpu_with_2_mib_gives_a_warning() {
    let scratch = Scratch::new();
    for version in 1..=3 {
        scratch.write("a.psxgpu", [STANDARD, &le_words(&[6 << 24 | 1, version])].concat());
        for command in ["vram", "info"] {
            assert_eq!(scratch.warnings(&[command, "a.psxgpu"]).matches("2 MiB").count(), usize::from(version == 3));
        }
    }
}

#[test]
fn a_written_dump_ends_in_one_vsync_and_a_states_shows_its_screen() {
    let scratch = Scratch::new();
    scratch.write("a.psxgpu", specimens::dump(&[0x0200_00FF, 0, 0x0010_0010]));
    let once = scratch.output(&["vram", "a.psxgpu"], "b.psxgpu");
    assert_eq!(packets(&once, STANDARD).iter().map(|packet| packet.0).collect::<Vec<_>>(), [6, 5, 0, 2]);
    assert!(scratch.output(&["vram", "b.psxgpu"], "c.psxgpu") == once);

    scratch.write("a.mc0", Machine::playing("14_drums").mednafen());
    let dump = scratch.output(&["export", "a.mc0"], "state.psxgpu");
    assert_is_shown(&dump, STANDARD);
    assert!(packets(&dump, STANDARD).contains(&(1, vec![0x0503_A010])));
}

#[test]
fn a_dump_for_duckstation_differs_only_in_its_signature_and_reads_back() {
    let (scratch, field) = (Scratch::new(), "demo:/FIELD/QUAY.DAT");
    for command in ["vram", "export"] {
        let standard = scratch.output(&[command, field], "a.psxgpu");
        let own = scratch.output(&[command, field, "--duckstation"], "b.psxgpu");
        assert!(packets(&own, b"PSXGPUDUMPv1\0\0") == packets(&standard, STANDARD));
        assert!(scratch.vram(&["b.psxgpu"]) == scratch.vram(&[field]));
        assert_eq!(scratch.run(&[command, field, "--duckstation", "-o", "a.png"]).status.code(), Some(2));
    }
}
