//! Songs' titles: lines of an id and a title. FF7's are built in, and a disc may add others in SOUND/TITLES.TXT.

use super::Dialect;
use crate::formats::{Input, Relative, text};

const FF7_IDS: u16 = 100;
const OWN_TITLES: Relative<'static> = Relative::OnDisc("SOUND", "TITLES.TXT");

fn title(list: &str, id: u16) -> Option<String> {
    let mut lines = list.split(['\n', '\r']).filter_map(|line| line.trim().split_once(char::is_whitespace));
    lines.find(|(number, _)| number.parse() == Ok(id)).map(|(_, title)| title.trim().to_owned())
}

/// What to call a song of this file in a list.
pub fn label(file: &Input, id: u16, dialect: Dialect) -> String {
    let title = match dialect {
        Dialect::Ff8 => return format!("FF8 song {id}"),
        Dialect::Ff7 if id < FF7_IDS => title(include_str!("titles.txt"), id),
        Dialect::Ff7 => file.find(OWN_TITLES).and_then(|list| title(&text::decode(&list), id)),
    };
    title.map_or_else(|| format!("song {id}"), |title| format!("song {id}: {title}"))
}

#[test]
fn an_id_outside_the_game_has_no_title_unless_its_disc_gives_one() {
    let file = super::input("a", &[]);
    assert_eq!([47, 201].map(|id| label(&file, id, Dialect::Ff7)), ["song 47: Fanfare", "song 201"]);
}
