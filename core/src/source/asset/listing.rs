//! What is inside an asset, and paths that lead there.

use std::path::PathBuf;

use super::Asset;
use crate::source::disc::Disc;
use crate::source::entry::{Entry, Listing, Storage};
use crate::source::{Kind, host, members};
use crate::{Error, Result, limits};

impl Asset {
    fn listing(&self) -> Result<&Listing> {
        let listing = self.0.listing.get_or_init(|| {
            self.attribute(|_| limits::NESTING.check(self.0.depth, 0))?;
            let entries = match (&self.0.entry.storage, self.disc()?) {
                (_, Some(disc)) => self.attribute(|warnings| disc.list(disc.root, warnings))?,
                (Storage::HostFolder(path), _) => host::list(path).map_err(|error| self.error(error))?,
                (Storage::DiscFolder(disc, extent), _) if self.is_inside_itself(extent.sector, disc) => {
                    return Err(self.error("the folder contains itself"));
                }
                (Storage::DiscFolder(disc, extent), _) => self.attribute(|warnings| disc.list(*extent, warnings))?,
                _ => members::list(self)?,
            };
            self.attribute(|_| limits::MEMBERS.check(entries.len(), 0))?;
            Ok(Listing::new(entries))
        });
        listing.as_ref().map_err(Error::clone)
    }

    fn is_inside_itself(&self, sector: u32, disc: &Disc) -> bool {
        let mut ancestors = std::iter::successors(self.0.parent.as_ref(), |asset| asset.0.parent.as_ref());
        sector == disc.root.sector
            || ancestors.any(|asset| matches!(asset.0.entry.storage, Storage::DiscFolder(_, at) if at.sector == sector))
    }

    /// What is directly inside it; nothing if it is not a container.
    pub fn members(&self) -> Result<Vec<Self>> {
        Ok(self.listing()?.entries.iter().map(|entry| self.child(entry.clone())).collect())
    }

    /// The asset at a path below this one, without regard to case.
    pub fn member(&self, path: &str) -> Result<Self> {
        let names: Vec<&str> = path.split(['/', '\\']).filter(|name| !name.is_empty() && *name != ".").collect();
        let (mut asset, mut rest) = (self.clone(), &names[..]);
        while let Some(&name) = rest.first() {
            // The names in an LGP archive may hold slashes.
            let listing = asset.listing()?;
            let listed = (1..=rest.len()).find_map(|used| Some((listing.find(&rest[..used].join("/"))?.clone(), used)));
            let found = listed
                .map(|(entry, used)| (asset.child(entry), used))
                .or_else(|| Some((asset.playlist_disc(name)?, 1)));
            let (member, used) = found.ok_or_else(|| asset.lacks(name, rest))?;
            (asset, rest) = (member, &rest[used..]);
        }
        Ok(asset)
    }

    fn lacks(&self, name: &str, rest: &[&str]) -> Error {
        match self.0.entry.storage {
            Storage::HostFolder(_) => {
                let missing = self.child(Entry { name: rest.join("/"), ..self.0.entry.clone() });
                missing.error("no such file or folder")
            }
            _ => self.error(format!("it has no member `{name}`")).with_advice("`psxscope ls` lists what is there"),
        }
    }

    /// The discs of a playlist, as `DISC1`, `DISC2` and so on. The playlist's own members are those of its first disc.
    pub fn playlist(&self) -> Vec<Self> {
        let paths = self.disc().ok().flatten().map(|disc| disc.playlist.clone()).unwrap_or_default();
        let entry = |(path, n): (PathBuf, usize)| Entry {
            label: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            kind: Some(Kind::Disc),
            ..Entry::new(format!("DISC{n}"), 0, Storage::HostFile(path))
        };
        paths.into_iter().zip(1..).map(|disc| self.child(entry(disc))).collect()
    }

    fn playlist_disc(&self, name: &str) -> Option<Self> {
        self.playlist().into_iter().find(|disc| disc.name().eq_ignore_ascii_case(name))
    }
}
