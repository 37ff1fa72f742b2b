//! A field's script section: entities and their code, text, and blocks that hold songs or tutorials.

use std::ops::Range;

use crate::error::Parsed;
use crate::formats::reader::{Reader, u16_at};

/// The demo disc's version, with a shorter header and half the entry points.
const DEMO_VERSION: u16 = 0x0301;

/// Bytes in each instruction, the opcode included; 0 where undefined or variable.
#[rustfmt::skip]
const INSTRUCTION_SIZES: [u8; 256] = [
     1,  3,  3,  3,  3,  3,  3,  2,  2, 15,  6,  6,  0,  0,  2,  0,
     2,  3,  2,  3,  6,  7,  8,  9,  8,  9,  0,  0,  0,  0,  0,  0,
    11,  2,  5,  3,  3,  9,  2,  2,  0,  1,  2,  2,  5,  7,  2, 10,
     4,  4,  4,  2,  2,  4,  5,  8,  6,  6,  6,  4,  1,  1,  1,  1,
     3,  5,  6,  2,  0,  5,  0,  5,  7,  4,  2,  2,  0,  5,  0,  5,
    10,  6,  4,  2,  2,  3,  7,  7,  5,  5,  5,  7,  8, 10,  8,  1,
    10,  2,  5,  6,  6,  1,  9,  1,  9,  2,  7,  9,  1,  4,  3,  6,
     4,  2,  3,  4,  4,  8,  4,  5,  4,  5,  3,  3,  3,  3,  2,  3,
     4,  5,  4,  4,  4,  4,  5,  4,  5,  4,  5,  4,  5,  4,  5,  4,
     5,  4,  5,  4,  5,  3,  3,  3,  3,  3,  4,  5,  6,  7,  7, 11,
     2,  2,  3,  3,  2, 11,  9,  9,  6,  6,  2,  4,  1,  6,  3,  3,
     5,  5,  4,  3,  6,  6,  2,  4,  5,  4,  3,  5,  5,  4,  0,  2,
    11,  8, 15, 12,  1,  3,  3,  2,  2,  2,  4,  3,  3,  3,  2,  2,
    13,  2,  2, 16, 10, 10,  4,  4,  3,  1, 15,  2,  4,  1,  1, 11,
     4,  4,  3,  3,  3,  5,  5,  5,  7, 10, 10,  5,  5,  8,  8, 11,
     2,  5, 14,  2,  2,  2,  2,  4,  2,  1,  3,  2,  2,  6,  3,  1,
];

#[derive(Clone, Debug)]
pub struct Entity {
    pub name: String,
    /// Offsets in the file. The first is the init script, which runs on into the main one.
    pub entry_points: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    pub author: String,
    pub field_name: String,
    pub entities: Vec<Entity>,
    /// The part of the file that may be executed.
    pub code: Range<usize>,
    pub blocks: Vec<Range<usize>>,
    text_table: usize,
}

impl Script {
    pub fn parse(section: Reader<'_>) -> Parsed<Self> {
        const WHAT: &str = "script header";
        let (start, end) = (section.offset(), section.offset() + section.rest().len());
        let mut reader = section;
        let [version, counts, text_table, block_count] = reader.u16s(WHAT)?;
        let is_demo = version == DEMO_VERSION;
        reader.take(if is_demo { 0 } else { 8 }, WHAT)?;
        let (author, field_name) = (reader.name(8, WHAT)?, reader.name(8, WHAT)?);
        let names = (0..counts & 0xFF).map(|_| reader.name(8, "entity names")).collect::<Parsed<Vec<_>>>()?;
        let offsets = reader.sizes(block_count.into(), "script block table")?;
        let starts: Vec<usize> = offsets.into_iter().map(|offset| (start + offset).min(end)).collect();
        let ends = starts.iter().skip(1).chain([&end]);
        let blocks =
            starts.iter().zip(ends).map(|(&start, &next)| start..if next < start { end } else { next }).collect();

        let mut entities = Vec::new();
        for name in names {
            let entry_points =
                (0..if is_demo { 16 } else { 32 }).map(|_| Ok(start + usize::from(reader.u16("entry points")?)));
            entities.push(Entity { name, entry_points: entry_points.collect::<Parsed<_>>()? });
        }
        let text_table = start + usize::from(text_table);
        let code = reader.offset()..if text_table > reader.offset() { text_table.min(end) } else { end };
        Ok(Self { author, field_name, entities, code, blocks, text_table })
    }

    /// The field's strings, with `?` for what is not plain Western text. The stored count is unreliable, so the first
    /// offset gives it.
    pub fn texts(&self, file: &[u8]) -> Vec<String> {
        let offset = |n: usize| u16_at(file, self.text_table + 2 + 2 * n).map(usize::from);
        let count = offset(0).map_or(0, |first| (first / 2).saturating_sub(1)).min(256);
        let character = |&code: &u8| match code {
            ..0x5F => char::from(code + 0x20),
            0xE1 | 0xE7 | 0xE8 => ' ',
            _ => '?',
        };
        let texts = (0..count).map_while(|n| file.get(self.text_table + offset(n)?..));
        texts.map(|text| text.iter().take(2048).take_while(|&&code| code != 0xFF).map(character).collect()).collect()
    }
}

/// The instruction that `code` starts with; none if it is undefined or cut off.
pub fn instruction(code: &[u8]) -> Option<&[u8]> {
    let size = match code {
        [0x28, size, ..] => *size,
        [0x0F, 0xF5 | 0xFB | 0xFC, ..] => 3,
        [0x0F, 0xF7 | 0xF8 | 0xFD, ..] => 4,
        [0x0F, 0xF6, ..] => 6,
        [0x0F, 0xF9..=0xFF, ..] => 2,
        _ => INSTRUCTION_SIZES[usize::from(*code.first()?)],
    };
    code.get(..usize::from(size)).filter(|bytes| !bytes.is_empty())
}
