//! Lessons: `.gputrace` files whose opening comment is a title, a paragraph, and one thing to try.

use std::borrow::Cow;

use crate::formats::text;

/// A trace to learn from. Its first comment line is the title; the comment lines that follow are the paragraph, up to
/// one that starts with `Try:`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lesson(Cow<'static, str>);

/// The built-in ones, in order.
pub static LESSONS: [Lesson; 8] = [
    Lesson(Cow::Borrowed(include_str!("surface.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("colour.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("cluts.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("pages.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("blending.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("dithering.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("buffers.gputrace"))),
    Lesson(Cow::Borrowed(include_str!("field.gputrace"))),
];

impl Lesson {
    /// Any trace, in any encoding that traces may have.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(text::decode(bytes).replace("\r\n", "\n").into())
    }

    /// The whole file.
    pub fn source(&self) -> &str {
        &self.0
    }

    /// The opening comment and the rest, which together are the whole file.
    pub fn split(&self) -> (&str, &str) {
        let length = self.0.split_inclusive('\n').take_while(|line| line.starts_with('#')).map(str::len).sum();
        let (opening, rest) = self.0.split_at(length);
        self.0.split_at(opening.len() + usize::from(rest.starts_with('\n')))
    }

    fn opening(&self) -> impl Iterator<Item = &str> {
        self.split().0.lines().map(|line| line.trim_start_matches('#').trim()).filter(|line| !line.is_empty())
    }

    /// Its name.
    pub fn title(&self) -> &str {
        self.opening().next().unwrap_or("Untitled")
    }

    /// What it teaches.
    pub fn paragraph(&self) -> String {
        self.opening().skip(1).take_while(|line| !line.starts_with("Try:")).collect::<Vec<_>>().join(" ")
    }

    /// The one thing to try.
    pub fn exercise(&self) -> String {
        self.opening().skip_while(|line| !line.starts_with("Try:")).collect::<Vec<_>>().join(" ")
    }
}
