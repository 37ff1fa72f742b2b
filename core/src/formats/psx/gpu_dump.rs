//! `.psxgpu`: a signature of 16 bytes, or DuckStation's of 14, then packets.
//! A packet's first word is `type << 24 | payload words`.

use std::io::BufRead;

use crate::formats::prelude::*;

pub const SIGNATURE: &[u8; 16] = b"PSXGPUDUMPv1r1\0\0";
/// The only one that DuckStation writes or opens.
pub const DUCKSTATION_SIGNATURE: &[u8; 14] = b"PSXGPUDUMPv1\0\0";
/// What every version starts with.
const MAGIC: &[u8] = b"PSXGPUDUMP";

pub const GP0: u8 = 0x00;
pub const GP1: u8 = 0x01;
pub const VSYNC: u8 = 0x02;
pub const DISCARD_READ: u8 = 0x03;
const READ: u8 = 0x04;
pub const TRACE_BEGIN: u8 = 0x05;
pub const GPU_VERSION: u8 = 0x06;
const GAME_ID: u8 = 0x10;
const COMMENT: u8 = 0x12;

pub const SPEC: Spec = Spec {
    names: &["*.psxgpu"],
    probe: |file| Fit::Certain.when(file.starts_with(MAGIC)),
    describe: Some(describe),
    commands: Some(|bytes, warnings, each| replay(bytes, warnings, each)),
    is_capture: true,
    ..Spec::NONE
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GpuPort {
    Gp0,
    Gp1,
    Vsync,
    Read,
}

/// Words for one port, from one place.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub port: GpuPort,
    pub words: &'a [u32],
    pub offset: usize,
    /// Bytes of the file from one word to the next; 0 if they were made from a record, not read.
    pub stride: usize,
}

/// Says whether to go on.
pub type EachRun<'a> = &'a mut dyn FnMut(Words<'_>) -> bool;

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let mut notes = Vec::new();
    for_each_packet(&input[..], &Quiet, |kind, words, offset| {
        let text = || String::from_utf8_lossy(&input[offset..][..4 * words.len()]);
        notes.extend(matches!(kind, GAME_ID | COMMENT).then(|| row![offset, text().trim_end_matches('\0')]));
        limits::LISTED_ROWS.allows(notes.len() + 1, input)
    })?;
    report.table("comments", ["offset", "text"], notes);
    Ok(())
}

/// From memory, or from a file through a small buffer.
pub fn replay(file: impl BufRead, warnings: &dyn Warnings, mut each: impl FnMut(Words<'_>) -> bool) -> Parsed<()> {
    for_each_packet(file, warnings, |kind, words, offset| {
        let port = match kind {
            GP0 => GpuPort::Gp0,
            GP1 => GpuPort::Gp1,
            VSYNC => GpuPort::Vsync,
            READ | DISCARD_READ => GpuPort::Read,
            GPU_VERSION if words.first() == Some(&3) => {
                let cause =
                    "it is of GPU version 3, whose 2 MiB of VRAM are not modelled: rows past 511 wrap to the top";
                warnings.push(Fault::new(offset, cause));
                return true;
            }
            _ => return true,
        };
        each(Words { port, words, offset, stride: 4 })
    })
}

/// Gives each packet's type, words and offset: in pieces, if `file` does not hold it whole. The words are read where they
/// lie if they can be. A dump that is cut short is read as far as it goes.
fn for_each_packet(
    mut file: impl BufRead,
    warnings: &dyn Warnings,
    mut each: impl FnMut(u8, &[u32], usize) -> bool,
) -> Parsed<()> {
    let head = Reader::new(file.fill_buf().map_err(|error| Fault::new(0, error))?).take(14, "GPU dump signature")?;
    if !head.starts_with(&SIGNATURE[..12]) {
        return Err(Fault::new(0, "not a version 1 GPU dump: it should start with PSXGPUDUMPv1"));
    }
    let (mut offset, mut kind, mut words_left, mut copied) = (if head[12] == 0 { 14 } else { 16 }, 0, 0, Vec::new());
    file.read_exact(&mut [0; 16][..offset]).map_err(|_| Fault::new(14, "truncated GPU dump signature"))?;
    loop {
        let held = file.fill_buf().map_err(|error| Fault::new(offset, error))?;
        let (whole, part) = held[..held.len().min(4 * words_left.max(1))].as_chunks::<4>();
        let goes_on = match (whole, words_left) {
            ([], 0) if part.is_empty() => return Ok(()),
            ([], _) => break,
            ([header], 0) => {
                (kind, words_left) = (header[3], u32::from_le_bytes(*header) as usize & 0xFF_FFFF);
                words_left > 0 || each(kind, &[], offset + 4)
            }
            _ => {
                words_left -= whole.len();
                match bytemuck::try_cast_slice(whole) {
                    Ok(words) if cfg!(target_endian = "little") => each(kind, words, offset),
                    _ => {
                        copied.clear();
                        copied.extend(whole.iter().map(|&word| u32::from_le_bytes(word)));
                        each(kind, &copied, offset)
                    }
                }
            }
        };
        if !goes_on {
            return Ok(());
        }
        let used = size_of_val(whole);
        file.consume(used);
        offset += used;
    }
    warnings.push(Fault::new(offset, "the dump is truncated in the middle of a packet; what comes before is used"));
    Ok(())
}

#[test]
fn packets_follow_either_signature_and_a_cut_one_gives_its_whole_words() {
    for (signature, start) in [(&SIGNATURE[..], 20), (b"PSXGPUDUMPv1\0\0", 18)] {
        let (mut sent, warnings) = (Vec::new(), std::cell::RefCell::new(Vec::new()));
        let each = |run: Words<'_>| {
            sent.push((run.offset, run.words.to_vec()));
            true
        };
        replay(&[signature, &[3, 0, 0, 0, 7, 0, 0, 0, 8]].concat()[..], &warnings, each).unwrap();
        assert_eq!((sent, warnings.take().len()), (vec![(start, vec![7])], 1));
    }
}
