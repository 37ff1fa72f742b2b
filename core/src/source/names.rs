//! File names as other systems leave them: in any case, Unicode form or code page.

use std::collections::HashMap;
use std::ffi::OsStr;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

/// What text that is not Unicode may be in, likeliest first.
pub(super) const CODE_PAGES: [&Encoding; 8] =
    [WINDOWS_1252, SHIFT_JIS, WINDOWS_1251, GBK, EUC_KR, BIG5, WINDOWS_1250, IBM866];

/// The same for all names that differ only in case or Unicode form.
pub(super) fn folded(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// Each byte that is not UTF-8 becomes `%XX`, so that different names stay different.
pub(super) fn escaped(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

/// Whether it is one that macOS adds beside the user's files.
pub(super) fn is_macos_clutter(name: &str) -> bool {
    name.starts_with("._") || name == "__MACOSX" || name == ".DS_Store"
}

/// Drops the `;1` that ISO 9660 puts after a name, and the dot before it if there is no extension.
pub(super) fn without_version(name: &str) -> Option<&str> {
    let (name, _) = name.rsplit_once(';').filter(|(_, version)| version.parse::<u16>().is_ok())?;
    Some(name.strip_suffix('.').unwrap_or(name))
}

/// A folder's members, under every way that a sheet might spell their names.
pub(super) struct NameIndex<T>(HashMap<String, Vec<(String, T)>>);

impl<T: Clone> NameIndex<T> {
    /// Each member comes with its name as shown, and as stored.
    pub fn new<'a>(members: impl Iterator<Item = (String, &'a [u8], T)>) -> Self {
        let mut index = HashMap::<_, Vec<_>>::new();
        for (shown, stored, member) in members {
            let pages = CODE_PAGES.iter().filter(|_| str::from_utf8(stored).is_err());
            let readings = pages.filter_map(|page| page.decode_without_bom_handling_and_without_replacement(stored));
            for name in readings.map(String::from).chain([shown]) {
                index.entry(folded(&name)).or_default().push((name, member.clone()));
            }
        }
        Self(index)
    }

    /// An exact match comes first.
    pub fn find(&self, name: &str) -> Option<&T> {
        let alike = self.0.get(&folded(name))?;
        alike.iter().find(|(own, _)| own == name).or(alike.first()).map(|(_, member)| member)
    }
}

#[test]
fn a_name_is_found_in_another_case_form_and_code_page() {
    let members = [("Poke\u{301}.BIN", "Poke\u{301}.BIN".as_bytes(), 1), ("%82%A0.bin", b"\x82\xA0.bin", 2)];
    let index = NameIndex::new(members.into_iter().map(|(shown, stored, n)| (shown.to_owned(), stored, n)));
    assert_eq!(["POKÉ.bin", "あ.bin", "poke.bin"].map(|name| index.find(name).copied()), [Some(1), Some(2), None]);
}
