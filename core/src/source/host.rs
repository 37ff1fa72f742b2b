//! This machine's own files and folders.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::entry::{Entry, Storage};
use super::names::{escaped, is_macos_clutter};
use crate::{Error, Result, limits};

/// The longest start of `path` that exists, and the rest.
pub(super) fn split(path: &Path) -> (PathBuf, String) {
    let existing = path.ancestors().find(|start| start.exists()).unwrap_or(Path::new(""));
    let rest = escaped(path.strip_prefix(existing).unwrap_or(path).as_os_str());
    (if existing.as_os_str().is_empty() { ".".into() } else { existing.into() }, rest)
}

pub(super) fn parent(path: &Path) -> Option<PathBuf> {
    match (path.components().next_back()?, path.parent()?) {
        (Component::Normal(_), parent) if parent.as_os_str().is_empty() => Some(".".into()),
        (Component::Normal(_), parent) => Some(parent.into()),
        (Component::CurDir, _) => Some("..".into()),
        _ => Some(path.join("..")),
    }
}

pub(super) fn entry(path: &Path) -> io::Result<Entry> {
    let metadata = fs::metadata(path)?;
    let name = escaped(path.file_name().unwrap_or(path.as_os_str()));
    if metadata.is_dir() {
        Ok(Entry::new(name, 0, Storage::HostFolder(path.into())))
    } else if metadata.is_file() {
        Ok(Entry::new(name, metadata.len(), Storage::HostFile(path.into())))
    } else {
        Err(io::Error::other("not a file or folder"))
    }
}

/// In order of name. Pipes, devices, dead links, links back to an enclosing folder and macOS's own files are left out.
pub(super) fn list(folder: &Path) -> io::Result<Vec<Entry>> {
    let real_folder = folder.canonicalize()?;
    let is_above = |link: PathBuf| link.canonicalize().is_ok_and(|target| real_folder.starts_with(target));
    let leads_back = |item: &fs::DirEntry| item.file_type().is_ok_and(|it| it.is_symlink()) && is_above(item.path());
    let items = fs::read_dir(folder)?.flatten().filter(|item| !leads_back(item)).take(limits::MEMBERS.max + 1);
    let mut entries: Vec<Entry> = items.filter_map(|item| entry(&item.path()).ok()).collect();
    entries.retain(|entry| !is_macos_clutter(&entry.name));
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries)
}

/// Errors call it by `name`.
pub(super) fn read(path: &Path, name: &str) -> Result<Vec<u8>> {
    let size = fs::metadata(path).map_err(|error| Error::new(name, error))?.len();
    limits::FILE_SIZE.check(size.try_into().unwrap_or(usize::MAX), 0).map_err(|fault| fault.in_asset(name))?;
    fs::read(path).map_err(|error| Error::new(name, error))
}
