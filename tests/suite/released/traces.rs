//! Traces that a release wrote or took, and what it made of them.

use super::facts::{Facts, releases};
use super::{report, run};
use crate::support::{ROOT, Scratch, Wav, gzip, le_bytes, read_text, sha256};

/// The text as editors and archivers save it.
fn saved_forms(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{FEFF}{}\x1A", text.replace('\n', "\r\n"));
    [
        text.into(),
        text.replace('\n', "\r").into(),
        le_bytes(marked.encode_utf16()),
        le_bytes(marked.encode_utf16().map(u16::swap_bytes)),
        marked.into(),
        [b"# caf\xE9\n", text.as_bytes()].concat(),
        gzip(text.as_bytes()),
    ]
}

/// What comes of replaying it, and any complaint.
fn outcome(name: &str, bytes: &[u8]) -> Vec<String> {
    let scratch = Scratch::new();
    scratch.write(name, bytes);
    let written = |command: &[&str], output: &str| {
        let said = run(&scratch, &[command, &[name, "-o", output]].concat()).stderr;
        assert_eq!(String::from_utf8_lossy(&said), "", "{name}");
        std::fs::read(scratch.path(output)).unwrap()
    };
    let info = report(&scratch, &["info", name]);
    if name.ends_with(".sputrace") {
        let wav = Wav::decode(&written(&["export"], "out.wav"));
        assert!(wav.samples.iter().any(|&sample| sample > 100), "{name} is silent");
        let counts = ["frames", "writes"].map(|key| format!("{} {key}", info[key]));
        return [&counts[..], &[format!("samples {}", sha256(&wav.bytes()))]].concat();
    }
    // GP1 words leave no mark on VRAM.
    let commands = info["commands"].as_array().map_or(0, Vec::len);
    vec![
        format!("{commands} commands"),
        format!("VRAM {}", sha256(&written(&["vram"], "out.bin"))),
        format!("VRAM at the first vsync {}", sha256(&written(&["vram", "--frame", "1"], "out.bin"))),
    ]
}

#[test]
fn every_released_trace_replays_the_same_however_it_was_saved() {
    let mut facts = Facts::default();
    for file in releases(ROOT).iter().flat_map(|folder| folder.read_dir().unwrap()).map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        if name.ends_with("trace") {
            let outcomes = saved_forms(&read_text(file.path())).map(|bytes| outcome(&name, &bytes));
            assert!(outcomes.iter().all(|each| *each == outcomes[0]), "{name}: {outcomes:#?}");
            outcomes[0].iter().for_each(|fact| facts.add(&name, fact));
        }
    }
    facts.assert_keep(ROOT, "traces.txt");
}

#[test]
fn a_trace_that_means_something_else_is_caught() {
    let released = read_text(format!("{ROOT}/tests/released/0.1.0/traces.txt"));
    for (name, old, new, lost) in [
        ("typed.gputrace", "VSYNC", "", "typed.gputrace: VRAM at the first vsync"),
        ("typed.gputrace", "0X200FF00", "0X200FE08", "typed.gputrace: VRAM "),
        ("typed.sputrace", "RUN 0100", "RUN 256", "typed.sputrace: samples"),
    ] {
        let (text, mut facts) = (read_text(format!("{ROOT}/tests/released/0.1.0/{name}")), Facts::default());
        outcome(name, text.replace(old, new).as_bytes()).iter().for_each(|fact| facts.add(name, fact));
        assert!(facts.broken(&released).iter().any(|fact| fact.starts_with(lost)), "{old}");
    }
}
