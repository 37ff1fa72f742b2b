//! Reading everything below an asset, and reporting all that is wrong or odd.

use std::collections::{BTreeMap, HashSet};
use std::sync::Mutex;

use super::{Finding, describe, findings};
use crate::scene::{SceneOptions, Stage};
use crate::sound::{Bank, Instrument, Sample, Score, Sequence};
use crate::source::Release;
use crate::{Asset, Error, Kind, Result};

/// What [`check`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// What the disc says it is.
    pub release: Option<Release>,
    /// How a disc image is stored.
    pub image: Option<String>,
    /// How many assets of each kind were read.
    pub counts: BTreeMap<Kind, usize>,
    /// What could not be read.
    pub errors: Vec<Error>,
    /// What was odd but usable.
    pub warnings: Vec<Error>,
    /// What is suspect in each file's VRAM layout.
    pub findings: Vec<Finding>,
}

/// Parses, loads and runs everything below `root`, in parallel. `progress` hears how many files of how many are done.
pub fn check(root: &Asset, progress: impl Fn(usize, usize) + Sync) -> Check {
    let songs_seen = Mutex::new(HashSet::new());
    let (files, errors) = root.files();
    let parts = crate::source::each_in_parallel(files, progress, |file| {
        let mut part = Check::default();
        for asset in file.with_members() {
            let outcome = asset.and_then(|asset| part.examine(&asset, asset.path() == root.path(), &songs_seen));
            part.errors.extend(outcome.err());
        }
        part
    });

    let image = root.image_details().map(|(description, _)| description);
    let mut all = Check { release: root.release(), image, errors, ..Check::default() };
    for part in parts {
        part.counts.into_iter().for_each(|(kind, count)| *all.counts.entry(kind).or_default() += count);
        all.errors.extend(part.errors);
        all.findings.extend(part.findings);
    }
    // A field and its MIM, or a container and its member, can meet the same trouble.
    all.errors.sort();
    all.errors.dedup();
    let mut seen = HashSet::new();
    all.findings.retain(|finding| seen.insert(finding.to_string()));
    all.warnings =
        root.take_warnings().into_iter().filter(|warning| all.errors.binary_search(warning).is_err()).collect();
    all
}

impl Check {
    fn examine(&mut self, asset: &Asset, is_root: bool, songs_seen: &Mutex<HashSet<Vec<u8>>>) -> Result<()> {
        let kind = if is_root { asset.known_kind() } else { asset.kind() }?;
        *self.counts.entry(kind).or_default() += 1;
        match kind {
            Kind::Song | Kind::Effect => {
                let sequence = Sequence::open(asset)?;
                if songs_seen.lock().is_ok_and(|mut seen| seen.insert(asset.bytes().unwrap_or_default().to_vec())) {
                    let bank = Bank::for_sequence(&sequence, None).map_err(|error| asset.warn(error)).ok();
                    let score = Score::of(&sequence, bank.as_ref().unwrap_or(&Bank::empty()), 0, 1);
                    if let Some(bank) = bank {
                        bank.warn_of_empty_slots(asset, &score);
                    }
                }
            }
            Kind::Instrument => _ = Instrument::open(asset)?,
            Kind::Vag | Kind::VabWave => _ = Sample::open(asset)?,
            // A picture that is not of VRAM is not damage, and a member's layout has been seen with its container.
            Kind::Png => {}
            Kind::Tim if !asset.is_file() => _ = asset.tim()?,
            _ if asset.has_vram() => {
                let stage = Stage::load(asset, &SceneOptions::default())?;
                self.findings.extend(findings(stage.uploads(), stage.module()));
                if kind == Kind::Field {
                    describe(asset)?;
                }
            }
            Kind::Data | Kind::Disc | Kind::Placeholder | Kind::Archive => {}
            _ => _ = describe(asset)?,
        }
        Ok(())
    }
}
