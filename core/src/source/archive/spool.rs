//! The temporary file that an archive's members are unpacked into, each once.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::PoisonError;

use super::{Archive, NodeId, progress};
use crate::error::{Cause, Fault, Parsed};
use crate::limits;
use crate::source::blob::Blob;

const PIECE: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Spool {
    file: Option<Blob>,
    members: HashMap<usize, Parsed<Blob>>,
}

impl Spool {
    /// Adds to the file, and returns all that is in it so far.
    fn append(&mut self, bytes: &[u8]) -> Parsed<&Blob> {
        let failed = |error: io::Error| {
            let folder = std::env::temp_dir();
            Cause::Whole(format!("cannot unpack it into {}: {error}; TMPDIR names another folder", folder.display()))
                .at(0)
        };
        let file = self.file.take().map_or_else(Blob::temporary, Ok).map_err(failed)?;
        let file = self.file.insert(file);
        file.append(bytes).map_err(failed)?;
        Ok(file)
    }

    /// Copies a member, and stops once it is past `most` bytes. The outer error is the reader's.
    fn copy(&mut self, reader: &mut dyn Read, most: u64, advance: &mut dyn FnMut(u64)) -> io::Result<Parsed<Blob>> {
        let (mut reader, mut piece, mut size) = (reader.take(most + 1), vec![0; PIECE.min(most as usize + 1)], 0);
        loop {
            let count = reader.read(&mut piece)?;
            size += count as u64;
            match self.append(&piece[..count]) {
                Ok(_) if count > 0 => advance(count as u64),
                ended => return Ok(ended.map(|all| all.after(all.size() - size))),
            }
        }
    }
}

impl Archive {
    /// A whole file, to read anywhere. Its checksum has been compared.
    pub fn unpack(&self, node: NodeId) -> Parsed<Blob> {
        let wanted = self.member_at(node)?;
        let mut spool = self.spool.lock().unwrap_or_else(PoisonError::into_inner);
        if !spool.members.contains_key(&wanted) {
            self.fill(&mut spool, wanted);
        }
        spool.members[&wanted].clone()
    }

    /// Leaves a result for every member of the block.
    fn fill(&self, spool: &mut Spool, wanted: usize) {
        let block = self.unpacker.block(wanted);
        let total = self.members[block.clone()].iter().map(|member| member.size).sum();
        let (mut advance, mut refusal) = (progress::start(&self.path, total), None);
        let outcome = self.unpack_block(wanted, &mut |number, reader| {
            let member = &self.members[number];
            let copied = spool.copy(reader, member.size.unwrap_or(limits::PACKED_IMAGE.max as u64), &mut advance)?;
            let within_limit = |blob: Blob| match member.size {
                Some(_) => Ok(blob),
                None => limits::PACKED_IMAGE.check(blob.size() as usize, 0).map(|_| blob),
            };
            match copied.and_then(within_limit) {
                Ok(blob) => _ = spool.members.insert(number, member.check_size(blob.size()).map(|()| Ok(blob))?),
                Err(fault) => refusal = Some(fault),
            }
            Ok(refusal.is_none())
        });
        let fault = refusal.or(outcome.err()).unwrap_or_else(|| Fault::new(0, "the member has no data"));
        for number in block.chain([wanted]) {
            spool.members.entry(number).or_insert_with(|| Err(fault.clone()));
        }
    }
}
