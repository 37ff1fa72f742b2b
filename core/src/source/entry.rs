//! A member as its parent lists it: a name, and where its bytes are. Nothing has been read yet.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::disc::Disc;
use super::{Bytes, Kind, recognise};
use crate::formats::iso9660::Extent;

#[derive(Clone)]
pub(super) enum Storage {
    HostFolder(PathBuf),
    HostFile(PathBuf),
    DiscFolder(Arc<Disc>, Extent),
    DiscFile(Arc<Disc>, Extent),
    /// A range of the container's bytes. It may run past their end if the container is damaged.
    Within(Bytes, Range<usize>, Packing),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    None,
    Gzip,
    MapBlock,
    /// A file in its own right, which may be packed as any file may.
    AsFile,
    /// A song that has lost this many bytes from its start.
    Headless(usize),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    pub label: String,
    pub size: u64,
    pub storage: Storage,
    /// For a file, a guess from its name. For a part of a container, what the container knows it to be.
    pub kind: Option<Kind>,
}

impl Entry {
    pub fn new(name: impl ToString, size: u64, storage: Storage) -> Self {
        Self { name: name.to_string(), label: String::new(), size, storage, kind: None }
    }

    pub fn is_file(&self) -> bool {
        matches!(self.storage, Storage::HostFile(_) | Storage::DiscFile(..) | Storage::Within(_, _, Packing::AsFile))
    }
}

/// Members in order, and an index of their names in lower case.
#[derive(Default)]
pub(super) struct Listing {
    pub entries: Vec<Entry>,
    index: HashMap<String, Vec<usize>>,
}

impl Listing {
    /// Gives a name that repeats a suffix, so that every member has a path of its own.
    pub fn new(entries: Vec<Entry>) -> Self {
        let mut listing = Self::default();
        let mut uses: HashMap<String, usize> = HashMap::new();
        for mut entry in entries {
            // No path could lead to such a name.
            if entry.name.trim_matches(['/', '\\', '.']).is_empty()
                && !matches!(entry.storage, Storage::HostFile(_) | Storage::HostFolder(_))
            {
                entry.name = "unnamed".into();
            }
            let count = uses.entry(entry.name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count > 1 {
                entry.name = format!("{}~{count}", entry.name);
            }
            listing.index.entry(entry.name.to_lowercase()).or_default().push(listing.entries.len());
            listing.entries.push(entry);
        }
        for entry in listing.entries.iter_mut().filter(|entry| entry.is_file() && entry.kind.is_none()) {
            entry.kind = recognise::by_name(&entry.name, |sibling| listing.index.contains_key(sibling));
        }
        listing
    }

    /// Without regard to case, unless two names differ in nothing else.
    pub fn find(&self, name: &str) -> Option<&Entry> {
        let alike = || self.index.get(&name.to_lowercase()).into_iter().flatten().map(|&n| &self.entries[n]);
        alike().find(|entry| entry.name == name).or_else(|| alike().next())
    }
}
