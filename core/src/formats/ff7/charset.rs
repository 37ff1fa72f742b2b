//! The games' own text: characters of one byte or of two after a lead, and control codes, which are written in braces.
//! `records-text.json` has the sets and the encodings.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::formats::prelude::*;

static TABLES: LazyLock<Tables> =
    LazyLock::new(|| serde_json::from_str(include_str!("records-text.json")).unwrap_or_default());

#[derive(Default, Deserialize)]
struct Tables {
    /// By set, then by lead byte in hex: rows that join into one string, indexed by code.
    characters: HashMap<String, HashMap<String, Vec<String>>>,
    encodings: HashMap<String, Encoding>,
}

#[derive(Deserialize)]
struct Encoding {
    end: u8,
    leads: Vec<u8>,
    codes: HashMap<String, Code>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Code {
    Text(String),
    Token { token: String, operands: Vec<Operand> },
}

#[derive(Deserialize)]
struct Operand {
    #[serde(rename = "type")]
    form: String,
    #[serde(default)]
    add: i32,
}

/// A character set with an encoding.
#[derive(Clone, Copy)]
pub struct Charset {
    characters: &'static HashMap<String, Vec<String>>,
    encoding: &'static Encoding,
}

impl Charset {
    /// For dialogue. Nothing in a file says that it is Japanese, but its disc's program does.
    pub fn of_field(file: &Input) -> Self {
        let config = file.find(Relative::OnDisc("", "SYSTEM.CNF"));
        let is_japanese =
            config.is_some_and(|config| text::decode(&config[..config.len().min(256)]).to_uppercase().contains("SLPS"));
        Self::new(if is_japanese { "japanese" } else { "western" }, "field")
    }

    fn new(set: &str, encoding: &str) -> Self {
        Self { characters: &TABLES.characters[set], encoding: &TABLES.encodings[encoding] }
    }

    /// Up to the end byte, or the end of `bytes`.
    pub fn decode(self, mut bytes: &[u8]) -> String {
        let mut text = String::new();
        while bytes.first().is_some_and(|&byte| byte != self.encoding.end) {
            let (piece, used) = self.character(bytes).or_else(|| self.code(bytes)).unwrap_or_else(|| {
                let used = bytes.len().min(1 + usize::from(self.encoding.leads.contains(&bytes[0])));
                (format!("{{x{}}}", hex(&bytes[..used], "")), used)
            });
            text += &piece;
            bytes = &bytes[used..];
        }
        text
    }

    /// Each gives the text that `bytes` start with, and how many it takes.
    fn character(self, bytes: &[u8]) -> Option<(String, usize)> {
        (1..=bytes.len().min(2)).find_map(|used| {
            let rows = self.characters.get(&hex(&bytes[..used - 1], ""))?;
            let found = rows.get(usize::from(bytes[used - 1] / 16))?.chars().nth((bytes[used - 1] % 16).into())?;
            (found != char::REPLACEMENT_CHARACTER).then(|| (found.into(), used))
        })
    }

    /// An operand may hold the end byte.
    fn code(self, bytes: &[u8]) -> Option<(String, usize)> {
        let lookup = |used: usize| Some((self.encoding.codes.get(&hex(bytes.get(..used)?, " "))?, used));
        let (token, operands, used) = match lookup(2).or_else(|| lookup(1))? {
            (Code::Text(text), used) => return Some((text.clone(), used)),
            (Code::Token { token, operands }, used) => (token, operands, used),
        };
        let (mut reader, mut text) = (Reader::new(bytes).ahead(used), token.clone());
        for Operand { form, add } in operands {
            let value = match &**form {
                "u8" => reader.u8("").map(u16::from),
                "u16be" => reader.u16("").map(u16::swap_bytes),
                _ => reader.u16(""),
            };
            text += &format!(" {}", i32::from(value.ok()?) + add);
        }
        Some((format!("{{{text}}}"), reader.offset()))
    }
}

fn hex(bytes: &[u8], between: &str) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(between)
}

#[test]
fn characters_come_before_codes_and_anything_else_is_hex() {
    let western = Charset::new("western", "field");
    assert_eq!(
        western.decode(b"\xB2\x2F\x4C\x6E\xE2\xEA\xE7\xFE\xDD\xFF\0\x5F\xFA\x12\xFF\x21"),
        "“Olé, {cloud}\n{wait 255}{x5F}{xFA12}"
    );
    assert_eq!(Charset::new("japanese", "field").decode(b"\x01\xFA\x01\xFE"), "ば殺{xFE}");
}

#[test]
fn every_row_of_a_set_but_its_last_has_sixteen_characters() {
    let sets = TABLES.characters.values().flat_map(HashMap::values);
    assert!(
        sets.flat_map(|rows| &rows[..rows.len() - 1]).all(|row| row.chars().count() == 16)
            && !TABLES.characters.is_empty()
    );
}
