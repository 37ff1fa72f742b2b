//! Reading an asset: its bytes, unpacked, and what they are.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use super::Asset;
use crate::error::{Fault, Parsed, Warnings};
use crate::formats::packed::Codec;
use crate::formats::reader::Reader;
use crate::formats::{akao, world};
use crate::source::disc::{self, Disc};
use crate::source::entry::{Packing, Storage};
use crate::source::recognise::{self, Content};
use crate::source::{Bytes, Kind, host};
use crate::{Error, Result, limits};

impl Asset {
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
        self.note_as_input();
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
        match &self.0.entry.storage {
            Storage::HostFolder(_) | Storage::DiscFolder(..) => Err(self.error("this is a folder, not a file")),
            Storage::HostFile(path) => {
                self.note_as_input();
                host::read(path, self.path()).map(Bytes::from)
            }
            Storage::DiscFile(disc, extent) => self.attribute(|_| disc.read_file(*extent)).map(Bytes::from),
            Storage::Within(container, range, packing) => {
                let in_container =
                    |fault: Fault| Fault::new(fault.offset, format!("in its container: {}", fault.cause));
                self.attribute(|warnings| {
                    self.unpack_member(container, range, *packing, warnings).map_err(in_container)
                })
            }
        }
    }

    fn content(&self) -> Result<&Content> {
        let entry = &self.0.entry;
        let content = self.0.content.get_or_init(|| {
            let stored = self.stored()?;
            self.attribute(|warnings| match (entry.is_file(), entry.kind) {
                (true, guess) => recognise::file(stored, &entry.name, guess, self.host_path().is_some(), warnings),
                (false, Some(kind)) => Ok(Content { kind, bytes: stored, packing: Vec::new() }),
                (false, None) => Ok(Content { kind: recognise::part(&stored), bytes: stored, packing: Vec::new() }),
            })
        });
        content.as_ref().map_err(Error::clone)
    }

    /// The disc that this asset is the image or the root of.
    pub(in crate::source) fn disc(&self) -> Result<Option<Arc<Disc>>> {
        let open = || match &self.0.entry.storage {
            Storage::HostFile(path) => Ok(disc::open(path, &mut |read| self.note_read(read))?.map(Arc::new)),
            Storage::DiscFolder(disc, _) if self.0.parent.is_none() => Ok(Some(disc.clone())),
            _ => Ok(None),
        };
        self.0.disc.get_or_init(open).clone()
    }

    fn unpack_member(
        &self,
        container: &Bytes,
        range: &Range<usize>,
        packing: Packing,
        warnings: &mut Warnings,
    ) -> Parsed<Bytes> {
        let reader = Reader::within(container, range.clone());
        Ok(match packing {
            Packing::Gzip => Codec::Gzip.unpack(reader, limits::MEMBER_SIZE.at_most(self.0.unpacking_share))?.into(),
            Packing::MapBlock => world::map::unpack_block(reader, warnings)?.into(),
            Packing::Headless(lost) => {
                warnings
                    .push(Fault::new(0, format!("the song has lost its first {lost} bytes, so the game ignores it")));
                [&akao::MAGIC[..lost], reader.rest()].concat().into()
            }
            Packing::None | Packing::AsFile => {
                reader.clone().take(range.len(), "member")?;
                container.slice(range.clone())
            }
        })
    }
}
