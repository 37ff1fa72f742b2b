//! The library's speed. `processes.rs` measures the binary.

mod inputs;

use divan::Bencher;
use psxscope_core::Asset;
use psxscope_core::export::{self, ExportOptions};
use psxscope_core::inspect::Timeline;
use psxscope_core::scene::{Scene, SceneOptions};
use psxscope_core::sound::{Frames, PlayOptions, Player, Track};
use psxscope_core::vram::{Gpu, VramPoint};

use self::inputs::{GPU_WORKLOADS, SPU_WORKLOADS, workload};

fn main() {
    divan::Divan::default().sample_count(20).config_with_args().main();
}

fn scene(path: impl AsRef<std::path::Path>) -> Scene {
    Scene::load(&Asset::open(path).unwrap(), &SceneOptions::default()).unwrap()
}

fn render(bencher: Bencher, asset: &Asset) {
    let track = Track::open(asset, &PlayOptions::default()).unwrap();
    bencher.bench_local(|| Player::new(&track).skip_to(Frames::from_seconds(60.0)));
}

#[divan::bench(args = GPU_WORKLOADS)]
fn gpu(bencher: Bencher, name: &str) {
    if let Some(scene) = workload(&format!("gpu/bench/{name}.psxgpu")).map(scene) {
        bencher.with_inputs(Gpu::new).bench_local_refs(|gpu| scene.run(gpu));
    }
}

#[divan::bench(args = SPU_WORKLOADS)]
fn spu(bencher: Bencher, name: &str) {
    if let Some(path) = workload(&format!("spu/bench/{name}.sputrace")) {
        render(bencher, &Asset::open(path).unwrap());
    }
}

#[divan::bench]
fn a_minute_of_song(bencher: Bencher) {
    render(bencher, &Asset::open("demo:/MINI/QUAY.SND").unwrap());
}

#[divan::bench]
fn lzs(bencher: Bencher) {
    let (_, mim) = psxscope_testdata::retail_sized_field();
    let unpack = |packed| Asset::from_bytes("A.MIM", packed).bytes().unwrap().len();
    bencher
        .counter(divan::counter::BytesCount::new(unpack(mim.clone())))
        .with_inputs(|| mim.clone())
        .bench_values(unpack);
}

#[divan::bench]
fn field_to_png(bencher: Bencher) {
    let folder = inputs::folder_of(&inputs::disc_files(1));
    let (field, png) = (folder.path().join("FIELD/F0.DAT"), folder.path().join("field.png"));
    bencher.bench_local(|| export::export(&Asset::open(&field).unwrap(), &png, &ExportOptions::default()).unwrap());
}

#[divan::bench]
fn demo_disc(bencher: Bencher) {
    let (folder, options) = (tempfile::tempdir().unwrap(), ExportOptions::default());
    bencher.bench_local(|| export::export_all(&Asset::open("demo:").unwrap(), folder.path(), &options, |_, _| {}));
}

#[divan::bench]
fn blame_in_1200_tiles(bencher: Bencher) {
    let folder = inputs::folder_of(&inputs::disc_files(1));
    let timeline = Timeline::new(&scene(folder.path().join("FIELD/F0.DAT")));
    assert!(timeline.len() >= 1200);
    bencher.bench_local(|| timeline.blame(VramPoint::new(160, 120), timeline.len()));
}

/// Each sample is a step at another distance from a checkpoint.
#[divan::bench(sample_size = 1)]
fn step_back_in_100_000_commands(bencher: Bencher) {
    let Some(dump) = workload("gpu/bench/triangles.psxgpu") else { return };
    let asset = Asset::from_bytes("long.psxgpu", inputs::repeated_dump(&dump, 3));
    let timeline = Timeline::new(&Scene::load(&asset, &SceneOptions::default()).unwrap());
    assert!(timeline.len() >= 100_000);
    let mut places = (0..timeline.len()).rev().step_by(263).cycle();
    bencher.bench_local(|| timeline.gpu_after(places.next().unwrap()));
}
