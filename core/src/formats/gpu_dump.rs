//! `.psxgpu`: a 16-byte signature, then packets. A packet's first word is `type << 24 | payload words`.

use super::reader::Reader;
use crate::error::{Fault, Parsed};

pub const SIGNATURE: &[u8; 16] = b"PSXGPUDUMPv1r1\0\0";
/// What every version starts with.
pub const MAGIC: &[u8] = b"PSXGPUDUMP";

pub const GP0: u8 = 0x00;
pub const GP1: u8 = 0x01;
pub const VSYNC: u8 = 0x02;
pub const DISCARD_READ: u8 = 0x03;
pub const READ: u8 = 0x04;
pub const TRACE_BEGIN: u8 = 0x05;
pub const GPU_VERSION: u8 = 0x06;
pub const GAME_ID: u8 = 0x10;
pub const COMMENT: u8 = 0x12;

#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    pub kind: u8,
    pub payload_offset: usize,
    pub payload: &'a [u8],
}

/// The packets in order. A fault is the last item.
pub fn packets(bytes: &[u8]) -> Parsed<impl Iterator<Item = Parsed<Packet<'_>>>> {
    let mut reader = Reader::new(bytes);
    if !reader.take(SIGNATURE.len(), "GPU dump signature")?.starts_with(&SIGNATURE[..12]) {
        return Err(Fault::new(0, "not a version 1 GPU dump: it should start with PSXGPUDUMPv1"));
    }
    Ok(std::iter::from_fn(move || {
        if reader.rest().is_empty() {
            return None;
        }
        let packet = read_packet(&mut reader);
        if packet.is_err() {
            reader = Reader::new(&[]);
        }
        Some(packet)
    }))
}

/// A packet's type, and how many words follow.
pub fn split_header(header: u32) -> (u8, usize) {
    ((header >> 24) as u8, header as usize & 0xFF_FFFF)
}

fn read_packet<'a>(reader: &mut Reader<'a>) -> Parsed<Packet<'a>> {
    let (kind, words) = split_header(reader.u32("packet header")?);
    Ok(Packet { kind, payload_offset: reader.offset(), payload: reader.take(4 * words, "packet")? })
}
