//! `texel`, `blame`, true colour and the layout checks.

use std::collections::BTreeSet;

use fastrand::Rng;
use psxscope_core::Asset;
use psxscope_core::inspect::{Blame, LESSONS, Timeline};
use psxscope_core::scene::{Camera, Origin, Scene, SceneOptions};
use psxscope_core::vram::{Color, Gpu, PixelSource, VramPoint};
use serde_json::json;

use crate::support::*;

/// 4 bits: a CLUT of 0x8000 + n at (32, 500), and the texels 1 to 8 at (640, 300).
fn small_tim(clut_x: u32, image_x: u32) -> Vec<u8> {
    let clut = [le_words(&[0x10, 8, 44, 500 << 16 | clut_x, 1 << 16 | 16]), le_bytes(0x8000..0x8010)].concat();
    [clut, le_words(&[16, 300 << 16 | image_x, 1 << 16 | 2, 0x8765_4321])].concat()
}

#[test]
fn texel_works_the_addresses_with_or_without_an_asset() {
    let scratch = Scratch::new();
    scratch.write("a.tim", small_tim(32, 640));
    let keys = |arguments: &[&str]| {
        let result = scratch.json(&[&["texel", "--tpage", "0x1A", "--clut", "0x7D02"], arguments].concat());
        json!(["x", "y", "index", "clut_x", "clut_y", "color"].map(|key| &result[key]))
    };
    assert_eq!(keys(&["a.tim", "--uv", "6,44"]), json!([641, 300, 7, 39, 500, 0x8007]));
    assert_eq!(keys(&["a.tim", "--uv", "0x86,44", "--window", "0x10"]), json!([641, 300, 7, 39, 500, 0x8007]));
    assert_eq!(keys(&["--uv", "6,44"]), json!([641, 300, null, 32, 500, null]));
}

#[test]
fn a_saved_page_is_indexed_and_keeps_0000_apart_from_8000() {
    let scratch = Scratch::new();
    let mut tim = small_tim(32, 640);
    tim[22..24].fill(0);
    scratch.write("a.tim", tim);
    let saved = scratch.output(&["texel", "a.tim", "--tpage", "0x1A", "--clut", "0x7D02", "--uv", "0,0"], "page.png");
    let mut reader = png::Decoder::new(std::io::Cursor::new(saved)).read_info().unwrap();
    assert_eq!(
        (&reader.info().palette.as_ref().unwrap()[..9], &reader.info().trns.as_ref().unwrap()[..3]),
        (&[0, 0, 0, 0, 0, 0, 16, 0, 0][..], &[255, 0, 255][..])
    );
    let mut indices = vec![0; 256 * 256];
    reader.next_frame(&mut indices).unwrap();
    assert_eq!(indices[44 * 256..][..9], [1, 2, 3, 4, 5, 6, 7, 8, 0]);
}

#[test]
fn blame_names_the_file_and_offset_of_pixel_texel_and_palette_entry() {
    let scratch = Scratch::new();
    scratch.write("a.tim", small_tim(32, 640));
    // The palette is overwritten after the cache has it, so the second sprite still takes its colour from the TIM.
    scratch.write(
        "b.gputrace",
        "E407FFFF E100001A\n6D000000 0 7D022C06\n02000000 01F40020 00010010\n6F000000 0 7D022C04\n",
    );
    assert_eq!(scratch.json(&["blame", "a.tim", "--at", "641,300"])[0]["offset"], 66);
    let writes = scratch.json(&["blame", "a.tim", "b.gputrace", "--at", "0,0"]);
    assert_eq!((items(&writes).len(), &writes[1]["kind"], &writes[1]["offset"]), (2, &json!("rectangle"), &json!(65)));
    assert_eq!(writes[1]["texel"], json!({"x": 641, "y": 300, "source": "a.tim", "offset": 66}));
    assert_eq!(writes[1]["clut"], json!({"x": 37, "y": 500, "source": "a.tim", "offset": 30}));
    assert_eq!(writes[1]["arithmetic"][1], "(B+F)/2 with B [7, 0, 0], F [5, 0, 0] = [6, 0, 0]");
}

fn stored(origin: &Origin) -> u16 {
    halfword(&Asset::open(&*origin.source).unwrap().bytes().unwrap()[origin.offset..], 0, 0)
}

/// Works out a pixel's 15 bits from what each write names as its inputs, never from what it says came of them.
fn replay(timeline: &Timeline, writes: &[Blame]) -> Color {
    writes.iter().fold(Color(0), |old, blame| {
        assert_eq!(blame.write.before.with_mask_bit(false), old, "{blame:?}");
        let color = match blame.write.source {
            PixelSource::Upload(_) => Color(stored(&blame.origin)),
            PixelSource::Fill => Color(rgb555(timeline.step(blame.step).unwrap().0.words[0].to_le_bytes())),
            PixelSource::Copy(from) => replay(timeline, &timeline.blame(from, blame.step)),
            PixelSource::Drawn(shading) => shading.blend.map_or(shading.front, |blend| blend.apply(old, shading.front)),
            other => panic!("{other:?}"),
        };
        color.with_mask_bit(false)
    })
}

/// The writes to a pixel, once they are seen to add up to the colour that `vram` has there.
fn blame_that_adds_up(timeline: &Timeline, at: VramPoint, vram: &[u8]) -> Vec<Blame> {
    let writes = timeline.blame(at, timeline.len());
    assert_eq!(replay(timeline, &writes).0, halfword(vram, at.x().into(), at.y().into()) & 0x7FFF, "at {at}");
    writes
}

fn final_vram(scene: &Scene) -> Vec<u8> {
    let mut gpu = Gpu::new();
    scene.run(&mut gpu);
    gpu.vram().to_le_bytes()
}

#[test]
fn replaying_blames_events_gives_the_emulators_pixel_and_the_last_has_their_mask_bit() {
    let (manifest, mut kinds, mut masked) = (read_json(fixture("gpu/generated/manifest.json")), BTreeSet::new(), 0);
    for name in ["mixed-a", "sprite-clut", "upload-mask"] {
        let asset = Asset::open(fixture(&format!("gpu/generated/{name}.psxgpu"))).unwrap();
        let scene = Scene::load(&asset, &SceneOptions::default()).unwrap();
        let (vram, case) = (final_vram(&scene), items(&manifest["cases"]).iter().find(|case| case["name"] == name));
        assert_eq!(sha256(&vram), case.unwrap()["sha256"], "{name}");
        // Most of VRAM is never drawn on, so the pixels are taken from what the commands reach.
        let (timeline, mut rng) = (Timeline::new(&scene), Rng::with_seed(3));
        let reaches = (0..timeline.len()).step_by(7).map(|step| timeline.reach(step).points().collect::<Vec<_>>());
        for at in reaches.filter_map(|points| rng.choice(points)).take(40) {
            let writes = blame_that_adds_up(&timeline, at, &vram);
            let expected = halfword(&vram, at.x().into(), at.y().into());
            assert_eq!(writes.last().map_or(0, |blame| blame.write.after.0), expected, "{name}: {writes:?}");
            kinds.extend(writes.iter().map(|blame| blame.kind));
            masked += expected >> 15;
        }
    }
    assert!(masked > 0 && ["upload", "fill", "copy", "rectangle"].iter().all(|kind| kinds.contains(kind)), "{kinds:?}");
}

#[test]
fn replaying_blames_events_from_a_fields_files_gives_the_games_pixel() {
    let manifest = read_json(fixture("field/manifest.json"));
    let frame = &items(&manifest["fields"]).iter().find(|field| field["name"] == "GLASS").unwrap()["frame"];
    let ([x, y], mut options) = ([0, 1].map(|n| frame["camera"][n].as_i64().unwrap() as i16), SceneOptions::default());
    (options.frame, options.camera) = (Some(number(&frame["frame_number"]) as u32), Some(Camera { x, y }));
    let scene = Scene::load(&Asset::open(fixture("field/GLASS.DAT")).unwrap(), &options).unwrap();
    let vram = final_vram(&scene);
    let screen = (0..320 * 224).map(|n| halfword(&vram, n % 320, 8 + n / 320) & 0x7FFF);
    assert_eq!(sha256(&le_bytes(screen)), frame["rgb555_sha256"]);

    let (timeline, mut rng) = (Timeline::new(&scene), Rng::with_seed(3));
    let points = (0..25).map(|_| VramPoint::new(rng.u16(..320), rng.u16(8..232)));
    let writes = points.flat_map(|at| blame_that_adds_up(&timeline, at, &vram));
    let colors: Vec<_> =
        writes.filter_map(|blame| Some((blame.write.source, stored(&blame.clut?.origin.unwrap())))).collect();
    assert!(!colors.is_empty());
    for (source, entry) in colors {
        assert!(matches!(source, PixelSource::Drawn(shading) if shading.front.0 == entry), "{source:?}");
    }
}

#[test]
fn stepping_back_gives_the_vram_that_running_that_far_gives() {
    let scene =
        Scene::load(&Asset::open(fixture("gpu/generated/quad-tex.psxgpu")).unwrap(), &SceneOptions::default()).unwrap();
    let (timeline, mut gpu, mut count) = (Timeline::new(&scene), Gpu::new(), 0);
    scene.for_each_step(|step| {
        assert!(count % 97 != 0 || timeline.gpu_after(count).vram() == gpu.vram(), "after {count} steps");
        step.run(&mut gpu);
        count += 1;
    });
    assert_eq!(timeline.len(), count);
}

#[test]
fn a_dumps_regions_are_traced_to_the_discs_files_also_where_the_game_moved_them() {
    let (scratch, disc) = (Scratch::new(), fixture("containers"));
    scratch.ok(&[
        "vram",
        &format!("{disc}/STAGE1/STAGE00.LZS"),
        &format!("{disc}/ENEMY1/ENEMY019.LZS"),
        "--slot",
        "1",
        "-o",
        "dump.bin",
    ]);
    let found = &scratch.json(&["blame", "dump.bin", "--disc", &disc, "--at", "514,260"])[0];
    assert!(text(&found["source"]).ends_with("ENEMY019.LZS") && found["moved"] == true && found["x"] == 512, "{found}");
    assert!(text(&scratch.json(&["blame", "dump.bin", "--disc", &disc])[0]["source"]).ends_with("STAGE00.LZS"));
}

#[test]
fn true_colour_shows_each_texel_through_its_own_palette() {
    let scratch = Scratch::new();
    scratch.write("a.tim", small_tim(32, 640));
    let picture = Png::decode(&scratch.output(&["vram", "a.tim", "--true-color", "--zoom", "4"], "vram.png"));
    assert_eq!(picture.rgb555()[4 * 300 * picture.width + 4 * 640..][..9], [1, 2, 3, 4, 5, 6, 7, 8, 0]);
}

#[test]
fn check_finds_each_kind_of_layout_mistake() {
    let scratch = Scratch::new();
    scratch.write("disc/off.tim", small_tim(33, 640));
    scratch.write("disc/wraps.tim", small_tim(32, 1023));
    scratch.write("disc/twice.tim", [small_tim(32, 640), small_tim(64, 641)].concat());
    scratch.write("disc/BAD.DAT", read(fixture("field/HARBOUR.DAT")));
    scratch.write(
        "disc/BAD.MIM",
        [le_words(&[524, 480 << 16, 1 << 16 | 256]), vec![0; 512], le_words(&[16, 100 << 16, 1 << 16 | 2, 0, 0])]
            .concat(),
    );
    let report = scratch.json(&["check", "disc"]);
    let mut found: Vec<String> = items(&report["findings"])
        .iter()
        .map(|finding| format!("{} {}", text(&finding["source"]), text(&finding["problem"])))
        .collect();
    found.sort();
    assert_eq!(
        found,
        [
            "disc/BAD.DAT unloaded",
            "disc/BAD.MIM frame-buffer",
            "disc/off.tim clut-alignment",
            "disc/twice.tim overlap",
            "disc/wraps.tim wrap"
        ]
    );
}

#[test]
fn every_lesson_draws_something_without_a_warning() {
    assert_eq!(LESSONS.len(), 8);
    for lesson in &LESSONS {
        let (asset, mut gpu) = (Asset::from_bytes("lesson.gputrace", lesson.source().into()), Gpu::new());
        Scene::load(&asset, &SceneOptions::default()).unwrap().run(&mut gpu);
        assert_eq!(asset.take_warnings(), []);
        assert!(gpu.display().rect().points().any(|at| gpu.vram().get(at).0 != 0), "{}", lesson.title());
        assert!(!lesson.paragraph().is_empty() && !lesson.exercise().is_empty());
    }
}

#[test]
fn a_texel_is_followed_back_through_any_number_of_copies_to_and_fro() {
    let scratch = Scratch::new();
    scratch.write("a.tim", small_tim(32, 640));
    let there_and_back = "80000000 012C0280 012D0280 00010002\n80000000 012D0280 012C0280 00010002\n";
    // The last copy overlaps itself, and so gives (642, 300) what (641, 300) had before it.
    let shift = "80000000 012C0280 012C0281 00010002\n";
    scratch.write("b.gputrace", format!("{}{shift}E407FFFF E100001A 6D000000 0 7D022C08", there_and_back.repeat(20)));
    let writes = scratch.json(&["blame", "a.tim", "b.gputrace", "--at", "0,0"]);
    assert_eq!(writes[0]["texel"], json!({"x": 642, "y": 300, "source": "a.tim", "offset": 66}));
}

/// 15 bits, 16 by 2, of these halfwords.
fn strip_tim(x: u32, y: u32, pixels: impl IntoIterator<Item = u16>) -> Vec<u8> {
    [le_words(&[0x10, 2, 76, y << 16 | x, 2 << 16 | 16]), le_bytes(pixels)].concat()
}

#[test]
fn each_place_of_a_dump_is_traced_once_and_a_part_match_gives_way_to_a_full_one() {
    let scratch = Scratch::new();
    scratch.write("disc/eyes.tim", [strip_tim(0, 0, 100..132), strip_tim(16, 0, 100..132)].concat());
    let near = strip_tim(512, 9, (200..228).chain(1..5));
    scratch.write("disc/a_near.tim", &near);
    scratch.write("disc/b_exact.tim", [near, strip_tim(512, 9, 200..232)].concat());
    scratch.write("disc/c_copy.tim", strip_tim(0, 0, 200..232));
    scratch.write("disc/covered.tim", strip_tim(512, 20, (300..328).chain(1..5)));
    let places = [(640, 0, 100), (704, 0, 100), (512, 9, 200), (512, 20, 300)];
    scratch.write("seen.tim", places.map(|(x, y, first)| strip_tim(x, y, first..first + 32)).concat());
    scratch.ok(&["vram", "seen.tim", "-o", "dump.bin"]);
    let report = scratch.json(&["blame", "dump.bin", "--disc", "disc"]);
    let found: Vec<_> = items(&report).iter().map(|it| json!([it["x"], it["y"], it["source"], it["offset"]])).collect();
    let expected = json!([
        [512, 9, "disc/b_exact.tim", 104],
        [640, 0, "disc/eyes.tim", 20],
        [704, 0, "disc/eyes.tim", 104],
        [512, 20, "disc/covered.tim", 20]
    ]);
    assert_eq!(json!(found), expected);
}

#[test]
fn songs_that_all_lack_their_bank_give_one_warning() {
    let scratch = Scratch::new();
    for song in ["01_notes.SND", "03_tempo.SND", "14_drums.SND"] {
        scratch.write(&format!("songs/{song}"), read(fixture(&format!("akao/{song}"))));
    }
    let report = scratch.json(&["check", "songs"]);
    let [warning] = items(&report["warnings"]) else { panic!("{report}") };
    assert!(
        ["3 assets", "no instrument bank"].iter().all(|words| text(&warning["cause"]).contains(words)),
        "{warning}"
    );
}

#[test]
fn ff8_effects_that_name_an_absent_bank_give_one_warning_with_its_number() {
    let (scratch, [bank, _]) = (Scratch::new(), crate::specimens::ff8_bank_and_song());
    // Each of the two plays instruments D0h and D1h, which bank 9 does not have.
    let effect = [0, 0, 0xFF, 0xFF, 0xA1, 0xD0, 0x02, 0xA1, 0xD1, 0x02, 0xA0, 0];
    scratch.write("ff8/effects", [b"AKAO", &le_words(&[2, 301, 0, 0, 12])[..], &effect, &effect].concat());
    scratch.write("ff8/bank", bank);
    let exported = scratch.warnings(&["export", "ff8/effects/0", "-o", "a.wav"]);
    assert!(exported.lines().count() == 1 && exported.contains("bank 301"), "{exported}");
    let checked = scratch.ok(&["check", "ff8"]);
    assert!(checked.contains("1 warning,") && checked.contains("bank 301"), "{checked}");
}
