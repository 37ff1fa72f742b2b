//! Settings that an editor has saved.

use super::write;
use crate::viewer::settings::Settings;

#[test]
fn settings_read_the_same_with_a_byte_order_mark_and_in_utf_16() {
    let folder = tempfile::tempdir().unwrap();
    for mark in ["", "\u{FEFF}"] {
        let json = format!("{mark}{{\r\n\"recent\": [\"神羅.cue\"]}}");
        let utf_16 = |unit: fn(u16) -> [u8; 2]| json.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        for bytes in [json.clone().into_bytes(), utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)] {
            let (settings, complaint) = Settings::load(Some(write(&folder, "settings.json", bytes).into()));
            assert_eq!((settings.recent, complaint), (vec!["神羅.cue".to_owned()], None));
        }
    }
}
