//! All of VRAM as emulators dump it: 1 MiB of halfwords with no header, or a PNG of 1024x512.

use std::io::Cursor;

use psxscope_vram::{Rgb, Vram};

use crate::formats::prelude::*;

const PNG_MAGIC: &[u8] = b"\x89PNG\r\n\x1A\n";

const SNAPSHOT: Spec = Spec { is_capture: true, ..Spec::NONE };

/// Its pixels can spell anything, so only a format that is as certain can take a file of this size from it.
pub const RAW: Spec = Spec {
    probe: |file| Fit::Certain.only_if(file.is_stray && file.len() == Vram::BYTES),
    uploads: Some(|input, _, out| add(input, input.bytes.clone(), out)),
    ..SNAPSHOT
};

/// Most PNGs are not of VRAM, which is no damage.
pub const PNG: Spec = Spec {
    names: &["*.png"],
    probe: |file| Fit::Certain.when(file.starts_with(PNG_MAGIC)),
    uploads: Some(|input, _, out| add(input, from_png(input, input)?.into(), out)),
    is_checked: false,
    ..SNAPSHOT
};

fn add(input: &Input, vram: Bytes, out: &mut Uploads) -> Parsed<()> {
    Reader::new(&vram).take(Vram::BYTES, "VRAM")?;
    out.add_snapshot(input, vram, 0);
    Ok(())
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
