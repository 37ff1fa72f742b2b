//! What is inside an asset, and paths that lead there.

use std::sync::Arc;

use super::Asset;
use crate::error::Parsed;
use crate::formats::Input;
use crate::source::entry::{Entry, Listing, Storage, portable, spellings};
use crate::source::{archive::NodeId, disc::Disc, host, names::without_version};
use crate::{Error, Result, limits};

impl Asset {
    fn listing(&self) -> Result<&Listing> {
        let listing = self.0.listing.get_or_init(|| {
            self.named(limits::NESTING.check(self.0.depth, 0))?;
            let records = |disc: &Arc<Disc>, folder| self.named(disc.list(folder, self)).map(Vec::into_iter);
            let on_disc =
                |disc, folder| records(disc, folder).map(|all| all.map(|it| Entry::on_disc(disc, it)).collect());
            let entries: Vec<Entry> = match (&self.0.entry.storage, self.disc()?) {
                (_, Some(disc)) => on_disc(&disc, disc.root)?,
                (Storage::HostFolder(path), _) => host::list(path).map_err(|error| self.error(error))?,
                (Storage::DiscFolder(disc, extent), _) if self.is_inside_itself(extent.sector, disc) => {
                    return Err(self.error("the folder contains itself"));
                }
                (Storage::DiscFolder(disc, extent), _) => on_disc(disc, *extent)?,
                (Storage::ArchiveFolder(archive, node), _) => Entry::in_archive(archive, *node),
                _ if let Some(archive) = self.archive()? => {
                    // It may be a disc that looks like a folder only because it cannot be read.
                    self.obstacle().into_iter().for_each(|error| self.warn(error));
                    Entry::in_archive(archive, NodeId::ROOT)
                }
                _ => self.read(entries_of)?,
            };
            self.named(limits::MEMBERS.check(entries.len(), 0))?;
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
        let listing = self.listing()?;
        Ok(listing.entries.iter().chain(self.unlisted(listing)).map(|entry| self.child(entry.clone())).collect())
    }

    /// The asset at a path below this one, without regard to case.
    pub fn member(&self, path: &str) -> Result<Self> {
        let names: Vec<&str> = path.split(['/', '\\']).filter(|name| !name.is_empty() && *name != ".").collect();
        let (mut asset, mut rest) = (self.clone(), &names[..]);
        while let Some(&name) = rest.first() {
            // The names in an LGP archive may hold slashes.
            let listing = asset.listing()?;
            let listed = (1..=rest.len()).find_map(|used| Some((listing.find(&rest[..used].join("/"))?.clone(), used)));
            let listed = listed.or_else(|| Some((listing.find(without_version(name)?)?.clone(), 1)));
            let found = listed.map(|(entry, used)| (asset.child(entry), used));
            let found = found.or_else(|| Some((asset.beside_listing(name, listing)?, 1)));
            let (member, used) = found.ok_or_else(|| asset.lacks(name, rest))?;
            (asset, rest) = (member, &rest[used..]);
        }
        Ok(asset)
    }

    /// The member of exactly this name, or of this name with a compressor's extension.
    pub(in crate::source) fn file_named(&self, name: &str) -> Option<Self> {
        let listing = self.listing().ok()?;
        spellings(name).find_map(|name| listing.find(&name)).map(|entry| self.child(entry.clone()))
    }

    /// Where it goes, relative to the folder that `root` is written into. No other asset goes there.
    pub(crate) fn output_path(&self, root: &Self) -> String {
        let parent = self.0.parent.as_ref().filter(|_| self.path() != root.path());
        let listed = parent.and_then(|parent| parent.listing().ok()?.output_name(self.name()));
        let own = listed.map_or_else(|| portable(self.name()), str::to_owned);
        let above = parent.filter(|parent| parent.path() != root.path());
        above.map_or(own.clone(), |parent| format!("{}/{own}", parent.output_path(root)))
    }

    fn lacks(&self, name: &str, rest: &[&str]) -> Error {
        match self.0.entry.storage {
            Storage::HostFolder(_) => {
                let missing = self.child(Entry { name: rest.join("/"), ..self.0.entry.clone() });
                missing.error("no such file or folder")
            }
            _ if let Some(error) = self.obstacle() => error,
            _ => self.error(format!("it has no member `{name}`")).with_advice("`psxscope ls` lists what is there"),
        }
    }
}

fn entries_of(input: &Input) -> Parsed<Vec<Entry>> {
    let members = input.kind.spec().members.map_or(Ok(Vec::new()), |list| list(input))?;
    // A member that runs past the end is that member's own error.
    let whole = members.iter().map(|member| &member.stored).filter(|stored| stored.range.end <= stored.within.len());
    limits::OVERLAP
        .check(whole.map(|stored| stored.range.len()).fold(0, usize::saturating_add).saturating_sub(input.len()), 0)?;
    Ok(members.into_iter().map(Entry::of_member).collect())
}
