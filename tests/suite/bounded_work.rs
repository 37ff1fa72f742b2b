//! Small files that ask for a great deal, and the ways that limits combine.

use psxscope_testdata::master;

use crate::limits::{ALL_OF_VRAM, WHOLE_AREA};
use crate::specimens::{dump, song};
use crate::support::*;

/// A rectangle over its own texture, which needs the plain rasteriser: 120 of them pass the work limit.
const HEAVY: [u32; 4] = [0x6400_0000, 0, 0, ALL_OF_VRAM];

fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, command: &str, words: &str) {
    let scratch = Scratch::new();
    scratch.write(name, bytes);
    let arguments: Vec<&str> = command.split(' ').chain([name]).collect();
    let message = scratch.fails(&arguments);
    assert!([name, "offset 0x", words].iter().all(|part| message.contains(part)), "{command}: {message}");
}

/// A BIN-GZIP archive.
fn bin_gzip(member: &[u8], count: usize) -> Vec<u8> {
    let packed = gzip(member);
    [le_bytes([packed.len().try_into().unwrap(), 0, 0]), packed].concat().repeat(count)
}

#[test]
fn an_option_past_a_limit_is_bad_usage_and_blames_no_byte() {
    let song = ["export", "demo:/MINI/QUAY.SND", "-o", "x.wav"];
    let cases = [
        (&song[..], ["--seconds", "4000"]),
        (&song, ["--fade", "4000"]),
        (&["export", "demo:/SOUND/INSTR.ALL/3", "-o", "x.wav"], ["--seconds", "4000"]),
        (&["vram", "demo:/FIELD/QUAY.DAT"], ["--frame", "999999"]),
    ];
    for (command, option) in cases {
        let output = Scratch::new().run(&[command, &option].concat());
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.contains(option[0]) && message.contains("limit") && !message.contains("offset"), "{message}");
    }
}

#[test]
fn a_dump_that_draws_far_more_than_its_length_warrants_is_refused_by_every_command() {
    // A textured rectangle that draws over its own texture, then a copy that wraps: both need the plain rasteriser.
    for command in [[0x6400_0000, 0, 0, ALL_OF_VRAM], [0x8000_0000, 1, 0, 0]] {
        let file = dump(&[vec![WHOLE_AREA], command.repeat(1000)].concat());
        for command in ["info", "check", "vram --json", "blame --at 0,0", "export -o x.png"] {
            assert_refused("heavy.psxgpu", &file, command, "the drawing is over the limit");
        }
    }
    assert_refused("fills.psxgpu", dump(&[0x0200_0000, 0, ALL_OF_VRAM].repeat(150_000)), "info", "--no-work-limit");
}

#[test]
fn the_work_limit_holds_while_streaming_and_can_be_lifted() {
    let file = dump(&[vec![WHOLE_AREA], HEAVY.repeat(130), vec![0x0200_00FF, 0, 1 << 16 | 16]].concat());
    assert_refused("heavy.psxgpu", &file, "vram", "the drawing is over the limit");
    let scratch = Scratch::new();
    scratch.write("heavy.psxgpu", file);
    assert_eq!(halfword(&scratch.vram(&["heavy.psxgpu", "--no-work-limit"]), 0, 0), 0x001F);
    assert_eq!(items(&scratch.json(&["blame", "heavy.psxgpu", "--at", "0,0", "--no-work-limit"])).len(), 1);
}

#[test]
fn primitives_that_the_gpu_drops_for_their_size_are_not_charged_for() {
    let dropped = [0x2C00_0000, 0x400, 0, 1023, 0, 511 << 16 | 0x400, 0, ALL_OF_VRAM, 0];
    let file = dump(&[vec![WHOLE_AREA], dropped.repeat(1000), vec![0x0200_00FF, 0, 1 << 16 | 16]].concat());
    let scratch = Scratch::new();
    scratch.write("dropped.psxgpu", file);
    assert_eq!(halfword(&scratch.vram(&["dropped.psxgpu"]), 0, 0), 0x001F);
    assert_eq!(items(&scratch.json(&["blame", "dropped.psxgpu", "--at", "0,0"])).len(), 1);
}

#[test]
fn blame_traces_only_its_own_halfword_of_a_fill_and_refuses_endless_copies() {
    let scratch = Scratch::new();
    scratch.write("fills.psxgpu", dump(&[0x0200_0000, 0, ALL_OF_VRAM].repeat(500)));
    assert_eq!(items(&scratch.json(&["blame", "fills.psxgpu", "--at", "5,5"])).len(), 500);
    let copies = dump(&[0x8000_0000, 0, 0, ALL_OF_VRAM].repeat(150));
    assert_refused("copies.psxgpu", copies, "blame --at 0,0", "the drawing is over the limit");
}

#[test]
fn a_packed_dump_earns_only_for_its_stored_size() {
    let file = dump(&[vec![WHOLE_AREA], [&HEAVY[..], &[0; 3000]].concat().repeat(130)].concat());
    let scratch = Scratch::new();
    scratch.write("padded.psxgpu", &file);
    scratch.ok(&["vram", "padded.psxgpu"]);
    assert_refused("padded.psxgpu.gz", gzip(&file), "vram", "the drawing is over the limit");
}

#[test]
fn a_song_that_goes_on_and_on_is_cut_unless_more_is_asked_for() {
    let scratch = Scratch::new();
    // Three loops of 256 passes, one inside another, round a whole note.
    scratch.write("endless.snd", song(&[&[0xC8, 0xC8, 0xC8, 0x00, 0xC9, 0, 0xC9, 0, 0xC9, 0, 0xA0]]));
    let said = scratch.warnings(&["export", "endless.snd", "--bank", &fixture("akao/INSTR.ALL"), "-o", "x.sputrace"]);
    assert!(said.contains("limit of 3540 seconds") && said.contains("--seconds"), "{said}");
    assert_eq!(scratch.json(&["info", "x.sputrace"])["seconds"], 120.0);
    // One whole note at a tempo of 30, which takes 29 minutes.
    scratch.write("slow.snd", song(&[&[0xE8, 30, 0, 0x00, 0xA0]]));
    for (more, seconds) in [(&[][..], 1200.0..1201.0), (&["--loops", "1"], 1700.0..1750.0)] {
        scratch.ok(&[&["export", "slow.snd", "--bank", &fixture("akao/INSTR.ALL"), "-o", "x.sputrace"], more].concat());
        assert!(seconds.contains(&scratch.json(&["info", "x.sputrace"])["seconds"].as_f64().unwrap()), "{more:?}");
    }
}

#[test]
fn the_members_of_nested_archives_divide_one_limit_on_unpacking() {
    let nested = bin_gzip(&bin_gzip(&vec![0; 1 << 20], 100), 100);
    let scratch = Scratch::new();
    scratch.write("KERNEL.BIN", nested);
    let message = scratch.fails(&["info", "KERNEL.BIN/0/0"]);
    assert!(message.contains(&format!("over the limit of {} bytes", (256 << 20) / 100 / 100)), "{message}");
}

#[test]
fn a_long_sequence_is_listed_in_part() {
    let scratch = Scratch::new();
    scratch.write("long.snd", song(&[&[0x06; 20_000]]));
    assert_eq!(items(&scratch.json(&["info", "long.snd"])["code"]).len(), 16_384);
}

#[test]
fn a_false_size_on_a_disc_takes_no_more_memory_than_the_disc_has() {
    let (scratch, mut image) = (Scratch::new(), master("LIE", &[("A.TIM".to_owned(), vec![1])].into()));
    let size_at = image.len() - 2048 + 68 + 10;
    image[size_at..size_at + 4].copy_from_slice(&le_words(&[500 << 20]));
    scratch.write("lie.iso", image);
    let file = psxscope_core::Asset::open(scratch.path("lie.iso/A.TIM")).unwrap();
    let used = allocation_counter::measure(|| assert!(file.bytes().unwrap_err().cause().contains("truncated")));
    assert!(used.bytes_total < 20 << 20, "{used:?}");
}

#[test]
fn a_chd_cannot_have_a_hunk_that_copies_itself() {
    // Version 4, zlib, one hunk of a megabyte; then a map whose only entry is of type 4, a copy of hunk 0.
    let mut ring =
        [b"MComprHD".to_vec(), le_words(&[108, 4, 0, 1, 1, 0, 1 << 20, 0, 0, 1 << 20].map(u32::swap_bytes))].concat();
    ring.resize(108 + 15, 0);
    ring.extend(b"\x04EndOfListCookie\0");
    assert_refused("ring.chd", ring, "ls", "hunk 0 is a copy of itself");
}
