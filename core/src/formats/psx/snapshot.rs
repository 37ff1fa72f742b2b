//! All of VRAM as emulators save it: raw, as a PNG, or inside a save state.
//!
//! A state is searched for the marker that its emulator writes before VRAM, since the offset changes with the version.

use std::io::Cursor;

use memchr::memmem;
use psxscope_vram::{Rgb, Vram};

use crate::formats::{packed::Codec, prelude::*};

const PNG_MAGIC: &[u8] = b"\x89PNG\r\n\x1A\n";
const DUCKSTATION: &[u8] = b"DUCC";
const EPSXE: &[u8] = b"ePSXe";
const EPSXE_VRAM: usize = 0x27_33DF;
const RETROARCH_ZIP: &[u8] = b"#RZIPv";

const SNAPSHOT: Spec = Spec { is_capture: true, ..Spec::NONE };

/// Its pixels can spell anything, so only a format that is as certain can take a file of this size from it.
pub const RAW: Spec = Spec {
    probe: |file| Fit::Certain.only_if(file.is_stray && file.len() == Vram::BYTES),
    uploads: Some(|input, _, out| vram_at(input, input.bytes.clone(), 0, out)),
    ..SNAPSHOT
};

/// Most PNGs are not of VRAM, which is no damage.
pub const PNG: Spec = Spec {
    names: &["*.png"],
    probe: |file| Fit::Certain.when(file.starts_with(PNG_MAGIC)),
    uploads: Some(|input, _, out| vram_at(input, from_png(input, input)?.into(), 0, out)),
    is_checked: false,
    ..SNAPSHOT
};

pub const SAVE_STATE: Spec = Spec {
    probe: |file| Fit::Signed.only_if(emulator(file).is_some()),
    describe: Some(|input, report| {
        report.field("emulator", emulator(input));
        Ok(())
    }),
    uploads: Some(upload_state),
    ..SNAPSHOT
};

/// `offset` counts in the unpacked file or state.
fn vram_at(input: &Input, bytes: Bytes, offset: usize, out: &mut Uploads) -> Parsed<()> {
    Reader::new(&bytes).ahead(offset).take(Vram::BYTES, "VRAM")?;
    out.add_snapshot(input, bytes.slice(offset..offset + Vram::BYTES), offset);
    Ok(())
}

/// Which emulator wrote this state.
fn emulator(bytes: &[u8]) -> Option<&'static str> {
    let own = [(DUCKSTATION, "DuckStation"), (b"MDFNSVST", "Mednafen or Beetle PSX"), (EPSXE, "ePSXe")];
    let signatures = [&own[..], &[(b"RASTATE", "RetroArch"), (RETROARCH_ZIP, "RetroArch")]].concat();
    signatures.into_iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, name)| name)
}

fn upload_state(input: &Input, _: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    let state = match () {
        () if input.starts_with(EPSXE) => return vram_at(input, input.bytes.clone(), EPSXE_VRAM, out),
        () if input.starts_with(DUCKSTATION) => unpack_duckstation(&input.bytes)?,
        () if input.starts_with(RETROARCH_ZIP) => unzip_retroarch(input)?.into(),
        () => input.bytes.clone(),
    };
    let offset = after_marker(&state)?;
    vram_at(input, state, offset, out)
}

fn unpack_duckstation(bytes: &Bytes) -> Parsed<Bytes> {
    let header = Reader::new(bytes).ahead(200).sizes(4, "DuckStation header")?;
    let codec = match header[0] {
        0 => return Ok(bytes.clone()),
        1 => Codec::Zlib,
        2 => Codec::Zstd,
        3 => Codec::Xz,
        other => return Err(Fault::new(200, format!("the save state has unknown compression {other}"))),
    };
    codec.unpack(Reader::new(bytes).ahead(header[3]), limits::UNPACKED_SIZE).map(Bytes::from)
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
fn after_marker(state: &[u8]) -> Parsed<usize> {
    const MEDNAFEN: &[u8] = b"&GPURAM[0][0]";
    const DUCKSTATION: &[u8] = b"GPU-VRAM";
    let mut sizes = memmem::find_iter(state, MEDNAFEN).map(|at| at + MEDNAFEN.len());
    let mednafen = sizes.find(|&at| u32_at(state, at) == Some(Vram::BYTES as u32)).map(|at| at + 4);
    let offset = mednafen.or_else(|| memmem::find(state, DUCKSTATION).map(|at| at + DUCKSTATION.len()));
    offset.ok_or_else(|| Fault::new(0, "the save state holds no PlayStation VRAM that is known"))
}

fn from_png(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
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
    Ok(colors.flat_map(|color| color.0.to_le_bytes()).collect())
}

#[test]
fn mednafens_marker_counts_only_with_the_size_of_vram_after_it() {
    assert_eq!(after_marker(b"&GPURAM[0][0]\0\0\0\0&GPURAM[0][0]\0\0\x10\0").unwrap(), 34);
}
