//! All the songs and effects of a disc.

use super::{Bank, Score, sequence};
use crate::{Asset, Kind};

/// Movies and archives are larger than this, and no file with a song in it is.
const MAX_FILE_SIZE: u64 = 4 << 20;

/// A song or an effect, and the first place where it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// The asset's path.
    pub path: String,
    /// Its number, and its title if that is known.
    pub title: String,
    /// Whether it is an effect.
    pub is_effect: bool,
    /// The name of the FF7 bank that it plays from.
    pub bank: Option<&'static str>,
    /// The instruments that it plays.
    pub slots: Vec<u8>,
}

/// Reads what is below `root`, and lists each different song and effect that has a note: songs first, by id.
pub fn catalogue(root: &Asset) -> Vec<Listed> {
    let is_art = |kind: Kind| kind.spec().module.is_some() && !kind.is_container();
    let list = |asset: &Asset| {
        let sequence = sequence(asset)?;
        let (path, slots) = (asset.path().into(), Score::of(&sequence, &Bank::empty(), 0, 1).slots());
        let (title, is_effect, bank) = (sequence.title(), sequence.is_effect, sequence.bank_name());
        Ok((sequence.id, Listed { path, title, is_effect, bank, slots }))
    };
    let wants =
        |file: &Asset| file.listed_kind().is_folder() || file.size() < MAX_FILE_SIZE && !is_art(file.listed_kind());
    let mut found = root.survey(&|_, _| {}, wants, list).results;
    found.sort_by_key(|(id, listed)| (listed.is_effect, *id));
    found.into_iter().map(|(_, listed)| listed).filter(|listed| !listed.slots.is_empty()).collect()
}
