//! The libraries keep the API of every release. See `tests/released/README.md`.

#[expect(dead_code, reason = "no fact of an API implies another")]
#[path = "../released/facts.rs"]
mod facts;
mod listing;
#[path = "../suite/support/skip.rs"]
mod skip;

use std::path::Path;
use std::process::Command;

use self::facts::Facts;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const AS_JSON: [&str; 2] = ["-Zunstable-options", "--output-format=json"];

/// rustdoc's JSON is unstable, and this variable has a stable compiler write it.
fn run_unstable(command: &mut Command) {
    let output = command.args(AS_JSON).env("RUSTC_BOOTSTRAP", "1").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn every_released_item_is_still_there_unchanged() {
    // A folder of its own, or the variable would have cargo build the ordinary one again.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("api");
    let files = ["core", "vram", "spu"].map(|name| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(ROOT).args(["rustdoc", "--locked", "--lib", "-p", &format!("psxscope-{name}")]);
        run_unstable(cargo.arg("--target-dir").arg(&target));
        target.join(format!("doc/psxscope_{name}.json"))
    });
    listing::list(&files).inspect(|facts| facts.assert_keep(ROOT, "api.txt"));
}

const SAMPLE: &str = "
    mod inner {
        #[derive(Clone, PartialEq)]
        pub struct Point { pub x: u8 }
        impl Point { pub const fn new(first: u8) -> Self { Self { x: first } } }
        pub struct Handle(u8);
    }
    pub mod shapes { pub use crate::inner::{Handle, Point}; }
    pub fn origin() -> shapes::Point { todo!() }
    #[non_exhaustive] pub enum Kind { Disc, Song }
    pub enum Blend { Add, Mix { share: u8 } }
";

/// The API of the sample, after these replacements.
fn sample(edits: &[(&str, &str)]) -> Option<Facts> {
    let folder = tempfile::tempdir().unwrap();
    let source = edits.iter().fold(SAMPLE.to_owned(), |source, (old, new)| {
        assert!(source.contains(old), "{old}");
        source.replace(old, new)
    });
    std::fs::write(folder.path().join("psxscope_a.rs"), source).unwrap();
    let mut rustdoc = Command::new(Path::new(env!("CARGO")).with_file_name("rustdoc"));
    run_unstable(rustdoc.current_dir(&folder).args(["psxscope_a.rs", "--edition=2024", "--crate-type=lib"]));
    listing::list(&[folder.path().join("doc/psxscope_a.json")])
}

#[test]
fn each_kind_of_break_is_caught() {
    let Some(released) = sample(&[]).map(|facts| facts.to_string()) else { return };
    for (old, new, lost) in [
        ("pub fn origin", "fn origin", "a::origin: fn() -> a::Point"),
        ("origin()", "origin(_: u8)", "a::origin: fn() -> a::Point"),
        ("shapes", "figures", "a::shapes::Point: struct"),
        ("const fn", "fn", "a::Point::new: const"),
        ("Clone, ", "", "impl a::Point: Clone"),
        ("Handle(u8)", "Handle(std::rc::Rc<u8>)", "impl a::Handle: Send"),
        ("Handle(u8)", "Handle(Box<dyn Send + Sync>)", "impl a::Handle: UnwindSafe"),
        ("Disc, Song", "Disc, Model, Song", "a::Kind: Song is number 1"),
        ("Add,", "Add, Subtract,", "a::Blend: exhaustive Add Mix"),
        ("pub enum Blend", "#[non_exhaustive] pub enum Blend", "a::Blend: exhaustive Add Mix"),
        ("share: u8", "share: u8, more: u8", "a::Blend::Mix: exhaustive share"),
        ("pub x: u8", "pub x: u8, pub y: u8", "a::shapes::Point: exhaustive x"),
        ("pub x: u8", "pub x: u8, hidden: u8", "a::shapes::Point: exhaustive x"),
    ] {
        let broken = sample(&[(old, new)]).unwrap().broken(&released);
        assert!(broken.iter().any(|fact| fact == lost), "{old} to {new}: {broken:?}");
    }
}

#[test]
fn moves_private_renames_and_additions_are_no_break() {
    let Some(released) = sample(&[]).map(|facts| facts.to_string()) else { return };
    let edits = [
        ("inner", "elsewhere"),
        ("first", "x0"),
        ("-> Self", "-> Point"),
        ("Handle(u8);", "Handle { id: u32 }"),
        ("Disc, Song", "Disc, Song, Model"),
        ("Clone,", "Clone, Debug,"),
        ("pub fn origin", "pub use shapes::Point; pub const fn origin"),
    ];
    assert_eq!(sample(&edits).unwrap().broken(&released), [""; 0]);
}
