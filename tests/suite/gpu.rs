//! The GPU against console captures and against what emulators agree on, with every rasteriser.

use psxscope_core::Asset;
use psxscope_core::scene::{Action, Scene, SceneOptions};
use psxscope_core::vram::{Engine, Gpu, VramPoint};

use crate::support::*;

fn load(path: &str) -> Scene {
    Scene::load(&Asset::open(path).unwrap(), &SceneOptions::default()).unwrap()
}

fn final_vram(scene: &Scene, engine: Engine) -> Vec<u8> {
    let mut gpu = Gpu::with_engine(engine);
    scene.run(&mut gpu);
    gpu.vram().to_le_bytes()
}

fn assert_hashes(folder: &str, count: usize) {
    let manifest = read_json(format!("{folder}/manifest.json"));
    assert_eq!(items(&manifest["cases"]).len(), count);
    for case in items(&manifest["cases"]) {
        let scene = load(&format!("{folder}/{}.psxgpu", text(&case["name"])));
        for engine in Engine::available() {
            assert_eq!(sha256(&final_vram(&scene, engine)), case["sha256"], "{} on {engine:?}", case["name"]);
        }
    }
}

#[test]
fn the_generated_streams_give_the_emulators_vram() {
    assert_hashes(&fixture("gpu/generated"), 24);
}

#[test]
fn the_bench_streams_give_the_emulators_vram() {
    outside("gpu/bench").inspect(|folder| assert_hashes(folder, 4));
}

/// Returns how many probes there were.
fn check_probes(scene: &Scene, probes: &str, engine: Engine) -> usize {
    let (mut gpu, mut vsyncs, mut checked) = (Gpu::with_engine(engine), 0, 0);
    scene.for_each_step(|step| {
        step.run(&mut gpu);
        if step.action != Action::Vsync {
            return;
        }
        vsyncs += 1;
        let heading = format!("after {vsyncs}");
        for probe in
            probes.lines().skip_while(|line| *line != heading).skip(1).take_while(|line| !line.starts_with("after"))
        {
            let fields: Vec<u16> = probe
                .split(' ')
                .zip([10, 10, 16, 16])
                .map(|(field, radix)| u16::from_str_radix(field, radix).unwrap())
                .collect();
            let pixel = gpu.vram().get(VramPoint::new(fields[0], fields[1])).0;
            assert_eq!(pixel & fields[3], fields[2] & fields[3], "{probe} after vsync {vsyncs} on {engine:?}");
            checked += 1;
        }
    });
    checked
}

#[test]
fn every_console_capture_and_probe_is_matched() {
    let Some(folder) = outside("gpu/hardware") else { return };
    for engine in Engine::available() {
        let (mut captures, mut probes) = (0, 0);
        for case in items(&read_json(format!("{folder}/manifest.json"))["cases"]) {
            let stem = format!("{folder}/{}", text(&case["name"]));
            let scene = load(&format!("{stem}.psxgpu"));
            if case["expect"] == "png" {
                let vram = final_vram(&scene, engine);
                let drawn = vram.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair) & 0x7FFF);
                assert!(drawn.eq(Png::decode(&read(format!("{stem}.png"))).rgb555()), "{stem} on {engine:?}");
                captures += 1;
            } else {
                probes += check_probes(&scene, &read_text(format!("{stem}.probes")), engine);
            }
        }
        assert_eq!((captures, probes), (11, 1008));
    }
}

#[test]
fn a_dump_gives_the_same_vram_packed_cut_into_odd_packets_or_written_again() {
    let (scratch, dump) = (Scratch::new(), fixture("gpu/generated/mixed-a.psxgpu"));
    let expected = scratch.vram(&[&dump]);
    let mut words = Vec::new();
    load(&dump).for_each_step(|step| words.extend(step.words.iter().filter(|_| matches!(step.action, Action::Gp0(_)))));
    let packets = words
        .chunks(5)
        .flat_map(|piece: &[u32]| le_words(&[&[0x7700_0001, 0xBAD, piece.len() as u32], piece].concat()));
    scratch.write("split.psxgpu", b"PSXGPUDUMPv1r1\0\0".iter().copied().chain(packets).collect::<Vec<u8>>());
    scratch.write("typed.gputrace", words.iter().map(|word| format!("{word:x} # a word\n")).collect::<String>());
    scratch.ok(&["vram", &dump, "-o", "again.psxgpu"]);
    for name in ["split.psxgpu", "typed.gputrace", "again.psxgpu"] {
        assert!(scratch.vram(&[name]) == expected, "{name}");
    }
    if has_tools(&["zstd", "xz"]) {
        for (tool, name) in [("zstd", "again.psxgpu.zst"), ("xz", "again.psxgpu.xz")] {
            scratch.tool(tool, &["-k", "again.psxgpu"]);
            assert!(scratch.vram(&[name]) == expected, "{name}");
        }
    }
}

#[test]
fn a_trace_stops_after_the_asked_vsync_and_is_disassembled_with_costs() {
    let scratch = Scratch::new();
    scratch.write("two.gputrace", "gp1 03000000\n020000FF 00000000 00F00140\nvsync\n0200FF00 0 00010010\nvsync\n");
    assert_eq!(halfword(&scratch.vram(&["two.gputrace", "--frame", "1"]), 0, 0), 0x001F);
    assert_eq!(halfword(&scratch.vram(&["two.gputrace"]), 0, 0), 0x03E0);
    let info = scratch.json(&["info", "two.gputrace"]);
    assert_eq!(info["commands"][1]["command"], "fill 320x240 at (0, 0) #FF0000");
    // The console takes 13,089 half cycles for this fill.
    assert!(number(&info["frames"][0]["cycles"]).abs_diff(6545) < 327);
    assert_eq!(scratch.json(&["vram", "two.gputrace"])["cycles"], info["cycles"]);
}
