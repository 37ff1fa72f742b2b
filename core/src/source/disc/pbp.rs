//! PBP, the PSP's package, when it holds PlayStation discs that are not encrypted.
//!
//! | Where | Holds |
//! |---|---|
//! | file + 0x24 | the offset of the PSAR |
//! | PSAR | `PSISOIMG0000` for one disc, which starts there, or `PSTITLEIMG000000` for several |
//! | PSAR + 0x200 | with several, up to five offsets from the PSAR; 0 ends the list |
//! | disc + 0x4000 | 32 bytes a block: a u32 offset from disc + 0x100000, and a u16 size; size 0 ends the list |
//! | a block | 16 sectors of 2352 bytes as raw Deflate, or stored if it has their whole size |

use flate2::bufread::DeflateDecoder;

use super::image::{Image, Plain, fault_at, little_endian, read_from_blocks, read_up_to};
use crate::error::{Cause, Parsed};
use crate::source::blob::Blob;

const ONE_DISC: &[u8] = b"PSISOIMG0000";
const SEVERAL_DISCS: &[u8] = b"PSTITLEIMG000000";
/// Stands where the list of discs or a disc's serial should.
const ENCRYPTED: &[u8] = b"\0PGD";
const INDEX_AT: u64 = 0x4000;
const BLOCKS_AT: u64 = 0x10_0000;
const BLOCK: usize = 16 * 2352;

fn read(file: &mut Plain<Blob>, at: u64, need: usize, what: &'static str) -> Parsed<Vec<u8>> {
    let mut bytes = vec![0; need];
    match file.read_at(at, &mut bytes)? {
        have if have < need => Err(Cause::Truncated { what, need, have }.at(at as usize)),
        _ => Ok(bytes),
    }
}

fn refuse_encrypted(bytes: &[u8], at: u64) -> Parsed<()> {
    let cause = "this PBP is encrypted, as bought ones are; open an image of the disc, or a PBP that was made from one";
    if bytes.starts_with(ENCRYPTED) { Err(fault_at(at, cause)) } else { Ok(()) }
}

/// Where each disc starts. There is at least one.
pub(super) fn disc_starts(file: Blob) -> Parsed<Vec<u64>> {
    let mut file = Plain(file);
    let psar = u64::from(little_endian(&read(&mut file, 0x24, 4, "PBP header")?, 0).unwrap_or(0));
    let no_disc = || fault_at(psar, "this PBP holds no PlayStation disc: it is a PSP program, or is cut short");
    let signature = read(&mut file, psar, SEVERAL_DISCS.len(), "PBP archive").map_err(|_| no_disc())?;
    if signature.starts_with(ONE_DISC) {
        return Ok(vec![psar]);
    } else if signature != SEVERAL_DISCS {
        return Err(no_disc());
    }
    let list = read(&mut file, psar + 0x200, 5 * 4, "PBP list of discs")?;
    refuse_encrypted(&list, psar + 0x200)?;
    let offsets = list.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).take_while(|&offset| offset != 0);
    let starts: Vec<u64> = offsets.map(|offset| psar + u64::from(offset)).collect();
    if starts.is_empty() { Err(no_disc()) } else { Ok(starts) }
}

pub(super) struct PbpImage {
    file: Plain<Blob>,
    /// Each block's offset in the file, and its size there.
    blocks: Vec<(u64, usize)>,
    sectors: Vec<u8>,
    block_number: Option<usize>,
}

impl PbpImage {
    pub fn open(file: Blob, start: u64) -> Parsed<Self> {
        let mut file = Plain(file);
        let header = read(&mut file, start, 0x404, "PBP disc header")?;
        if !header.starts_with(ONE_DISC) {
            return Err(fault_at(start, "damaged PBP: a disc should start with PSISOIMG0000"));
        }
        refuse_encrypted(&header[0x400..], start + 0x400)?;
        let index = read(&mut file, start + INDEX_AT, (BLOCKS_AT - INDEX_AT) as usize, "PBP index")?;
        let blocks = index.as_chunks::<32>().0.iter().map(|&[a, b, c, d, low, high, ..]| {
            (start + BLOCKS_AT + u64::from(u32::from_le_bytes([a, b, c, d])), u16::from_le_bytes([low, high]).into())
        });
        Ok(Self {
            file,
            blocks: blocks.take_while(|&(_, size)| size > 0).collect(),
            sectors: Vec::new(),
            block_number: None,
        })
    }

    /// Empty past the last.
    fn block(&mut self, number: usize) -> Parsed<&[u8]> {
        let Some(&(at, size)) = self.blocks.get(number) else { return Ok(&[]) };
        if self.block_number.take() != Some(number) {
            self.sectors = read(&mut self.file, at, size, "PBP block")?;
            if size != BLOCK {
                let damaged = |cause: String| fault_at(at, format!("damaged PBP: block {number} {cause}"));
                let packed = std::mem::replace(&mut self.sectors, vec![0; BLOCK + 1]);
                let unpacked = read_up_to(&mut DeflateDecoder::new(&packed[..]), &mut self.sectors);
                let size = unpacked.map_err(|error| damaged(format!("cannot be unpacked: {error}")))?;
                if size > BLOCK || size < BLOCK && number + 1 < self.blocks.len() {
                    return Err(damaged("does not hold 16 sectors".into()));
                }
                self.sectors.truncate(size);
            }
        }
        self.block_number = Some(number);
        Ok(&self.sectors)
    }
}

impl Image for PbpImage {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Parsed<usize> {
        read_from_blocks(self, BLOCK, Self::block, offset, buffer)
    }
}
