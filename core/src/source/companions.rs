//! Finding the files that an asset needs beside it, or elsewhere on its disc or extracted tree.

use super::{Asset, Kind, recognise};
use crate::Result;
use crate::formats::akao;
use crate::formats::akao::bank::{self, Record, SampleBlock};

/// How far above a file its disc's root may be.
const FOLDERS_SEARCHED: usize = 3;

impl Asset {
    /// The bank on the same disc as this asset, or beside it.
    pub fn nearest_bank(&self) -> Option<Self> {
        self.find_on_disc("SOUND", bank::FIRST_BANK)
    }

    /// The songs among its members.
    pub fn songs(&self) -> Vec<Self> {
        self.members().unwrap_or_default().into_iter().filter(|member| member.listed_kind() == Kind::Song).collect()
    }

    /// The name without its extension, or a compressor's after that.
    pub(crate) fn stem(&self) -> &str {
        recognise::split_name(self.name()).0
    }

    /// This asset and everything that it is in, innermost first.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(self.clone()), Self::parent).take(crate::limits::NESTING.max + FOLDERS_SEARCHED)
    }

    /// The file of this name in the same folder.
    pub(crate) fn sibling(&self, name: &str) -> Option<Self> {
        self.parent()?.member(name).ok()
    }

    /// The file in the same folder that differs only in its extension.
    pub(crate) fn companion(&self, extension: &str) -> Result<Self> {
        let name = format!("{}.{extension}", self.stem());
        let missing = || {
            self.error(format!("it needs {name}, which is not beside it"))
                .with_advice("Copy it from the same folder of the disc")
        };
        self.sibling(&name).ok_or_else(missing)
    }

    /// A file that the disc keeps in `folder`. It is looked for there and loose, from this asset upwards.
    pub(crate) fn find_on_disc(&self, folder: &str, name: &str) -> Option<Self> {
        let folders = self.lineage().filter(|asset| asset.is_listable_folder()).take(FOLDERS_SEARCHED);
        for above in folders {
            if let Ok(found) = above.member(name).or_else(|_| above.member(&format!("{folder}/{name}"))) {
                return Some(found);
            }
            if above.disc().is_ok_and(|disc| disc.is_some()) {
                break;
            }
        }
        None
    }

    fn is_listable_folder(&self) -> bool {
        self.kind().is_ok_and(Kind::is_folder)
    }

    /// A bank's samples, and its used slots with their records. FF7 keeps those in a second file.
    pub(crate) fn bank_records(&self) -> Result<(SampleBlock, Vec<(usize, Record)>)> {
        if self.bytes()?.starts_with(akao::MAGIC) {
            let bank = self.parse(|bytes, _| bank::ff8_bank(bytes))?;
            let block = SampleBlock { address: bank.address, samples: bank.samples };
            return Ok((block, (bank.first_slot..).zip(bank.records).collect()));
        }
        let block = self.parse(|bytes, _| bank::ff7_samples(bytes))?;
        let table = self.companion("DAT")?.parse(|bytes, _| bank::ff7_table(bytes))?;
        let slots = if self.is_second_bank() { bank::SECOND_BANK_SLOTS.start } else { 0 }..table.len();
        Ok((block, slots.zip(table).filter(|(_, record)| record.start.0 != 0).collect()))
    }

    pub(crate) fn is_second_bank(&self) -> bool {
        self.stem().eq_ignore_ascii_case("INSTR2")
    }
}
