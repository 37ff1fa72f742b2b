//! From a path to the disc that it is, or names.

use std::fs::File;
use std::path::Path;

use super::image::{Image, Plain};
use super::{Disc, chd, ecm, sheets};
use crate::error::Fault;
use crate::formats::psx::cue;
use crate::source::host;
use crate::{Error, Result};

/// Opens `path` if it is a disc image, a cue sheet or a playlist. `note_read` hears of each file that this needs.
pub(in crate::source) fn open(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    if !has_extension(path, &["m3u", "m3u8"]) {
        return open_disc(path, note_read);
    }
    note_read(path);
    let playlist = sheets::playlist(path)?;
    let first = open_disc(&playlist[0], note_read)?.ok_or_else(|| not_a_disc(&playlist[0]))?;
    Ok(Some(Disc { playlist, ..first }))
}

fn open_disc(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    let head = host::read_head(path, 1024).map_err(|error| Error::new(path.display(), error))?;
    if has_extension(path, &["cue"]) || cue::is_sheet(&head) {
        note_read(path);
        let track = sheets::data_track(path)?;
        return open_image(&track, note_read)?.ok_or_else(|| not_a_disc(&track)).map(Some);
    }
    match open_image(path, note_read)? {
        None if has_extension(path, &["iso", "chd", "ecm", "mdf"]) => Err(not_a_disc(path)),
        disc => Ok(disc),
    }
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn not_a_disc(path: &Path) -> Error {
    Fault::new(0, "no ISO 9660 volume: sector 16 should have CD001 at byte 1")
        .in_asset(&path.to_string_lossy())
        .with_advice("It is truncated, or is not the data track of a disc")
}

fn open_image(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    let failed = |error: std::io::Error| Error::new(path.display(), error);
    let damaged = |fault: Fault| fault.in_asset(&path.to_string_lossy());
    let head = host::read_head(path, 64).map_err(failed)?;
    let file = File::open(path).map_err(failed)?;
    let (track, container): (Box<dyn Image>, _) = if head.starts_with(chd::MAGIC) {
        (Box::new(chd::ChdImage::open(file, &head).map_err(damaged)?), "CHD")
    } else if head.starts_with(ecm::MAGIC) {
        (Box::new(ecm::EcmImage::new(file)), "ECM")
    } else if head.starts_with(b"\0PBP") {
        return Err(Error::new(path.display(), "PBP images, made for the PSP, are not supported")
            .with_advice("Unpack it to a .cue and .bin with PSXPackager or pop-fe, and open the .cue"));
    } else {
        (Box::new(Plain(file)), "image")
    };
    let disc = Disc::probe(track, container).map_err(damaged)?;
    match (&disc, container) {
        (None, "image") => {}
        (None, _) => return Err(not_a_disc(path)),
        (Some(_), _) => note_read(path),
    }
    Ok(disc.map(|disc| Disc { file: path.canonicalize().unwrap_or_default(), ..disc }))
}
