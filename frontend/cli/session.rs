//! What every command shares: opening assets, reporting, and Ctrl-C.

use std::fmt;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use psxscope_core::export::{self, Destination};
use psxscope_core::scene::SceneOptions;
use psxscope_core::sound::{Key, PlayOptions};
use psxscope_core::{Asset, Error};

use super::arguments::{SceneArguments, SoundArguments};
use crate::terminal::note;

const MAX_WARNINGS_SHOWN: usize = 50;
/// The exit status of a process that an interrupt ended.
const INTERRUPTED_STATUS: i32 = 130;

pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub enum Failure {
    Input(Error),
    Usage(String),
    /// Something that this machine or this build lacks.
    Unavailable(String),
    Output(io::Error),
    /// The command has already said what was wrong.
    Reported,
}

pub type Outcome = Result<(), Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error.is_usage() { Self::Usage(error.to_string()) } else { Self::Input(error) }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Usage(text) | Self::Unavailable(text) => f.write_str(text),
            Self::Output(error) => write!(f, "cannot write to standard output: {error}"),
            Self::Reported => Ok(()),
        }
    }
}

pub struct Session {
    pub out: BufWriter<Stdout>,
    opened: Vec<Asset>,
    /// Errors that have been printed, and so are not repeated as warnings.
    pub reported: Vec<Error>,
}

impl Session {
    /// Ctrl-C removes half-written files and exits, unless the command `stops_itself`; then a second one does.
    pub fn new(stops_itself: bool) -> Self {
        let handled = ctrlc::set_handler(move || {
            if !stops_itself || INTERRUPTED.swap(true, Ordering::Relaxed) {
                export::discard_unfinished();
                std::process::exit(INTERRUPTED_STATUS);
            }
        });
        handled.unwrap_or_else(|error| log::warn!("Ctrl-C is not handled: {error}"));
        #[cfg(not(feature = "viewer"))]
        use crate::terminal::unpacking_progress;
        #[cfg(feature = "viewer")]
        use crate::viewer::unpacking_progress;
        psxscope_core::source::watch_unpacking(unpacking_progress);
        Self { out: BufWriter::new(io::stdout()), opened: Vec::new(), reported: Vec::new() }
    }

    pub fn open(&mut self, path: &Path) -> Result<Asset, Error> {
        let asset = Asset::open(path)?;
        log::debug!("opened {}", asset.path());
        self.opened.push(asset.clone());
        Ok(asset)
    }

    pub fn open_all(&mut self, paths: &[PathBuf]) -> Result<Vec<Asset>, Error> {
        paths.iter().map(|path| self.open(path)).collect()
    }

    pub fn open_optional(&mut self, path: Option<&PathBuf>) -> Result<Option<Asset>, Error> {
        path.map(|path| self.open(path)).transpose()
    }

    /// An output that cannot replace anything opened so far.
    pub fn destination(&self, path: &Path) -> Destination {
        Destination::new(path, &self.opened)
    }

    pub fn scene_options(&mut self, arguments: &SceneArguments) -> Result<SceneOptions, Error> {
        let mut options = SceneOptions::default();
        (options.frame, options.camera, options.slot) = (arguments.frame, arguments.camera, arguments.slot);
        (options.layers, options.states) = (arguments.layer.clone(), arguments.state.clone());
        (options.whole, options.scale, options.progress) = (arguments.whole, arguments.scale, arguments.progress);
        options.no_work_limit = arguments.no_work_limit;
        options.textures = self.open_optional(arguments.textures.as_ref())?;
        Ok(options)
    }

    pub fn play_options(&mut self, arguments: &SoundArguments) -> Result<PlayOptions, Error> {
        let mut options = PlayOptions::default();
        (options.length, options.loops, options.fade) = (arguments.seconds, arguments.loops, arguments.fade);
        (options.key, options.reverb, options.condition) =
            (arguments.key.map(Key), arguments.reverb, arguments.condition);
        options.bank = self.open_optional(arguments.bank.as_ref())?;
        options.effect = self.open_optional(arguments.effect.as_ref())?;
        Ok(options)
    }

    pub fn print_json(&mut self, value: &impl serde::Serialize) -> Outcome {
        serde_json::to_writer_pretty(&mut self.out, value).map_err(io::Error::from)?;
        Ok(writeln!(self.out)?)
    }

    pub fn print_warnings(&mut self) {
        self.reported.sort();
        let warnings = self.opened.iter().flat_map(Asset::take_warnings);
        let warnings: Vec<Error> = warnings.filter(|warning| self.reported.binary_search(warning).is_err()).collect();
        warnings.iter().take(MAX_WARNINGS_SHOWN).for_each(|warning| note(format_args!("warning: {warning}")));
        if let Some(more @ 1..) = warnings.len().checked_sub(MAX_WARNINGS_SHOWN) {
            note(format_args!("warning: and {more} more, which `psxscope check` lists"));
        }
    }

    /// Reports errors that did not stop the work. Any makes the command fail in the end.
    pub fn finish_with(&mut self, errors: &[Error]) -> Outcome {
        self.out.flush()?;
        errors.iter().for_each(|error| note(format_args!("error: {error}")));
        self.reported.extend_from_slice(errors);
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// For an option that writes only PNG. A name with no extension, such as a device's, promises nothing else.
pub fn require_png(path: Option<&PathBuf>) -> Outcome {
    match path.filter(|path| path.extension().is_some() && !has_extension(path, &["png"])) {
        Some(path) => Err(Failure::Usage(format!("{}: this output is a PNG, so it must end in .png", path.display()))),
        None => Ok(()),
    }
}
