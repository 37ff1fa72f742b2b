//! One node of the tree.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::disc::{self, Disc};
use super::entry::{Entry, Listing, Packing, Storage};
use super::recognise::{self, Content};
use super::{Bytes, DEMO, Kind, host, members};
use crate::error::{Fault, Oddities, Parsed};
use crate::formats::packed::Codec;
use crate::formats::reader::Reader;
use crate::formats::{akao, world};
use crate::{Error, Result, limits};

const MOST_WARNINGS: usize = 10_000;

/// A folder, a disc, a file, or something inside one. Cheap to clone; nothing is read until it is asked for.
#[derive(Clone)]
pub struct Asset(Arc<Node>);

struct Node {
    path: Arc<str>,
    entry: Entry,
    parent: Option<Asset>,
    depth: usize,
    shared: Arc<Shared>,
    disc: OnceLock<Result<Option<Arc<Disc>>>>,
    content: OnceLock<Result<Content>>,
    listing: OnceLock<Result<Listing>>,
}

/// What all the assets reached from one [`Asset::open`] have in common.
#[derive(Default)]
struct Shared {
    warnings: Mutex<BTreeSet<Error>>,
    files_read: Mutex<BTreeSet<PathBuf>>,
}

impl Asset {
    /// Opens a path that may continue into containers, without regard to case, such as `ff7.chd/FIELD/MD1STIN.DAT`.
    /// `demo:` is the built-in disc.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = path.to_string_lossy();
        if text.get(..DEMO.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(DEMO)) {
            let disc = Arc::new(Disc::demo().map_err(|cause| Error::new(DEMO, cause))?);
            let root = Entry::new(DEMO, 0, Storage::DiscFolder(disc.clone(), disc.root));
            return Self::node(DEMO.into(), root, None, Arc::default()).member(&text[DEMO.len()..]);
        }
        let (on_host, inside) = host::split(path);
        let entry = host::entry(&on_host).map_err(|error| Error::new(on_host.display(), error))?;
        Self::node(on_host.display().to_string(), entry, None, Arc::default()).member(&inside)
    }

    /// An asset that is only these bytes. The name helps to recognise it, and appears in errors.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        let size = bytes.len();
        let entry = Entry::new(name, size as u64, Storage::Within(bytes.into(), 0..size, Packing::AsFile));
        Self::node(name.into(), entry, None, Arc::default())
    }

    fn node(path: String, entry: Entry, parent: Option<Self>, shared: Arc<Shared>) -> Self {
        let depth = parent.as_ref().map_or(0, |parent| parent.0.depth + 1);
        let (disc, content, listing) = Default::default();
        Self(Arc::new(Node { path: path.into(), entry, parent, depth, shared, disc, content, listing }))
    }

    pub(super) fn child(&self, entry: Entry) -> Self {
        let path = match self.path() {
            "." => entry.name.clone(),
            path => format!("{}/{}", path.trim_end_matches('/'), entry.name),
        };
        Self::node(path, entry, Some(self.clone()), self.0.shared.clone())
    }

    /// A path that opens it again.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    pub(crate) fn shared_path(&self) -> Arc<str> {
        self.0.path.clone()
    }

    /// Its name in its parent. Members without names are numbered from 0.
    pub fn name(&self) -> &str {
        &self.0.entry.name
    }

    /// What its container says about it, such as a song's title or a section's purpose. Often empty.
    pub fn label(&self) -> &str {
        &self.0.entry.label
    }

    /// The folder or container that it is in.
    pub fn parent(&self) -> Option<Self> {
        self.0.parent.clone().or_else(|| {
            let folder = host::parent(self.host_path()?)?;
            Some(Self::node(folder.display().to_string(), host::entry(&folder).ok()?, None, self.0.shared.clone()))
        })
    }

    /// The disc, folder or file of this machine that its path starts from.
    pub fn root(&self) -> Self {
        self.0.parent.as_ref().map_or_else(|| self.clone(), Self::root)
    }

    fn host_path(&self) -> Option<&Path> {
        match &self.0.entry.storage {
            Storage::HostFile(path) | Storage::HostFolder(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn is_on_host(&self) -> bool {
        self.host_path().is_some()
    }

    /// Whether it is a file of a folder, disc or LGP archive, rather than a folder or a part of a file.
    pub fn is_file(&self) -> bool {
        self.0.entry.is_file()
    }

    /// What it is, by its content. This reads it.
    pub fn kind(&self) -> Result<Kind> {
        match &self.0.entry.storage {
            Storage::DiscFolder(..) if self.0.parent.is_none() => Ok(Kind::Disc),
            Storage::HostFolder(_) | Storage::DiscFolder(..) => Ok(Kind::Folder),
            _ if self.disc()?.is_some() => Ok(Kind::Disc),
            _ => Ok(self.content()?.kind),
        }
    }

    /// What a listing can say without reading any file: a file's kind is guessed from its name.
    pub fn listed_kind(&self) -> Kind {
        if self.is_file() { self.0.entry.kind } else { self.kind().ok() }.unwrap_or(Kind::Data)
    }

    /// A file's size as stored; a container's member's size unpacked.
    pub fn size(&self) -> u64 {
        match &self.0.entry.storage {
            Storage::Within(_, _, Packing::Gzip | Packing::MapBlock) => {
                self.bytes().map_or(0, |bytes| bytes.len() as u64)
            }
            _ => self.0.entry.size,
        }
    }

    /// Its content, with any LZS, gzip, Zstandard or xz packing taken off.
    pub fn bytes(&self) -> Result<&[u8]> {
        Ok(&self.content()?.bytes)
    }

    pub(crate) fn shared_bytes(&self) -> Result<Bytes> {
        Ok(self.content()?.bytes.clone())
    }

    /// The file, just after `signature`, if it is one of this machine's that starts with that.
    pub(crate) fn open_after(&self, signature: &[u8]) -> Option<File> {
        limits::FILE_SIZE.check(self.0.entry.size.try_into().ok()?, 0).ok()?;
        let (mut file, mut start) = (File::open(self.host_path()?).ok()?, vec![0; signature.len()]);
        (file.read_exact(&mut start).is_ok() && start == signature).then_some(file)
    }

    /// How it was packed, outermost first.
    pub(crate) fn packing(&self) -> Result<&[&'static str]> {
        Ok(&self.content()?.packing)
    }

    /// What extracting it gives: a disc's or folder's file as stored, a container's member unpacked.
    pub(crate) fn extracted(&self) -> Result<Bytes> {
        if matches!(self.0.entry.storage, Storage::Within(..)) { self.shared_bytes() } else { self.stored() }
    }

    fn stored(&self) -> Result<Bytes> {
        let read = match &self.0.entry.storage {
            Storage::HostFolder(_) | Storage::DiscFolder(..) => Err("this is a folder, not a file".to_owned()),
            Storage::HostFile(path) => {
                self.note_read(path);
                host::read(path)
            }
            Storage::DiscFile(disc, extent) => disc.read_file(*extent),
            Storage::Within(container, range, packing) => {
                let in_container =
                    |fault: Fault| Fault::new(fault.offset, format!("in its container: {}", fault.cause));
                return self
                    .attribute(|oddities| unpack_member(container, range, *packing, oddities).map_err(in_container));
            }
        };
        read.map(Bytes::from).map_err(|cause| self.error(cause))
    }

    fn content(&self) -> Result<&Content> {
        let entry = &self.0.entry;
        let content = self.0.content.get_or_init(|| {
            let stored = self.stored()?;
            self.attribute(|oddities| match (entry.is_file(), entry.kind) {
                (true, guess) => recognise::file(stored, &entry.name, guess, self.host_path().is_some(), oddities),
                (false, Some(kind)) => Ok(Content { kind, bytes: stored, packing: Vec::new() }),
                (false, None) => Ok(Content { kind: recognise::part(&stored), bytes: stored, packing: Vec::new() }),
            })
        });
        content.as_ref().map_err(Error::clone)
    }

    /// The disc that this asset is the image or the root of.
    pub(super) fn disc(&self) -> Result<Option<Arc<Disc>>> {
        let open = || match &self.0.entry.storage {
            Storage::HostFile(path) => Ok(disc::open(path, &mut |read| self.note_read(read))?.map(Arc::new)),
            Storage::DiscFolder(disc, _) if self.0.parent.is_none() => Ok(Some(disc.clone())),
            _ => Ok(None),
        };
        self.0.disc.get_or_init(open).clone()
    }

    pub(super) fn listing(&self) -> Result<&Listing> {
        let listing = self.0.listing.get_or_init(|| {
            self.attribute(|_| limits::NESTING.check(self.0.depth, 0))?;
            let entries = match (&self.0.entry.storage, self.disc()?) {
                (_, Some(disc)) => self.attribute(|oddities| disc.list(disc.root, oddities))?,
                (Storage::HostFolder(path), _) => host::list(path).map_err(|error| self.error(error))?,
                (Storage::DiscFolder(disc, extent), _) if self.is_inside_itself(extent.sector, disc) => {
                    return Err(self.error("the folder contains itself"));
                }
                (Storage::DiscFolder(disc, extent), _) => self.attribute(|oddities| disc.list(*extent, oddities))?,
                _ => members::list(self)?,
            };
            self.attribute(|_| limits::MEMBERS.check(entries.len(), 0))?;
            Ok(Listing::new(entries))
        });
        listing.as_ref().map_err(Error::clone)
    }

    fn is_inside_itself(&self, sector: u32, disc: &Disc) -> bool {
        let mut ancestors = std::iter::successors(self.0.parent.as_ref(), |asset| asset.0.parent.as_ref());
        sector == disc.root.sector
            || ancestors.any(|asset| matches!(asset.0.entry.storage, Storage::DiscFolder(_, at) if at.sector == sector))
    }

    /// What is directly inside it; nothing if it is not a container.
    pub fn members(&self) -> Result<Vec<Self>> {
        Ok(self.listing()?.entries.iter().map(|entry| self.child(entry.clone())).collect())
    }

    /// The asset at a path below this one, without regard to case.
    pub fn member(&self, path: &str) -> Result<Self> {
        let names: Vec<&str> = path.split(['/', '\\']).filter(|name| !name.is_empty() && *name != ".").collect();
        let (mut asset, mut rest) = (self.clone(), &names[..]);
        while let Some(&name) = rest.first() {
            // The names in an LGP archive may hold slashes.
            let listing = asset.listing()?;
            let listed = (1..=rest.len()).find_map(|used| Some((listing.find(&rest[..used].join("/"))?.clone(), used)));
            let found = listed
                .map(|(entry, used)| (asset.child(entry), used))
                .or_else(|| Some((asset.playlist_disc(name)?, 1)));
            let (member, used) = found.ok_or_else(|| asset.lacks(name, rest))?;
            (asset, rest) = (member, &rest[used..]);
        }
        Ok(asset)
    }

    fn lacks(&self, name: &str, rest: &[&str]) -> Error {
        match self.0.entry.storage {
            Storage::HostFolder(_) => {
                let missing = self.child(Entry { name: rest.join("/"), ..self.0.entry.clone() });
                missing.error("no such file or folder")
            }
            _ => self.error(format!("it has no member `{name}`")).with_advice("`psxscope ls` lists what is there"),
        }
    }

    /// The discs of a playlist, as `DISC1`, `DISC2` and so on. The playlist's own members are those of its first disc.
    pub fn playlist(&self) -> Vec<Self> {
        let paths = self.disc().ok().flatten().map(|disc| disc.playlist.clone()).unwrap_or_default();
        let entry = |(path, n): (PathBuf, usize)| Entry {
            label: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            kind: Some(Kind::Disc),
            ..Entry::new(format!("DISC{n}"), 0, Storage::HostFile(path))
        };
        paths.into_iter().zip(1..).map(|disc| self.child(entry(disc))).collect()
    }

    fn playlist_disc(&self, name: &str) -> Option<Self> {
        self.playlist().into_iter().find(|disc| disc.name().eq_ignore_ascii_case(name))
    }

    /// Takes the warnings that reading this asset, or any reached from the same [`Asset::open`], has left.
    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut *self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner))
            .into_iter()
            .collect()
    }

    /// The files of this machine that have been read for it and its companions so far.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub(crate) fn has_read(&self, canonical: &Path) -> bool {
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).contains(canonical)
    }

    fn note_read(&self, path: &Path) {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).insert(canonical);
    }

    pub(crate) fn warn(&self, warning: Error) {
        let mut warnings = self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if warnings.len() < MOST_WARNINGS {
            warnings.insert(warning);
        }
    }

    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self.path(), cause)
    }

    /// The same as [`Asset::kind`], except that a file of no known kind is an error that says so.
    pub fn known_kind(&self) -> Result<Kind> {
        match self.kind()? {
            Kind::Data if self.is_file() => Err(self.unsuitable(Kind::Data, "")),
            kind => Ok(kind),
        }
    }

    /// The error for asking of an asset what its kind cannot give. `lack` finishes "this is a TIM picture, which ...".
    pub(crate) fn unsuitable(&self, kind: Kind, lack: &str) -> Error {
        match kind {
            Kind::Data => self
                .error("unknown format: not a disc, TIM, field, world file, bank, song, dump or trace")
                .with_advice("A raw VRAM dump must be exactly 1,048,576 bytes; docs/formats.md lists all that opens"),
            _ if self.members().is_ok_and(|members| !members.is_empty()) => self
                .error(format!("this is {}, which {lack}", kind.description()))
                .with_advice("Name one of its members, which `psxscope ls` lists"),
            _ => self
                .error(format!("this is {}, which {lack}", kind.description()))
                .with_advice("`psxscope info` describes it"),
        }
    }

    /// Runs a parser on its content, and puts this asset's name to the fault and the oddities.
    pub(crate) fn parse<'a, T>(&'a self, parser: impl FnOnce(&'a [u8], &mut Oddities) -> Parsed<T>) -> Result<T> {
        let bytes = self.bytes()?;
        self.attribute(|oddities| parser(bytes, oddities))
    }

    pub(crate) fn attribute<T>(&self, work: impl FnOnce(&mut Oddities) -> Parsed<T>) -> Result<T> {
        let mut oddities = Vec::new();
        let result = work(&mut oddities);
        oddities.into_iter().for_each(|oddity| self.warn(oddity.in_asset(self.path())));
        result.map_err(|fault| fault.in_asset(self.path()))
    }
}

fn unpack_member(
    container: &Bytes,
    range: &std::ops::Range<usize>,
    packing: Packing,
    oddities: &mut Oddities,
) -> Parsed<Bytes> {
    let reader = Reader::within(container, range.clone());
    Ok(match packing {
        Packing::Gzip => Codec::Gzip.unpack(reader, limits::MEMBER_SIZE)?.into(),
        Packing::MapBlock => world::map::unpack_block(reader, oddities)?.into(),
        Packing::Headless(lost) => {
            oddities.push(Fault::new(0, format!("the song has lost its first {lost} bytes, so the game ignores it")));
            [&akao::MAGIC[..lost], reader.rest()].concat().into()
        }
        Packing::None | Packing::AsFile => {
            reader.clone().take(range.len(), "member")?;
            container.slice(range.clone())
        }
    })
}

impl fmt::Debug for Asset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Asset").field(&self.path()).finish()
    }
}
