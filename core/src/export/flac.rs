//! FLAC, a block at a time. A loop is given by the `LOOPSTART` and `LOOPLENGTH` tags that game engines read.

use std::io::{self, Seek, Write};
use std::ops::Range;

use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, StreamInfo};
use flacenc::error::Verify;
use flacenc::source::{Context, Fill, FrameBuf};

use super::render::{Audio, PIECE, Shape};

/// The encoder takes no more.
const MAX_RATE: u32 = 96_000;
const STREAM_INFO: u8 = 0;
const LAST_COMMENTS: u8 = 0x80 | 4;

fn failed(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the FLAC encoder failed: {error}"))
}

fn bytes_of(part: &impl BitRepr) -> io::Result<Vec<u8>> {
    let mut sink = ByteSink::new();
    part.write(&mut sink).map_err(failed)?;
    Ok(sink.into_inner())
}

fn metadata_block(kind: u8, body: &[u8]) -> Vec<u8> {
    [&(u32::from(kind) << 24 | body.len() as u32).to_be_bytes(), body].concat()
}

fn comments(shape: &Shape) -> Vec<u8> {
    let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let tags = |repeat: &Range<usize>| [format!("LOOPSTART={}", repeat.start), format!("LOOPLENGTH={}", repeat.len())];
    let tags: Vec<Vec<u8>> = shape.repeat.iter().flat_map(tags).map(|tag| counted(&tag)).collect();
    [counted("psxscope"), (tags.len() as u32).to_le_bytes().into(), tags.concat()].concat()
}

pub(super) fn write(file: &mut (impl Write + Seek), audio: Audio) -> io::Result<()> {
    let shape = audio.shape();
    if shape.rate > MAX_RATE {
        return Err(io::Error::other(format!("FLAC goes up to {MAX_RATE} Hz, not {} Hz. Use .wav", shape.rate)));
    }
    let config = flacenc::config::Encoder::default().into_verified().map_err(|(_, error)| failed(error))?;
    let mut info = StreamInfo::new(shape.rate as usize, shape.channels, 16).map_err(failed)?;
    info.set_block_sizes(PIECE, PIECE).and_then(|()| info.set_frame_sizes(0, 0)).map_err(failed)?;
    info.set_total_samples(shape.frames);
    let header =
        |info: &StreamInfo| io::Result::Ok([b"fLaC", &metadata_block(STREAM_INFO, &bytes_of(info)?)[..]].concat());
    file.write_all(&header(&info)?)?;
    file.write_all(&metadata_block(LAST_COMMENTS, &comments(&shape)))?;

    let mut input = (FrameBuf::with_size(shape.channels, PIECE).map_err(failed)?, Context::new(16, shape.channels));
    let mut number = 0;
    audio.stream(|samples| {
        input.fill_interleaved(&samples.iter().map(|&sample| sample.into()).collect::<Vec<i32>>()).map_err(failed)?;
        let frame = flacenc::encode_fixed_size_frame(&config, &input.0, number, &info).map_err(failed)?;
        number += 1;
        file.write_all(&bytes_of(&frame)?)
    })?;

    // The checksum is known only now.
    info.set_md5_digest(&input.1.md5_digest());
    file.rewind()?;
    file.write_all(&header(&info)?)
}
