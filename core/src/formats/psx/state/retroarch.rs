//! RetroArch's two wrappers, which hold any core's state. Either may be absent.
//!
//! | Starts with | Then |
//! |---|---|
//! | `#RZIPv`, 1, `#` | u32 chunk size, u64 unpacked size; zlib chunks, each after its u32 size |
//! | `RASTATE`, 1 | blocks: a name of 4 bytes, a u32 size, data padded to 8 bytes. `MEM ` is the core's state |

use super::lacks;
use crate::formats::{packed::Codec, prelude::*};

const ZIP: &[u8] = b"#RZIPv";
const BLOCKS: &[u8] = b"RASTATE";

pub fn is_wrapped(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(BLOCKS)
}

/// The unpacked file, and where the core's state is in it.
pub fn unwrap(file: &Bytes, warnings: &dyn Warnings) -> Parsed<(Bytes, Range<usize>)> {
    let bytes = if file.starts_with(ZIP) { unzip(file, warnings)?.into() } else { file.clone() };
    let core = if bytes.starts_with(BLOCKS) { core_block(&bytes)? } else { 0..bytes.len() };
    Ok((bytes, core))
}

fn unzip(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
    let stated = Reader::new(bytes).ahead(12).size("RetroArch header")?;
    let (mut reader, mut state, mut chunks) = (Reader::new(bytes).ahead(20), Vec::new(), 0);
    while !reader.rest().is_empty() {
        let (size, start) = (reader.size("RetroArch chunk")?, reader.offset());
        reader.take(size, "RetroArch chunk")?;
        state.extend(Codec::Zlib.unpack(Reader::within(bytes, start..start + size), limits::MEMBER_SIZE)?);
        chunks = limits::MEMBERS.check(chunks + 1, start)?;
        limits::UNPACKED_SIZE.check(state.len(), start)?;
    }
    if state.len() < stated {
        warnings
            .push(Fault::new(12, format!("the state is truncated: it unpacks to {} bytes of {stated}", state.len())));
    }
    Ok(state)
}

/// It may run past the end, which the core's own layout then finds.
fn core_block(bytes: &[u8]) -> Parsed<Range<usize>> {
    let mut reader = Reader::new(bytes).ahead(8);
    while !reader.rest().is_empty() {
        let (name, size) = (reader.array("RetroArch block")?, reader.size("RetroArch block")?);
        if &name == b"MEM " {
            return Ok(reader.offset()..reader.offset().saturating_add(size));
        }
        reader = reader.ahead(size).ahead(size.wrapping_neg() % 8);
    }
    Err(lacks(Reader::new(bytes), "MEM block"))
}

#[test]
fn blocks_before_the_cores_are_padded_to_8_bytes() {
    assert_eq!(core_block(b"RASTATE\x01RPLY\x03\0\0\0abc.....MEM \x02\0\0\0xy").unwrap(), 32..34);
}
