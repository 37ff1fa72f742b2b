//! Saying so when an option makes no difference. It is a warning, so that a script may give every file the same options.

use clap::CommandFactory;
use clap::parser::ValueSource;
use psxscope_core::Asset;
use psxscope_core::export::FileType;

use super::Arguments;
use crate::terminal::note;

const SCENE: &str = "frame camera layer state slot whole scale progress textures";
const SOUND: &str = "bank seconds loops fade key reverb effect condition";
const EXPORT: &str = "palette stems flac only opaque";

/// The options that can change an output of this type, or with none, what is shown or played.
fn for_output(output: Option<FileType>) -> Vec<&'static str> {
    let lists: &[&str] = match output {
        None => &[SCENE, SOUND],
        // The picture is the whole background, wherever the camera is.
        Some(FileType::Png) => &["frame layer state slot whole scale progress textures palette"],
        Some(FileType::GpuDump) => &[SCENE],
        Some(FileType::Midi) => &["bank seconds loops condition"],
        Some(FileType::SoundFont) => &["bank condition"],
        Some(FileType::SpuTrace) => &[SOUND],
        Some(_) => &[SOUND, "stems"],
    };
    lists.iter().flat_map(|list| list.split(' ')).collect()
}

/// Of those that only some assets or outputs take.
fn given() -> Vec<&'static str> {
    let matches = Arguments::command().try_get_matches().unwrap_or_default();
    let matches = matches.subcommand().map_or(&matches, |(_, own)| own);
    let is_given = |name: &&str| {
        matches.ids().any(|id| id == name) && matches.value_source(name) == Some(ValueSource::CommandLine)
    };
    [SCENE, SOUND, EXPORT].iter().flat_map(|list| list.split(' ')).filter(is_given).collect()
}

pub fn warn(assets: &[Asset], output: Option<FileType>) {
    let given = given();
    if given.is_empty() {
        return;
    }
    let kinds: Vec<_> = assets.iter().filter_map(|asset| asset.kind().ok()).collect();
    let taken: Vec<_> = kinds.iter().flat_map(|kind| kind.options()).collect();
    let is_decoded =
        matches!(output, Some(FileType::Wav | FileType::Flac)) && taken.contains(&"key") && !given.contains(&"key");
    for &option in given.iter().filter(|_| kinds.len() == assets.len()) {
        let reason = match option {
            "flac" if output == Some(FileType::Flac) => continue,
            "opaque" if output == Some(FileType::Png) => continue,
            _ if !for_output(output).contains(&option) => "for this type of output".into(),
            "reverb" if is_decoded => "without --key, since the sample is only decoded".into(),
            _ if taken.contains(&option) => continue,
            _ => kinds.first().map_or("without an asset".into(), |kind| format!("for {}", kind.description())),
        };
        note(format_args!("warning: --{option} makes no difference {reason}"));
    }
}
