//! One node of the tree.

mod content;
mod discs;
mod listing;
mod problems;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use self::problems::Shared;
use super::disc::{Disc, Identity};
use super::entry::{Entry, Listing, Storage};
use super::{DEMO, host, names::escaped};
use crate::formats::member::{Member, Packing};
use crate::formats::recognise::Content;
use crate::{Error, Result, limits};

/// A folder, a disc, a file, or something inside one. Cheap to clone; nothing is read until it is asked for.
#[derive(Clone)]
pub struct Asset(Arc<Node>);

struct Node {
    path: Arc<str>,
    entry: Entry,
    parent: Option<Asset>,
    depth: usize,
    /// The most that it may unpack to. A file's members divide its share, so that nesting cannot multiply it.
    unpacking_share: usize,
    shared: Arc<Shared>,
    identity: OnceLock<Result<Identity>>,
    disc: OnceLock<Result<Option<Arc<Disc>>>>,
    content: OnceLock<Result<Content>>,
    listing: OnceLock<Result<Listing>>,
    /// A disc's runs of sectors that no entry covers.
    unlisted: OnceLock<Vec<Entry>>,
}

impl Asset {
    /// Opens a path that may continue into containers, without regard to case, such as `ff7.chd/FIELD/MD1STIN.DAT`.
    /// `demo:` is the built-in disc.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = path.to_string_lossy();
        if text.get(..DEMO.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(DEMO)) {
            let disc = Arc::new(Disc::demo().map_err(|fault| fault.in_asset(DEMO))?);
            let root = Entry::new(DEMO, 0, Storage::DiscFolder(disc.clone(), disc.root));
            return Self::node(DEMO.into(), root, None, Arc::default()).member(&text[DEMO.len()..]);
        }
        let (on_host, inside) = host::split(path);
        let entry = host::entry(&on_host).map_err(|error| Error::new(on_host.display(), error))?;
        Self::node(escaped(on_host.as_os_str()).into(), entry, None, Arc::default()).member(&inside)
    }

    /// An asset that is only these bytes. The name helps to recognise it, and appears in errors.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        let whole = 0..bytes.len();
        let entry = Entry::of_member(Member::new(name, &bytes.into(), whole, Packing::AsFile));
        Self::node(name.into(), entry, None, Arc::default())
    }

    fn node(path: Arc<str>, entry: Entry, parent: Option<Self>, shared: Arc<Shared>) -> Self {
        let depth = parent.as_ref().map_or(0, |parent| parent.0.depth + 1);
        let unpacking_share = match parent.as_ref().map(|parent| (parent.0.unpacking_share, parent.0.listing.get())) {
            Some((share, Some(Ok(listing)))) if !entry.is_file() => share / listing.entries.len().max(1),
            _ => limits::UNPACKED_SIZE.max,
        };
        let (identity, disc, content, listing, unlisted) = Default::default();
        Self(Arc::new(Node {
            path,
            entry,
            parent,
            depth,
            unpacking_share,
            shared,
            identity,
            disc,
            content,
            listing,
            unlisted,
        }))
    }

    /// The same asset with nothing read, to keep for later without keeping its bytes.
    pub(super) fn unread(&self) -> Self {
        Self::node(self.0.path.clone(), self.0.entry.clone(), self.0.parent.clone(), self.0.shared.clone())
    }

    fn child(&self, entry: Entry) -> Self {
        let path = match self.path() {
            "." => entry.name.clone(),
            path => format!("{}/{}", path.trim_end_matches('/'), entry.name),
        };
        Self::node(path.into(), entry, Some(self.clone()), self.0.shared.clone())
    }

    /// A path that opens it again.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Its name in its parent. Members without names are numbered from 0.
    pub fn name(&self) -> &str {
        &self.0.entry.name
    }

    pub(crate) fn source(&self) -> &Arc<str> {
        &self.0.path
    }

    /// What its container says about it, such as a song's title or a section's purpose. Often empty.
    pub fn label(&self) -> &str {
        &self.0.entry.label
    }

    /// The folder or container that it is in.
    pub fn parent(&self) -> Option<Self> {
        self.0.parent.clone().or_else(|| {
            let folder = host::parent(self.host_path()?)?;
            Some(Self::node(
                escaped(folder.as_os_str()).into(),
                host::entry(&folder).ok()?,
                None,
                self.0.shared.clone(),
            ))
        })
    }

    /// The disc, folder or file of this machine that its path starts from.
    pub fn root(&self) -> Self {
        self.0.parent.as_ref().map_or_else(|| self.clone(), Self::root)
    }

    pub(crate) fn host_path(&self) -> Option<&Path> {
        match &self.0.entry.storage {
            Storage::HostFile(path) | Storage::HostFolder(path) => Some(path),
            _ => None,
        }
    }

    /// Whether it is a file that is on no disc and in no other file but an archive.
    pub(crate) fn is_loose(&self) -> bool {
        self.is_file() && !matches!(self.0.entry.storage, Storage::DiscFile(..) | Storage::Within(_))
    }

    /// Whether it is a folder of this machine, a disc or an archive. This reads nothing.
    pub(super) fn is_plain_folder(&self) -> bool {
        matches!(self.0.entry.storage, Storage::HostFolder(_) | Storage::DiscFolder(..) | Storage::ArchiveFolder(..))
    }

    /// Whether it is a file of a folder, disc or archive, rather than a folder or a part of a file.
    pub fn is_file(&self) -> bool {
        self.0.entry.is_file()
    }
}

impl fmt::Debug for Asset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Asset").field(&self.path()).finish()
    }
}
