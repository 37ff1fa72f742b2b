//! A rectangle of halfwords and its place in VRAM: the unit of TIM, MIM, TXZ and their kin.

use psxscope_vram::{Vram, VramRect};

use super::reader::Reader;
use crate::{error::Parsed, limits};

/// A u32 length, then u16 x, y, width and height.
pub const HEADER: usize = 12;

/// Coordinates are in halfwords and as the file has them: they may lie outside VRAM.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
    /// What the header gives as its length.
    pub stated_length: usize,
    pub header_offset: usize,
    pub data_offset: usize,
    pub data: &'a [u8],
}

impl<'a> Block<'a> {
    /// Reads a header and `width * height` halfwords, whatever the stated length.
    pub fn read(reader: &mut Reader<'a>, what: &'static str) -> Parsed<Self> {
        let header = Self::read_header(reader, what)?;
        Ok(Self { data: reader.take(header.data_size(), what)?, ..header })
    }

    /// A block with no data yet.
    pub fn read_header(reader: &mut Reader<'a>, what: &'static str) -> Parsed<Self> {
        let header_offset = reader.offset();
        let stated_length = reader.size(what)?;
        let [x, y, width, height] = reader.u16s(what)?;
        Ok(Self { x, y, width, height, stated_length, header_offset, data_offset: reader.offset(), data: &[] })
    }

    /// A block whose place is given elsewhere, at `header_offset`, and whose data is at `data`.
    pub fn placed(rect: [u16; 4], header_offset: usize, mut data: Reader<'a>) -> Parsed<Self> {
        let block = Self { header_offset, ..Self::at(rect, data.offset(), &[]) };
        Ok(Self { data: data.take(block.data_size(), "texture")?, ..block })
    }

    /// A block that has no header.
    pub fn at([x, y, width, height]: [u16; 4], offset: usize, data: &'a [u8]) -> Self {
        Self { x, y, width, height, stated_length: 0, header_offset: offset, data_offset: offset, data }
    }

    pub fn with_data<'b>(&self, data: &'b [u8]) -> Block<'b> {
        let Self { x, y, width, height, stated_length, header_offset, data_offset, .. } = *self;
        Block { x, y, width, height, stated_length, header_offset, data_offset, data }
    }

    /// Whether these bytes start with a header that adds up.
    pub fn starts(bytes: &[u8]) -> bool {
        Block::read_header(&mut Reader::new(bytes), "").is_ok_and(|block| block.has_true_length() && !block.is_empty())
    }

    pub fn rect(&self) -> VramRect {
        VramRect::new(self.x, self.y, self.width.min(Vram::WIDTH), self.height.min(Vram::HEIGHT))
    }

    pub fn data_size(&self) -> usize {
        2 * usize::from(self.width) * usize::from(self.height)
    }

    pub fn is_empty(&self) -> bool {
        self.data_size() == 0
    }

    /// Whether the stated length is the true one, give or take padding to a whole word.
    pub fn has_true_length(&self) -> bool {
        (HEADER + self.data_size()..=HEADER + self.data_size() + 2).contains(&self.stated_length)
    }

    pub fn is_inside_vram(&self) -> bool {
        self.x < 1024 && self.y < 512 && (1..=1024).contains(&self.width) && (1..=512).contains(&self.height)
    }

    pub fn halfwords(&self) -> impl Iterator<Item = u16> + use<'a> {
        self.data.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair))
    }

    /// Where the game looks for the next block: the length only locates it, and its low two bits are dropped.
    pub fn distance_to_next(&self) -> usize {
        self.stated_length & !3
    }
}

/// Blocks one after another, ended by a zero length.
pub fn list(mut reader: Reader<'_>) -> Parsed<Vec<Block<'_>>> {
    let mut blocks = Vec::new();
    while reader.clone().u32("block list")? != 0 {
        let block = Block::read(&mut reader.clone(), "block")?;
        reader = reader.ahead(block.distance_to_next().max(HEADER));
        blocks.push(block);
        limits::MEMBERS.check(blocks.len(), reader.offset())?;
    }
    Ok(blocks)
}

/// A directory of rectangles: a u32 size, a count byte and three more, then u16 width, height, x, y and a u32 offset
/// for each.
pub fn texture_set(set: Reader<'_>) -> Parsed<Vec<Block<'_>>> {
    let count = set.ahead(4).u8("texture set")?;
    let mut entries = set.ahead(8);
    let blocks = (0..count).map(|_| {
        let at = entries.offset();
        let [width, height, x, y] = entries.u16s("texture set")?;
        Block::placed([x, y, width, height], at, set.ahead(entries.size("texture set")?))
    });
    blocks.collect()
}

#[test]
fn a_list_steps_by_lengths_without_their_low_bits() {
    let blocks = list(Reader::new(b"\x13\0\0\0\x05\0\x06\0\x01\0\x01\0\x34\x12??\0\0\0\0")).unwrap();
    assert_eq!((blocks.len(), blocks[0].rect(), blocks[0].data), (1, VramRect::new(5, 6, 1, 1), &[0x34, 0x12][..]));
}
