//! The manual's examples work, and its links lead somewhere.

use std::path::Path;

use crate::support::{BINARY, ROOT, Scratch, read_text};

#[test]
fn the_readmes_uses_work_on_the_demo() {
    let (scratch, readme) = (Scratch::new(), read_text(format!("{ROOT}/README.md")));
    scratch.write("alsa.conf", "pcm.!default { type null }");
    let commands: Vec<&str> = readme.lines().filter_map(|line| line.strip_prefix("$ psxscope ")).collect();
    assert!(commands.len() >= 4);
    for line in commands {
        let mut command = scratch.command(BINARY);
        command.args(line.split(' ')).env("ALSA_CONFIG_PATH", scratch.path("alsa.conf"));
        match line.split(' ').next() {
            Some("view") if !cfg!(feature = "viewer") => continue,
            Some("play") if !cfg!(feature = "audio") => continue,
            Some("view") => _ = command.args(["--screenshot", "window.png"]),
            _ => {}
        }
        let output = command.output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !messages.contains("warning"), "{line}: {messages}");
        assert!(!output.stdout.is_empty() || messages.contains("Playing"), "{line} says nothing");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    let pages = std::fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for page in pages.chain([Path::new(ROOT).join("README.md")]) {
        for target in read_text(&page).split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(target.starts_with("https:") || page.with_file_name(target).exists(), "{page:?}: {target}");
        }
    }
}
