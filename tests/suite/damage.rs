//! Every format, cut short and corrupted. The seeds laid out here are also where `scripts/fuzz` starts.

use std::path::{Path, PathBuf};

use psxscope_core::Asset;

use crate::exercise::{self, GPU_PORT, SPU_PORT};
use crate::specimens;
use crate::support::{BINARY, ROOT, Scratch, fixture, gzip, items, le_bytes, le_words, read};

pub type Seeds = Vec<(String, Vec<u8>)>;

/// Without LZS or gzip, so that damage reaches the format inside. A name with `USER` in it needs the other seeds.
fn unpacked(paths: &str) -> Seeds {
    let seed = |entry: &str| {
        let (path, name) = entry.split_once('=').unwrap_or((entry, entry.rsplit('/').next().unwrap()));
        let asset = Asset::open(if path.starts_with("demo:") { path.into() } else { fixture(path) }).unwrap();
        (name.to_owned(), asset.bytes().unwrap().to_vec())
    };
    paths.split(' ').map(seed).collect()
}

fn stored(paths: &str) -> Seeds {
    paths.split(' ').map(|path| (path.rsplit('/').next().unwrap().into(), read(fixture(path)))).collect()
}

fn made<const N: usize>(seeds: [(&str, Vec<u8>); N]) -> Seeds {
    seeds.map(|(name, bytes)| (name.into(), bytes)).into()
}

/// The chips' ports, and the traces that feed them.
fn chip_targets() -> Vec<(&'static str, Seeds)> {
    let lesson = psxscope_core::inspect::LESSONS[2].split().1.as_bytes().to_vec();
    let fill = [0xE407_FFFF, 0x0212_3456, 0x140, 0x0040_0040];
    let words = [&fill[..], &[0x3680_8080, 0, 0, 0x20, 0x70, 0x0105_0020, 0, 0x0060_0000, 0x2000]].concat();
    let sample = [0x8808, 0x0700, 0x8809, 0x7797];
    let note = [0x1AA, 0xC080, 0x180, 0x3FFF, 0, 0x3FFF, 4, 0x1000, 6, 0x202, 0x188, 1, 0xC00C, 300];
    let trace = "ram 1010 00077797\nwrite 1AA C000\nwrite 006 0202 # start\nwrite 188 1\nrun 100\n";
    let dump = [specimens::dump(&words), le_words(&[2 << 24])].concat();
    vec![
        ("gpu-port", made([(GPU_PORT, le_words(&words))])),
        ("spu-port", made([(SPU_PORT, le_bytes(sample.into_iter().chain(note)))])),
        ("traces", made([("a.gputrace", lesson), ("b.sputrace", trace.into()), ("c.psxgpu", dump)])),
    ]
}

fn picture_targets() -> Vec<(&'static str, Seeds)> {
    // A palette is stored, tinted and loaded, under a condition, between a request and a wait.
    let code = [0, 3, 1, 0x61, 0x14, 0x50, 9, 0, 0, 6, 0xE5, 0, 0, 0, 15, 0xE9, 0, 0, 0, 0, 1, 1, 2, 3, 15];
    let script = [&code[..], &[0xE6, 0, 1, 0, 15, 0x85, 0x50, 9, 1, 0x24, 1, 0, 0x12, 36]].concat();
    let [dat, mim] = specimens::field(&[&[&script], &[&[0, 0], &[0xE0, 0, 1, 0, 0x2D, 0, 2, 1, 0, 1, 0, 0]]], &[1, 2]);
    let [_, bare, duckstation, mednafen, .., retroarch] = specimens::save_states(&vec![0; 1 << 20]);
    let states = made([("a.sav", duckstation), ("b.mc0", mednafen), ("c.state", retroarch), ("d.sav", bare)]);
    let quay = "demo:/FIELD/QUAY.DAT=USER.DAT demo:/FIELD/QUAY.MIM=USER.MIM demo:/FIELD/QUAY.BSX=USER.BSX";
    let world = "containers/WORLD/WMC.TXZ containers/WORLD/WM.PRE containers/WORLD/WM0S.TXZ containers/WORLD/WM0.BSZ";
    let battle = "containers/ENEMY1/ENEMY019.LZS containers/STAGE1/STAGE00.LZS containers/BATTLE/SCENE.BIN";
    let mut map = unpacked("demo:/WORLD/WM0.MAP demo:/WORLD/WM0.TXZ");
    // One block has all that a map has.
    map[0].1.truncate(0xB800);
    let archive = unpacked("containers/PC/magic.lgp containers/PC/magic.lgp/magic/fire/flame.tex");
    vec![
        ("tims", unpacked("quirks/tim/wide_clut_4bit.tim quirks/tim/direct_tag_with_clut.tim quirks/tim/archive.dat")),
        ("fields", unpacked("field/HARBOUR.DAT field/HARBOUR.MIM field/SNOWFALL.DAT field/SNOWFALL.MIM")),
        ("models", unpacked(&format!("{quay} demo:/FIELD/FIELD.TDB"))),
        ("scripts", made([("A.DAT", dat), ("A.MIM", mim)])),
        ("world", unpacked(world)),
        ("maps", map),
        ("battle", unpacked(battle)),
        ("pc", [archive, made([("md1stin", specimens::pc_field())])].concat()),
        ("wmset", unpacked("containers/FF8/wmsetus.obj")),
        ("states", [stored("quirks/vram/mock_epsxe.000"), states, made([("e.png", specimens::vram_png())])].concat()),
    ]
}

fn sound_targets() -> Vec<(&'static str, Seeds)> {
    let ([ff8_bank, ff8_song], [vh, vb]) = (specimens::ff8_bank_and_song(), specimens::vab());
    let songs = "akao/19_ensemble.SND=USER.SND akao/14_drums.SND akao/15_overlay_alternate.SND akao/12_vibrato.SND";
    let ff8 = [(42, 'a'), (43, 'b'), (46, 'c')].map(|(n, name)| format!("containers/FF8/wmsetus.obj/{n}={name}.akao"));
    let banks = made([("a.vab", [&vh[..], &vb].concat()), ("b.vh", vh), ("b.vb", vb)]);
    let streams = made([
        ("movie.bin", specimens::movie_disc()),
        ("c.xa", specimens::xa(1, 2)),
        ("d.vag", specimens::interleaved_vag()),
    ]);
    vec![
        ("ff7-akao", unpacked(&format!("{songs} akao/INSTR.ALL akao/INSTR.DAT demo:/SOUND/EFFECT.ALL"))),
        ("ff8-akao", [unpacked(&ff8.join(" ")), made([("bank.bin", ff8_bank), ("USER.bin", ff8_song)])].concat()),
        ("samples", [stored("quirks/vag/one_block_loop.vag"), banks, streams].concat()),
    ]
}

fn container_targets() -> Vec<(&'static str, Seeds)> {
    let tim = read(fixture("quirks/tim/junk_flags.tim"));
    let packed = stored("containers/WORLD/WM0.BSZ packed/a.gputrace.zst packed/b.gputrace.xz");
    let wrapped = made([("c.tim.gz", gzip(&tim)), ("plain.bin", [le_words(&[tim.len() as u32]), tim].concat())]);
    let kernel2 = made([("kernel2.bin", psxscope_testdata::lzs(&specimens::kernel2()))]);
    let sheets = stored("quirks/disc/sampler.bin quirks/disc/sampler.cue quirks/disc/chatty.cue");
    vec![
        ("packing", [packed, wrapped, stored("containers/WORLD/WORLD.BIN")].concat()),
        ("kernel", [unpacked("containers/INIT/KERNEL.BIN containers/INIT/WINDOW.BIN"), kernel2].concat()),
        ("discs", stored("quirks/disc/sampler.iso quirks/disc/from_iso.chd quirks/disc/alone/packed.bin.ecm")),
        ("sheets", [sheets, made([("discs.m3u", b"#EXTM3U\nsampler.cue\nchatty.cue\n".into())])].concat()),
    ]
}

fn targets() -> Vec<(&'static str, Seeds)> {
    let others =
        [crate::disc_forms::fuzz_targets(), crate::emulators::fuzz_targets(), crate::real_files::fuzz_targets()]
            .concat();
    [chip_targets(), picture_targets(), sound_targets(), container_targets(), others].concat()
}

fn lay_out(folder: PathBuf, seeds: &Seeds) -> PathBuf {
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    seeds.iter().for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    folder
}

/// `check` finds no error in a seed. And its content says what it is: it has the same kind under another name, or
/// noise under its own name is refused or lacks its members.
#[test]
fn every_seed_is_a_sound_file() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(5));
    for (target, seeds) in targets() {
        let folder = lay_out(Path::new(env!("CARGO_TARGET_TMPDIR")).join("seeds").join(target), &seeds);
        for (name, seed) in seeds.iter().filter(|(name, _)| !name.ends_with(".port")) {
            let path = folder.join(name);
            let report = scratch.json(&["check", path.to_str().unwrap()]);
            assert!(items(&report["errors"]).is_empty(), "{target}/{name}");

            let kind = Asset::open(path).unwrap().known_kind().unwrap();
            let is_known_unnamed = Asset::from_bytes("unnamed", seed.clone()).kind() == Ok(kind);
            let noisy = lay_out(scratch.path(target), &seeds).join(name);
            std::fs::write(&noisy, seed.iter().map(|_| random.u8(..)).collect::<Vec<_>>()).unwrap();
            let arguments = ["check", noisy.to_str().unwrap()];
            let is_told_from_noise = scratch.run(&arguments).status.code() == Some(1)
                || ["counts", "warnings"].iter().any(|key| scratch.json(&arguments)[key] != report[key]);
            assert!(is_known_unnamed || is_told_from_noise, "{target}/{name}");
        }
    }
}

/// Set in a child process, to the folder of seeds. The input is then the file `input`.
const SEEDS: &str = "PSXSCOPE_DAMAGE_SEEDS";

/// Exercises an input in a process of its own, within the promised time and memory.
fn assert_survived(scratch: &Scratch, seeds: &Path, input: &[u8], what: &str) {
    scratch.write("input", input);
    let mut child = scratch.bounded(std::env::current_exe().unwrap());
    child.args(["--exact", "damage::cut_and_corrupted_files_end_within_10_seconds_and_1_gib"]).env(SEEDS, seeds);
    let output = child.output().unwrap();
    let [said, complaint] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && said.contains(" 1 passed"), "{what}: {}\n{said}{complaint}", output.status);
}

#[test]
fn the_bounds_on_time_and_memory_are_in_force() {
    let scratch = Scratch::new();
    let can_have =
        |size| scratch.bounded("dd").args(["if=/dev/null", "of=out", size]).output().unwrap().status.success();
    assert_eq!(["bs=900M", "bs=1024M"].map(can_have), [true, false]);
    assert_eq!(scratch.bounded("sh").args(["-c", "ulimit -t"]).output().unwrap().stdout, b"10\n");
}

#[test]
fn cut_and_corrupted_files_end_within_10_seconds_and_1_gib() {
    if let Some(seeds) = std::env::var_os(SEEDS) {
        return exercise::input(seeds.as_ref(), &read("input"));
    }
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(8));
    for (target, seeds) in targets() {
        let folder = lay_out(scratch.path(target), &seeds);
        for ((name, seed), round) in seeds.iter().flat_map(|seed| (0..6).map(move |round| (seed, round))) {
            // Headers are small, and that is where damage changes the most.
            let reach = seed.len().min([64, 1024, usize::MAX][round % 3]);
            let mut bytes = seed.clone();
            if round < 2 {
                bytes.truncate(random.usize(..[reach, seed.len()][round]));
            } else {
                (0..round)
                    .for_each(|_| bytes[random.usize(..reach)] = [0, 0x7F, 0xFF, random.u8(..)][random.usize(..4)]);
            }
            let input = [name.as_bytes(), b"\n", &bytes].concat();
            assert_survived(&scratch, &folder, &input, &format!("{target}/{name}, round {round}"));
        }
    }
}

/// Each is in a folder named for its target, gzipped. The binary has them too, for what it prints.
#[test]
fn inputs_that_the_fuzzer_once_found_a_fault_with_are_safe() {
    let (scratch, mut count) = (Scratch::new(), 0);
    for (target, seeds) in targets() {
        let folder = lay_out(scratch.path(target), &seeds);
        for entry in std::fs::read_dir(format!("{ROOT}/tests/fuzz/kept/{target}")).into_iter().flatten().flatten() {
            let mut input = Vec::new();
            std::io::copy(&mut flate2::read::GzDecoder::new(&read(entry.path())[..]), &mut input).unwrap();
            assert_survived(&scratch, &folder, &input, &entry.path().display().to_string());
            let (name, bytes) = input.split_at(input.iter().position(|&byte| byte == b'\n').unwrap());
            let (user, name) = (Scratch::new(), str::from_utf8(name).unwrap());
            user.write(name, &bytes[1..]);
            let output = user.bounded(BINARY).args(["check", name]).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 1))
                    && !String::from_utf8_lossy(&output.stderr).contains("panic")
            );
            count += 1;
        }
    }
    assert!(count > 0);
}
