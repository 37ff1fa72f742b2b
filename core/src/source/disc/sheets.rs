//! Reading sheets and playlists, whose files have often been moved, renamed or packed since.

use std::io::Read;

use super::form::{Form, SheetFormat};
use super::mds;
use super::search::{Found, search};
use crate::error::Fault;
use crate::formats::psx::cue::{self, Sheet, Span};
use crate::formats::recognise::PACKED_EXTENSIONS;
use crate::formats::text;
use crate::source::entry::{Entry, Storage};
use crate::source::names::{CODE_PAGES, folded};
use crate::source::place::{Finder, Place};
use crate::{Result, limits};

pub(super) struct DataTrack {
    pub file: Place,
    pub span: Span,
    /// False if the sheet calls every track audio, and this is only its first file.
    pub is_marked: bool,
}

fn read(sheet: &Place) -> Result<Vec<u8>> {
    let bytes = sheet.peek(|reader| {
        let mut bytes = Vec::new();
        reader.take(limits::SHEET_SIZE.max as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    })?;
    limits::SHEET_SIZE.check(bytes.len(), 0).map(|_| bytes).map_err(|fault| fault.in_asset(&sheet.to_string()))
}

/// The sheet under each code page that it may be in.
fn readings(bytes: &[u8], parse: fn(&str) -> Sheet) -> Vec<Sheet> {
    let mut readings = Vec::from(CODE_PAGES.map(|page| parse(&text::decode_or(bytes, page))));
    readings.dedup();
    readings
}

/// The file for each name of the first reading. All that are found are inputs, whether they are read or not.
fn find_all(sheet: &Place, readings: &[Sheet], finder: &Finder) -> Result<Vec<Option<Found>>> {
    let count = limits::SHEET_FILES.check(readings[0].files.len(), 0).map_err(|it| it.in_asset(&sheet.to_string()))?;
    let find = |n: usize| {
        let found = readings.iter().filter_map(|reading| search(sheet, reading.files.get(n)?, finder));
        found.min_by_key(|found| found.folders_dropped).inspect(|found| finder.note_input(&found.file))
    };
    Ok((0..count).map(find).collect())
}

pub(super) fn data_track(sheet: &Place, format: SheetFormat, finder: &Finder) -> Result<DataTrack> {
    let (bytes, own_name) = (read(sheet)?, sheet.name());
    let stem = own_name.rsplit_once('.').map_or(&*own_name, |(stem, _)| stem);
    let readings = match format {
        SheetFormat::Cue => readings(&bytes, cue::cue_sheet),
        SheetFormat::Cdrdao => readings(&bytes, cue::table_of_contents),
        SheetFormat::Alcohol => vec![mds::sheet(&bytes, stem)],
        SheetFormat::CloneCd => {
            vec![Sheet { files: vec![format!("{stem}.img"), format!("{stem}.sub")], data: Some((0, Span::default())) }]
        }
    };
    let Sheet { files: names, data } = &readings[0];
    let (number, span) = data.unwrap_or_default();
    let mut files = Vec::new();
    for (n, found) in find_all(sheet, &readings, finder)?.into_iter().enumerate() {
        let other = || other_names(&names[n], stem, n == number).iter().find_map(|name| search(sheet, name, finder));
        files.push(found.or_else(other).map(|found| found.file).inspect(|file| finder.note_input(file)));
    }
    match files.get(number) {
        Some(Some(file)) => Ok(DataTrack { file: file.clone(), span, is_marked: data.is_some() }),
        Some(None) if format == SheetFormat::Cue => Err(sheet
            .error(format!("the file that the cue sheet names, `{}`, was not found", names[number]))
            .with_advice("Put it beside the sheet, or correct the FILE line")),
        Some(None) => Err(sheet
            .error(format!("the file that holds its data, `{}`, was not found", names[number]))
            .with_advice("Put it beside the sheet")),
        None => Err(Fault::new(0, "the cue sheet has no FILE line")
            .in_asset(&sheet.to_string())
            .with_advice("Open the .bin itself")),
    }
}

/// What a sheet's file is called once it has been renamed along with the sheet, or packed.
fn other_names(name: &str, sheet_stem: &str, is_data: bool) -> Vec<String> {
    let track = name.to_ascii_lowercase().rfind(" (track ").map(|at| format!("{sheet_stem}{}", &name[at..]));
    let renamed = ["bin", "img", "iso", "mdf"].map(|extension| format!("{sheet_stem}.{extension}"));
    let packed = ["ecm"].iter().chain(&PACKED_EXTENSIONS);
    let packed = packed.flat_map(|packing| [format!("{name}.{packing}"), format!("{sheet_stem}.bin.{packing}")]);
    track.into_iter().chain(renamed.into_iter().chain(packed).filter(|_| is_data)).collect()
}

/// The first disc, and an entry for each. A later one that is missing is only an error once it is opened.
pub(super) fn playlist(list: &Place, finder: &Finder) -> Result<(Place, Vec<Entry>)> {
    let readings = readings(&read(list)?, cue::playlist);
    let names = &readings[0].files;
    let discs = without_stand_ins(names, &find_all(list, &readings, finder)?);
    for disc in discs.iter().skip(1).flatten().filter(|disc| matches!(disc, Place::Host(_))) {
        // This notes its tracks as inputs.
        if let Ok(Form::Sheet(format)) = Form::of(disc) {
            _ = data_track(disc, format, finder);
        }
    }
    let missing = |which: &str, name: &str| list.error(format!("its {which}, `{name}`, was not found"));
    let first = discs.first().ok_or_else(|| Fault::new(0, "the playlist names no disc").in_asset(&list.to_string()))?;
    let first = first.clone().ok_or_else(|| missing("first disc", &names[0]))?;
    let entry = |(disc, name): (Option<Place>, &String)| match disc {
        Some(disc) => Entry::new(disc.name(), 0, Storage::of_file(disc)),
        None => {
            let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
            Entry::new(file_name, 0, Storage::Missing(missing("disc", name)))
        }
    };
    Ok((first, discs.into_iter().zip(names).map(entry).collect()))
}

/// With its folders dropped, a missing `cd2/game.cue` would lead to the first disc's `game.cue`. A file belongs to the
/// entry that fits it best.
fn without_stand_ins(names: &[String], found: &[Option<Found>]) -> Vec<Option<Place>> {
    let claims: Vec<_> =
        found.iter().map(|it| it.as_ref().map(|it| (it.file.identity(), it.folders_dropped))).collect();
    let is_owner = |n: usize| {
        let Some((file, dropped @ 1..)) = &claims[n] else { return true };
        let beats = |other: usize| {
            claims[other].as_ref().is_some_and(|(its, its_dropped)| its == file && (its_dropped, other) < (dropped, n))
        };
        !(0..names.len()).any(|other| beats(other) && folded(&names[other]) != folded(&names[n]))
    };
    found.iter().enumerate().map(|(n, found)| Some(found.as_ref().filter(|_| is_owner(n))?.file.clone())).collect()
}
