//! Copying members out as they are.

use std::path::Path;

use super::output::make_folder;
use super::{Destination, Summary};
use crate::source::{Found, Progress, in_parallel};
use crate::{Asset, Result};

/// Writes a file as stored, or a container's member unpacked, to `path`, or into it if it is a folder. A folder, a disc,
/// a playlist or an archive goes into the folder `path`. With `unpack`, files lose their LZS or gzip packing too.
pub fn extract(asset: &Asset, path: &Path, unpack: bool, progress: impl Fn(usize, usize) + Sync) -> Result<Summary> {
    // A file that is too damaged to have a kind can still be copied.
    let kind = if asset.is_file() && !asset.is_loose() { asset.kind().ok() } else { Some(asset.kind()?) };
    if !kind.is_some_and(|kind| {
        kind.is_folder() || kind.spec().holds_files && (path.is_dir() || path.extension().is_none())
    }) {
        let to = if path.is_dir() { path.join(asset.output_path(asset)) } else { path.into() };
        return write(asset, &to, unpack).map(|()| Summary { written: vec![to], ..Summary::default() });
    }
    asset.members()?;
    let (mut files, mut errors) = asset.files();
    for disc in asset.playlist().iter().skip(1) {
        let (more, unlisted) = disc.members().map_or_else(|error| (Vec::new(), vec![error]), |_| disc.files());
        files.extend(more);
        errors.extend(unlisted);
    }
    write_all(asset, (files, errors), path, unpack, &progress)
}

/// Writes each of a container's members, unpacked, into `folder`.
pub fn extract_members(asset: &Asset, folder: &Path, progress: impl Fn(usize, usize) + Sync) -> Result<Summary> {
    match asset.known_kind()? {
        kind if kind.spec().holds_files => make_folder(folder).and_then(|()| extract(asset, folder, false, progress)),
        kind if kind.is_container() => write_all(asset, (asset.members()?, Vec::new()), folder, false, &progress),
        kind => Err(asset.unsuitable(kind, "has no members")),
    }
}

fn write(file: &Asset, to: &Path, unpack: bool) -> Result<()> {
    let to = Destination::new(to, [file]);
    match (!unpack).then(|| file.open_if_large()).flatten().transpose()? {
        Some(mut large) => to.write(|out| std::io::copy(&mut large, out).map(drop)),
        None => to.write_bytes(&file.extracted(unpack)?),
    }
}

fn write_all(root: &Asset, found: Found, folder: &Path, unpack: bool, progress: Progress<'_>) -> Result<Summary> {
    let (files, mut errors) = found;
    make_folder(folder)?;
    // One that has not been read yet is an input too.
    files.iter().for_each(Asset::note_as_input);
    let results = in_parallel(files, progress, |file| {
        let to = folder.join(file.output_path(root));
        write(&file, &to, unpack).map(|()| to)
    });
    let written = results.into_iter().filter_map(|result| result.map_err(|error| errors.push(error)).ok()).collect();
    Ok(Summary { written, errors, ..Summary::default() })
}
