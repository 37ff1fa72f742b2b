//! PCSX-Redux: a protocol buffer, whose first field holds `PCSX-Redux SaveState v` and a number.
//!
//! | Message | Fields |
//! |---|---|
//! | 3 | 1: main RAM, always 8 MiB |
//! | 5 | 1: GPUSTAT, a varint. 2: the last word of each of 256 GP1 commands. 3: VRAM |
//! | 6 | 1: sound RAM. 2: the SPU's registers |

use super::{Display, Machine, lacks, next_part};
use crate::formats::prelude::*;

const WHAT: &str = "PCSX-Redux state";

pub fn read(state: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    let ram = needed(needed(state, 3, "memory")?, 1, "main RAM")?;
    machine.ram_at(ram, ram.rest().len())?;
    let gpu = needed(state, 5, "GPU")?;
    machine.vram_at(needed(gpu, 3, "VRAM")?)?;
    // A protocol buffer may leave a zero out.
    let status = field(gpu, 1)?.map_or(Ok(0), |mut status| varint(&mut status))?;
    machine.display = Some(Display::read(status as u32, needed(gpu, 2, "GP1 words")?.ahead(4 * 5))?);
    let spu = needed(state, 6, "SPU")?;
    machine.sound_ram_at(needed(spu, 1, "sound RAM")?)?;
    machine.voices_at(needed(spu, 2, "SPU registers")?, 16)
}

fn needed<'a>(message: Reader<'a>, number: u64, what: &str) -> Parsed<Reader<'a>> {
    field(message, number)?.ok_or_else(|| lacks(message, what))
}

/// The bytes of a field's value.
fn field(mut message: Reader<'_>, number: u64) -> Parsed<Option<Reader<'_>>> {
    while !message.rest().is_empty() {
        let (start, key) = (message.offset(), varint(&mut message)?);
        let size = match key & 7 {
            0 => message.rest().iter().take_while(|&&byte| byte >= 0x80).count() + 1,
            1 => 8,
            2 => varint(&mut message)?.try_into().unwrap_or(usize::MAX),
            5 => 4,
            other => return Err(Fault::new(start, format!("a field of the state has unknown wire type {other}"))),
        };
        let value = next_part(&mut message, size);
        if key >> 3 == number {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

fn varint(reader: &mut Reader<'_>) -> Parsed<u64> {
    let (start, mut value) = (reader.offset(), 0);
    for shift in (0..64).step_by(7) {
        let byte = reader.u8(WHAT)?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Fault::new(start, "a number of the state has more than 64 bits"))
}

#[test]
fn unknown_fields_of_every_type_are_passed_over() {
    let message = Reader::new(b"\x08\x96\x01\x11eightbyt\x1Dfour\x22\x02ab\x2A\x02cd\x30\x01");
    assert_eq!(field(message, 5).unwrap().unwrap().rest(), b"cd");
    assert_eq!(varint(&mut field(message, 1).unwrap().unwrap()).unwrap(), 150);
}
