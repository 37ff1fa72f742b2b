//! Which of a disc's files the regions of a VRAM dump came from.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use psxscope_vram::{Command, Vram, VramPoint, VramRect};

use crate::Asset;
use crate::scene::{Action, Origin, Role, Scene, SceneOptions, Step};

/// A moved image is found by a run of this many halfwords.
const WINDOW: usize = 8;
/// Flat areas match anything, so only halfwords that differ from their left neighbour count as evidence.
const LEAST_EVIDENCE: usize = 8;
const LEAST_SHARE: f64 = 0.6;

/// An upload of some file that is, wholly or mostly, in VRAM.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// Where it was found.
    pub rect: VramRect,
    /// Its first halfword.
    pub origin: Origin,
    /// What its file says it is.
    pub role: Role,
    /// How much of its detail is there, from 0.6 to 1. The rest has been overwritten.
    pub share: f64,
    /// Whether it lies somewhere else than its file says.
    pub is_moved: bool,
}

impl Match {
    fn is_full(&self) -> bool {
        self.share >= 1.0
    }

    /// Where in its file the halfword at `at` is.
    pub fn origin_of(&self, at: VramPoint) -> Option<Origin> {
        Some(Origin { offset: self.origin.offset + 2 * self.rect.index_of(at)?, ..self.origin.clone() })
    }
}

struct Haystack<'a> {
    vram: &'a Vram,
    root: &'a str,
    /// A few of the places where each run of halfwords starts.
    runs: HashMap<&'a [u16; WINDOW], Vec<VramPoint>>,
}

/// Compares every upload of every file below `disc` with `vram`. Larger matches come first. Each place is given once,
/// and a part match is left out where full ones account for all of it.
pub fn find_sources(vram: &Vram, disc: &Asset) -> Vec<Match> {
    let mut haystack = Haystack { vram, root: disc.path(), runs: HashMap::new() };
    for y in 0..Vram::HEIGHT {
        for (run, x) in vram.row(y).array_windows().zip(0..) {
            let places = haystack.runs.entry(run).or_default();
            places.extend((places.len() < 4).then_some(VramPoint::new(x, y)));
        }
    }
    let survey = disc.survey(&|_, _| {}, |file| !file.listed_kind().is_sound(), |file| haystack.matches_in(file));
    let mut files = survey.results;
    // Where files have the same bytes, the one that has most in VRAM is the likeliest to have been loaded.
    files.sort_by_cached_key(|matches| {
        let places: HashSet<VramRect> = matches.iter().map(|found| found.rect).collect();
        Reverse(places.into_iter().map(VramRect::area).sum::<usize>())
    });
    let mut matches = files.concat();
    matches.sort_by(|a, b| {
        b.rect.area().cmp(&a.rect.area()).then(b.share.total_cmp(&a.share)).then(a.is_moved.cmp(&b.is_moved))
    });
    let mut places = HashSet::new();
    matches.retain(|found| places.insert(found.rect));
    let full: HashSet<VramPoint> = matches.iter().filter(|it| it.is_full()).flat_map(|it| it.rect.points()).collect();
    matches.retain(|found| found.is_full() || !found.rect.points().all(|at| full.contains(&at)));
    matches
}

impl Haystack<'_> {
    fn matches_in(&self, file: &Asset) -> crate::Result<Vec<Match>> {
        let (spec, mut uploads) = (file.spec()?, Vec::new());
        // A backdrop only loads other files, and a file's parts are loaded with it.
        let is_loaded_with_another = !file.is_file() && file.path() != self.root;
        if !is_loaded_with_another && spec.backdrop.is_none() && !spec.is_capture && file.has_vram() {
            Scene::load(file, &SceneOptions::default())?.for_each_step(|step| uploads.extend(self.find(step)));
        }
        // Uploads of the same bytes, such as two eyes, take a place each before any takes a second.
        let (mut matches, mut taken) = (Vec::new(), HashSet::new());
        for places in &mut uploads {
            matches.extend(places.iter().position(|found| taken.insert(found.rect)).map(|n| places.remove(n)));
        }
        matches.extend(uploads.into_iter().flatten());
        Ok(matches)
    }

    /// The first place that has most of an upload, and any others that have all of it. None if the step is no upload.
    fn find(&self, step: &Step<'_>) -> Option<Vec<Match>> {
        let Action::Gp0(Command::UploadData { rect, skip: 0, words }) = step.action else { return None };
        let data: Vec<u16> =
            words.iter().flat_map(|&word| [word as u16, (word >> 16) as u16]).take(rect.area()).collect();
        let places = std::iter::once(rect.corner).chain(self.other_places(&data, rect.width.into()));
        let mut found: Vec<Match> = Vec::new();
        for corner in places {
            let (is_moved, rect) = (corner != rect.corner, VramRect { corner, ..rect });
            // A pattern that repeats is also found a little to one side of itself.
            if found.iter().any(|earlier| earlier.rect.overlaps(rect)) {
                continue;
            }
            let place =
                Match { rect, origin: step.origin(), role: step.role, share: self.share(&data, rect), is_moved };
            found.extend((place.is_full() || (found.is_empty() && place.share >= LEAST_SHARE)).then_some(place));
        }
        Some(found)
    }

    /// Where the image would lie if its most varied run were one of VRAM's.
    fn other_places(&self, data: &[u16], width: usize) -> impl Iterator<Item = VramPoint> {
        let starts = (0..data.len()).step_by((data.len() / 64) | 1).filter(|start| start % width + WINDOW <= width);
        let runs = starts.filter_map(|start| Some((start, data[start..].first_chunk::<WINDOW>()?)));
        let best = runs.max_by_key(|(_, run)| (0..WINDOW).filter(|&n| !run[..n].contains(&run[n])).count());
        best.into_iter().flat_map(move |(start, run)| {
            let [left, up] = [start % width, start / width].map(|distance| (distance as u16).wrapping_neg());
            let back = move |place: &VramPoint| place.offset(left, up);
            self.runs.get(run).into_iter().flatten().map(back)
        })
    }

    fn share(&self, data: &[u16], rect: VramRect) -> f64 {
        let (mut evidence, mut agreed) = (0, 0);
        let pairs = data.windows(2).zip(rect.points().skip(1));
        for (pair, at) in pairs.filter(|(pair, _)| pair[0] != pair[1] && pair[1] != 0) {
            evidence += 1;
            agreed += usize::from(self.vram.get(at).0 == pair[1]);
        }
        if evidence < LEAST_EVIDENCE { 0.0 } else { agreed as f64 / evidence as f64 }
    }
}
