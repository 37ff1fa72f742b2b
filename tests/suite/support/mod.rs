//! Finding test data, running the binary, and reading what it wrote with other people's decoders.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use sha2::{Digest, Sha256};

pub const BINARY: &str = env!("CARGO_BIN_EXE_psxscope");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// One of the project's own fixtures.
pub fn fixture(path: &str) -> String {
    format!("{ROOT}/roms-free-testdata/fixtures/{path}")
}

/// Says what is skipped, past the test harness's capture. In CI nothing may be.
fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "CI requires {what}");
    _ = writeln!(std::io::stderr(), "SKIPPED: the cases that need {what}");
}

/// A folder of the outside corpus, which is not ours to ship.
pub fn outside(folder: &str) -> Option<String> {
    let path = format!("{ROOT}/../shared/corpus/{folder}");
    let is_there = Path::new(&path).is_dir();
    if !is_there {
        skip(&format!("../shared/corpus/{folder}"));
    }
    is_there.then_some(path)
}

/// Whether all these programs are installed.
pub fn has_tools(tools: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let missing = tools.iter().find(|tool| !std::env::split_paths(&path).any(|folder| folder.join(tool).is_file()));
    missing.inspect(|tool| skip(tool)).is_none()
}

pub fn read(path: impl AsRef<Path>) -> Vec<u8> {
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.as_ref().display()))
}

pub fn read_text(path: impl AsRef<Path>) -> String {
    String::from_utf8(read(path)).unwrap()
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&read(path)).unwrap()
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or_else(|| panic!("{value} is not a count")) as usize
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn le_bytes(halfwords: impl IntoIterator<Item = u16>) -> Vec<u8> {
    halfwords.into_iter().flat_map(u16::to_le_bytes).collect()
}

pub fn le_words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn halfword(vram: &[u8], x: usize, y: usize) -> u16 {
    u16::from_le_bytes(vram.as_chunks().0[1024 * y + x])
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A fresh folder to run the binary in.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// With no display, and a home and temporary folder of its own.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        for variable in ["HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"] {
            command.env(variable, self.0.path());
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command(BINARY).args(arguments).output().unwrap()
    }

    /// Runs another program, which must succeed.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Output {
        let output = self.command(program).args(arguments).output().unwrap();
        assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    pub fn ok(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.tool(BINARY, arguments).stdout).unwrap()
    }

    pub fn warnings(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.tool(BINARY, arguments).stderr).unwrap()
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// Expects exit 1, and returns the message.
    pub fn fails(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{arguments:?}: {message}");
        message
    }

    /// Runs a command with `-o name`, and returns what it wrote.
    pub fn output(&self, arguments: &[&str], name: &str) -> Vec<u8> {
        self.ok(&[arguments, &["-o", name]].concat());
        read(self.path(name))
    }

    pub fn vram(&self, arguments: &[&str]) -> Vec<u8> {
        self.output(&[&["vram"], arguments].concat(), "out.bin")
    }

    pub fn picture(&self, arguments: &[&str]) -> Png {
        Png::decode(&self.output(&[&["export"], arguments].concat(), "out.png"))
    }

    pub fn sound(&self, arguments: &[&str]) -> Wav {
        Wav::decode(&self.output(&[&["export"], arguments].concat(), "out.wav"))
    }

    /// Checks `vram`'s hash and rectangles against a manifest's. An empty rectangle is no upload.
    pub fn assert_vram(&self, arguments: &[&str], expected: &Value) {
        assert_eq!(sha256(&self.vram(arguments)), expected["sha256"], "{arguments:?}");
        let report = self.json(&[&["vram"], arguments].concat());
        let rects: Vec<Value> = items(&report["uploads"])
            .iter()
            .map(|upload| ["x", "y", "w", "h"].map(|key| upload[key].clone()).into_iter().collect())
            .collect();
        assert_eq!(
            rects,
            items(&expected["rects"]).iter().filter(|rect| rect[2] != 0).cloned().collect::<Vec<_>>(),
            "{arguments:?}"
        );
    }
}

pub struct Png {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Png {
    pub fn decode(bytes: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8() | png::Transformations::ALPHA);
        let mut reader = decoder.read_info().unwrap();
        let mut data = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut data).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgba);
        Self { width: frame.width as usize, pixels: data.as_chunks().0.to_vec() }
    }

    pub fn rgba_hash(&self) -> String {
        sha256(self.pixels.as_flattened())
    }

    pub fn rgb555(&self) -> Vec<u16> {
        self.pixels.iter().copied().map(rgb555).collect()
    }
}

pub fn rgb555(pixel: [u8; 4]) -> u16 {
    (0..3).map(|n| u16::from(pixel[n] >> 3) << (5 * n)).sum()
}

pub struct Wav {
    pub rate: u32,
    pub channels: usize,
    pub samples: Vec<i16>,
    /// From the `smpl` chunk, with the end made exclusive.
    pub repeat: Option<[usize; 2]>,
}

impl Wav {
    pub fn decode(bytes: &[u8]) -> Self {
        let reader = hound::WavReader::new(bytes).unwrap();
        let (spec, samples) = (reader.spec(), reader.into_samples().map(Result::unwrap).collect());
        let chunk = bytes.last_chunk::<68>().filter(|chunk| chunk.starts_with(b"smpl"));
        let word = |chunk: &[u8; 68], n: usize| u32::from_le_bytes(chunk.as_chunks().0[n]) as usize;
        Self {
            rate: spec.sample_rate,
            channels: spec.channels.into(),
            samples,
            repeat: chunk.map(|chunk| [word(chunk, 13), word(chunk, 14) + 1]),
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        le_bytes(self.samples.iter().map(|&sample| sample as u16))
    }

    pub fn left(&self) -> Vec<f64> {
        self.samples.iter().step_by(self.channels).map(|&sample| sample.into()).collect()
    }
}

/// How many cents the strongest frequency within a semitone of `hertz` is from it, in 44.1 kHz samples; none if there is
/// next to nothing there.
pub fn cents_from(hertz: f64, samples: &[f64]) -> Option<f64> {
    let window = |n: usize| (std::f64::consts::PI * n as f64 / samples.len() as f64).sin().powi(2);
    let windowed: Vec<f64> = samples.iter().enumerate().map(|(n, sample)| sample * window(n)).collect();
    let power = |cents: i32| {
        let coefficient = 2.0 * (std::f64::consts::TAU * hertz * (f64::from(cents) / 1200.0).exp2() / 44_100.0).cos();
        let (a, b) = windowed.iter().fold((0.0, 0.0), |(a, b), sample| (sample + coefficient * a - b, a));
        a * a + b * b - coefficient * a * b
    };
    let (cents, strongest) =
        (-100..=100).step_by(2).map(|cents| (cents, power(cents))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let total: f64 = windowed.iter().map(|sample| sample * sample).sum();
    (strongest > 0.002 * total * samples.len() as f64).then_some(cents.into())
}

/// An FF7 song whose channels have this code.
pub fn song(channels: &[&[u8]]) -> Vec<u8> {
    let (mut offsets, mut code) = (Vec::new(), Vec::new());
    for (n, channel) in channels.iter().enumerate() {
        offsets.push((2 * (channels.len() - n - 1) + code.len()) as u16);
        code.extend(*channel);
    }
    let body = [le_words(&[(1 << channels.len()) - 1]), le_bytes(offsets), code].concat();
    [b"AKAO".to_vec(), le_bytes([150, body.len() as u16, 1]), vec![0x96, 0x12, 0x18, 0, 0, 0], body].concat()
}
