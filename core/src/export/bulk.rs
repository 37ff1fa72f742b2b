//! Converting everything on a disc.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use psxscope_vram::Gpu;

use super::output::{Destination, make_folder};
use super::{ExportOptions, Picture, export};
use crate::formats::spec::{Picture as Source, Sound};
use crate::inspect::FormatMap;
use crate::scene::{Format, Role, Scene};
use crate::sound::{Frames, Track};
use crate::{Asset, Error, Kind, Result};

/// Some effects go on for many minutes.
const LONGEST_EFFECT: Frames = Frames(30 * 44_100);
const EFFECT_FADE: Frames = Frames(44_100);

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
    /// Effects that went on for more than 30 seconds, and were stopped there since no length was given.
    pub stopped_effects: usize,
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
    let is_wanted = |kind: &Kind| options.kinds.is_empty() || options.kinds.contains(kind);
    let stopped = AtomicUsize::new(0);
    let write = |asset: &Asset| {
        let (stem, mut options) = (folder.join(asset.output_path(root)), options.clone());
        match asset.kind()? {
            kind if !is_wanted(&kind) => return Ok(Vec::new()),
            kind if !kind.is_playable() => return write_picture(asset, &stem, &options),
            _ => _ = stopped.fetch_add(stop_a_long_effect(asset, &mut options)?.into(), Ordering::Relaxed),
        }
        write_sound(asset, &stem, options)
    };
    let survey = root.survey(&progress, |file| !is_earlier_output(file, &real_folder), write);
    let has_songs =
        Kind::ALL.iter().filter(|kind| is_wanted(kind)).any(|kind| matches!(kind.spec().sound, Some(Sound::Song(_))));
    let (repeated_songs, stopped_effects) = (if has_songs { survey.repeated_songs } else { 0 }, stopped.into_inner());
    Ok(Summary { written: survey.results.concat(), errors: survey.errors, repeated_songs, stopped_effects })
}

fn write_picture(asset: &Asset, stem: &Path, options: &ExportOptions) -> Result<Vec<PathBuf>> {
    let spec = asset.spec()?;
    if !asset.kind()?.has_own_picture() || (spec.is_blank)(&asset.input()?) {
        return Ok(Vec::new());
    }
    let picture = match (spec.picture, true_colors(asset, options)) {
        (Some(Source::Vram), _) => {
            let (scene, gpu) = load_with_palettes(asset, options)?;
            Picture::of_vram(gpu.vram(), &FormatMap::of(&scene), 1)
        }
        (_, Some(picture)) => picture,
        _ => Picture::of_any_palette(asset, &options.scene, options.palette)?.0,
    };
    let path = stem.with_added_extension("png");
    picture
        .opaque_if(options.opaque)
        .save(&Destination::new(&path, [asset].into_iter().chain(&options.scene.textures)))?;
    Ok(vec![path])
}

fn load_with_palettes(asset: &Asset, options: &ExportOptions) -> Result<(Scene, Gpu)> {
    let (mut options, mut gpu) = (options.scene.clone(), Gpu::new());
    options.find_palettes = true;
    let scene = Scene::load(asset, &options)?;
    scene.run(&mut gpu);
    Ok((scene, gpu))
}

/// For the one image of a file whose polygons say which of its palettes goes where, unless a palette is asked for.
fn true_colors(image: &Asset, options: &ExportOptions) -> Option<Picture> {
    let is_model = |file: &Asset| {
        file.spec().is_ok_and(|spec| spec.module.is_some() && matches!(spec.picture, Some(Source::FirstMember)))
    };
    let file = image.parent().filter(|file| !image.is_file() && options.palette == 0 && is_model(file))?;
    let (scene, gpu) =
        load_with_palettes(&file, options).ok().filter(|(scene, _)| scene.readings().nth(1).is_some())?;
    let rect = scene.uploads().into_iter().find(|upload| upload.role == Role::Image)?.rect;
    let Format::Texels(depth, _) = scene.readings().next()?.format else { return None };
    Some(Picture::in_true_color(gpu.vram(), rect, &FormatMap::of(&scene), depth))
}

/// Says whether it had to.
fn stop_a_long_effect(asset: &Asset, options: &mut ExportOptions) -> Result<bool> {
    let play = &mut options.play;
    play.effect.take_if(|_| !asset.kind().is_ok_and(|kind| kind.options().contains(&"effect")));
    let is_open_ended = matches!(asset.spec()?.sound, Some(Sound::Effect(_))) && play.length.is_none();
    let is_long = is_open_ended && Track::open(asset, play)?.length() > LONGEST_EFFECT;
    if is_long {
        (play.length, play.fade) = (Some(LONGEST_EFFECT), play.fade.or(Some(EFFECT_FADE)));
    }
    Ok(is_long)
}

fn write_sound(asset: &Asset, stem: &Path, mut options: ExportOptions) -> Result<Vec<PathBuf>> {
    // The members of a stream are its channels.
    if matches!(asset.spec()?.sound, Some(Sound::Stream(_))) && !asset.members()?.is_empty() {
        return Ok(Vec::new());
    }
    let taken = asset.kind()?.options();
    options.stems &= taken.contains(&"stems");
    options.play.key.take_if(|_| !taken.contains(&"key"));
    export(asset, &stem.with_added_extension(if options.prefer_flac { "flac" } else { "wav" }), &options)
}

impl Kind {
    /// Whether [`export_all`] writes a picture of it.
    pub const fn has_own_picture(self) -> bool {
        self.spec().backdrop.is_some() || matches!(self.spec().picture, Some(Source::Image(_) | Source::Vram))
    }
}

/// The output folder may lie inside the input. What an earlier run left there is to be replaced, not read.
fn is_earlier_output(file: &Asset, real_folder: &Path) -> bool {
    let is_output = |path: &&Path| matches!(path.extension().and_then(OsStr::to_str), Some("png" | "wav" | "flac"));
    file.host_path()
        .filter(is_output)
        .is_some_and(|path| path.canonicalize().is_ok_and(|it| it.starts_with(real_folder)))
}
