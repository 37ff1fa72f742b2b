//! A field's script section: entities and their code, text, and blocks that hold songs or tutorials.

use crate::formats::ff7::charset::Charset;
use crate::formats::prelude::*;

/// The demo disc's version, with a shorter header and half the entry points.
const DEMO_VERSION: u16 = 0x0301;
/// A message is named by one byte, and the game's buffer for one is far shorter than this.
const TEXTS: usize = 256;
const TEXT_BYTES: usize = 2048;

pub fn is_version(word: u16) -> bool {
    matches!(word, 0x0502 | DEMO_VERSION)
}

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
    end: usize,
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
        Ok(Self { author, field_name, entities, code, blocks, text_table, end })
    }

    /// The field's strings, which end at the first block after them. The stored count is unreliable, so the first offset
    /// gives it; a field with no text has a song's signature there.
    pub fn texts(&self, file: &Input) -> Vec<String> {
        let end = self.blocks.iter().map(|block| block.start).filter(|&start| start >= self.text_table).min();
        let (table, charset) =
            (file.get(self.text_table..end.unwrap_or(self.end)).unwrap_or_default(), Charset::of_field(file));
        let offset = |n: usize| u16_at(table, 2 + 2 * n).map(usize::from);
        let count = offset(0).filter(|&first| first <= table.len()).map_or(0, |first| (first / 2).saturating_sub(1));
        let texts = (0..count.min(TEXTS)).map_while(|n| Some(table.get(offset(n)?..).unwrap_or_default()));
        texts.map(|text| charset.decode(&text[..text.len().min(TEXT_BYTES)])).collect()
    }
}
