//! Work on everything below an asset, on all cores, whose results do not depend on how many those are.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Asset;
use crate::formats::{akao::song::Sequence, spec::Sound};
use crate::{Error, Kind, Result};

/// Hears how many jobs of how many are done. It starts again for each disc, and for its songs.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Works through `items` and returns the results in order. Each item is dropped, with whatever it has read, as soon as
/// it is done.
pub fn in_parallel<T: Send, R: Send>(items: Vec<T>, progress: Progress<'_>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let (done, total) = (AtomicUsize::new(0), items.len());
    let results = items.into_par_iter().with_max_len(1).map(|item| {
        let result = work(item);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
        result
    });
    results.collect()
}

pub(crate) struct Survey<R> {
    pub results: Vec<R>,
    /// In order, each once: a field and its MIM, or a container and its member, can meet the same one.
    pub errors: Vec<Error>,
    pub counts: BTreeMap<Kind, usize>,
    pub repeated_songs: usize,
}

impl<R> Survey<R> {
    fn add(&mut self, result: Result<R>) {
        self.results.extend(result.map_err(|error| self.errors.push(error)).ok());
    }
}

/// What became of one asset at first sight.
enum Seen<R> {
    Visited(Result<R>),
    /// A song, by the hash of its code and any title tag. Only its first copy is visited, once it is known which that is.
    Song(u64),
    Disc,
}

impl Asset {
    /// Calls `visit` for this asset and all below it, in the files that it `wants`. That takes in every disc of a playlist
    /// and every image in a folder, each once however many sheets name it.
    pub(crate) fn survey<R: Send>(
        &self,
        progress: Progress<'_>,
        wants: impl Fn(&Self) -> bool,
        visit: impl Fn(&Self) -> Result<R> + Sync,
    ) -> Survey<R> {
        let mut survey = Survey { results: Vec::new(), errors: Vec::new(), counts: BTreeMap::new(), repeated_songs: 0 };
        let (mut volumes, mut images, mut songs) = (VecDeque::from([self.clone()]), HashSet::new(), HashSet::new());
        while let Some(volume) = volumes.pop_front() {
            if let Ok(Some(disc)) = volume.disc() {
                // A playlist can name itself.
                let own = volume.place().map(|place| place.identity()).unwrap_or_default();
                let has_more = !disc.playlist.is_empty() && images.insert(own);
                volumes.extend(volume.playlist().into_iter().skip(1).filter(|_| has_more));
                if !images.insert(disc.file.clone()) {
                    continue;
                }
            }
            let (mut files, errors) = volume.files();
            files.retain(|file| file.path() == self.path() || wants(file));
            survey.errors.extend(errors);
            let look = |file: &Self| file.with_members().map(|asset| first_look(asset, &visit)).collect::<Vec<_>>();
            let mut with_songs = Vec::new();
            for (seen, file) in in_parallel(files, progress, |file| (look(&file), file.unread())) {
                let mut new_songs = HashSet::new();
                for (n, (kind, seen)) in seen.into_iter().enumerate() {
                    kind.inspect(|&kind| *survey.counts.entry(kind).or_default() += 1);
                    match seen {
                        Seen::Visited(result) => survey.add(result),
                        Seen::Song(hash) if songs.insert(hash) => _ = new_songs.insert(n),
                        Seen::Song(_) => survey.repeated_songs += 1,
                        Seen::Disc => volumes.push_back(file.unread()),
                    }
                }
                with_songs.extend((!new_songs.is_empty()).then_some((file, new_songs)));
            }
            let play = |(file, wanted): (Self, HashSet<usize>)| {
                let found = file.with_members().enumerate().filter(|(n, _)| wanted.contains(n)).collect();
                in_parallel(found, &|_, _| {}, |(_, song): (_, Result<Self>)| visit(&song?))
            };
            in_parallel(with_songs, progress, play).into_iter().flatten().for_each(|result| survey.add(result));
        }
        survey.errors.sort();
        survey.errors.dedup();
        survey
    }
}

fn first_look<R>(asset: Result<Asset>, visit: impl Fn(&Asset) -> Result<R>) -> (Option<Kind>, Seen<R>) {
    let (kind, asset) = match asset.and_then(|asset| Ok((asset.kind()?, asset))) {
        Ok(found) => found,
        Err(error) => return (None, Seen::Visited(Err(error))),
    };
    // A rip's library holds a leftover song, which must not stand in for the tagged one.
    let hash = |song: Sequence| {
        Seen::Song(BuildHasherDefault::<DefaultHasher>::default().hash_one((&song.code[..], song.cue().title)))
    };
    let seen = match kind.spec().sound {
        _ if kind.is_folder() => Seen::Disc,
        Some(Sound::Song(open)) => asset.read(open).map_or_else(|error| Seen::Visited(Err(error)), hash),
        _ => Seen::Visited(visit(&asset)),
    };
    (Some(kind), seen)
}
