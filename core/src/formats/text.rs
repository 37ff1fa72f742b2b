//! Text as people's editors save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::prelude::*;

/// Decodes UTF-8 or UTF-16, with or without a byte order mark, and anything else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_or(bytes, WINDOWS_1252)
}

/// [`decode`] with another guess at a legacy code page.
pub fn decode_or<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    Text::new(bytes, legacy).text
}

/// Decoded text that still knows where in its file each word lies.
pub struct Text<'a> {
    text: Cow<'a, str>,
    encoding: &'static Encoding,
    /// The bytes of its byte order mark.
    start: usize,
}

impl<'a> Text<'a> {
    fn new(bytes: &'a [u8], legacy: &'static Encoding) -> Self {
        let (encoding, start) = Encoding::for_bom(bytes).unwrap_or(match bytes {
            [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
            [0, 1..=255, 0, ..] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        let encoding = if encoding == UTF_8 && str::from_utf8(bytes).is_err() { legacy } else { encoding };
        Self { text: encoding.decode_without_bom_handling(&bytes[start..]).0, encoding, start }
    }

    /// A trace, which may be very long.
    pub fn of_trace(bytes: &'a [u8]) -> Parsed<Self> {
        if bytes.iter().take(2).any(|&byte| byte == 0) || str::from_utf8(bytes).is_err() {
            limits::LEGACY_TEXT.check(bytes.len(), 0)?;
        }
        Ok(Self::new(bytes, WINDOWS_1252))
    }

    /// The bytes that some of it takes in the file.
    fn stored_size(&self, text: &str) -> usize {
        match self.encoding.is_single_byte() {
            true => text.chars().count(),
            false if self.encoding == UTF_8 => text.len(),
            false => 2 * text.encode_utf16().count(),
        }
    }

    /// Each line's words, up to a `#`. Lines end in LF, CRLF or CR.
    pub fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = Token<'_>>> {
        let (separator, mut next) = (if self.text.contains('\n') { '\n' } else { '\r' }, self.start);
        self.text.split_inclusive(separator).zip(1..).map(move |(content, line)| {
            let (mut offset, mut counted) = (next, 0);
            next += self.stored_size(content);
            let code = content.split('#').next().unwrap_or_default();
            // Joined files keep a byte order mark, and DOS editors end with a Ctrl-Z.
            let words = code.split(|c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\x1A');
            words.filter(|word| !word.is_empty()).map(move |word| {
                let at = word.as_ptr().addr() - content.as_ptr().addr();
                offset += self.stored_size(&content[std::mem::replace(&mut counted, at)..at]);
                Token { text: word, offset, line }
            })
        })
    }
}

/// A word of a trace, and its place in the file.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub line: usize,
}

impl Token<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// Hex digits, with or without `0x`.
    pub fn hex(&self) -> Option<u32> {
        let digits = self.text.strip_prefix("0x").or_else(|| self.text.strip_prefix("0X")).unwrap_or(self.text);
        u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    }

    pub fn fault(&self, cause: &str) -> Fault {
        let shown: String = self.text.chars().take(24).collect();
        self.place(Fault::new(self.offset, format!("`{shown}` {cause}")))
    }

    /// Gives a fault its line.
    pub fn place(&self, fault: Fault) -> Fault {
        Fault { line: Some(self.line), ..fault }
    }
}

/// A trace is known by its first word.
pub fn probe(file: &[u8], keywords: [&str; 3]) -> Fit {
    let head = Text::new(&file[..file.len().min(4096)], WINDOWS_1252);
    let Some(first) = head.lines().flatten().next() else { return Fit::Plausible };
    Fit::first([(keywords.iter().any(|word| first.is(word)), Fit::AddsUp), (first.hex().is_some(), Fit::Plausible)])
}

#[test]
fn offsets_count_the_bytes_of_the_file_in_every_encoding() {
    let offset = |bytes| Text::of_trace(bytes).unwrap().lines().flatten().next().unwrap().offset;
    let files: [&[u8]; 4] =
        [b"#\xC3\xA9\n a", b"\xEF\xBB\xBF#\xC3\xA9\n a", b"#\xE9\n a", b"\xFF\xFE#\0\xE9\0\n\0 \0a\0"];
    assert_eq!(files.map(offset), [5, 8, 4, 10]);
}
