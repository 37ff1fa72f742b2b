//! A run of SPU ADPCM blocks as one sample: where it ends and where it loops.

use psxscope_spu::adpcm::{BLOCK_BYTES, Header, History};

use crate::formats::prelude::*;

pub type AdpcmBlock = [u8; BLOCK_BYTES];

/// The blocks up to and including the first with an end flag, or all of them.
pub fn until_end(bytes: &[u8]) -> &[AdpcmBlock] {
    let blocks = bytes.as_chunks().0;
    &blocks[..blocks.iter().position(|block| Header::of(block).is_end()).map_or(blocks.len(), |last| last + 1)]
}

/// Whether its filter exists.
pub fn has_filter(block: &AdpcmBlock) -> bool {
    block[0] >> 4 <= 4
}

/// Whether its filter and flags exist, as those of one block in a hundred do by chance.
pub fn is_block(block: &AdpcmBlock) -> bool {
    has_filter(block) && block[1] <= 7
}

pub fn is_last_block(block: &AdpcmBlock) -> bool {
    is_block(block) && Header::of(block).is_end()
}

/// Whether most of it is blocks.
pub fn is_valid(bytes: &[u8]) -> bool {
    let blocks = bytes.as_chunks().0;
    2 * blocks.iter().filter(|block| is_block(block)).count() > blocks.len()
}

/// The sample that `bytes` start with, if it is nothing but blocks up to an end flag.
pub fn whole_sample(bytes: &[u8]) -> Option<&[AdpcmBlock]> {
    let blocks = bytes.as_chunks().0;
    let last = blocks.iter().position(|block| !is_block(block) || Header::of(block).is_end())?;
    is_block(&blocks[last]).then(|| &blocks[..=last])
}

/// [`until_end`] for bytes that may be something else, and that lie at `offset` in their file. A sample goes on through
/// a few damaged blocks if it comes to a proper end; otherwise it stops before the first.
pub fn checked<'a>(bytes: &'a [u8], offset: usize, warnings: &dyn Warnings) -> Parsed<&'a [AdpcmBlock]> {
    let blocks = until_end(bytes);
    let Some(bad) = blocks.iter().position(|block| !is_block(block)) else { return Ok(blocks) };
    let fault = |outcome: &str| {
        let [filter, flags] = [blocks[bad][0] >> 4, blocks[bad][1]];
        let cause = format!("this is not ADPCM (filter {filter}, flags {flags:#04x}), so {outcome}");
        Fault::new(offset + bad * BLOCK_BYTES, cause)
    };
    if blocks.last().is_some_and(is_last_block) && is_valid(blocks[bad..].as_flattened()) {
        warnings.push(fault("it may be heard as a click"));
        return Ok(blocks);
    }
    if bad == 0 {
        return Err(fault("there is no sample to decode"));
    }
    warnings.push(fault("the sample stops here"));
    Ok(&blocks[..bad])
}

/// The block that a sample goes back to, if it repeats: the last with a loop-start flag, or else `unflagged`.
pub fn loop_block(blocks: &[AdpcmBlock], unflagged: usize) -> Option<usize> {
    let last = Header::of(blocks.last()?);
    let start = blocks.iter().rposition(|block| Header::of(block).is_loop_start()).unwrap_or(unflagged);
    (last.is_end() && last.repeats() && start < blocks.len()).then_some(start)
}

/// Decodes from zero history.
pub fn decode<'a>(blocks: impl IntoIterator<Item = &'a AdpcmBlock>) -> Vec<i16> {
    let mut history = History::default();
    blocks.into_iter().flat_map(|block| history.decode_block(block)).collect()
}
