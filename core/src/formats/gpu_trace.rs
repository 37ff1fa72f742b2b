//! `.gputrace`: GP0 words in hex, `gp1 WORD`, `vsync`, and `#` comments.

use super::text::{self, Token};
use crate::error::Parsed;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Gp0(u32),
    Gp1(u32),
    Vsync,
}

/// Each item, and the word of the text that gave it.
pub fn parse(source: &str) -> Parsed<Vec<(Item, Token<'_>)>> {
    let word = |token: Token<'_>| {
        token.hex().ok_or_else(|| token.fault("is not a word of up to 8 hex digits, `gp1` or `vsync`"))
    };
    let mut items = Vec::new();
    for mut line in text::lines(source) {
        while let Some(token) = line.next() {
            let item = if token.is("gp0") {
                continue;
            } else if token.is("vsync") {
                Item::Vsync
            } else if token.is("gp1") {
                Item::Gp1(word(line.next().ok_or_else(|| token.fault("needs a word after it"))?)?)
            } else {
                Item::Gp0(word(token)?)
            };
            items.push((item, token));
            limits::STEPS.check(items.len(), token.offset).map_err(|fault| token.place(fault))?;
        }
    }
    Ok(items)
}
