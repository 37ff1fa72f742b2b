//! Cue sheets, cdrdao's tables of contents and playlists, read only as far as finding the data track needs.

use crate::formats::text;

const RAW_SECTOR: u64 = 2352;
const QUOTES: [char; 5] = ['"', '\'', '`', '\u{201C}', '\u{201D}'];

/// Where a track lies in its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// What the earlier tracks take.
    pub bytes_before: u64,
    /// The sectors of its own gap, before INDEX 01.
    pub gap: u32,
    /// The sectors from there on, if another track may follow.
    pub sectors: Option<u32>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sheet {
    pub files: Vec<String>,
    /// The first data track, and which of the files holds it.
    pub data: Option<(usize, Span)>,
}

/// Its indexes count sectors from the start of its file.
struct Track {
    file: usize,
    is_data: bool,
    sector_size: u64,
    first_index: Option<u32>,
    index_1: Option<u32>,
}

pub fn cue_sheet(sheet: &str) -> Sheet {
    let (mut files, mut tracks) = (Vec::new(), Vec::<Track>::new());
    for (command, operands) in commands(sheet) {
        match (&*command, files.len().checked_sub(1)) {
            ("FILE", _) => files.push(file_name(operands).to_owned()),
            ("TRACK", Some(file)) => {
                let is_data = !operands.to_ascii_uppercase().contains("AUDIO");
                let size = operands.rsplit_once('/').and_then(|(_, size)| size.trim().parse::<u16>().ok());
                let sector_size = size.map_or(RAW_SECTOR, u64::from);
                tracks.push(Track { file, is_data, sector_size, first_index: None, index_1: None });
            }
            ("INDEX", Some(file)) => {
                let (number, time) = operands.split_once(char::is_whitespace).unwrap_or_default();
                let Some((track, sector)) = tracks.last_mut().zip(sector_at(time)) else { continue };
                // A track's gap may be at the end of the file before.
                if track.file != file && track.index_1.is_none() {
                    (track.file, track.first_index) = (file, None);
                }
                track.first_index.get_or_insert(sector);
                track.index_1 = track.index_1.or((number.parse() == Ok(1)).then_some(sector));
            }
            _ => {}
        }
    }
    Sheet { files, data: first_data_track(&tracks) }
}

fn first_data_track(tracks: &[Track]) -> Option<(usize, Span)> {
    let data = tracks.iter().position(|track| track.is_data)?;
    let track = &tracks[data];
    let (mut bytes_before, mut start) = (0, 0);
    for pair in tracks[..=data].windows(2).filter(|pair| pair[0].file == track.file) {
        let end = pair[1].first_index.unwrap_or(start).max(start);
        (bytes_before, start) = (bytes_before + u64::from(end - start) * pair[0].sector_size, end);
    }
    let index_1 = track.index_1.unwrap_or(start).max(start);
    let end = tracks.get(data + 1).filter(|next| next.file == track.file).and_then(|next| next.first_index);
    let sectors = end.and_then(|end| end.checked_sub(index_1));
    Some((track.file, Span { bytes_before, gap: index_1 - start, sectors }))
}

/// Minutes, seconds and 75ths.
fn sector_at(time: &str) -> Option<u32> {
    let mut parts = time.trim().trim_end_matches(QUOTES).split(':').map(|part| part.parse::<u8>().ok().map(u32::from));
    Some((parts.next()?? * 60 + parts.next()??) * 75 + parts.next()??)
}

/// In cdrdao's form a track comes before its file, whose name may be followed by `#` and a byte offset.
pub fn table_of_contents(sheet: &str) -> Sheet {
    let (mut found, mut is_data) = (Sheet::default(), false);
    for (command, operands) in commands(sheet) {
        if command == "TRACK" {
            is_data = operands.starts_with("MODE");
        } else if matches!(&*command, "FILE" | "DATAFILE" | "AUDIOFILE")
            && let Some((name, rest)) = operands.strip_prefix('"').and_then(|rest| rest.split_once('"'))
        {
            let offset = rest.split_whitespace().next().and_then(|word| word.strip_prefix('#')?.parse::<u32>().ok());
            let span = Span { bytes_before: offset.unwrap_or(0).into(), ..Span::default() };
            found.data = found.data.or(is_data.then_some((found.files.len(), span)));
            found.files.push(name.into());
        }
    }
    found
}

/// Each line's first word in upper case, and the rest. A sheet that was pasted may have kept the quotes around it.
fn commands(sheet: &str) -> impl Iterator<Item = (String, &str)> {
    lines(sheet).map(|line| {
        let line = line.trim_start_matches(QUOTES).trim_start();
        let (command, operands) =
            line.split_at(line.find(|c: char| c.is_whitespace() || c == '"').unwrap_or(line.len()));
        (command.to_ascii_uppercase(), operands.trim())
    })
}

/// Quoted, or else everything before the file type.
fn file_name(operands: &str) -> &str {
    for (open, close) in [('"', '"'), ('\'', '\''), ('\u{201C}', '\u{201D}')] {
        let Some(rest) = operands.strip_prefix(open) else { continue };
        // A quote after the file type is a stray one.
        let typed = rest.trim_end_matches(QUOTES).rsplit_once(close).filter(|(_, after)| !after.contains('.'));
        if let Some((name, _)) = typed.or_else(|| rest.rsplit_once(close)) {
            return name.trim_matches('"');
        }
    }
    match operands.rsplit_once(char::is_whitespace) {
        Some((name, file_type)) if !file_type.contains('.') => name.trim_end().trim_matches('"'),
        _ => operands.trim_matches('"'),
    }
}

pub fn is_cue_sheet(head: &[u8]) -> bool {
    let text = text::decode(head);
    !text.contains('\0') && text.to_ascii_uppercase().contains("TRACK") && !cue_sheet(&text).files.is_empty()
}

pub fn is_table_of_contents(head: &[u8]) -> bool {
    let text = text::decode(head);
    !text.contains('\0') && table_of_contents(&text).data.is_some()
}

/// An entry may have a label after a bar.
pub fn playlist(playlist: &str) -> Sheet {
    let entries = lines(playlist).map(|line| line.trim_start_matches('"')).filter(|line| !line.starts_with('#'));
    let names = entries.filter_map(|line| line.split('|').next()).map(|name| name.trim().trim_matches('"'));
    Sheet { files: names.filter(|name| !name.is_empty()).map(str::to_owned).collect(), data: None }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let is_padding = |c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\x1A';
    text.split(['\n', '\r']).map(move |line| line.trim_matches(is_padding)).filter(|line| !line.is_empty())
}

#[test]
fn the_data_track_is_found_among_the_files() {
    let sheet = cue_sheet("FILE a b.wav WAVE\n TRACK 1 AUDIO\rfile \"c d.bin\" BINARY\ntrack 2 MODE2/2352");
    assert_eq!(sheet, Sheet { files: vec!["a b.wav".into(), "c d.bin".into()], data: Some((1, Span::default())) });
}

#[test]
fn a_track_starts_at_index_1_after_the_earlier_tracks_of_its_file() {
    let audio = "FILE a BINARY\nTRACK 1 AUDIO\nINDEX 01 00:00:00\n";
    let rest = "TRACK 2 MODE1/2048\nINDEX 00 00:01:00\nINDEX 01 00:01:05\nTRACK 3 AUDIO\nINDEX 00 00:02:00";
    let span = Span { bytes_before: 75 * 2352, gap: 5, sectors: Some(70) };
    assert_eq!(cue_sheet(&format!("{audio}{rest}")).data, Some((0, span)));
}
