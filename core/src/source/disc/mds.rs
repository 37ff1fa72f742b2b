//! Alcohol's sheet. Offsets count from the start of the file.
//!
//! | Where | Holds |
//! |---|---|
//! | file + 0x50 | the offset of the first session |
//! | session | at 0x0A its count of blocks, and at 0x14 their offset |
//! | block, 0x50 bytes | at 0 the mode, at 4 the track's number; offsets at 0x0C of its lengths, at 0x28 of its first sector in the image, and at 0x34 of its footer |
//! | lengths | the sectors of the gap, then of the track |
//! | footer | the offset of the image's name, then whether that is UTF-16 |

use super::image::little_endian;
use crate::formats::psx::cue::{Sheet, Span};
use crate::formats::text;

const BLOCK: usize = 0x50;
/// In the low half of the mode.
const AUDIO: u8 = 9;

/// A sheet that cannot be followed still has its image beside it, under its own stem.
pub(super) fn sheet(bytes: &[u8], stem: &str) -> Sheet {
    let at = |offset: Option<u32>| bytes.get(offset? as usize..);
    let block = at(little_endian(bytes, 0x50)).and_then(|session| {
        let mut blocks = at(little_endian(session, 0x14))?.chunks_exact(BLOCK).take((*session.get(0x0A)?).into());
        blocks.find(|block| (1..=99).contains(&block[4]) && block[0] & 0xF != AUDIO)
    });
    let field = |offset: usize| little_endian(block?, offset);
    let span = Span {
        bytes_before: field(0x28).unwrap_or(0).into(),
        gap: 0,
        sectors: at(field(0x0C)).and_then(|lengths| little_endian(lengths, 4)).filter(|&sectors| sectors > 0),
    };
    let name = at(field(0x34)).and_then(|footer| {
        let (name, width) = (at(little_endian(footer, 0))?, if little_endian(footer, 4)? == 0 { 1 } else { 2 });
        let name = &name[..width * name.chunks_exact(width).position(|unit| unit.iter().all(|&byte| byte == 0))?];
        let marked = [&b"\xFF\xFE"[..2 * (width - 1)], name].concat();
        Some(text::decode(&marked).into_owned()).filter(|name| name.contains('.'))
    });
    Sheet { files: vec![name.as_deref().unwrap_or("*.mdf").replacen('*', stem, 1)], data: Some((0, span)) }
}
