//! A file or folder that is on this machine or in an archive, and looking for others from there.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, fs};

use super::archive::{Archive, NodeId};
use super::names::{NameIndex, escaped};
use super::{blob::Blob, host};
use crate::{Error, Result, limits};

#[derive(Clone)]
pub(super) enum Place {
    Host(PathBuf),
    Archived(Arc<Archive>, NodeId),
}

impl Place {
    pub fn name(&self) -> String {
        match self {
            Self::Host(path) => escaped(path.file_name().unwrap_or_default()),
            Self::Archived(archive, node) => archive.name_of(*node).into(),
        }
    }

    pub fn has_extension(&self, known: &[&str]) -> bool {
        self.name().rsplit_once('.').is_some_and(|(_, own)| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
    }

    /// The same however it was reached, and no other's.
    pub fn identity(&self) -> PathBuf {
        match self {
            Self::Host(path) => path.canonicalize().unwrap_or_else(|_| path.clone()),
            Self::Archived(archive, node) => archive.identity_of(*node),
        }
    }

    pub fn is_file(&self) -> bool {
        match self {
            Self::Host(path) => path.is_file(),
            Self::Archived(archive, node) => archive.is_file(*node),
        }
    }

    /// The folder that it is in. Nothing in an archive leads out of it.
    pub fn parent(&self) -> Option<Self> {
        match self {
            Self::Host(path) => host::parent(path).map(Self::Host),
            Self::Archived(archive, node) => Some(Self::Archived(archive.clone(), archive.parent_of(*node)?)),
        }
    }

    pub fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self, cause)
    }

    /// Lets `look` read from its start, and unpacks no more than that takes.
    pub fn peek<T>(&self, look: impl Fn(&mut dyn Read) -> io::Result<T>) -> Result<T> {
        match self {
            Self::Host(_) => look(&mut self.open()?).map_err(|error| self.error(error)),
            Self::Archived(archive, node) => archive.peek(*node, look).map_err(|it| it.in_asset(&self.to_string())),
        }
    }

    /// All of it, to read anywhere.
    pub fn open(&self) -> Result<Blob> {
        match self {
            Self::Host(path) => Blob::open(path).map_err(|error| self.error(error)),
            Self::Archived(archive, node) => archive.unpack(*node).map_err(|fault| fault.in_asset(&self.to_string())),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Host(path) => f.write_str(&escaped(path.as_os_str())),
            Self::Archived(archive, node) => f.write_str(&archive.path_of(*node)),
        }
    }
}

/// Finds files by name, and remembers which of this machine's are inputs.
#[derive(Default)]
pub(super) struct Finder {
    /// Each folder is listed once, however many sheets are in it.
    folders: Mutex<HashMap<PathBuf, Arc<NameIndex<OsString>>>>,
    inputs: Mutex<BTreeSet<PathBuf>>,
}

impl Finder {
    /// The member of `folder` with this name, in any case, Unicode form or code page.
    pub fn member(&self, folder: &Place, name: &str) -> Option<Place> {
        match folder {
            _ if name == ".." => folder.parent(),
            Place::Archived(archive, node) => Some(Place::Archived(archive.clone(), archive.member(*node, name)?)),
            Place::Host(path) => {
                let exact = Some(path.join(name)).filter(|path| path.exists());
                exact.or_else(|| Some(path.join(self.index(path).find(name)?))).map(Place::Host)
            }
        }
    }

    fn index(&self, folder: &Path) -> Arc<NameIndex<OsString>> {
        let list = || {
            let items = fs::read_dir(folder).into_iter().flatten().flatten().take(limits::MEMBERS.max);
            let mut names: Vec<OsString> = items.map(|item| item.file_name()).collect();
            names.sort();
            Arc::new(NameIndex::new(names.iter().map(|name| (escaped(name), name.as_encoded_bytes(), name.clone()))))
        };
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        folders.entry(folder.into()).or_insert_with(list).clone()
    }

    /// Keeps outputs off it. An archive is noted when it is opened, which covers its members.
    pub fn note_input(&self, place: &Place) {
        if let Place::Host(_) = place {
            let real_path = place.identity();
            self.inputs().insert(real_path);
        }
    }

    /// By their real paths.
    pub fn inputs(&self) -> MutexGuard<'_, BTreeSet<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
