//! Finding the files that cue sheets and playlists name, which have often been moved, renamed or packed since.

use std::path::{Path, PathBuf};

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::error::Fault;
use crate::formats::{psx::cue, text};
use crate::source::host;
use crate::{Error, Result, limits};

/// The names that `read` finds in the sheet, under each code page that it may be in, and the file for each.
fn resolve(sheet: &Path, read: fn(&str) -> Vec<String>) -> Result<Vec<(String, Option<PathBuf>)>> {
    let bytes = host::read_head(sheet, limits::SHEET_SIZE.max as u64 + 1)
        .map_err(|error| Error::new(sheet.display(), error))?;
    let folder = host::parent(sheet).unwrap_or_default();
    let readings = [WINDOWS_1252, SHIFT_JIS, WINDOWS_1251].map(|legacy| read(&text::decode_or(&bytes, legacy)));
    let within = limits::SHEET_SIZE.check(bytes.len(), 0).and(limits::SHEET_FILES.check(readings[0].len(), 0));
    within.map_err(|fault| fault.in_asset(&sheet.to_string_lossy()))?;
    let names = readings[0].iter().enumerate();
    Ok(names.map(|(n, name)| (name.clone(), readings.iter().find_map(|names| find(&folder, names.get(n)?)))).collect())
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let as_written = Some(folder.join(name.replace('\\', "/"))).filter(|path| path.is_file());
    as_written.or_else(|| host::find_file(folder, last_component(name)))
}

fn last_component(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

pub(super) fn data_track(sheet: &Path) -> Result<PathBuf> {
    let Some((name, found)) = resolve(sheet, cue::data_files)?.into_iter().next() else {
        let error = Fault::new(0, "the cue sheet has no FILE line").in_asset(&sheet.to_string_lossy());
        return Err(error.with_advice("Open the .bin itself"));
    };
    let (folder, stem) =
        (host::parent(sheet).unwrap_or_default(), sheet.file_stem().unwrap_or_default().to_string_lossy());
    let renamed = ["bin", "img", "iso"].map(|extension| format!("{stem}.{extension}"));
    let packed = [format!("{}.ecm", last_component(&name)), format!("{stem}.bin.ecm")];
    found.or_else(|| renamed.iter().chain(&packed).find_map(|other| host::find_file(&folder, other))).ok_or_else(|| {
        Error::new(sheet.display(), format!("the file that the cue sheet names, `{name}`, was not found"))
            .with_advice("Put it beside the sheet, or correct the FILE line")
    })
}

/// At least one disc. A later one that is missing is only an error once it is opened.
pub(super) fn playlist(list: &Path) -> Result<Vec<PathBuf>> {
    let entries = resolve(list, cue::playlist_entries)?;
    match entries.first() {
        None => Err(Fault::new(0, "the playlist names no disc").in_asset(&list.to_string_lossy())),
        Some((name, None)) => Err(Error::new(list.display(), format!("its first disc, `{name}`, was not found"))),
        Some(_) => Ok(entries.into_iter().map(|(name, found)| found.unwrap_or(list.with_file_name(name))).collect()),
    }
}
