//! What a release promises, as facts that must stay true. New facts are free.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Set to a release's binary, this makes the guards write that release's files.
pub const RECORD: &str = "PSXSCOPE_RECORD";
const SEPARATOR: &str = " | ";

/// Subjects, and what is true of each. As text, a line is a subject, a tab, and its facts.
#[derive(Default)]
pub struct Facts {
    stated: BTreeMap<String, BTreeSet<String>>,
    implied: BTreeSet<(String, String)>,
}

impl Facts {
    pub fn add(&mut self, subject: impl Into<String>, fact: impl Into<String>) {
        self.stated.entry(subject.into()).or_default().insert(fact.into());
    }

    /// A weaker fact, which keeps an earlier release's promise and is not recorded.
    pub fn imply(&mut self, subject: impl Into<String>, fact: impl Into<String>) {
        self.implied.insert((subject.into(), fact.into()));
    }

    /// The facts of a recording that no longer hold.
    pub fn broken(&self, recording: &str) -> Vec<String> {
        let promised = recording.lines().flat_map(|line| {
            let (subject, facts) = line.split_once('\t').unwrap_or_else(|| panic!("no tab in {line:?}"));
            facts.split(SEPARATOR).map(move |fact| (subject, fact))
        });
        let holds = |&(subject, fact): &(&str, &str)| {
            self.stated.get(subject).is_some_and(|facts| facts.contains(fact))
                || self.implied.contains(&(subject.into(), fact.into()))
        };
        promised.filter(|each| !holds(each)).map(|(subject, fact)| format!("{subject}: {fact}")).collect()
    }

    /// Holds these to the file of this name in every release's folder.
    pub fn assert_keep(&self, root: &str, name: &str) {
        if std::env::var_os(RECORD).is_some() {
            let path = Path::new(root).join("tests/released").join(env!("CARGO_PKG_VERSION")).join(name);
            let mut file = std::fs::File::create_new(&path).expect("a release is recorded once, into its own folder");
            file.write_all(self.to_string().as_bytes()).unwrap();
        }
        for path in releases(root).iter().map(|folder| folder.join(name)) {
            let recording = std::fs::read_to_string(&path).unwrap_or_default();
            assert!(!recording.is_empty(), "{} is missing or empty", path.display());
            let broken = self.broken(&recording);
            assert!(broken.is_empty(), "no longer true of {}:\n  {}\n", path.display(), broken.join("\n  "));
        }
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stated.iter().try_for_each(|(subject, facts)| {
            writeln!(f, "{subject}\t{}", facts.iter().map(String::as_str).collect::<Vec<_>>().join(SEPARATOR))
        })
    }
}

/// Each release's folder.
pub fn releases(root: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(root).join("tests/released")).unwrap();
    let folders: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    folders
}
