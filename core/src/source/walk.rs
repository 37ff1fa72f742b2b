//! Going through everything below an asset.

use super::Asset;
use crate::{Error, Result, limits};

/// Files, and the errors of what could not be listed.
pub type Found = (Vec<Asset>, Vec<Error>);

/// How far a [`Walk`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// Only the members.
    Members,
    /// Into folders, reading no file.
    Folders,
    /// Into files and their containers too, but not into other disc images.
    Everything,
}

/// The assets below one, depth first. A folder or container that cannot be listed gives an error after itself, and
/// the walk goes on.
#[derive(Debug)]
pub struct Walk {
    reach: Reach,
    pending: Vec<Asset>,
    to_open: Option<Asset>,
    seen: usize,
}

impl Asset {
    /// Walks through what is below it.
    pub fn walk(&self, reach: Reach) -> Walk {
        Walk { reach, pending: Vec::new(), to_open: Some(self.clone()), seen: 0 }
    }

    /// The files of a folder, disc or LGP archive. Anything else is its own only file.
    pub(crate) fn files(&self) -> Found {
        if !self.spec().is_ok_and(|spec| spec.holds_files) {
            return (vec![self.clone()], Vec::new());
        }
        let (mut files, mut errors) = (Vec::new(), Vec::new());
        for found in self.walk(Reach::Folders) {
            match found {
                Ok(asset) => files.extend(asset.is_file().then_some(asset)),
                Err(error) => errors.push(error),
            }
        }
        (files, errors)
    }

    /// This file, then everything inside it unless it is a disc image.
    pub(crate) fn with_members(&self) -> impl Iterator<Item = Result<Self>> + use<> {
        let inside = self.kind().is_ok_and(|kind| !kind.is_folder()).then(|| self.walk(Reach::Everything));
        std::iter::once(Ok(self.clone())).chain(inside.into_iter().flatten())
    }

    /// Its path below `ancestor`.
    pub fn path_from(&self, ancestor: &Self) -> &str {
        let above = ancestor.path().trim_end_matches('/');
        self.path().strip_prefix(above).and_then(|rest| rest.strip_prefix('/')).unwrap_or(self.path())
    }
}

impl Iterator for Walk {
    type Item = Result<Asset>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(container) = self.to_open.take() {
            let members = container.members().and_then(|members| {
                self.seen += members.len();
                // Folders that share their contents could otherwise multiply without end.
                container.named(limits::WALK.check(self.seen, 0)).inspect_err(|_| self.pending.clear())?;
                Ok(members)
            });
            match members {
                Ok(members) => self.pending.extend(members.into_iter().rev()),
                Err(error) => return Some(Err(error)),
            }
        }
        let asset = self.pending.pop()?;
        let is_folder = asset.is_plain_folder();
        let goes_in = match self.reach {
            Reach::Members => false,
            Reach::Folders => is_folder,
            Reach::Everything => is_folder || asset.kind().is_ok_and(|kind| kind.is_container() && !kind.is_folder()),
        };
        self.to_open = goes_in.then(|| asset.clone());
        Some(Ok(asset))
    }
}
