//! TXZ and BSZ: a u32 count, then section offsets that count from byte 4.

use std::ops::Range;

use psxscope_vram::{Clut, TexPage};

use crate::error::Parsed;
use crate::formats::block::{self, Block};
use crate::formats::reader::{Reader, sections, u32_at};

pub const TXZ_SECTIONS: usize = 12;
pub const BSZ_SECTIONS: usize = 2;
pub const SECTION_NAMES: [&str; 5] = ["models", "model textures", "terrain textures", "animations", "script"];
const TABLE_ENTRIES: usize = 512;

#[derive(Clone, Debug)]
pub struct Txz<'a> {
    bytes: &'a [u8],
    pub sections: Vec<Range<usize>>,
}

/// A triangle's texture number picks one of these. Both words go to the GPU as they are.
#[derive(Clone, Copy, Debug)]
pub struct TableEntry {
    pub clut: Clut,
    pub page: TexPage,
}

#[derive(Clone, Debug)]
pub struct Animation<'a> {
    pub vblanks_per_frame: u8,
    pub frames: Vec<Block<'a>>,
}

impl<'a> Animation<'a> {
    pub fn frame_at(&self, vblank: u32) -> &Block<'a> {
        &self.frames[vblank as usize / usize::from(self.vblanks_per_frame.max(1)) % self.frames.len()]
    }
}

impl<'a> Txz<'a> {
    pub fn has_table(bytes: &[u8], count: usize) -> bool {
        u32_at(bytes, 0) == Some(count as u32) && u32_at(bytes, 4).is_some_and(|first| first & !3 == 4 * count as u32)
    }

    /// The game ignores the stored count, and the low two bits of each offset.
    pub fn parse(bytes: &'a [u8], count: usize) -> Parsed<Self> {
        let offsets = Reader::new(bytes).ahead(4).sizes(count, "section table")?;
        let starts: Vec<usize> = offsets.into_iter().map(|offset| 4 + (offset & !3)).collect();
        Ok(Self { bytes, sections: sections(&starts, bytes.len(), "world file")? })
    }

    fn section(&self, n: usize) -> Reader<'a> {
        Reader::within(self.bytes, self.sections[n].clone())
    }

    pub fn model_textures(&self) -> Parsed<Vec<Block<'a>>> {
        if self.sections[1].is_empty() { Ok(Vec::new()) } else { block::texture_set(self.section(1)) }
    }

    pub fn table(&self) -> Parsed<Vec<TableEntry>> {
        let mut reader = self.section(2);
        let entry = |[clut, page]: [u16; 2]| TableEntry { clut: Clut(clut), page: TexPage(page) };
        (0..TABLE_ENTRIES).map(|_| reader.u16s("texture table").map(entry)).collect()
    }

    pub fn terrain(&self) -> Parsed<Vec<Block<'a>>> {
        block::list(self.section(2).ahead(4 * TABLE_ENTRIES))
    }

    /// Only the overworld's files have them; in the others the section holds something unknown.
    pub fn animations(&self) -> Parsed<Vec<Animation<'a>>> {
        const WHAT: &str = "animation table";
        let section = self.section(3);
        if section.rest().is_empty() {
            return Ok(Vec::new());
        }
        let mut records = section;
        let count = records.size(WHAT)?;
        records.clone().take(count.saturating_mul(8), WHAT)?;
        let animations = (0..count.min(TABLE_ENTRIES)).map(|_| {
            let (first, stride) = (records.size(WHAT)?, usize::from(records.u16(WHAT)?));
            let [frames, vblanks_per_frame] = records.array(WHAT)?;
            let frame = |n: usize| Block::read(&mut section.ahead(first + n * stride), "animation frame");
            Ok(Animation { vblanks_per_frame, frames: (0..frames.max(1).into()).map(frame).collect::<Parsed<_>>()? })
        });
        animations.collect()
    }
}
