//! A file that appears whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use psxscope_vram::Vram;

use crate::source::may_be_disc;
use crate::{Asset, Error, Result};

/// The temporary files being written; none once [`discard_unfinished`] has been called.
static UNFINISHED: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(Some(BTreeSet::new()));

fn unfinished() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every half-written file and refuses to start another. For a program that is about to exit on Ctrl-C.
pub fn discard_unfinished() {
    unfinished().take().into_iter().flatten().for_each(|path| _ = fs::remove_file(path));
}

/// A path to write, and the assets whose files it must not replace. Nor does it ever replace a disc.
#[derive(Clone, Debug)]
pub struct Destination {
    path: PathBuf,
    inputs: Vec<Asset>,
}

impl Destination {
    /// Nothing is touched until it is written.
    pub fn new<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Asset>) -> Self {
        Self { path: path.into(), inputs: inputs.into_iter().cloned().collect() }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Writes these bytes.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<()> {
        self.write(|file| file.write_all(bytes))
    }

    /// A raw dump of `vram`.
    pub fn write_vram(&self, vram: &Vram) -> Result<()> {
        self.write(|file| (0..Vram::HEIGHT).try_for_each(|y| file.write_all(&vram.row_le_bytes(y))))
    }

    /// Writes beside the path under a temporary name, and renames that into place once it is complete.
    pub(super) fn write(&self, content: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<()> {
        let failed = |error: io::Error| Error::new(self.path.display(), format!("cannot write it: {error}"));
        let existing = self.path.canonicalize().ok();
        if existing.as_ref().is_some_and(|real| self.inputs.iter().any(|input| input.has_read(real))) {
            return Err(Error::new(self.path.display(), "it is an input, and inputs are never overwritten")
                .with_advice("Choose another output"));
        }
        let target = existing.unwrap_or_else(|| self.path.clone());
        let fill = |file: &File| {
            let mut writer = BufWriter::with_capacity(1 << 16, file);
            content(&mut writer).and_then(|()| writer.flush())
        };
        // A device or a pipe is written to, not replaced.
        if fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file()) {
            return File::options().write(true).open(&target).and_then(|file| fill(&file)).map_err(failed);
        }
        if target.exists() && may_be_disc(&target) {
            let cause = "it is a disc, or a sheet or archive of one, and those are never overwritten";
            return Err(Error::new(self.path.display(), cause).with_advice("Choose another output"));
        }

        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(failed)?;
        let temporary = {
            let mut unfinished = unfinished();
            let paths = unfinished.as_mut().ok_or_else(|| failed(io::ErrorKind::Interrupted.into()))?;
            let made = tempfile::Builder::new().prefix(".psxscope-").make_in(folder, |path| File::create_new(path));
            let temporary = made.map_err(failed)?;
            paths.insert(temporary.path().into());
            temporary
        };
        let temporary_path = temporary.path().to_owned();
        // What it replaces may have been kept private.
        let kept = fs::metadata(&target).map_or(Ok(()), |old| temporary.as_file().set_permissions(old.permissions()));
        let filled = kept.and_then(|()| fill(temporary.as_file()));
        let written = filled.and_then(|()| temporary.persist(&target).map_err(|failure| failure.error));
        if let Some(paths) = unfinished().as_mut() {
            paths.remove(&temporary_path);
        }
        written.map(drop).map_err(failed)
    }
}

pub(super) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::new(path.display(), format!("cannot make the folder: {error}")))
}
