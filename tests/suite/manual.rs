//! The manual's examples work, and its links lead somewhere.

use std::path::Path;

use psxscope_core::Kind;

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

/// The table under this heading row is made from the code. `UPDATE_DOCS=1` rewrites it.
pub fn assert_table(page: &str, heading: &str, rows: impl Iterator<Item = String>) {
    let path = format!("{ROOT}/docs/{page}");
    let text = read_text(&path);
    let start = text.find(heading).unwrap();
    let end = text[start..].find("\n\n").map_or(text.len(), |length| start + length + 1);
    let rule = "|---".repeat(heading.matches(" |").count());
    let made = format!("{}{heading}\n{rule}|\n{}{}", &text[..start], rows.collect::<String>(), &text[end..]);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, made).unwrap();
    }
    assert!(text == made, "docs/{page} is out of date: run this test with UPDATE_DOCS=1");
}

#[test]
fn the_manual_lists_every_kind() {
    let rows = Kind::ALL.iter().map(|kind| {
        let members = if kind.is_container() { "yes" } else { "" };
        format!("| `{kind}` | {} | {members} | {} |\n", kind.description(), kind.options().join(" "))
    });
    assert_table("formats.md", "| Kind | Is | Members | Options that apply |", rows);
}

#[test]
fn only_the_formats_tell_one_kind_from_another() {
    // The tree of assets makes these, since they have no bytes to probe.
    let made_by_the_tree = ["Kind::Folder", "Kind::Disc", "Kind::Data", "Kind::Xa"];
    let mut pending = vec![Path::new(ROOT).join("core/src"), Path::new(ROOT).join("frontend")];
    let mut files = 0;
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("formats") && !path.ends_with("tests") {
            pending.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let (code, is_tree) = (read_text(&path), path.components().any(|part| part.as_os_str() == "source"));
            let words: Vec<&str> = code.split(|c: char| !c.is_alphanumeric() && c != ':').collect();
            let names = Kind::ALL.iter().map(|kind| format!("Kind::{kind:?}"));
            let mut named =
                names.filter(|name| words.contains(&&**name) && !(is_tree && made_by_the_tree.contains(&&**name)));
            assert_eq!(named.next(), None, "{path:?}");
            files += 1;
        }
    }
    assert!(files > 100);
}
