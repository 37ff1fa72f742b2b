//! What is done with a damaged input, by the fuzzer and by the tests alike.
//!
//! An input is a file's name, a line feed and its bytes. They stand in for the seed of that name, among its companions.
//! A digit before the name picks one of the [`USES`], which the fuzzer gets through faster than all of them.

use std::path::Path;

use psxscope_core::export::{self, ExportOptions, Picture};
use psxscope_core::inspect::{self, Timeline};
use psxscope_core::scene::{SceneOptions, Stage};
use psxscope_core::sound::{Frames, Instrument, Key, Keyboard, Player, Track};
use psxscope_core::spu::{self, RamAddress, Register, ReverbPreset, Spu};
use psxscope_core::vram::{self, Gpu, VramPoint};
use psxscope_core::{Asset, Kind, Result};

/// Names that mean the chips' own ports, not a file.
pub const GPU_PORT: &str = "gpu.port";
pub const SPU_PORT: &str = "spu.port";
/// The ports have no limits of their own, so the work is bounded here.
const MOST_PORT_BYTES: usize = 1024;

/// Each is given an asset, and a path to export to.
type Use = fn(&Asset, &Path) -> Result<()>;
const USES: [Use; 5] = [report, picture, animation, blame, sound];

pub fn input(seeds: &Path, input: &[u8]) {
    let (uses, input) = match input {
        [digit @ b'0'..=b'4', rest @ ..] => (&USES[usize::from(digit - b'0')..][..1], rest),
        _ => (&USES[..], input),
    };
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let (name, bytes) = (String::from_utf8_lossy(parts.next().unwrap_or_default()), parts.next().unwrap_or_default());
    let path = seeds.join(&*name);
    let seed = if name.contains(['/', '\\']) { None } else { std::fs::read(&path).ok() };
    match (&*name, seed) {
        (GPU_PORT, _) => gpu_port(&bytes[..bytes.len().min(MOST_PORT_BYTES)]),
        (SPU_PORT, _) => spu_port(&bytes[..bytes.len().min(MOST_PORT_BYTES)]),
        (_, Some(seed)) => {
            std::fs::write(&path, bytes).unwrap();
            // A companion is exercised through the files that need it.
            let needs_it = |other: &Path| {
                other.file_stem() == path.file_stem()
                    || (other.to_string_lossy().contains("USER") && other.extension() != path.extension())
            };
            for entry in std::fs::read_dir(seeds).unwrap().flatten().filter(|entry| needs_it(&entry.path())) {
                if let Ok(asset) = Asset::open(entry.path()) {
                    tree(&asset, uses, &seeds.join("out"), 3);
                }
            }
            std::fs::write(&path, seed).unwrap();
        }
        _ => {}
    }
}

fn tree(asset: &Asset, uses: &[Use], out: &Path, depth: usize) {
    for error in uses.iter().filter_map(|each| each(asset, out).err()) {
        assert!(!error.asset().is_empty() && !error.cause().is_empty());
    }
    let members = asset.members().unwrap_or_default();
    members.iter().take(64).for_each(|member| _ = (member.kind(), member.size()));
    // One of each kind is enough.
    let mut kinds = Vec::new();
    for member in members.iter().take(if depth > 0 { 64 } else { 0 }) {
        if !kinds.contains(&member.kind().ok()) || member.kind().is_ok_and(|kind| kind.is_folder()) && kinds.len() < 4 {
            kinds.push(member.kind().ok());
            tree(member, uses, out, depth - 1);
        }
    }
}

fn report(asset: &Asset, _: &Path) -> Result<()> {
    inspect::describe(asset).map(|report| drop(report.to_string()))
}

fn scene_options() -> SceneOptions {
    let mut options = SceneOptions::default();
    (options.whole, options.find_palettes, options.scale) = (true, true, Some(1024));
    options
}

fn picture(asset: &Asset, _: &Path) -> Result<()> {
    // Their picture is all of VRAM, which is slow and the same code every time.
    if matches!(asset.kind()?, Kind::Mim | Kind::Txz | Kind::Pre | Kind::Bsz) {
        return Ok(());
    }
    Picture::of(asset, &scene_options(), 0).map(drop)
}

fn animation(asset: &Asset, _: &Path) -> Result<()> {
    let options = scene_options();
    let mut stage = Stage::load(asset, &options)?;
    (0..20).for_each(|_| stage.advance(&options));
    stage.frame(&options).run(&mut Gpu::new());
    Ok(())
}

fn blame(asset: &Asset, _: &Path) -> Result<()> {
    let stage = Stage::load(asset, &scene_options())?;
    let scene = stage.scene(&scene_options());
    inspect::findings(&scene, stage.module());
    let timeline = Timeline::new(&scene);
    for blame in timeline.blame_within_limit(VramPoint::new(160, 120), timeline.len())? {
        blame.arithmetic();
    }
    Ok(())
}

fn sound(asset: &Asset, out: &Path) -> Result<()> {
    let mut frames = vec![[0; 2]; 8000];
    if let Ok(instrument) = Instrument::open(asset) {
        let mut keyboard = Keyboard::new(instrument.clone(), ReverbPreset::Off);
        [0, 127].into_iter().for_each(|key| keyboard.press(Key(key)));
        keyboard.render(&mut frames[..500]);
        _ = (instrument.sample(), instrument.frequency(instrument.default_key()));
    }
    let mut options = ExportOptions::default();
    options.play.length = Some(Frames(44_100));
    let track = Track::open(asset, &options.play)?;
    Player::new(&track).render(&mut frames);
    _ = (track.ram_map(), track.disassemble());
    // A SoundFont is slow to fit for each instrument, so it is made of one alone.
    [if track.score().is_some() { "mid" } else { "sf2" }, "sputrace"]
        .iter()
        .try_for_each(|kind| export::export(asset, &out.with_extension(kind), &options).map(drop))
}

/// Words for GP0, but for those that start with FFh, whose rest goes to GP1.
fn gpu_port(bytes: &[u8]) {
    let [fast, plain] = [vram::Engine::fastest(), vram::Engine::REFERENCE].map(|engine| {
        let mut gpu = Gpu::with_engine(engine);
        for word in bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)) {
            if word >> 24 == 0xFF { gpu.write_gp1(word.rotate_left(8)) } else { gpu.write_gp0(&[word]) }
        }
        (gpu.read(), gpu.status(), gpu.display().rect(), gpu.vram().clone())
    });
    assert!(fast == plain);
}

/// Pairs of halfwords: a register and its value, a store to RAM, or frames to render.
fn spu_port(bytes: &[u8]) {
    let [fast, plain] = [spu::Engine::fastest(), spu::Engine::REFERENCE].map(|engine| {
        let (mut spu, mut heard) = (Spu::with_engine(engine), Vec::new());
        for &[a, b, c, d] in bytes.as_chunks().0 {
            let (what, value) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
            match what >> 14 {
                0 | 1 => spu.write(Register(what % 0x400), value),
                2 => spu.store(RamAddress(2 * u32::from(what % 0x4000)), &[c, d]),
                _ => {
                    let mut frames = vec![[0; 2]; usize::from(value % 600)];
                    spu.render(&mut frames);
                    heard.push((frames, spu.read(Register(what % 0x400))));
                }
            }
        }
        (heard, spu.ram().to_vec())
    });
    assert!(fast == plain);
}
