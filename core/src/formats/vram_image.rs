//! All of VRAM as emulators save it: raw, as a PNG, or inside a save state.
//!
//! The save state layouts come from those programs' sources. No real state was at hand to confirm them.

use std::io::Cursor;

use memchr::memmem;
use psxscope_vram::{Rgb, Vram};

use super::packed::Codec;
use super::reader::{Reader, u32_at};
use crate::error::{Fault, Parsed, Warnings};
use crate::limits;

pub const PNG_MAGIC: &[u8] = b"\x89PNG";
const DUCKSTATION: &[u8] = b"DUCC";
const EPSXE: &[u8] = b"ePSXe";
const EPSXE_VRAM: usize = 0x27_33DF;
const RETROARCH_ZIP: &[u8] = b"#RZIPv";

/// 1 MiB of little-endian halfwords, and where they lie in the unpacked file or state.
pub struct VramImage {
    pub bytes: Vec<u8>,
    pub offset: usize,
}

impl VramImage {
    fn at(bytes: &[u8], offset: usize) -> Parsed<Self> {
        Ok(Self { bytes: Reader::new(bytes).ahead(offset).take(Vram::BYTES, "VRAM")?.to_vec(), offset })
    }
}

/// Which emulator wrote this state.
pub fn emulator(bytes: &[u8]) -> Option<&'static str> {
    let signatures = [
        (DUCKSTATION, "DuckStation"),
        (b"MDFNSVST", "Mednafen or Beetle PSX"),
        (b"RASTATE", "RetroArch"),
        (RETROARCH_ZIP, "RetroArch"),
        (EPSXE, "ePSXe"),
    ];
    signatures.into_iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, name)| name)
}

pub fn from_save_state(bytes: &[u8]) -> Parsed<VramImage> {
    if bytes.starts_with(EPSXE) {
        VramImage::at(bytes, EPSXE_VRAM)
    } else if bytes.starts_with(DUCKSTATION) {
        from_duckstation(bytes)
    } else if bytes.starts_with(RETROARCH_ZIP) {
        after_marker(&unzip_retroarch(bytes)?)
    } else {
        after_marker(bytes)
    }
}

fn from_duckstation(bytes: &[u8]) -> Parsed<VramImage> {
    let header = Reader::new(bytes).ahead(200).sizes(4, "DuckStation header")?;
    let body = Reader::new(bytes).ahead(header[3]);
    let codec = match header[0] {
        0 => return after_marker(bytes),
        1 => Codec::Zlib,
        2 => Codec::Zstd,
        3 => Codec::Xz,
        other => return Err(Fault::new(200, format!("the save state has unknown compression {other}"))),
    };
    after_marker(&codec.unpack(body, limits::UNPACKED_SIZE)?)
}

/// A 20-byte header that ends in the u64 unpacked size, then zlib chunks, each after its u32 size.
fn unzip_retroarch(bytes: &[u8]) -> Parsed<Vec<u8>> {
    let mut reader = Reader::new(bytes).ahead(20);
    let mut state = Vec::new();
    let mut chunks = 0;
    while !reader.rest().is_empty() {
        let (size, start) = (reader.size("RetroArch chunk")?, reader.offset());
        reader.take(size, "RetroArch chunk")?;
        state.extend(Codec::Zlib.unpack(Reader::within(bytes, start..start + size), limits::MEMBER_SIZE)?);
        chunks = limits::MEMBERS.check(chunks + 1, start)?;
        limits::UNPACKED_SIZE.check(state.len(), start)?;
    }
    Ok(state)
}

/// RetroArch's wrapper holds either core's state as it is, so both markers are looked for.
fn after_marker(state: &[u8]) -> Parsed<VramImage> {
    const MEDNAFEN: &[u8] = b"&GPURAM[0][0]";
    const DUCKSTATION: &[u8] = b"GPU-VRAM";
    let mut sizes = memmem::find_iter(state, MEDNAFEN).map(|at| at + MEDNAFEN.len());
    let mednafen = sizes.find(|&at| u32_at(state, at) == Some(Vram::BYTES as u32)).map(|at| at + 4);
    let offset = mednafen.or_else(|| memmem::find(state, DUCKSTATION).map(|at| at + DUCKSTATION.len()));
    VramImage::at(state, offset.ok_or_else(|| Fault::new(0, "the save state holds no PlayStation VRAM that is known"))?)
}

pub fn from_png(bytes: &[u8], warnings: &mut Warnings) -> Parsed<VramImage> {
    let damaged = |error: png::DecodingError| Fault::new(0, format!("truncated or damaged PNG: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    if (width, height) != (Vram::WIDTH.into(), Vram::HEIGHT.into()) {
        return Err(Fault::new(16, format!("the PNG is {width}x{height}, and a picture of VRAM is 1024x512")));
    }
    let mut pixels = vec![0; 2 * Vram::BYTES];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    warnings.push(Fault::new(0, "a PNG has lost bit 15 (the mask bit), so indexed textures and palettes may be wrong"));
    let colors = pixels.chunks(frame.color_type.samples()).take(Vram::BYTES / 2).map(|pixel| match *pixel {
        [r, g, b, ..] => Rgb([r, g, b]).to_color(),
        _ => Rgb([pixel[0]; 3]).to_color(),
    });
    Ok(VramImage { bytes: colors.flat_map(|color| color.0.to_le_bytes()).collect(), offset: 0 })
}
