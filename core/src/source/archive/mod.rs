//! Zip, 7z and a compressed image, as a tree of files. A member that has to be read at random is unpacked into a
//! temporary file, since a disc is too large for memory.

mod progress;
mod seven_zip;
mod spool;
mod stream;
mod tree;
mod zip;

use std::io::{self, Read};
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::time::SystemTime;

pub use self::progress::{UnpackingWatcher, watch_unpacking};
use self::spool::Spool;
pub(super) use self::stream::Compressor;
pub(super) use self::tree::NodeId;
use self::tree::Tree;
use super::disc::{Contents, fault_at};
use super::{blob::Blob, guard::catching_panics, names::escaped};
use crate::error::{Fault, Parsed};
use crate::{Error, Result, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Zip,
    SevenZip,
    Compressed(Compressor),
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Zip => "zip",
            Self::SevenZip => "7z",
            Self::Compressed(compressor) => compressor.name(),
        }
    }

    fn damaged(self, offset: u64, cause: impl std::fmt::Display) -> Fault {
        fault_at(offset, format!("truncated or damaged {}: {cause}", self.name()))
    }

    fn unsupported(self, offset: u64, what: impl std::fmt::Display) -> Fault {
        fault_at(offset, format!("this {} {what}, so unpack it with another program first", self.name()))
    }
}

/// A member as its archive lists it.
struct Listed {
    path: String,
    /// The path's bytes, whose code page is a guess.
    stored_path: Vec<u8>,
    is_folder: bool,
    /// None if only unpacking tells.
    size: Option<u64>,
    /// Where its packed bytes are in the archive.
    offset: u64,
}

/// Is given each member's number and bytes in turn, and says whether to go on.
type Sink<'a> = &'a mut dyn FnMut(usize, &mut dyn Read) -> io::Result<bool>;

trait Unpacker: Send + Sync + RefUnwindSafe {
    /// The members that are packed as one stream with this one.
    fn block(&self, member: usize) -> Range<usize> {
        member..member + 1
    }

    /// Unpacks that block. `offset` is for faults.
    fn unpack(&self, member: usize, offset: u64, sink: Sink<'_>) -> Parsed<()>;
}

/// What reading an archive's index gives.
struct Index {
    unpacker: Box<dyn Unpacker>,
    members: Vec<Listed>,
}

pub(super) struct Archive {
    pub format: Format,
    /// Whether some name has lost a `..` or a first slash.
    pub had_outward_names: bool,
    pub contents: OnceLock<Contents>,
    path: String,
    version: Version,
    unpacker: Box<dyn Unpacker>,
    members: Vec<Listed>,
    tree: Tree,
    spool: Mutex<Spool>,
}

/// A file's real path, size and time of writing.
#[derive(PartialEq)]
struct Version(PathBuf, u64, Option<SystemTime>);

/// The archives that some asset still holds. A second path into one finds it already unpacked.
static IN_USE: Mutex<Vec<Weak<Archive>>> = Mutex::new(Vec::new());

impl Archive {
    pub fn open(file: &Path, format: Format) -> Result<Arc<Self>> {
        let path = escaped(file.as_os_str());
        let failed = |error| Error::new(&path, error);
        let blob = Blob::open(file).map_err(failed)?;
        let written = file.metadata().and_then(|metadata| metadata.modified()).ok();
        let version = Version(file.canonicalize().map_err(failed)?, blob.size(), written);
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|archive| archive.strong_count() > 0);
        if let Some(archive) = in_use.iter().filter_map(Weak::upgrade).find(|archive| archive.version == version) {
            return Ok(archive);
        }
        let (Index { unpacker, members }, tree) =
            Self::list(blob, file, format).map_err(|fault| fault.in_asset(&path))?;
        let had_outward_names = members.iter().any(|member| tree::leads_outside(&member.path));
        let (contents, spool) = Default::default();
        let archive =
            Arc::new(Self { format, had_outward_names, contents, path, version, unpacker, members, tree, spool });
        in_use.push(Arc::downgrade(&archive));
        Ok(archive)
    }

    fn list(blob: Blob, file: &Path, format: Format) -> Parsed<(Index, Tree)> {
        let read = || match format {
            Format::Zip => zip::index(blob),
            Format::SevenZip => seven_zip::index(blob),
            Format::Compressed(compressor) => Ok(stream::index(blob, compressor, file)),
        };
        let index = catching_panics(read).map_err(|cause| format.damaged(0, cause))??;
        let size = index.members.iter().filter_map(|member| member.size).fold(0, u64::saturating_add);
        limits::ARCHIVE_SIZE.check(size.try_into().unwrap_or(usize::MAX), 0)?;
        Tree::new(&index.members).map(|tree| (index, tree))
    }

    /// Lets `look` read a file from its start.
    pub fn peek<T>(&self, node: NodeId, look: impl Fn(&mut dyn Read) -> io::Result<T>) -> Parsed<T> {
        let member = self.member_at(node)?;
        let offset = self.members[member].offset;
        // Going through a solid block again for each member would take time with the square of their number.
        if self.unpacker.block(member).len() > 1 {
            return look(&mut self.unpack(node)?).map_err(|error| fault_at(offset, error));
        }
        let mut seen = None;
        self.unpack_block(member, &mut |_, bytes| look(bytes).map(|found| seen = Some(found)).map(|()| false))?;
        seen.ok_or_else(|| self.format.damaged(offset, "the member has no data"))
    }

    /// A whole file, in memory.
    pub fn read(&self, node: NodeId) -> Parsed<Vec<u8>> {
        let member = self.member_at(node)?;
        let size = limits::FILE_SIZE.check(self.size_of(node).try_into().unwrap_or(usize::MAX), 0)?;
        self.peek(node, |reader| {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(size + 1)?;
            // Only reading past the end makes a decoder compare its checksum.
            reader.take(size as u64 + 1).read_to_end(&mut bytes)?;
            self.members[member].check_size(bytes.len() as u64).map(|()| bytes)
        })
    }

    fn unpack_block(&self, member: usize, sink: Sink<'_>) -> Parsed<()> {
        let offset = self.members[member].offset;
        let unpacked = catching_panics(|| self.unpacker.unpack(member, offset, sink));
        let unpacked = unpacked.unwrap_or_else(|cause| Err(self.format.damaged(offset, cause)));
        unpacked.map_err(|fault| fault.prefixed("in its archive"))
    }

    fn member_at(&self, node: NodeId) -> Parsed<usize> {
        self.tree.member(node).ok_or_else(|| Fault::new(0, "this is a folder, not a file"))
    }
}

impl Listed {
    fn check_size(&self, unpacked: u64) -> io::Result<()> {
        match self.size.filter(|&size| size != unpacked) {
            Some(size) => Err(io::Error::other(format!("the member does not unpack to its {size} bytes"))),
            None => Ok(()),
        }
    }
}
