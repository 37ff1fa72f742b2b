//! A disc's folders: what their records list, and what only the path table does.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use super::Disc;
use crate::error::{Fault, Parsed, Warnings};
use crate::formats::psx::iso9660::{self, Extent, Record, SECTOR};
use crate::limits;

/// The console's own library stops at 128 folders, which take a few kilobytes.
const PATH_TABLE_READ: u32 = 1 << 20;

pub(super) struct PathTable {
    extent: Extent,
    /// By a folder's sector, the sectors and names of the folders in it.
    children: OnceLock<HashMap<u32, Vec<(u32, String)>>>,
}

impl PathTable {
    pub fn at(extent: Extent) -> Self {
        Self { extent: Extent { size: extent.size.min(PATH_TABLE_READ), ..extent }, children: OnceLock::new() }
    }

    fn children(&self, disc: &Disc, folder: Extent) -> &[(u32, String)] {
        let read = || {
            let mut table = disc.read_data(self.extent).unwrap_or_default();
            table.truncate(self.extent.size as usize);
            let mut children = HashMap::<_, Vec<_>>::new();
            for (parent, sector, name) in iso9660::path_table(&table).into_iter().filter(|it| it.0 != it.1) {
                children.entry(parent).or_default().push((sector, name));
            }
            children
        };
        self.children.get_or_init(read).get(&folder.sector).map_or(&[], Vec::as_slice)
    }
}

impl Disc {
    pub fn list(&self, folder: Extent, warnings: &dyn Warnings) -> Parsed<Vec<Record>> {
        Ok(self.records(folder, &self.read_folder(folder, warnings)?, warnings))
    }

    pub(super) fn read_folder(&self, folder: Extent, warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
        let size = limits::MEMBER_SIZE.check(folder.size as usize, 0)?;
        let sectors = self.read_data(folder)?;
        if sectors.len() < size {
            let fault = Fault::new(sectors.len(), "truncated: the folder runs past the end of the image");
            if sectors.is_empty() {
                return Err(fault);
            }
            warnings.push(fault);
        }
        Ok(sectors)
    }

    /// The members of `folder`, whose bytes are `listing`.
    pub(super) fn records(&self, folder: Extent, listing: &[u8], warnings: &dyn Warnings) -> Vec<Record> {
        let mut records: Vec<_> =
            listing.chunks(SECTOR).flat_map(|sector| iso9660::records(sector, warnings)).collect();
        let names: HashSet<&str> = records.iter().map(|record| &*record.name).collect();
        let mut sectors: HashSet<u32> = records.iter().filter(|it| it.is_folder).map(|it| it.extent.sector).collect();
        // A rebuilt disc may keep a stale table, so a folder is believed only if its own first sector agrees.
        let confirmed = |(sector, name): &(u32, String)| {
            let first = self.read_data(Extent { sector: *sector, size: 1 }).ok()?;
            let [extent, parent] = iso9660::own_and_parent(&first)?;
            let record =
                Record { name: name.clone(), extent, is_folder: true, is_stream: false, is_audio_track: false };
            (extent.sector == *sector && parent.sector == folder.sector).then_some(record)
        };
        let in_table = self.path_table.children(self, folder).iter();
        let unlisted = in_table.filter(|(sector, name)| !names.contains(&**name) && sectors.insert(*sector));
        let more: Vec<Record> = unlisted.filter_map(confirmed).collect();
        records.extend(more);
        records
    }
}
