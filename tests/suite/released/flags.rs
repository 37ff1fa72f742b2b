//! Every command, argument and flag that `--help` shows.

use super::facts::Facts;
use super::run;
use crate::support::{ROOT, Scratch};

/// Each entry under a heading: the heading, the entry's grammar, and all of its text.
fn entries(help: &str) -> Vec<(&str, &str, String)> {
    let (mut heading, mut entries) = ("", Vec::new());
    for line in help.lines().filter(|line| !line.trim().is_empty()) {
        let entry = line.trim_start();
        match line.len() - entry.len() {
            0 => heading = line,
            1..=6 => entries.push((heading, entry.split("  ").next().unwrap(), entry.to_owned())),
            _ => entries.last_mut().into_iter().for_each(|(.., text)| *text += &format!(" {entry}")),
        }
    }
    entries
}

/// The words of a note such as `[default: 1]`.
fn note<'a>(text: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let inside = text.split_once(&format!("[{name}")).and_then(|(_, rest)| rest.split_once(": ")?.1.split(']').next());
    inside.unwrap_or_default().split([' ', ',', ';']).filter(|word| !word.is_empty())
}

/// Returns the commands that it lists.
fn add_help(facts: &mut Facts, command: &str, help: &str) -> Vec<String> {
    let (mut commands, mut position) = (Vec::new(), 0);
    for (heading, grammar, text) in entries(help) {
        let names = grammar.split([' ', ',']).filter(|word| word.starts_with('-')).chain(note(&text, "alias"));
        if heading == "Commands:" {
            commands.extend(names.chain([grammar]).map(String::from));
        } else if heading == "Arguments:" {
            position += 1;
            let subject = format!("{command} argument {position}");
            facts.add(&subject, "is taken");
            let traits = [("may be left out", grammar.starts_with('[')), ("repeats", grammar.ends_with("..."))];
            traits.into_iter().filter(|(_, holds)| *holds).for_each(|(fact, _)| facts.add(&subject, fact));
            note(&text, "possible values").for_each(|value| facts.add(&subject, format!("may be {value}")));
        } else if grammar.starts_with('-') {
            let names: Vec<&str> = names.collect();
            for subject in names.iter().map(|name| format!("{command} {name}")) {
                facts.add(&subject, if grammar.contains('<') { "takes a value" } else { "takes none" });
                note(&text, "default").take(1).for_each(|value| facts.add(&subject, format!("default {value}")));
                let others = names.iter().filter(|name| !subject.ends_with(&format!(" {name}")));
                others.for_each(|name| facts.add(&subject, format!("is {name}")));
            }
        }
    }
    commands.iter().for_each(|name| facts.add(format!("{command} commands"), name));
    commands
}

#[test]
fn every_released_command_and_flag_is_still_offered() {
    let (scratch, mut facts) = (Scratch::new(), Facts::default());
    let help = |arguments: &[&str]| String::from_utf8(run(&scratch, arguments).stdout).unwrap();
    for command in add_help(&mut facts, "psxscope", &help(&["-h"])) {
        add_help(&mut facts, &command, &help(&[&command, "-h"]));
    }
    facts.assert_keep(ROOT, "flags.txt");
}

#[test]
fn a_flag_that_goes_or_changes_is_caught_and_a_new_one_is_not() {
    let help =
        "Arguments:\n  [ASSET]...  What\n\nOptions:\n  -o, --output <F>  Where\n      --zoom <N>  Size [default: 1]\n";
    let facts = |help: &str| {
        let mut facts = Facts::default();
        add_help(&mut facts, "vram", help);
        facts
    };
    let broken = |old, new| facts(&help.replace(old, new)).broken(&facts(help).to_string());
    assert_eq!(broken("--zoom", "--scale"), ["vram --zoom: default 1", "vram --zoom: takes a value"]);
    assert_eq!(broken("-o, ", "    ")[0], "vram --output: is -o");
    assert_eq!(broken(" <N>", ""), ["vram --zoom: takes a value"]);
    assert_eq!(broken("default: 1", "default: 2"), ["vram --zoom: default 1"]);
    assert_eq!(broken("[ASSET]", "<ASSET>"), ["vram argument 1: may be left out"]);
    assert_eq!(broken("Where", "The file\n      --new  More"), [""; 0]);
    assert_eq!(broken("--zoom <N>  Size", "--scale <N>\n          Size [aliases: --zoom]"), [""; 0]);
}
