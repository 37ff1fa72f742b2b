//! General-purpose compression, with a bound on what comes out.

use std::io::{self, Read};

use super::prelude::*;
use crate::limits::Limit;

pub const GZIP_MAGIC: &[u8] = &[0x1F, 0x8B, 0x08];
/// A member that is one gzip stream.
pub const GZIP: Packing = Packing::Packed(|stream, limit, _| Codec::Gzip.unpack(stream, limit));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Gzip,
    Zlib,
    Zstd,
    Xz,
}

impl Codec {
    pub fn by_signature(bytes: &[u8]) -> Option<Self> {
        let signatures = [(GZIP_MAGIC, Self::Gzip), (b"\x28\xB5\x2F\xFD", Self::Zstd), (b"\xFD7zXZ\0", Self::Xz)];
        signatures.into_iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, codec)| codec)
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zlib => "zlib",
            Self::Zstd => "Zstandard",
            Self::Xz => "xz",
        }
    }

    /// Unpacks one stream and ignores what follows it.
    pub fn unpack(self, reader: Reader<'_>, limit: Limit) -> Parsed<Vec<u8>> {
        let mut out = Vec::new();
        if let Err(error) = self.read_into(reader.rest(), limit.max + 1, &mut out) {
            let state = if error.kind() == io::ErrorKind::UnexpectedEof { "truncated" } else { "damaged" };
            return Err(Fault::new(reader.offset(), format!("{state} {} stream: {error}", self.name())));
        }
        limit.check(out.len(), reader.offset())?;
        Ok(out)
    }

    fn read_into(self, mut stream: &[u8], most: usize, out: &mut Vec<u8>) -> io::Result<()> {
        let mut drain = |decoder: &mut dyn Read| {
            decoder.take((most - out.len()) as u64).read_to_end(out)?;
            io::Result::Ok(out.len() < most)
        };
        match self {
            Self::Gzip => _ = drain(&mut flate2::bufread::GzDecoder::new(stream))?,
            Self::Zlib => _ = drain(&mut flate2::bufread::ZlibDecoder::new(stream))?,
            Self::Xz => _ = drain(&mut lzma_rust2::XzReader::new_mem_limit(stream, false, 256 << 10))?,
            // A Zstandard file may be any number of frames.
            Self::Zstd => {
                for frame in 1.. {
                    limits::MEMBERS.check(frame, 0).map_err(|fault| io::Error::other(fault.cause))?;
                    let has_room =
                        drain(&mut ruzstd::decoding::StreamingDecoder::new(&mut stream).map_err(io::Error::other)?)?;
                    if !has_room || Self::by_signature(stream) != Some(Self::Zstd) {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
