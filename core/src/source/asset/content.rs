//! Reading an asset: its bytes, unpacked, and what they are.

use std::fs::File;
use std::io::{Read, Seek};
use std::sync::Arc;

use super::Asset;
use crate::error::Parsed;
use crate::formats::member::{Packing, Stored};
use crate::formats::recognise::{self, Content};
use crate::formats::{Bytes, Input, spec::Spec};
use crate::source::{disc, entry::Storage, host};
use crate::{Error, Kind, Result, limits};

impl Asset {
    /// What it is, by its content. This reads it.
    pub fn kind(&self) -> Result<Kind> {
        match &self.0.entry.storage {
            Storage::DiscFolder(..) if self.0.parent.is_none() => Ok(Kind::Disc),
            _ if self.is_plain_folder() => Ok(Kind::Folder),
            // Its disc is not unpacked until it is read.
            _ if let Some(archive) = self.archive()? => {
                Ok(if disc::contents(archive).only_disc.is_some() { Kind::Disc } else { Kind::Folder })
            }
            _ if self.disc()?.is_some() => Ok(Kind::Disc),
            _ => Ok(self.content()?.kind),
        }
    }

    pub(crate) fn spec(&self) -> Result<&'static Spec> {
        self.kind().map(Kind::spec)
    }

    /// It as its format sees it.
    pub(crate) fn input(&self) -> Result<Input> {
        let Content { kind, bytes, .. } = self.content()?;
        Ok(Input { kind: *kind, bytes: bytes.clone(), file: Arc::new(self.clone()) })
    }

    /// Calls one of its format's functions.
    pub(crate) fn read<T>(&self, work: impl FnOnce(&Input) -> Parsed<T>) -> Result<T> {
        self.input()?.read(work)
    }

    /// What a listing can say without reading any file: a file's kind is guessed from its name. A part of a file that
    /// cannot be read leaves a warning.
    pub fn listed_kind(&self) -> Kind {
        if self.is_file() { self.0.entry.kind } else { self.kind().map_err(|error| self.warn(error)).ok() }
            .unwrap_or(Kind::Data)
    }

    /// A file's size as stored; a container's member's size unpacked.
    pub fn size(&self) -> u64 {
        match &self.0.entry.storage {
            Storage::Within(Stored { packing: Packing::Packed(_), .. }) => self.bytes().map_or(0, <[u8]>::len) as u64,
            _ => self.0.entry.size,
        }
    }

    /// Its content, with any LZS, gzip, Zstandard or xz packing taken off.
    pub fn bytes(&self) -> Result<&[u8]> {
        Ok(&self.content()?.bytes)
    }

    /// The file, if it is one of this machine's that starts with `signature`.
    pub(crate) fn open_if_signed(&self, signature: &[u8]) -> Option<File> {
        limits::FILE_SIZE.check(self.0.entry.size.try_into().ok()?, 0).ok()?;
        self.note_as_input();
        let (mut file, mut start) = (File::open(self.host_path()?).ok()?, vec![0; signature.len()]);
        (file.read_exact(&mut start).is_ok() && start == signature && file.rewind().is_ok()).then_some(file)
    }

    /// How it was packed, outermost first.
    pub(crate) fn packing(&self) -> Result<&[&'static str]> {
        Ok(&self.content()?.packing)
    }

    /// What extracting it gives: a container's member unpacked, and a file as stored unless that is to be `unpacked`.
    pub(crate) fn extracted(&self, unpacked: bool) -> Result<Bytes> {
        let is_member = matches!(self.0.entry.storage, Storage::Within(..));
        if unpacked || is_member { Ok(self.input()?.bytes) } else { self.stored() }
    }

    /// A large file of an archive, which may be a disc and is best copied without being held in memory.
    pub(crate) fn open_if_large(&self) -> Option<Result<impl Read>> {
        let Storage::ArchiveFile(archive, node) = &self.0.entry.storage else { return None };
        (self.0.entry.size > limits::MEMBER_SIZE.max as u64).then(|| self.named(archive.unpack(*node)))
    }

    fn stored(&self) -> Result<Bytes> {
        match &self.0.entry.storage {
            Storage::HostFolder(_) | Storage::DiscFolder(..) | Storage::ArchiveFolder(..) | Storage::PbpDisc(..) => {
                Err(self.error("this is a folder, not a file"))
            }
            Storage::Missing(error) => Err(error.clone()),
            Storage::ArchiveFile(archive, node) => self.named(archive.read(*node)).map(Bytes::from),
            Storage::HostFile(path) => {
                self.note_as_input();
                host::read(path, self.path()).map(Bytes::from)
            }
            Storage::DiscFile(disc, extent) => self.named(disc.read_file(*extent)).map(Bytes::from),
            Storage::Within(stored) => {
                let read = stored.read(limits::MEMBER_SIZE.at_most(self.0.unpacking_share), self);
                self.named(read.map_err(|fault| fault.prefixed("in its container")))
            }
        }
    }

    fn content(&self) -> Result<&Content> {
        let entry = &self.0.entry;
        let content = self.0.content.get_or_init(|| {
            let bytes = self.stored()?;
            if entry.is_file() {
                return self.named(recognise::file(bytes, &entry.name, entry.kind, self.is_loose(), self));
            }
            Ok(Content { kind: entry.kind.unwrap_or_else(|| Kind::of_part(&bytes)), bytes, packing: Vec::new() })
        });
        content.as_ref().map_err(Error::clone)
    }
}
