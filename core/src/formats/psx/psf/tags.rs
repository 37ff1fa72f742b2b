//! A PSF's tags: `[TAG]`, then lines of `name=value`. A name that repeats adds a line to its value.

use encoding_rs::SHIFT_JIS;

use crate::formats::prelude::*;
use crate::limits::Limit;

const MARKER: &[u8] = b"[TAG]";
const SIZE: Limit = Limit { what: "the text of the tags", ..limits::SHEET_SIZE };

#[derive(Default)]
pub struct Tags {
    offset: usize,
    /// Names are in lower case.
    lines: Vec<(String, String)>,
}

impl Tags {
    /// From what follows the program.
    pub fn parse(rest: Reader<'_>) -> Parsed<Self> {
        let Some(bytes) = rest.rest().strip_prefix(MARKER) else { return Ok(Self::default()) };
        SIZE.check(bytes.len(), rest.offset())?;
        let (text, trim) = (decode(bytes), |text: &str| text.trim_matches(|c| c <= ' ').to_owned());
        let pairs = text.split(['\n', '\r']).filter_map(|line| line.split_once('='));
        let lines = pairs.map(|(name, value)| (trim(name).to_lowercase(), trim(value))).collect();
        Ok(Self { offset: rest.offset(), lines })
    }

    pub fn lines(&self) -> impl Iterator<Item = &(String, String)> {
        self.lines.iter()
    }

    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.lines().filter(move |(own, value)| own == name && !value.is_empty()).map(|(_, value)| value.as_str())
    }

    /// On one line.
    pub fn title(&self) -> Option<String> {
        Some(self.values("title").collect::<Vec<_>>().join(" ")).filter(|title| !title.is_empty())
    }

    /// The path in `_lib`, which is number 1, or in `_lib2` and so on.
    pub fn library(&self, number: usize) -> Option<&str> {
        self.values(&if number == 1 { "_lib".into() } else { format!("_lib{number}") }).next()
    }

    pub fn cue(&self, warnings: &dyn Warnings) -> Cue {
        let time = |name: &str, most: f64| {
            let value = self.values(name).next()?;
            let time = seconds(value).filter(|&seconds| seconds <= most);
            if time.is_none() {
                let cause =
                    format!("the tag `{name}={value:.24}` is not a time of up to {most} seconds, and is ignored");
                warnings.push(Fault::new(self.offset, cause));
            }
            time
        };
        let most = limits::RENDER_LENGTH.max as f64;
        let seconds = time("length", most).filter(|&seconds| seconds > 0.0);
        Cue { title: self.title(), seconds, fade_seconds: time("fade", most - seconds.unwrap_or(0.0)) }
    }
}

/// Text that is not UTF-8 does not name its code page. Western text all but never spells Shift JIS's full-width kana.
fn decode(bytes: &[u8]) -> String {
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    let has_kana = |text: &str| text.chars().any(|c| ('\u{3041}'..='\u{30FF}').contains(&c));
    let is_japanese = japanese.is_some_and(|text| has_kana(&text));
    if is_japanese { text::decode_or(bytes, SHIFT_JIS) } else { text::decode(bytes) }.into_owned()
}

/// Seconds, `m:ss` or `h:mm:ss`, with any fraction after a point or a comma.
fn seconds(time: &str) -> Option<f64> {
    let is_number = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    let number = |part: &str| Some(part.trim()).filter(is_number)?.replace(',', ".").parse::<f64>().ok();
    time.splitn(3, ':').try_fold(0.0, |total, part| Some(60.0 * total + number(part)?))
}

#[test]
fn a_time_has_up_to_three_parts_and_a_fraction() {
    assert_eq!(["7", "1:5", "1:02:03.5", "0:01,25"].map(seconds), [7.0, 65.0, 3723.5, 1.25].map(Some));
    assert_eq!(["", "-1", "nan", "1e9", "1:2:3:4"].map(seconds), [None; 5]);
}

#[test]
fn names_ignore_case_and_values_are_trimmed_and_decoded() {
    let title = |bytes| Tags::parse(Reader::new(bytes)).unwrap().title().unwrap();
    let tags: [&[u8]; 3] =
        [b"[TAG]\r\n TITLE = Caf\xE9 \r\n", b"[TAG]title=a=b\ntitle=\xC3\xA9", b"[TAG]title=\x83\x65\x83\x42"];
    assert_eq!(tags.map(title), ["Café", "a=b é", "ティ"]);
}
