//! An asset as a disc or an archive.

use std::sync::Arc;

use super::Asset;
use crate::error::Warnings;
use crate::formats::psx::iso9660::Extent;
use crate::source::archive::{Archive, NodeId};
use crate::source::disc::{self, Disc, Identity};
use crate::source::entry::{Entry, Listing, Storage};
use crate::source::place::Place;
use crate::{Error, Kind, Result};

/// The start of the name of a run of sectors that no entry covers. Its first sector's number follows.
const UNLISTED: &str = "SECTOR_";

impl Asset {
    fn identity(&self) -> Result<&Identity> {
        let identify = || {
            let Some(place) = self.0.entry.storage.place() else { return Ok(Identity::Other) };
            let identity = disc::identify(&place, &self.0.shared.finder)?;
            match &identity {
                Identity::Closed(error) if self.0.parent.is_none() => return Err(error.clone()),
                // Among other files it is no damage.
                Identity::Closed(error) => self.warn(error.clone()),
                Identity::Archive(archive) if archive.had_outward_names => {
                    self.caution("names that lead outside it are listed without their `..` or first slash".into());
                }
                _ => {}
            }
            Ok(identity)
        };
        self.0.identity.get_or_init(identify).as_ref().map_err(Error::clone)
    }

    /// The archive that this file is.
    pub(super) fn archive(&self) -> Result<Option<&Arc<Archive>>> {
        Ok(if let Identity::Archive(archive) = self.identity()? { Some(archive) } else { None })
    }

    pub(in crate::source) fn place(&self) -> Option<Place> {
        self.0.entry.storage.place()
    }

    /// The disc that this asset is the image or the root of.
    pub(in crate::source) fn disc(&self) -> Result<Option<Arc<Disc>>> {
        let open = || match (&self.0.entry.storage, self.0.entry.storage.place()) {
            (_, Some(place)) => Ok(disc::open(&place, self.identity()?, &self.0.shared.finder)?.map(Arc::new)),
            (Storage::PbpDisc(place, start), _) => Ok(Some(Arc::new(disc::open_pbp_disc(place, *start)?))),
            (Storage::DiscFolder(disc, _), _) if self.0.parent.is_none() => Ok(Some(disc.clone())),
            (Storage::Missing(error), _) => Err(error.clone()),
            _ => Ok(None),
        };
        self.0.disc.get_or_init(open).clone()
    }

    /// The discs of a playlist, or of a PBP that has several, as `DISC1`, `DISC2` and so on. Its own members are those of
    /// its first disc.
    pub fn playlist(&self) -> Vec<Self> {
        let entries = self.disc().ok().flatten().map(|disc| disc.playlist.clone()).unwrap_or_default();
        let numbered = |(entry, n): (Entry, usize)| Entry {
            label: entry.name,
            kind: Some(Kind::Disc),
            ..Entry::new(format!("DISC{n}"), 0, entry.storage)
        };
        entries.into_iter().zip(1..).map(|disc| self.child(numbered(disc))).collect()
    }

    /// A member for each run of sectors that no entry covers. Finding them reads every folder of the disc.
    pub(super) fn unlisted(&self, listed: &Listing) -> &[Entry] {
        self.0.unlisted.get_or_init(|| {
            let Ok(Some(disc)) = self.disc() else { return Vec::new() };
            let entry = |extent: Extent| {
                let mut name = format!("{UNLISTED}{}", extent.sector);
                while listed.find(&name).is_some() {
                    name.push('_');
                }
                let label = format!("sectors {} to {}, which have no entry", extent.sector, extent.sectors().end - 1);
                Entry { label, ..Entry::new(name, extent.size.into(), Storage::DiscFile(disc.clone(), extent)) }
            };
            disc.unlisted(self).into_iter().map(entry).collect()
        })
    }

    /// What a path can reach besides the entries of a disc's root: its playlist's discs, its unlisted sectors, and the
    /// files of the archive that it is the only disc of.
    pub(super) fn beside_listing(&self, name: &str, listed: &Listing) -> Option<Self> {
        let is_named = |own: &str| own.eq_ignore_ascii_case(name);
        let run = || {
            name.get(..UNLISTED.len()).filter(|start| start.eq_ignore_ascii_case(UNLISTED))?;
            self.unlisted(listed).iter().find(|run| is_named(&run.name)).cloned()
        };
        let archived = || Listing::new(Entry::in_archive(self.archive().ok()??, NodeId::ROOT)).find(name).cloned();
        let disc = self.playlist().into_iter().find(|disc| is_named(disc.name()));
        disc.or_else(|| Some(self.child(run().or_else(archived)?)))
    }

    /// Why a path may not have been able to go on into it.
    pub(super) fn obstacle(&self) -> Option<Error> {
        match self.identity().ok()? {
            Identity::Closed(error) => Some(error.clone()),
            Identity::Archive(archive) => {
                let contents = disc::contents(archive);
                contents.unreadable.clone().filter(|_| contents.only_disc.is_none())
            }
            _ => None,
        }
    }
}
