//! Text as people's editors save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Fault, Parsed};
use crate::limits;

/// Decodes UTF-8 or UTF-16, with or without a byte order mark, and anything else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_or(bytes, WINDOWS_1252)
}

/// The same for a text that may be very long.
pub fn decode_trace(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    if let Err(fault) = limits::LEGACY_TEXT.check(bytes.len(), 0) {
        let text = str::from_utf8(bytes).ok().filter(|_| !bytes[..2].contains(&0));
        return text.map(Cow::Borrowed).ok_or(fault);
    }
    Ok(decode(bytes))
}

/// [`decode`] with another guess at a legacy code page.
pub fn decode_or<'a>(bytes: &'a [u8], legacy: &'static Encoding) -> Cow<'a, str> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let unmarked = match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ => None,
    };
    match (marked.or(unmarked), str::from_utf8(bytes)) {
        (None, Ok(text)) => Cow::Borrowed(text),
        (encoding, _) => encoding.unwrap_or(legacy).decode(bytes).0,
    }
}

/// A word of a trace, and its place in the decoded text.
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

/// Each line's words, up to a `#`. Lines end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = impl Iterator<Item = Token<'_>>> {
    let separator = if text.contains('\n') { '\n' } else { '\r' };
    text.split(separator).zip(1..).map(move |(content, line)| {
        let code = content.split('#').next().unwrap_or_default();
        // Joined files keep a byte order mark, and DOS editors end with a Ctrl-Z.
        let words = code.split(|c: char| c.is_whitespace() || c == '\u{FEFF}' || c == '\x1A');
        words.filter(|word| !word.is_empty()).map(move |word| Token {
            text: word,
            offset: word.as_ptr().addr() - text.as_ptr().addr(),
            line,
        })
    })
}

/// The first word of a file that may be a trace.
pub fn first_word(bytes: &[u8]) -> Option<String> {
    lines(&decode(&bytes[..bytes.len().min(4096)])).flatten().next().map(|token| token.text.to_ascii_lowercase())
}
