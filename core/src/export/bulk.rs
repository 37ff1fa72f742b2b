//! Converting everything on a disc.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::output::{make_folder, path_inside};
use super::{ExportOptions, export};
use crate::sound::Sequence;
use crate::source::each_in_parallel;
use crate::{Asset, Error, Kind, Result};

/// How writing many files went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The files written.
    pub written: Vec<PathBuf>,
    /// What was damaged or could not be written. The rest went on.
    pub errors: Vec<Error>,
    /// Songs that were left out because the same one had been written from another file.
    pub repeated_songs: usize,
}

impl Summary {
    pub(super) fn of(results: impl IntoIterator<Item = Result<PathBuf>>, errors: Vec<Error>) -> Self {
        let mut summary = Self { errors, ..Self::default() };
        for result in results {
            match result {
                Ok(path) => summary.written.push(path),
                Err(error) => summary.errors.push(error),
            }
        }
        summary.errors.sort();
        summary.errors.dedup();
        summary
    }
}

/// A song, by the hash of its bytes and its path below the root. It is opened again later, so that the file it was in
/// need not stay in memory.
type FoundSong = (u64, String);

/// Writes every picture and sound below `root` into `folder`, in parallel, each under its own path with an extension
/// added. A song that many files repeat is written once. `progress` hears how many jobs of how many are done.
pub fn export_all(
    root: &Asset,
    folder: &Path,
    options: &ExportOptions,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Summary> {
    root.members()?;
    make_folder(folder)?;
    let audio = if options.prefer_flac { "flac" } else { "wav" };
    let write = |asset: &Asset, extension: &str| {
        let name = if asset.path() == root.path() { asset.name() } else { asset.path_from(root) };
        let path = path_inside(folder, &format!("{name}.{extension}"));
        export(asset, &path, options).map(|_| path)
    };

    let (mut files, errors) = root.files();
    let real_folder = folder.canonicalize().unwrap_or_default();
    files.retain(|file| file.path() == root.path() || !is_earlier_output(file, &real_folder));
    let file_count = files.len();
    let (results, songs): (Vec<_>, Vec<_>) = each_in_parallel(files, &progress, |file| {
        let (mut results, mut songs) = (Vec::new(), Vec::<FoundSong>::new());
        for asset in file.with_members() {
            match asset.and_then(|asset| Ok((asset.kind()?, asset))) {
                Err(error) => results.push(Err(error)),
                Ok((Kind::Song, song)) => songs.push((song_hash(&song), song.path_from(root).to_owned())),
                Ok((kind, asset)) if has_picture(&asset, kind) => results.push(write(&asset, "png")),
                Ok((Kind::Xa, streams)) if streams.members().is_ok_and(|channels| !channels.is_empty()) => {}
                Ok((kind, asset)) if kind.is_playable() => results.push(write(&asset, audio)),
                Ok(_) => {}
            }
        }
        (results, songs)
    })
    .into_iter()
    .unzip();

    let (mut distinct, mut repeated_songs) = (BTreeMap::new(), 0);
    for (hash, path) in songs.into_iter().flatten() {
        match distinct.entry(hash) {
            Entry::Vacant(vacant) => _ = vacant.insert(path),
            Entry::Occupied(_) => repeated_songs += 1,
        }
    }
    let song_progress = |done: usize, total: usize| progress(file_count + done, file_count + total);
    let song_results = each_in_parallel(distinct.into_values().collect(), song_progress, |path: String| {
        write(&if path == root.path() { root.clone() } else { root.member(&path)? }, audio)
    });
    Ok(Summary { repeated_songs, ..Summary::of(results.into_iter().flatten().chain(song_results), errors) })
}

/// The output folder may lie inside the input. What an earlier run left there is to be replaced, not read.
fn is_earlier_output(file: &Asset, real_folder: &Path) -> bool {
    file.host_path().is_some_and(|path| {
        matches!(path.extension().and_then(OsStr::to_str), Some("png" | "wav" | "flac"))
            && path.canonicalize().is_ok_and(|real| real.starts_with(real_folder))
    })
}

/// Without the padding that a container leaves after it.
fn song_hash(song: &Asset) -> u64 {
    let mut hasher = DefaultHasher::new();
    Sequence::open(song).map_or_else(|_| song.path().into(), |sequence| sequence.code.to_vec()).hash(&mut hasher);
    hasher.finish()
}

fn has_picture(asset: &Asset, kind: Kind) -> bool {
    match kind {
        // An untextured model's TIM has no pixels, which is no damage.
        Kind::Tim => !asset.tim().is_ok_and(|tim| tim.size().0 * tim.size().1 == 0),
        Kind::Field => !asset.companion("MIM").is_ok_and(|mim| mim.kind() == Ok(Kind::Placeholder)),
        // A MIM is in its field's picture, if it has a field.
        Kind::Mim => !asset.companion("DAT").is_ok_and(|dat| dat.kind() == Ok(Kind::Field)),
        _ => matches!(kind, Kind::Tex | Kind::PcField | Kind::WorldMap | Kind::Txz | Kind::Pre | Kind::Bsz),
    }
}
