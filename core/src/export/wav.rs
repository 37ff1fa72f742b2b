//! WAV, 16-bit, with a `smpl` chunk after the samples if there is a loop or a key.

use std::io::{self, Write};

use super::render::{Audio, Shape};
use super::riff::{Fields, chunk, chunk_header};

pub(super) fn write(file: &mut impl Write, audio: Audio) -> io::Result<()> {
    let shape = audio.shape();
    let frame_size = 2 * shape.channels;
    let format =
        Fields::default().u16s(&[1, shape.channels as u16]).u32s(&[shape.rate, shape.rate * frame_size as u32]);
    let format = chunk(b"fmt ", &format.u16s(&[frame_size as u16, 16]).0);
    let (data_size, sampler) = (shape.frames * frame_size, sampler_chunk(&shape));
    file.write_all(&chunk_header(b"RIFF", 4 + format.len() + 8 + data_size + sampler.len()))?;
    file.write_all(&[b"WAVE", &format[..], &chunk_header(b"data", data_size)].concat())?;
    audio.stream(|samples| match cfg!(target_endian = "little") {
        true => file.write_all(bytemuck::cast_slice(samples)),
        false => samples.iter().try_for_each(|sample| file.write_all(&sample.to_le_bytes())),
    })?;
    file.write_all(&sampler)
}

/// A loop's end is inclusive here.
fn sampler_chunk(shape: &Shape) -> Vec<u8> {
    let repeat = shape.repeat.as_ref().filter(|repeat| !repeat.is_empty());
    if repeat.is_none() && shape.unity_key.is_none() {
        return Vec::new();
    }
    let key = ((shape.unity_key.unwrap_or(60.0) * 100.0).round() / 100.0).clamp(0.0, 127.0);
    let fraction = (key.fract() * 2f64.powi(32)) as u32;
    let loops = repeat.map(|repeat| [0, 0, repeat.start as u32, repeat.end as u32 - 1, 0, 0]);
    let header = [0, 0, 1_000_000_000 / shape.rate, key as u32, fraction, 0, 0, loops.is_some().into(), 0];
    chunk(b"smpl", &Fields::default().u32s(&header).u32s(loops.as_slice().as_flattened()).0)
}
