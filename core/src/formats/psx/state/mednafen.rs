//! Mednafen and Beetle PSX: `MDFNSVST`, the u32 size at 20, a preview's u32 width and height at 24, its RGB pixels at 32,
//! then sections. A section is a name of 32 bytes, a u32 size and variables. A variable is a length byte, its name, a u32
//! size and its data.

use super::{Display, Machine, lacks, next_part};
use crate::formats::prelude::*;

const WHAT: &str = "Mednafen state";

pub fn read(state: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    let header = state.ahead(20).sizes(3, WHAT)?;
    let preview = header[1].saturating_mul(header[2]).saturating_mul(3);
    let sections = state.limited_to(header[0] & 0x7FFF_FFFF).ahead(32).ahead(preview);

    machine.ram_at(variable(section(sections, "MAIN")?, &["MainRAM.data8"])?, 0)?;
    let gpu = section(sections, "GPU")?;
    machine.vram_at(variable(gpu, &["&GPURAM[0][0]"])?)?;
    let word = |name| variable(gpu, &[name])?.u32(WHAT);
    let pair = |low, high, bits: u32| Parsed::Ok(word(low)? & ((1 << bits) - 1) | word(high)? << bits);
    machine.display = Some(Display {
        start: pair("DisplayFB_XStart", "DisplayFB_YStart", 10)?,
        clocks: pair("HorizStart", "HorizEnd", 12)?,
        lines: pair("VertStart", "VertEnd", 10)?,
        mode: word("DisplayMode")?,
    });
    let spu = section(sections, "SPU")?;
    machine.sound_ram_at(variable(spu, &["SPURAM"])?)?;
    machine.voices_at(variable(spu, &["Regs", "regs.Regs"])?, 16)
}

fn section<'a>(mut sections: Reader<'a>, wanted: &str) -> Parsed<Reader<'a>> {
    let first = sections;
    while !sections.rest().is_empty() {
        let (name, size) = (sections.name(32, WHAT)?, sections.size(WHAT)?);
        let variables = next_part(&mut sections, size);
        if name == wanted {
            return Ok(variables);
        }
    }
    Err(lacks(first, &format!("{wanted} section")))
}

fn variable<'a>(mut variables: Reader<'a>, names: &[&str]) -> Parsed<Reader<'a>> {
    let first = variables;
    while !variables.rest().is_empty() {
        let length = variables.u8(WHAT)?;
        let (name, size) = (variables.take(length.into(), WHAT)?, variables.size(WHAT)?);
        let data = next_part(&mut variables, size);
        if names.iter().any(|wanted| wanted.as_bytes() == name) {
            return Ok(data);
        }
    }
    Err(lacks(first, &format!("variable {}", names[0])))
}

#[test]
fn a_name_inside_another_variables_data_is_not_a_variable() {
    let found = variable(Reader::new(b"\x01a\x07\0\0\0\x01b\x01\0\0\0X\x01b\x01\0\0\0Y\x01c"), &["b"]).unwrap();
    assert_eq!((found.offset(), found.rest()), (19, &b"Y"[..]));
}
