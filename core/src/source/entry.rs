//! A member as its parent lists it: a name, and where its bytes are. Nothing has been read yet.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::archive::{Archive, NodeId};
use super::{disc::Disc, names::folded, place::Place};
use crate::formats::member::{Member, Packing, Stored};
use crate::formats::psx::iso9660::{Extent, Record};
use crate::formats::recognise::{self, PACKED_EXTENSIONS};
use crate::{Error, Kind, printable};

#[derive(Clone)]
pub(super) enum Storage {
    HostFolder(PathBuf),
    HostFile(PathBuf),
    DiscFolder(Arc<Disc>, Extent),
    DiscFile(Arc<Disc>, Extent),
    ArchiveFolder(Arc<Archive>, NodeId),
    ArchiveFile(Arc<Archive>, NodeId),
    /// One of a PBP's several discs, by where it starts.
    PbpDisc(Place, u64),
    /// A disc that a playlist names, and that is not there.
    Missing(Error),
    Within(Stored),
}

impl Storage {
    pub fn of_file(place: Place) -> Self {
        match place {
            Place::Host(path) => Self::HostFile(path),
            Place::Archived(archive, node) => Self::ArchiveFile(archive, node),
        }
    }

    /// Where it is, if it is a file of this machine or of an archive.
    pub fn place(&self) -> Option<Place> {
        match self {
            Self::HostFile(path) => Some(Place::Host(path.clone())),
            Self::ArchiveFile(archive, node) => Some(Place::Archived(archive.clone(), *node)),
            _ => None,
        }
    }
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

    pub fn on_disc(disc: &Arc<Disc>, record: Record) -> Self {
        let Record { name, extent, .. } = &record;
        let file =
            |size: u32| Self::new(name, size.into(), Storage::DiscFile(disc.clone(), Extent { size, ..*extent }));
        match record {
            Record { is_folder: true, .. } => Self::new(name, 0, Storage::DiscFolder(disc.clone(), *extent)),
            // Its sectors are in another track, and hold no file.
            Record { is_audio_track: true, .. } => Self { label: "CD audio track".into(), ..file(0) },
            _ => Self { kind: record.is_stream.then_some(Kind::Xa), ..file(record.extent.size) },
        }
    }

    /// What a folder of an archive holds, in order of name.
    pub fn in_archive(archive: &Arc<Archive>, folder: NodeId) -> Vec<Self> {
        let entry = |&node: &NodeId| {
            let storage = if archive.is_file(node) { Storage::ArchiveFile } else { Storage::ArchiveFolder };
            Self::new(archive.name_of(node), archive.size_of(node), storage(archive.clone(), node))
        };
        let mut entries: Vec<Self> = archive.children(folder).iter().map(entry).collect();
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries
    }

    pub fn of_member(Member { name, label, kind, stored }: Member) -> Self {
        Self { name, label, kind, size: stored.range.len() as u64, storage: Storage::Within(stored) }
    }

    pub fn is_file(&self) -> bool {
        use Storage::*;
        match &self.storage {
            HostFile(_) | DiscFile(..) | ArchiveFile(..) | PbpDisc(..) | Missing(_) => true,
            HostFolder(_) | DiscFolder(..) | ArchiveFolder(..) => false,
            Within(stored) => matches!(stored.packing, Packing::AsFile),
        }
    }
}

/// Members in order, and an index of their names without case.
#[derive(Default)]
pub(super) struct Listing {
    pub entries: Vec<Entry>,
    index: HashMap<String, Vec<usize>>,
    output_names: OnceLock<Vec<String>>,
}

impl Listing {
    /// Gives a name that repeats a suffix, so that every member has a path of its own.
    pub fn new(mut entries: Vec<Entry>) -> Self {
        // No path could lead to a name of only dots and slashes.
        let is_on_host = |entry: &Entry| matches!(entry.storage, Storage::HostFile(_) | Storage::HostFolder(_));
        let is_usable = |entry: &Entry| is_on_host(entry) || !entry.name.trim_matches(['/', '\\', '.']).is_empty();
        let wanted = |entry: &Entry| if is_usable(entry) { entry.name.clone() } else { "unnamed".into() };
        let names = distinct(&entries, wanted, str::to_owned);
        let mut index = HashMap::<_, Vec<_>>::new();
        names.iter().enumerate().for_each(|(n, name)| index.entry(folded(name)).or_default().push(n));
        for (entry, name) in entries.iter_mut().zip(names) {
            let stem = folded(recognise::split_name(&name).0);
            let has_companion =
                |extension: &str| spellings(&format!("{stem}.{extension}")).any(|name| index.contains_key(&name));
            entry.kind = entry.kind.or_else(|| entry.is_file().then(|| recognise::by_name(&name, has_companion))?);
            entry.name = name;
        }
        Self { entries, index, ..Self::default() }
    }

    fn position(&self, name: &str) -> Option<usize> {
        let alike = self.index.get(&folded(name))?;
        // A companion is asked for by its stem as listed, and an extension in any case.
        let same_stem =
            || alike.iter().find(|&&n| recognise::split_name(&self.entries[n].name).0 == recognise::split_name(name).0);
        alike.iter().find(|&&n| self.entries[n].name == name).or_else(same_stem).or(alike.first()).copied()
    }

    /// Without regard to case, unless two names differ in nothing else.
    pub fn find(&self, name: &str) -> Option<&Entry> {
        Some(&self.entries[self.position(name)?])
    }

    /// What a member is called when it is written out: no other's name on any system, and safe on all.
    pub fn output_name(&self, name: &str) -> Option<&str> {
        let names = self.output_names.get_or_init(|| distinct(&self.entries, |entry| portable(&entry.name), folded));
        Some(&names[self.position(name)?])
    }
}

/// A file's name, then the same as each compressor leaves it.
pub(super) fn spellings(name: &str) -> impl Iterator<Item = String> {
    [name.to_owned()].into_iter().chain(PACKED_EXTENSIONS.map(|extension| format!("{name}.{extension}")))
}

/// A name for each entry, with `~2` and so on added until its `key` is free. Names that need no change choose first.
fn distinct(entries: &[Entry], wanted: impl Fn(&Entry) -> String, key: fn(&str) -> String) -> Vec<String> {
    let (mut names, mut taken): (Vec<String>, _) = (entries.iter().map(wanted).collect(), HashSet::new());
    let others: Vec<usize> =
        (0..names.len()).filter(|&n| names[n] != entries[n].name || !taken.insert(key(&names[n]))).collect();
    let mut suffixes = HashMap::new();
    for n in others {
        let (base, suffix) = (names[n].clone(), suffixes.entry(key(&names[n])).or_insert(1));
        while !taken.insert(key(&names[n])) {
            *suffix += 1;
            names[n] = format!("{base}~{suffix}");
        }
    }
    names
}

/// A relative path that stays inside its folder, and that Windows and macOS take as it is.
pub(super) fn portable(path: &str) -> String {
    let safe = |name: &str| {
        let name = printable(name).replace(['?', ':', '*', '"', '<', '>', '|'], "_");
        let (kept, stem) =
            (name.trim_end_matches(['.', ' ']), name.split('.').next().unwrap_or_default().trim_end().to_uppercase());
        let is_numbered = stem.len() == 4 && stem.ends_with(|c: char| c.is_ascii_digit());
        let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&&*stem)
            || is_numbered && (stem.starts_with("COM") || stem.starts_with("LPT"));
        format!("{}{kept}{}", if is_device { "_" } else { "" }, "_".repeat(name.len() - kept.len()))
    };
    let parts: Vec<String> = path.split(['/', '\\']).filter(|name| !name.is_empty()).map(safe).collect();
    if parts.is_empty() { "_".into() } else { parts.join("/") }
}
