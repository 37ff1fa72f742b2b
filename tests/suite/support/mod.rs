//! Finding test data, and small tools for making and reading it.

mod bounded;
mod decoders;
mod reports;
mod scratch;
mod skip;
mod zip;

use std::io::Write;
use std::path::Path;

use serde_json::Value;
use sha2::{Digest, Sha256};

pub use self::decoders::{Png, Wav, cents_from, rgb555};
pub use self::reports::{files_below, run_reports};
pub use self::scratch::Scratch;
pub use self::skip::skip;
pub use self::zip::{with_stated_size, zip};

pub const BINARY: &str = env!("CARGO_BIN_EXE_psxscope");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// One of the project's own fixtures.
pub fn fixture(path: &str) -> String {
    format!("{ROOT}/roms-free-testdata/fixtures/{path}")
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
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

/// For a key that only some cases have.
pub fn items_if_any(value: &Value) -> &[Value] {
    if value.is_null() { &[] } else { items(value) }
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

pub fn assert_error(message: &str, expected: &Value) {
    let message = message.to_lowercase();
    assert!(items(&expected["message_has_one_of"]).iter().any(|words| message.contains(text(words))), "{message}");
}

/// The quirks whose file is in this folder, each with its full path.
pub fn quirks(folder: &str) -> Vec<(String, Value)> {
    let manifest = read_json(fixture("quirks/manifest.json"));
    let cases = items(&manifest["cases"]).iter().filter(|case| text(&case["file"]).starts_with(folder));
    cases.map(|case| (fixture(&format!("quirks/{}", text(&case["file"]))), case["expected"].clone())).collect()
}
