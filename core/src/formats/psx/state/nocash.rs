//! no$psx: `NO$PSX SNAPSHOT`, 1Ah, and from 40h chunks: a name of 4 bytes, a u32 method, a u32 size and data. `MRAM`,
//! `VRAM` and `SRAM` are the memories, and `STOP` is the last. Only method 0, plain, is documented, and the registers' place
//! is not.

use super::{Machine, RAM_BYTES, lacks, next_part};
use crate::formats::prelude::*;

const WHAT: &str = "no$psx chunk";

pub fn read(state: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    let chunks = state.ahead(0x40);
    machine.vram_at(chunk(chunks, "VRAM")?)?;
    machine.ram_at(chunk(chunks, "MRAM")?, RAM_BYTES)?;
    machine.sound_ram_at(chunk(chunks, "SRAM")?)
}

fn chunk<'a>(mut chunks: Reader<'a>, wanted: &str) -> Parsed<Reader<'a>> {
    loop {
        let start = chunks;
        let (name, method, size) = (chunks.array::<4>(WHAT)?, chunks.u32(WHAT)?, chunks.size(WHAT)?);
        let data = next_part(&mut chunks, size);
        match method {
            _ if &name == b"STOP" => return Err(lacks(start, &format!("{wanted} chunk"))),
            _ if name != wanted.as_bytes() => {}
            0 => return Ok(data),
            _ => {
                let cause = "no$psx's compression is not documented: have it save the snapshot uncompressed";
                return Err(Fault::new(start.offset() + 4, cause));
            }
        }
    }
}

#[test]
fn only_the_chunk_that_is_wanted_has_to_be_plain() {
    let chunks = Reader::new(b"BIOS\x02\0\0\0\x01\0\0\0xVRAM\0\0\0\0\x02\0\0\0abSTOP\0\0\0\0\0\0\0\0");
    assert_eq!(chunk(chunks, "VRAM").unwrap().rest(), b"ab");
    assert_eq!(["BIOS", "SRAM"].map(|name| chunk(chunks, name).unwrap_err().offset), [4, 27]);
}
