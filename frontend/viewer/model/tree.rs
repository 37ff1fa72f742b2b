//! The open discs, folders and files as rows. A row holds no asset, so browsing keeps nothing in memory.

use psxscope_core::source::Reach;
use psxscope_core::{Asset, Error, Kind};

#[derive(Clone, Debug)]
pub struct Row {
    pub path: String,
    pub name: String,
    pub label: String,
    pub kind: Kind,
    pub depth: usize,
    pub is_open: bool,
    /// Whether the rows of its members follow it.
    pub is_listed: bool,
    pub error: Option<Error>,
}

impl Row {
    fn of(asset: &Asset, depth: usize) -> Self {
        let (path, name, label) = (asset.path().into(), asset.name().into(), asset.label().into());
        Self { path, name, label, kind: asset.listed_kind(), depth, is_open: false, is_listed: false, error: None }
    }

    /// The rows of what is directly in `container`, and with a disc, of all that is in its folders.
    pub fn members(container: &Asset, depth: usize) -> Result<Vec<Self>, Error> {
        let discs = container.playlist();
        if discs.len() > 1 {
            return Ok(discs.iter().map(|disc| Self::of(disc, depth + 1)).collect());
        }
        container.members()?;
        let is_disc = container.is_disc() || container.member("FIELD").is_ok();
        let mut rows: Vec<Self> = Vec::new();
        for found in container.walk(if is_disc { Reach::Folders } else { Reach::Members }) {
            match found {
                Ok(asset) => {
                    let below = if is_disc { asset.path_from(container).matches('/').count() } else { 0 };
                    let row = Self::of(&asset, depth + 1 + below);
                    rows.push(Self { is_listed: is_disc && !asset.is_file(), ..row });
                }
                Err(error) => {
                    if let Some(row) = rows.last_mut() {
                        row.error = Some(error);
                    }
                }
            }
        }
        Ok(rows)
    }
}

pub struct Root {
    pub asset: Asset,
    pub rows: Vec<Row>,
}

impl Root {
    pub fn list(asset: Asset) -> Self {
        let (members, error) =
            Row::members(&asset, 0).map_or_else(|error| (Vec::new(), Some(error)), |rows| (rows, None));
        let label = asset.release().map(|release| release.to_string()).unwrap_or_default();
        let kind = asset.kind().unwrap_or(asset.listed_kind());
        let own = Row { kind, label, is_open: true, is_listed: true, error, ..Row::of(&asset, 0) };
        Self { asset, rows: [own].into_iter().chain(members).collect() }
    }
}

fn is_below(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor.trim_end_matches('/')).is_some_and(|rest| rest.starts_with('/'))
}

#[derive(Default)]
pub struct Tree {
    pub roots: Vec<Root>,
    pub search: String,
}

impl Tree {
    /// In place of the same one, if that is open.
    pub fn add(&mut self, root: Root) {
        self.roots.retain(|other| other.asset.path() != root.asset.path());
        self.roots.insert(0, root);
    }

    /// The open disc or folder that a path leads into.
    pub fn root_of(&self, path: &str) -> Option<&Asset> {
        self.roots.iter().map(|root| &root.asset).find(|root| is_below(path, root.path()))
    }

    pub fn row_mut(&mut self, path: &str) -> Option<&mut Row> {
        self.roots.iter_mut().flat_map(|root| &mut root.rows).find(|row| row.path == path)
    }

    pub fn insert_members(&mut self, path: &str, members: Result<Vec<Row>, Error>) {
        for rows in self.roots.iter_mut().map(|root| &mut root.rows) {
            let Some(at) = rows.iter().position(|row| row.path == path && !row.is_listed) else { continue };
            (rows[at].is_listed, rows[at].error) = (true, members.as_ref().err().cloned());
            rows.splice(at + 1..at + 1, members.iter().flatten().cloned());
        }
    }

    /// Opens the folders above a path.
    pub fn reveal(&mut self, path: &str) {
        let rows = self.roots.iter_mut().flat_map(|root| &mut root.rows);
        rows.filter(|row| row.is_listed && is_below(path, &row.path)).for_each(|row| row.is_open = true);
    }

    /// The rows whose parents are all open or, while searching, those that have every word of the search.
    pub fn visible(&self) -> Vec<&Row> {
        let rows = self.roots.iter().flat_map(|root| &root.rows);
        let search = self.search.to_lowercase();
        if !search.trim().is_empty() {
            let matches = |row: &&Row| {
                let text = format!("{} {} {}", row.name, row.label, row.kind).to_lowercase();
                search.split_whitespace().all(|word| text.contains(word))
            };
            return rows.filter(matches).collect();
        }
        let mut closed_at = usize::MAX;
        let shown = rows.filter(|row| {
            let is_shown = row.depth <= closed_at;
            if is_shown {
                closed_at = if row.is_open { usize::MAX } else { row.depth };
            }
            is_shown
        });
        shown.collect()
    }
}
