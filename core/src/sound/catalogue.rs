//! All the songs and effects of a disc.

use std::collections::HashSet;

use super::{Bank, Score, Sequence};
use crate::{Asset, Kind};

/// Movies and archives are larger than this, and no file with a song in it is.
const LARGEST_FILE: u64 = 4 << 20;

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
    let may_hold_songs =
        |file: &Asset| file.size() < LARGEST_FILE && !matches!(file.listed_kind(), Kind::Mim | Kind::Bsx);
    let assets = root.files().0.into_iter().filter(may_hold_songs).flat_map(|file| file.with_members().flatten());
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    for asset in assets {
        let Ok(sequence) = Sequence::open(&asset) else { continue };
        if sequence.is_effect || seen.insert(sequence.code.to_vec()) {
            let (path, slots) = (asset.path().into(), Score::of(&sequence, &Bank::empty(), 0, 1).slots());
            found.push((
                sequence.id,
                Listed {
                    path,
                    title: sequence.title(),
                    is_effect: sequence.is_effect,
                    bank: sequence.bank_name(),
                    slots,
                },
            ));
        }
    }
    found.sort_by_key(|(id, listed)| (listed.is_effect, *id));
    found.into_iter().map(|(_, listed)| listed).filter(|listed| !listed.slots.is_empty()).collect()
}
