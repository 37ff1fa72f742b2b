//! FF8's wmset: 48 sections, among them TIM archives and animations of pixels and palettes.

use std::ops::Range;

use super::block::Block;
use super::reader::{Reader, sections, u32_at};
use super::tim::{Tim, Trust};
use crate::error::{Parsed, Warnings};
use crate::limits;

const SECTIONS: usize = 48;
pub const TIM_SECTIONS: [usize; 4] = [37, 38, 39, 41];
/// Section 39 only repeats a land texture.
pub const LOADED_SECTIONS: [usize; 3] = [37, 38, 41];
pub const PIXEL_ANIMATIONS: usize = 16;
pub const PALETTE_ANIMATIONS: usize = 40;

#[derive(Clone, Debug)]
pub struct Animation<'a> {
    phase: u8,
    /// How long a frame lasts. The unit is unknown, and is taken to be a vblank.
    pub period: u8,
    pub back_and_forth: bool,
    pub frames: Vec<Block<'a>>,
}

impl<'a> Animation<'a> {
    pub fn frame_at(&self, vblank: u32) -> &Block<'a> {
        let count = self.frames.len();
        let step = (vblank as usize + usize::from(self.phase)) / usize::from(self.period.max(1));
        let cycle = if self.back_and_forth { (2 * count - 2).max(1) } else { count };
        &self.frames[if step % cycle < count { step % cycle } else { cycle - step % cycle }]
    }
}

pub fn has_table(bytes: &[u8]) -> bool {
    matches!(u32_at(bytes, 0), Some(192 | 196))
        && Reader::new(bytes).sizes(SECTIONS, "").is_ok_and(|starts| starts.is_sorted())
}

pub fn parse(bytes: &[u8]) -> Parsed<Vec<Range<usize>>> {
    sections(&Reader::new(bytes).sizes(SECTIONS, "wmset header")?, bytes.len(), "wmset")
}

/// Readers at the u32 offsets that a section starts with. A zero ends them.
fn offset_list(section: Reader<'_>) -> Parsed<Vec<Reader<'_>>> {
    let (mut list, mut items) = (section, Vec::new());
    while let offset @ 1.. = list.size("offset list")? {
        items.push(section.ahead(offset));
        limits::MEMBERS.check(items.len(), list.offset())?;
    }
    Ok(items)
}

pub fn tims<'a>(section: Reader<'a>, warnings: &mut Warnings) -> Parsed<Vec<Tim<'a>>> {
    offset_list(section)?.into_iter().map(|at| Tim::parse(at, Trust::Length, warnings)).collect()
}

pub fn animations<'a>(bytes: &'a [u8], sections: &[Range<usize>], number: usize) -> Parsed<Vec<Animation<'a>>> {
    const WHAT: &str = "animation";
    let records = offset_list(Reader::within(bytes, sections[number].clone()))?.into_iter().take(256);
    let animations = records.map(|mut record| {
        let [phase, period, count, back_and_forth] = record.array(WHAT)?;
        let [x, y] = record.u16s(WHAT)?;
        let table = record.ahead(if number == PALETTE_ANIMATIONS { 4 } else { 0 });
        // A frame is two words of tag, then a block. It goes to the record's place, not its own.
        let frame = |offset: usize| Ok(Block { x, y, ..Block::read(&mut table.ahead(offset + 8), "animation frame")? });
        let frames = table.clone().sizes(count.max(1).into(), WHAT)?.into_iter().map(frame).collect::<Parsed<_>>()?;
        let phase = if number == PALETTE_ANIMATIONS { 0 } else { phase };
        Ok(Animation { phase, period, back_and_forth: back_and_forth != 0, frames })
    });
    animations.collect()
}
