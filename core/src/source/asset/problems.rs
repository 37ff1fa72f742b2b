//! What reading leaves behind: errors with the asset's name on them, warnings, and which files were read.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::Asset;
use crate::error::{Fault, Parsed, Warnings};
use crate::limits::Limit;
use crate::source::place::{Finder, Place};
use crate::{Error, Kind, Result, limits};

/// What all the assets reached from one [`Asset::open`] have in common.
#[derive(Default)]
pub(super) struct Shared {
    warnings: Mutex<BTreeSet<Error>>,
    pub finder: Finder,
}

impl Asset {
    /// Takes the warnings that reading this asset, or any reached from the same [`Asset::open`], has left.
    pub fn take_warnings(&self) -> Vec<Error> {
        let taken = std::mem::take(&mut *self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner));
        let overflow = self.root().named(limits::WARNINGS.check(taken.len(), 0)).err();
        taken.into_iter().take(limits::WARNINGS.max).chain(overflow).collect()
    }

    /// The files of this machine that have been read for it and its companions so far, or named by their sheets.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.0.shared.finder.inputs().iter().cloned().collect()
    }

    pub(crate) fn has_read(&self, canonical: &Path) -> bool {
        self.0.shared.finder.inputs().contains(canonical)
    }

    /// Keeps outputs off it, if it is a file of this machine.
    pub(crate) fn note_as_input(&self) {
        self.host_path().inspect(|&path| self.0.shared.finder.note_input(&Place::Host(path.into())));
    }

    /// Past the limit the first in order are kept, whichever thread came first.
    pub(crate) fn warn(&self, warning: Error) {
        let mut warnings = self.0.shared.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        warnings.insert(warning);
        if warnings.len() > limits::WARNINGS.max + 1 {
            warnings.pop_last();
        }
    }

    pub(crate) fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self.path(), cause)
    }

    /// The same as [`Asset::kind`], except that a file of no known kind is an error that says so.
    pub fn known_kind(&self) -> Result<Kind> {
        match self.kind()? {
            kind if !kind.is_known() && self.is_file() => Err(self.unsuitable(kind, "")),
            kind => Ok(kind),
        }
    }

    /// The error for asking of an asset what its kind cannot give. `lack` finishes "this is a TIM picture, which ...".
    pub(crate) fn unsuitable(&self, kind: Kind, lack: &str) -> Error {
        if !kind.is_known() {
            let unknown =
                Fault::new(0, "unknown format: not a disc, TIM, field, world file, bank, song, dump or trace");
            let advice = "A raw VRAM dump must be exactly 1,048,576 bytes; docs/formats.md lists all that opens";
            return unknown.in_asset(self.path()).with_advice(advice);
        }
        let has_members = self.members().is_ok_and(|members| !members.is_empty());
        let advice = ["`psxscope info` describes it", "Name one of its members, which `psxscope ls` lists"];
        self.error(format!("this is {}, which {lack}", kind.description()))
            .with_advice(advice[usize::from(has_members)])
    }

    /// Refuses an amount that an option asked for.
    pub(crate) fn check_option(&self, option: &str, limit: Limit, amount: usize) -> Result<usize> {
        limit.check(amount, 0).map_err(|fault| self.error(format!("{option}: {}", fault.cause)).in_usage())
    }

    /// Puts this asset's name to a fault.
    pub(crate) fn named<T>(&self, result: Parsed<T>) -> Result<T> {
        result.map_err(|fault| fault.in_asset(self.path()))
    }
}

impl Warnings for Asset {
    fn push(&self, fault: Fault) {
        self.warn(fault.in_asset(self.path()));
    }
}
