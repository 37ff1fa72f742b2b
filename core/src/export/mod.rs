//! Writing files. Each appears whole or not at all, and none replaces an input.

mod asset_picture;
mod bulk;
mod extract;
mod flac;
mod gpu_dump;
mod labels;
mod midi;
mod output;
mod picture;
mod png;
mod render;
mod riff;
mod soundfont;
mod spu_trace;
mod wav;

use std::path::{Path, PathBuf};

pub use bulk::{Summary, export_all};
pub use extract::{extract, extract_members};
pub use output::{Destination, discard_unfinished};
pub use picture::Picture;

use self::render::Audio;
use crate::formats::spec::Sound;
use crate::scene::{Scene, SceneOptions};
use crate::sound::{PlayOptions, Player, Sample, Track};
use crate::source::in_parallel;
use crate::{Asset, Error, Kind, Result, limits};

/// How to convert an asset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// For pictures.
    pub scene: SceneOptions,
    /// For sound.
    pub play: PlayOptions,
    /// Which of a TIM's or TEX's palettes to use.
    pub palette: usize,
    /// Write a song as one file a channel, each named after the output and the channel's number.
    pub stems: bool,
    /// Sound in a whole folder or disc is written as FLAC, not WAV.
    pub prefer_flac: bool,
    /// A GPU dump gets DuckStation's signature, not the standard's.
    pub for_duckstation: bool,
    /// A whole folder or disc gives only assets of these kinds. Empty is all of them.
    pub kinds: Vec<Kind>,
    /// A picture is black where it would be transparent, as on the console.
    pub opaque: bool,
}

/// What [`export`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileType {
    /// A picture.
    Png,
    /// Sound.
    Wav,
    /// Sound, losslessly packed.
    Flac,
    /// A song's notes.
    Midi,
    /// The instruments to play those notes with.
    SoundFont,
    /// The SPU's RAM and register writes.
    SpuTrace,
    /// The GPU's words.
    GpuDump,
}

impl FileType {
    /// The type that a path's extension asks for.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "png" => Self::Png,
            "wav" => Self::Wav,
            "flac" => Self::Flac,
            "mid" | "midi" => Self::Midi,
            "sf2" => Self::SoundFont,
            "sputrace" => Self::SpuTrace,
            "psxgpu" => Self::GpuDump,
            _ => return None,
        })
    }
}

/// Converts `asset` to the type that `path`'s extension asks for, and returns the files written.
pub fn export(asset: &Asset, path: &Path, options: &ExportOptions) -> Result<Vec<PathBuf>> {
    let unknown = || Error::new(path.display(), "its extension does not say what to write");
    let advice = "Use .png, .wav, .flac, .mid, .sf2, .sputrace or .psxgpu";
    let file_type = FileType::of(path).ok_or_else(|| unknown().with_advice(advice))?;
    let mut inputs = vec![asset];
    inputs.extend([&options.play.bank, &options.play.effect, &options.scene.textures].into_iter().flatten());
    let to = Destination::new(path, inputs.iter().copied());
    match file_type {
        FileType::GpuDump if options.for_duckstation => {
            Scene::load(asset, &options.scene)?.save_for_duckstation(&to)?
        }
        FileType::Png => Picture::of(asset, &options.scene, options.palette)?.opaque_if(options.opaque).save(&to)?,
        FileType::GpuDump => Scene::load(asset, &options.scene)?.save(&to)?,
        FileType::Wav | FileType::Flac if options.stems => return export_stems(asset, path, &inputs, options),
        FileType::Wav | FileType::Flac => save_audio(audio_of(asset, &options.play)?, &to)?,
        FileType::SpuTrace => spu_trace::save(asset, &Track::open(asset, &options.play)?, &to)?,
        FileType::Midi => midi::save(asset, &options.play, &to)?,
        FileType::SoundFont => soundfont::save(asset, &options.play, &to)?,
    }
    Ok(vec![path.into()])
}

/// A sample is decoded straight unless a key is asked for. Everything else goes through the SPU.
fn audio_of(asset: &Asset, options: &PlayOptions) -> Result<Audio> {
    match asset.spec()?.sound {
        Some(Sound::Wave(_) | Sound::Stream(_)) if options.key.is_none() => {
            let mut sample = options.check_length(asset).and_then(|()| Sample::open(asset))?;
            let wanted = options.length.unwrap_or_default().seconds() * f64::from(sample.rate) * sample.channels as f64;
            asset.check_option("--seconds", limits::SAMPLE_LENGTH, wanted as usize)?;
            sample.fit(options.length, options.fade);
            Ok(Audio::Decoded(sample))
        }
        _ => Track::open(asset, options).map(|track| Audio::rendered(Player::new(&track), &track, options)),
    }
}

fn export_stems(asset: &Asset, path: &Path, inputs: &[&Asset], options: &ExportOptions) -> Result<Vec<PathBuf>> {
    let track = Track::open(asset, &options.play)?;
    let channels =
        track.score().ok_or_else(|| asset.error("only a song or an effect has channels to make stems of"))?.channels();
    let stems = in_parallel(channels, &|_, _| {}, |channel| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-ch{channel:02}."));
        name.push(path.extension().unwrap_or_default());
        let (stem, mut player) = (path.with_file_name(name), Player::new(&track));
        player.set_muted(!(1 << channel));
        let to = Destination::new(&stem, inputs.iter().copied());
        save_audio(Audio::rendered(player, &track, &options.play), &to).map(|()| stem)
    });
    stems.into_iter().collect()
}

fn save_audio(audio: Audio, to: &Destination) -> Result<()> {
    match FileType::of(to.path()) {
        Some(FileType::Flac) => to.write(|file| flac::write(file, audio)),
        _ => to.write(|file| wav::write(file, audio)),
    }
}
