//! The system's own file dialogs.

use std::path::Path;

use psxscope_core::Asset;
use psxscope_core::source::View;

use super::App;
use super::action::{Action, Wanted};
use super::jobs::Topic;
use super::model::Purpose;

/// A filter's name and extension.
type FileType = (&'static str, &'static str);

const PICTURE: FileType = ("PNG picture", "png");
const GPU_DUMP: FileType = ("GPU dump", "psxgpu");
const SOUNDFONT: FileType = ("SoundFont", "sf2");
const SOUNDS: &[FileType] =
    &[("WAV sound", "wav"), ("FLAC sound", "flac"), ("MIDI notes", "mid"), SOUNDFONT, ("SPU trace", "sputrace")];

/// The name to suggest, and the types to offer. The name has the first one's extension.
fn suggestion(purpose: Purpose, subject: Option<&Asset>) -> (String, &'static [FileType]) {
    // The demo's name has a colon, which Windows refuses.
    let name = subject.map_or("psxscope".into(), |asset| asset.name().replace(':', ""));
    let stem = Path::new(&name).file_stem().unwrap_or_default().to_string_lossy();
    let (stem, types): (&str, &[FileType]) = match (purpose, subject.map(Asset::listed_kind)) {
        (Purpose::Open | Purpose::Extract, _) => return (name, &[]),
        (Purpose::Export, Some(kind)) if kind.is_playable() => (&stem, SOUNDS),
        (Purpose::Export, Some(kind)) if kind.view() == View::Instruments => (&stem, &[SOUNDFONT]),
        (Purpose::Export, _) => (&stem, const { &[PICTURE, GPU_DUMP, SOUNDS[0], SOUNDS[1], SOUNDS[2], SOUNDFONT] }),
        (Purpose::SaveVram, _) => ("vram", &[PICTURE, ("Raw VRAM", "bin"), GPU_DUMP]),
        (Purpose::SaveSelection, _) => ("selection", &[PICTURE]),
        (Purpose::SavePage, _) => ("page", &[PICTURE]),
        (Purpose::SaveLesson, _) => ("lesson", &[("GPU trace", "gputrace")]),
    };
    (format!("{stem}.{}", types[0].1), types)
}

impl App {
    /// Where the system has no dialog to offer, nothing comes back, and the path can still be typed.
    pub fn browse(&mut self, purpose: Purpose, wanted: Wanted) {
        let mut dialog = rfd::FileDialog::new();
        if let Some(window) = &self.window {
            dialog = dialog.set_parent(window);
        }
        let (name, types) = suggestion(purpose, self.subject().as_ref());
        let ask = move || match (wanted, purpose) {
            (Wanted::Folder, _) => dialog.pick_folder(),
            (Wanted::File, Purpose::Open) => dialog.pick_file(),
            (Wanted::File, _) => {
                let filtered = types.iter().fold(dialog, |dialog, &(name, ending)| dialog.add_filter(name, &[ending]));
                filtered.set_file_name(name).save_file()
            }
        };
        self.jobs.start(Topic::Dialog, ask, move |app, path| {
            if let Some(path) = path {
                app.apply(Action::UsePath(purpose, path.display().to_string()));
            }
        });
    }
}
