//! DuckStation and SwanStation: `DUCC`, the u32 version, and at 200 the body's u32 compression, packed size, size and
//! offset. The body is a run of parts with no sizes, each after a marker: a u32 length and a name.
//!
//! | Marker | Offset after it | Holds |
//! |---|---|---|
//! | `Bus` | 0, 64 | u32 size of main RAM; main RAM, and before version 58 the BIOS. Before 52: no size, and RAM at 60 |
//! | `GPU` | 0, 48 | GPUSTAT; the parameters of GP1 05h to 07h, at 64 before version 62 |
//! | `GPU-VRAM` | 0 | VRAM |
//! | `SPU`, after `Timers` | 1716 + 143v | voice v's registers, at 1708 + 131v before version 70 |
//! | `MDEC` | | sound RAM ends where this marker starts |

use memchr::memmem;
use psxscope_spu::VOICES;
use psxscope_vram::Vram;

use super::{Display, Machine, RAM_BYTES, SOUND_RAM_BYTES, lacks};
use crate::formats::{packed::Codec, prelude::*};

const WHAT: &str = "DuckStation header";
const SWANSTATION_VERSION: u32 = 55;
const BIOS_BYTES: usize = 512 << 10;

pub fn read(state: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    let (version, header) = (state.ahead(4).u32(WHAT)?, state.ahead(200).sizes(4, WHAT)?);
    let stored = state.ahead(header[3]);
    if header[0] == 0 {
        return read_body(stored, version, machine);
    }
    // A packed body may show a marker, but not the VRAM after it.
    machine.bytes = Bytes::default();
    let codec = match header[0] {
        1 => Codec::Zlib,
        2 => Codec::Zstd,
        3 => Codec::Xz,
        other => {
            return Err(Fault::new(state.offset() + 200, format!("the save state has unknown compression {other}")));
        }
    };
    let body = Bytes::from(codec.unpack(stored, limits::UNPACKED_SIZE)?);
    machine.bytes = body.clone();
    read_body(Reader::new(&body), version, machine)
}

pub fn read_headerless(body: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    read_body(body, SWANSTATION_VERSION, machine)
}

/// A memory can hold a marker's bytes, so each search starts at the end of the memory before it.
fn read_body(body: Reader<'_>, version: u32, machine: &mut Machine) -> Parsed<()> {
    let bus = after(body, "Bus")?;
    let (ram, size) =
        if version < 52 { (bus.ahead(60), RAM_BYTES) } else { (bus.ahead(64), bus.clone().size("size of main RAM")?) };
    if ![RAM_BYTES, 4 * RAM_BYTES].contains(&size) {
        return Err(Fault::new(bus.offset(), format!("main RAM has 2 or 8 MiB, not {size} bytes")));
    }
    machine.ram_at(ram, size)?;

    let gpu = after(ram.ahead(size + if version < 58 { BIOS_BYTES } else { 0 }), "GPU")?;
    let vram = after(gpu, "GPU-VRAM")?;
    machine.vram_at(vram)?;
    machine.display = Some(Display::read(gpu.clone().u32("GPUSTAT")?, gpu.ahead(if version < 62 { 64 } else { 48 }))?);

    let spu = after(after(vram.ahead(Vram::BYTES), "Timers")?, "SPU")?;
    let (first_voice, stride) = if version < 70 { (1708, 131) } else { (1716, 143) };
    machine.voices_at(spu.ahead(first_voice), stride)?;
    // A voice starts a few bytes before its registers.
    let voices_end = spu.ahead(first_voice + VOICES * stride - 8);
    machine.sound_ram_at(voices_end.ahead(distance_to(voices_end.ahead(SOUND_RAM_BYTES), "MDEC")?))
}

fn distance_to(from: Reader<'_>, name: &str) -> Parsed<usize> {
    let marker = [&(name.len() as u32).to_le_bytes(), name.as_bytes()].concat();
    memmem::find(from.rest(), &marker).ok_or_else(|| lacks(from, &format!("{name} part")))
}

fn after<'a>(from: Reader<'a>, name: &str) -> Parsed<Reader<'a>> {
    Ok(from.ahead(distance_to(from, name)? + 4 + name.len()))
}

#[test]
fn a_marker_is_a_name_after_its_own_length() {
    assert_eq!(after(Reader::new(b"GPU\x08\0\0\0GPU-VRAM\x03\0\0\0GPU."), "GPU").unwrap().offset(), 22);
}
