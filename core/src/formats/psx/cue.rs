//! Cue sheets and playlists, read only as far as finding the data track needs.

use crate::formats::text;

/// The files of a cue sheet that hold a data track or, if it marks none, all its files.
pub fn data_files(sheet: &str) -> Vec<String> {
    let mut files: Vec<(String, bool)> = Vec::new();
    for line in lines(sheet) {
        let (command, rest) = line.split_once(|c: char| c.is_whitespace() || c == '"').unwrap_or((line, ""));
        if command.eq_ignore_ascii_case("FILE") {
            files.push((file_name(line[command.len()..].trim()).to_owned(), false));
        } else if let Some((_, has_data)) = files.last_mut().filter(|_| command.eq_ignore_ascii_case("TRACK")) {
            *has_data |= !rest.to_ascii_uppercase().contains("AUDIO");
        }
    }
    let any_data = files.iter().any(|(_, has_data)| *has_data);
    files.into_iter().filter(|(_, has_data)| *has_data || !any_data).map(|(name, _)| name).collect()
}

/// Quoted, or else everything before the file type.
fn file_name(operands: &str) -> &str {
    for (open, close) in [('"', '"'), ('\'', '\''), ('\u{201C}', '\u{201D}')] {
        if let Some((name, _)) = operands.strip_prefix(open).and_then(|rest| rest.rsplit_once(close)) {
            return name;
        }
    }
    match operands.rsplit_once(char::is_whitespace) {
        Some((name, file_type)) if !file_type.contains('.') => name.trim_end(),
        _ => operands,
    }
}

pub fn is_sheet(head: &[u8]) -> bool {
    let text = text::decode(head);
    !text.contains('\0') && text.to_ascii_uppercase().contains("TRACK") && !data_files(&text).is_empty()
}

pub fn playlist_entries(playlist: &str) -> Vec<String> {
    lines(playlist).filter(|line| !line.starts_with('#')).map(|line| line.trim_matches('"').to_owned()).collect()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let is_padding = |c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\x1A';
    text.split(['\n', '\r']).map(move |line| line.trim_matches(is_padding)).filter(|line| !line.is_empty())
}

#[test]
fn only_files_with_a_data_track_are_given() {
    assert_eq!(
        data_files("FILE a b.wav WAVE\n TRACK 1 AUDIO\rfile \"c d.bin\" BINARY\ntrack 2 MODE2/2352"),
        ["c d.bin"]
    );
}
