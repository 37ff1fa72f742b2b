//! The one search for a file that a sheet or playlist names.

use crate::limits;
use crate::source::place::{Finder, Place};

pub(super) struct Found {
    pub file: Place,
    /// How much of the start of the path had to be left out.
    pub folders_dropped: usize,
}

/// Tries the path as written, then each shorter tail of it below the sheet's folder.
pub(super) fn search(sheet: &Place, path: &str, finder: &Finder) -> Option<Found> {
    let folder = sheet.parent()?;
    if let Place::Host(folder) = &folder
        && let Some(file) = Some(folder.join(path.replace('\\', "/"))).filter(|file| file.is_file())
    {
        return Some(Found { file: Place::Host(file), folders_dropped: 0 });
    }
    let names: Vec<&str> = path.split(['/', '\\']).filter(|name| !matches!(*name, "" | ".")).collect();
    // A zip from Windows can leave whole paths as names, the sheet's among them.
    let own_name = sheet.name();
    let own_folders = own_name.rfind('\\').map(|last| &own_name[..=last]);
    (names.len().saturating_sub(limits::NESTING.max)..names.len()).find_map(|folders_dropped| {
        let tail = &names[folders_dropped..];
        let as_one_name = |start: &str| finder.member(&folder, &format!("{start}{}", tail.join("\\")));
        let step_by_step = || tail.iter().try_fold(folder.clone(), |at, name| finder.member(&at, name));
        let flattened = || as_one_name("").filter(|_| tail.len() > 1);
        let file = own_folders.and_then(as_one_name).or_else(step_by_step).or_else(flattened);
        file.filter(Place::is_file).map(|file| Found { file, folders_dropped })
    })
}
