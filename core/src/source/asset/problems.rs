//! What reading leaves behind: errors with the asset's name on them, warnings, and which files were read.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::Asset;
use crate::error::{Fault, Parsed, Warnings};
use crate::{Error, Kind, Result};

const MAX_WARNINGS: usize = 10_000;

/// What all the assets reached from one [`Asset::open`] have in common.
#[derive(Default)]
pub(super) struct Shared {
    warnings: Mutex<BTreeSet<Error>>,
    files_read: Mutex<BTreeSet<PathBuf>>,
}

impl Asset {
    /// Takes the warnings that reading this asset, or any reached from the same [`Asset::open`], has left.
    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut *self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner))
            .into_iter()
            .collect()
    }

    /// The files of this machine that have been read for it and its companions so far.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub(crate) fn has_read(&self, canonical: &Path) -> bool {
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).contains(canonical)
    }

    /// Keeps outputs off it, if it is a file of this machine.
    pub(crate) fn note_as_input(&self) {
        if let Some(path) = self.host_path() {
            self.note_read(path);
        }
    }

    pub(super) fn note_read(&self, path: &Path) {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
        self.0.shared.files_read.lock().unwrap_or_else(PoisonError::into_inner).insert(canonical);
    }

    pub(crate) fn warn(&self, warning: Error) {
        let mut warnings = self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if warnings.len() < MAX_WARNINGS {
            warnings.insert(warning);
        }
    }

    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self.path(), cause)
    }

    /// The same as [`Asset::kind`], except that a file of no known kind is an error that says so.
    pub fn known_kind(&self) -> Result<Kind> {
        match self.kind()? {
            Kind::Data if self.is_file() => Err(self.unsuitable(Kind::Data, "")),
            kind => Ok(kind),
        }
    }

    /// The error for asking of an asset what its kind cannot give. `lack` finishes "this is a TIM picture, which ...".
    pub(crate) fn unsuitable(&self, kind: Kind, lack: &str) -> Error {
        match kind {
            Kind::Data => {
                Fault::new(0, "unknown format: not a disc, TIM, field, world file, bank, song, dump or trace")
                    .in_asset(self.path())
                    .with_advice(
                        "A raw VRAM dump must be exactly 1,048,576 bytes; docs/formats.md lists all that opens",
                    )
            }
            _ if self.members().is_ok_and(|members| !members.is_empty()) => self
                .error(format!("this is {}, which {lack}", kind.description()))
                .with_advice("Name one of its members, which `psxscope ls` lists"),
            _ => self
                .error(format!("this is {}, which {lack}", kind.description()))
                .with_advice("`psxscope info` describes it"),
        }
    }

    /// Runs a parser on its content, and puts this asset's name to the fault and the warnings.
    pub(crate) fn parse<'a, T>(&'a self, parser: impl FnOnce(&'a [u8], &mut Warnings) -> Parsed<T>) -> Result<T> {
        let bytes = self.bytes()?;
        self.attribute(|warnings| parser(bytes, warnings))
    }

    pub(crate) fn attribute<T>(&self, work: impl FnOnce(&mut Warnings) -> Parsed<T>) -> Result<T> {
        let mut warnings = Vec::new();
        let result = work(&mut warnings);
        warnings.into_iter().for_each(|warning| self.warn(warning.in_asset(self.path())));
        result.map_err(|fault| fault.in_asset(self.path()))
    }
}
