//! Reading everything below an asset, and reporting all that is wrong or odd.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::{Finding, findings};
use crate::formats::spec::{Picture, Sound};
use crate::scene::{SceneOptions, Stage};
use crate::sound::{self, Bank, Sample, Score};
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

/// Parses, loads and runs everything below `root`, in parallel: every disc of a playlist, and every image in a folder.
/// `progress` hears how many jobs of how many are done.
pub fn check(root: &Asset, progress: impl Fn(usize, usize) + Sync) -> Check {
    let survey = root.survey(&progress, |_| true, examine);
    let (mut errors, mut seen) = (survey.errors, HashSet::new());
    errors.extend(root.known_kind().err().filter(|error| !errors.contains(error)));
    let (findings, no_bank): (Vec<_>, Vec<_>) = survey.results.into_iter().map(|it| (it.findings, it.no_bank)).unzip();
    let findings = findings.into_iter().flatten().filter(|finding| seen.insert(finding.to_string())).collect();
    let mut warnings = with_each_lack_once(root.take_warnings(), no_bank.into_iter().flatten().collect(), root);
    warnings.retain(|warning| errors.binary_search(warning).is_err());
    let image = root.image_details().map(|(description, _)| description);
    let counts = survey.counts.into_iter().filter(|(kind, _)| kind.is_known() || root.known_kind().is_ok()).collect();
    Check { release: root.release(), image, counts, errors, warnings, findings }
}

/// Every song of a folder lacks the same bank, so one warning is given for each cause.
fn with_each_lack_once(mut warnings: Vec<Error>, mut lacks: BTreeSet<Error>, root: &Asset) -> Vec<Error> {
    let causes: BTreeSet<String> = lacks.iter().map(|lack| lack.cause().into()).collect();
    lacks.extend(warnings.extract_if(.., |warning| causes.contains(warning.cause())));
    let mut by_cause = BTreeMap::<&str, Vec<&Error>>::new();
    lacks.iter().for_each(|lack| by_cause.entry(lack.cause()).or_default().push(lack));
    warnings.extend(by_cause.into_values().map(|alike| match alike[..] {
        [only] => only.clone(),
        _ => root.error(format!("{} assets have the same lack as {}", alike.len(), alike[0])),
    }));
    warnings.sort();
    warnings
}

#[derive(Default)]
struct Examined {
    findings: Vec<Finding>,
    /// Why a song or an effect had to be checked without its instruments.
    no_bank: Option<Error>,
}

/// Calls every function that its format has. Its members have been listed by the survey.
fn examine(asset: &Asset) -> Result<Examined> {
    let (spec, mut examined) = (asset.spec()?, Examined::default());
    if !spec.is_checked {
        return Ok(examined);
    }
    spec.describe.map(|own| asset.read(|input| own(input, &mut Default::default()))).transpose()?;
    match spec.sound {
        Some(Sound::Song(_) | Sound::Effect(_)) => {
            let sequence = sound::sequence(asset)?;
            let bank = Bank::for_sequence(asset, &sequence, None).map_err(|error| examined.no_bank = Some(error)).ok();
            let score = Score::of(&sequence, bank.as_ref().unwrap_or(&Bank::empty()), 0, 1);
            bank.inspect(|bank| bank.warn_of_empty_slots(asset, &sequence, score.slots()));
        }
        Some(Sound::Wave(_)) => _ = Sample::open(asset)?,
        // A bank, a stream and a trace are read whole to describe them.
        _ => {}
    }
    // The layout of an image that is part of a file has been seen with that file.
    if !asset.has_vram() || (!asset.is_file() && matches!(spec.picture, Some(Picture::Image(_)))) {
        return Ok(examined);
    }
    let stage = Stage::load(asset, &SceneOptions::default())?;
    Ok(Examined { findings: findings(stage.uploads(), stage.module()), ..examined })
}
