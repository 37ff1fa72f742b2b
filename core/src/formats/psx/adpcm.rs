//! A run of SPU ADPCM blocks as one sample: where it ends and where it loops.

use psxscope_spu::adpcm::{BLOCK_BYTES, Header, History};

pub type AdpcmBlock = [u8; BLOCK_BYTES];

/// The blocks up to and including the first with an end flag, or all of them.
pub fn until_end(bytes: &[u8]) -> &[AdpcmBlock] {
    let blocks = bytes.as_chunks().0;
    &blocks[..blocks.iter().position(|block| Header::of(block).is_end()).map_or(blocks.len(), |last| last + 1)]
}

/// Whether most blocks have a filter and flags that exist, as one in a hundred does by chance.
pub fn is_valid(bytes: &[u8]) -> bool {
    let blocks = bytes.as_chunks::<BLOCK_BYTES>().0;
    2 * blocks.iter().filter(|block| block[0] >> 4 <= 4 && block[1] <= 7).count() > blocks.len()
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
