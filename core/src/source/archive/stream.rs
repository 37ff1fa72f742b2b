//! A disc image under gzip, xz or Zstandard: an archive of one member, whose size is not stated.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

use super::{Format, Index, Listed, Sink, Unpacker};
use crate::error::Parsed;
use crate::limits;
use crate::source::{blob::Blob, names::escaped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::source) enum Compressor {
    Gzip,
    Xz,
    Zstandard,
}

impl Compressor {
    pub fn name(self) -> &'static str {
        ["gzip", "xz", "Zstandard"][self as usize]
    }

    /// Parallel compressors write many streams one after another, and all are read.
    pub fn decoder<'a>(self, packed: impl Read + 'a) -> Box<dyn Read + 'a> {
        let packed = BufReader::new(packed);
        match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Self::Xz => {
                Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, (limits::DICTIONARY.max >> 10) as u32))
            }
            Self::Zstandard => Box::new(ZstandardFrames { rest: Some(packed), frame: None, count: 0 }),
        }
    }
}

/// The packed bytes are either the frame's or waiting for the next.
struct ZstandardFrames<R: Read> {
    rest: Option<R>,
    frame: Option<StreamingDecoder<R, FrameDecoder>>,
    count: usize,
}

impl<R: BufRead> Read for ZstandardFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(mut rest) = self.rest.take()
                && !rest.fill_buf()?.is_empty()
            {
                self.count = limits::MEMBERS.check(self.count + 1, 0).map_err(|fault| io::Error::other(fault.cause))?;
                self.frame = Some(StreamingDecoder::new(rest).map_err(io::Error::other)?);
            }
            let Some(frame) = self.frame.as_mut().filter(|_| !buffer.is_empty()) else { return Ok(0) };
            if let count @ 1.. = frame.read(buffer)? {
                return Ok(count);
            }
            let stated = frame.decoder.get_checksum_from_data();
            if stated.is_some() && stated != frame.decoder.get_calculated_checksum() {
                return Err(io::Error::other("its checksum is wrong"));
            }
            self.rest = self.frame.take().map(StreamingDecoder::into_inner);
        }
    }
}

struct Stream(Blob, Compressor);

pub(super) fn index(blob: Blob, compressor: Compressor, file: &Path) -> Index {
    let path = escaped(file.file_stem().unwrap_or_default()).trim_start_matches(['.', '_']).replace('\\', "_");
    let image = Listed { path, stored_path: Vec::new(), is_folder: false, size: None, offset: 0 };
    Index { unpacker: Box::new(Stream(blob, compressor)), members: vec![image] }
}

impl Unpacker for Stream {
    fn unpack(&self, member: usize, offset: u64, sink: Sink<'_>) -> Parsed<()> {
        let unpacked = sink(member, &mut self.1.decoder(self.0.clone()));
        unpacked.map(drop).map_err(|error| Format::Compressed(self.1).damaged(offset, error))
    }
}
