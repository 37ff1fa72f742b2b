//! Converting everything on a disc.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::output::{Destination, make_folder};
use super::{ExportOptions, Picture, export};
use crate::formats::spec::{Picture as Source, Sound};
use crate::{Asset, Error, Result};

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

/// Writes every picture and sound below `root` into `folder`, in parallel, each under its own path with an extension
/// added: every disc of a playlist, and every image in a folder. An option applies where it can. A song that many files repeat is written once. `progress` hears how many jobs of how many are done.
pub fn export_all(
    root: &Asset,
    folder: &Path,
    options: &ExportOptions,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Summary> {
    root.members()?;
    make_folder(folder)?;
    let real_folder = folder.canonicalize().unwrap_or_default();
    let write = |asset: &Asset| write(asset, &folder.join(asset.output_path(root)), options);
    let survey = root.survey(&progress, |file| !is_earlier_output(file, &real_folder), write);
    Ok(Summary { written: survey.results.concat(), errors: survey.errors, repeated_songs: survey.repeated_songs })
}

fn write(asset: &Asset, stem: &Path, options: &ExportOptions) -> Result<Vec<PathBuf>> {
    let (kind, spec) = (asset.kind()?, asset.spec()?);
    if spec.backdrop.is_some() || matches!(spec.picture, Some(Source::Image(_) | Source::Vram)) {
        if (spec.is_blank)(&asset.input()?) {
            return Ok(Vec::new());
        }
        let path = stem.with_added_extension("png");
        let to = Destination::new(&path, [asset].into_iter().chain(&options.scene.textures));
        return Picture::of_any_palette(asset, &options.scene, options.palette)?.0.save(&to).map(|()| vec![path]);
    }
    // The members of a stream are its channels.
    if !kind.is_playable() || !asset.members()?.is_empty() {
        return Ok(Vec::new());
    }
    let mut options = options.clone();
    options.stems &= kind.options().contains(&"stems");
    options.play.effect.take_if(|_| !kind.options().contains(&"effect"));
    options.play.key.take_if(|_| !matches!(spec.sound, Some(Sound::Wave(_))));
    export(asset, &stem.with_added_extension(if options.prefer_flac { "flac" } else { "wav" }), &options)
}

/// The output folder may lie inside the input. What an earlier run left there is to be replaced, not read.
fn is_earlier_output(file: &Asset, real_folder: &Path) -> bool {
    let is_output = |path: &&Path| matches!(path.extension().and_then(OsStr::to_str), Some("png" | "wav" | "flac"));
    file.host_path()
        .filter(is_output)
        .is_some_and(|path| path.canonicalize().is_ok_and(|it| it.starts_with(real_folder)))
}
