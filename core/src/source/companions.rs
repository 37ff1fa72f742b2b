//! Finding the files that an asset needs beside it, or elsewhere on its disc or extracted tree.

use std::sync::Arc;

use super::Asset;
use crate::formats::{File, Input, Relative, akao::bank::FIRST_BANK, recognise::split_name, spec::Sound};
use crate::{Kind, Result, limits};

/// How far above a file its disc's root may be.
const FOLDERS_SEARCHED: usize = 3;

impl Asset {
    /// The bank on the same disc as this asset, or beside it.
    pub fn nearest_bank(&self) -> Option<Self> {
        self.find_on_disc("SOUND", FIRST_BANK)
    }

    /// The songs among its members.
    pub fn songs(&self) -> Vec<Self> {
        let is_song = |member: &Self| matches!(member.listed_kind().spec().sound, Some(Sound::Song(_)));
        self.members().unwrap_or_default().into_iter().filter(is_song).collect()
    }

    /// This asset and everything that it is in, innermost first.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(self.clone()), Self::parent).take(limits::NESTING.max + FOLDERS_SEARCHED)
    }

    /// The file of this name in the same folder.
    pub(crate) fn sibling(&self, name: &str) -> Option<Self> {
        self.parent()?.file_named(name)
    }

    /// A file that the disc keeps in `folder`. It is looked for there and loose, from this asset upwards.
    fn find_on_disc(&self, folder: &str, name: &str) -> Option<Self> {
        for above in self.lineage().filter(|asset| asset.kind().is_ok_and(Kind::is_folder)).take(FOLDERS_SEARCHED) {
            let below = || above.file_named(folder).filter(Self::is_plain_folder)?.file_named(name);
            let found = above.file_named(name).or_else(below);
            if found.is_some() || above.is_disc() {
                return found;
            }
        }
        None
    }
}

impl File for Asset {
    fn source(&self) -> &Arc<str> {
        Self::source(self)
    }

    fn file_name(&self) -> &str {
        self.name()
    }

    fn stem(&self) -> &str {
        split_name(self.name()).0
    }

    fn find(&self, relative: Relative<'_>) -> Result<Vec<Arc<dyn File>>> {
        let found = match relative {
            Relative::Members => return Ok(self.members()?.into_iter().map(|each| Arc::new(each) as _).collect()),
            Relative::Container => (!self.is_file()).then(|| self.parent()).flatten(),
            Relative::Companion(extension) => self.sibling(&format!("{}.{extension}", self.stem())),
            Relative::Sibling(name) => self.sibling(name),
            Relative::Path(path) => path.split(['/', '\\']).fold(self.parent(), |folder, name| match name {
                "" | "." => folder,
                ".." => folder?.parent(),
                _ => folder?.file_named(name),
            }),
            Relative::OnDisc(folder, name) => self.find_on_disc(folder, name),
        };
        Ok(found.into_iter().map(|file| Arc::new(file) as _).collect())
    }

    fn input(&self) -> Result<Input> {
        Self::input(self)
    }
}
