//! TIM: u32 0x10, u32 flags (bits 0-1 depth, bit 3 CLUT), then a CLUT block if flagged, and an image block.

use std::ops::Range;

use psxscope_vram::{Color, Depth};

use super::block::{Block, HEADER};
use super::reader::{Reader, u32_at};
use crate::error::{Fault, Parsed, Warnings};

pub const MAGIC: &[u8] = &[0x10, 0, 0, 0];
const HAS_CLUT: u32 = 8;

#[derive(Clone, Debug)]
pub struct Tim<'a> {
    pub flags: u32,
    pub clut: Option<Block<'a>>,
    pub image: Option<Block<'a>>,
    pub range: Range<usize>,
}

/// What locates the image block when the CLUT block's length and its rectangle disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Rectangle,
    /// FF8's wmset.
    Length,
}

impl<'a> Tim<'a> {
    pub fn parse(mut reader: Reader<'a>, trust: Trust, warnings: &mut Warnings) -> Parsed<Self> {
        let start = reader.offset();
        match reader.take(4, "TIM header")? {
            MAGIC => {}
            b"TIM2" => return Err(Fault::new(start, "this is a TIM2, a PlayStation 2 texture, not a TIM")),
            _ => return Err(Fault::new(start, "not a TIM: it should start with 10 00 00 00")),
        }
        let flags = reader.u32("TIM header")?;
        if flags & !0b1011 != 0 {
            warnings.push(Fault::new(start + 4, format!("TIM flags {flags:#x} have stray bits, which are ignored")));
        }
        let clut = (flags & HAS_CLUT != 0).then(|| read_block(&mut reader, "TIM CLUT", trust, warnings)).transpose()?;
        let image = if reader.rest().is_empty() {
            warnings.push(Fault::new(reader.offset(), "the TIM ends before its image block"));
            None
        } else {
            Some(read_block(&mut reader, "TIM image", Trust::Rectangle, warnings)?)
        };
        Ok(Self { flags, clut, image, range: start..reader.offset() })
    }

    /// A TIM among other data, where only blocks that add up tell it from chance.
    pub fn recognise(bytes: &'a [u8], offset: usize) -> Option<Self> {
        u32_at(bytes, offset + 4).filter(|flags| flags & 4 == 0)?;
        let reader = Reader::new(bytes).ahead(offset);
        let is_sound = |block: &Block<'_>| {
            block.is_inside_vram() && (block.has_true_length() || 2 * block.stated_length == HEADER + block.data_size())
        };
        Block::read_header(&mut reader.ahead(8), "").ok().filter(is_sound)?;
        Self::parse(reader, Trust::Rectangle, &mut Vec::new())
            .ok()
            .filter(|tim| tim.image.as_ref().is_some_and(is_sound))
    }

    /// None for 24 bits, which the GPU can display but not draw with.
    pub fn depth(&self) -> Option<Depth> {
        [Some(Depth::Four), Some(Depth::Eight), Some(Depth::Fifteen), None][self.flags as usize & 3]
    }

    pub fn bits(&self) -> u16 {
        [4, 8, 16, 24][self.flags as usize & 3]
    }

    /// Width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        let pixels = |image: Block<'_>| (usize::from(image.width) * 16 / usize::from(self.bits()), image.height.into());
        self.image.map_or((0, 0), pixels)
    }

    /// The CLUT block read row by row and cut into palettes; the last may be short.
    fn palette_bytes(&self) -> impl ExactSizeIterator<Item = &'a [u8]> {
        match (self.clut, self.depth().map_or(0, Depth::clut_entries)) {
            (Some(clut), entries @ 1..) => clut.data.chunks(2 * usize::from(entries)),
            _ => [].chunks(1),
        }
    }

    pub fn palette_count(&self) -> usize {
        self.palette_bytes().len()
    }

    pub fn palette(&self, n: usize) -> Option<Vec<Color>> {
        Some(self.palette_bytes().nth(n)?.as_chunks().0.iter().map(|&pair| Color(u16::from_le_bytes(pair))).collect())
    }
}

fn read_block<'a>(
    reader: &mut Reader<'a>,
    what: &'static str,
    trust: Trust,
    warnings: &mut Warnings,
) -> Parsed<Block<'a>> {
    let mut block = Block::read_header(reader, what)?;
    if !block.has_true_length() && !block.is_empty() {
        let (stated, actual) = (block.stated_length, HEADER + block.data_size());
        let cause = format!("the {what} block gives its length as {stated}, but its rectangle needs {actual}");
        warnings.push(Fault::new(block.header_offset, cause));
    }
    if trust == Trust::Length {
        let data = reader.take(block.stated_length.saturating_sub(HEADER), what)?;
        let halfwords = data.len() / 2;
        block.width = usize::from(block.width).min(halfwords) as u16;
        block.height = usize::from(block.height).min(halfwords / usize::from(block.width.max(1))) as u16;
        return Ok(Block { data: &data[..block.data_size()], ..block });
    }
    Ok(Block { data: reader.take(block.data_size(), what)?, ..block })
}
