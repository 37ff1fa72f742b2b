//! Copying members out as they are.

use std::path::Path;

use super::output::{make_folder, path_inside};
use super::{Destination, Summary};
use crate::source::each_in_parallel;
use crate::{Asset, Kind, Result};

/// Writes a disc's file as stored, or a container's member unpacked, to `path`. A folder, a disc or an LGP archive goes
/// into the folder `path`, as do any container's members if `path` is a folder already. With `unpack`, files lose their
/// LZS or gzip packing too.
pub fn extract(asset: &Asset, path: &Path, unpack: bool, progress: impl Fn(usize, usize) + Sync) -> Result<Summary> {
    let write = |file: &Asset, to: &Path| {
        let bytes = if unpack { file.shared_bytes() } else { file.extracted() }?;
        Destination::new(to, [file]).write_bytes(&bytes).map(|()| to.to_owned())
    };
    // A file that is too damaged to have a kind can still be copied.
    let kind = if asset.is_file() && asset.host_path().is_none() { asset.kind().ok() } else { Some(asset.kind()?) };
    let (files, errors) = match kind {
        Some(kind) if kind.is_folder() || (kind == Kind::Lgp && path.extension().is_none()) => {
            asset.members()?;
            asset.files()
        }
        Some(kind) if path.is_dir() && kind.is_container() && asset.host_path().is_some() => {
            (asset.members()?, Vec::new())
        }
        _ => {
            let to = if path.is_dir() { path_inside(path, asset.name()) } else { path.into() };
            return Ok(Summary { written: vec![write(asset, &to)?], ..Summary::default() });
        }
    };
    make_folder(path)?;
    // One that has not been read yet is an input too.
    files.iter().for_each(Asset::note_as_input);
    let results = each_in_parallel(files, progress, |file| write(&file, &path_inside(path, file.path_from(asset))));
    Ok(Summary::of(results, errors))
}
