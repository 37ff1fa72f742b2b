//! 7z, whose members are packed in solid blocks that can only be read from their start.

use std::io::{self, BufReader};
use std::ops::Range;

use sevenz_rust2::{Archive, BlockDecoder, Error, Password};

use super::{Format, Index, Listed, Sink, Unpacker};
use crate::error::{Fault, Parsed};
use crate::limits::{self, Limit};
use crate::source::blob::Blob;

const SIGNATURE_HEADER: u64 = 32;

struct SevenZip {
    blob: Blob,
    archive: Archive,
    /// For each block, its members.
    blocks: Vec<Range<usize>>,
}

pub(super) fn index(blob: Blob) -> Parsed<Index> {
    let limit = limits::ARCHIVE_INDEX;
    let archive =
        Archive::read_with_memory_limit(&mut BufReader::new(blob.clone()), &Password::empty(), limit.max >> 10)
            .map_err(|error| fault(blob.size(), error, limit))?;
    limits::MEMBERS.check(archive.files.len(), 0)?;
    let map = &archive.stream_map;
    let mut blocks: Vec<_> = map.block_first_file_index.iter().map(|&first| first..first).collect();
    for (member, block) in map.file_block_index.iter().enumerate() {
        block.and_then(|block| blocks.get_mut(block)).into_iter().for_each(|block| block.end = member + 1);
    }
    let offset = |block: usize| map.pack_stream_offsets().get(*map.block_first_pack_stream_index().get(block)?);
    let members = archive.files.iter().zip(&map.file_block_index).map(|(file, block)| Listed {
        path: file.name.clone(),
        stored_path: Vec::new(),
        is_folder: file.is_directory,
        size: Some(file.size),
        offset: [SIGNATURE_HEADER, archive.pack_pos()].iter().chain(block.and_then(offset)).fold(0, saturating_sum),
    });
    Ok(Index { members: members.collect(), unpacker: Box::new(SevenZip { blob, archive, blocks }) })
}

fn saturating_sum(sum: u64, more: &u64) -> u64 {
    sum.saturating_add(*more)
}

fn fault(offset: u64, error: Error, memory: Limit) -> Fault {
    let format = Format::SevenZip;
    match error {
        Error::MaxMemLimited { .. } => memory.fault(offset as usize),
        Error::PasswordRequired => format.unsupported(offset, "is encrypted"),
        Error::UnsupportedCompressionMethod(name) if name.contains("AES") => format.unsupported(offset, "is encrypted"),
        Error::UnsupportedCompressionMethod(name) => format.unsupported(offset, format!("uses {name}, not LZMA")),
        Error::Io(error, _) if error.get_ref().is_some_and(|inner| inner.is::<Error>()) => {
            format.damaged(offset, "a checksum or size is wrong")
        }
        Error::Io(error, _) => format.damaged(offset, error),
        Error::Other(cause) | Error::Unsupported(cause) => format.damaged(offset, cause),
        _ => format.damaged(offset, "a header or checksum is wrong"),
    }
}

impl SevenZip {
    /// An empty file is in no block.
    fn block_of(&self, member: usize) -> Option<usize> {
        self.archive.stream_map.file_block_index[member].filter(|_| self.archive.files[member].has_stream)
    }
}

impl Unpacker for SevenZip {
    fn block(&self, member: usize) -> Range<usize> {
        self.block_of(member).and_then(|block| self.blocks.get(block).cloned()).unwrap_or(member..member + 1)
    }

    fn unpack(&self, member: usize, offset: u64, sink: Sink<'_>) -> Parsed<()> {
        let limit = limits::DICTIONARY;
        let Some(block) = self.block_of(member) else {
            return sink(member, &mut io::empty()).map(drop).map_err(|error| fault(offset, error.into(), limit));
        };
        let (mut source, password) = (BufReader::new(self.blob.clone()), Password::empty());
        let decoder =
            BlockDecoder::new_with_memory_limit(1, limit.max >> 10, block, &self.archive, &password, &mut source);
        let mut members = self.block(member);
        let unpacked = decoder.for_each_entries(&mut |_, reader| match members.next() {
            Some(number) => Ok(sink(number, reader)?),
            None => Ok(false),
        });
        unpacked.map(drop).map_err(|error| fault(offset, error, limit))
    }
}
