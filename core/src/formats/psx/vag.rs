//! VAG: a big-endian header of 48 bytes, then ADPCM. VAGi interleaves channels from offset 0x800.

use psxscope_spu::adpcm::{BLOCK_BYTES, BLOCK_SAMPLES};

use super::adpcm::{self, AdpcmBlock};
use crate::formats::{akao::record::Wave, prelude::*};

pub const MAGIC: &[u8] = b"VAGp";
const INTERLEAVED_MAGIC: &[u8] = b"VAGi";
const HEADER: usize = 48;
const INTERLEAVED_DATA: usize = 0x800;
const RATES: std::ops::RangeInclusive<usize> = 1000..=192_000;

pub const SPEC: Spec = Spec {
    names: &["*.vag"],
    probe: |file| Fit::Signed.when(file.starts_with(MAGIC) || file.starts_with(INTERLEAVED_MAGIC)),
    describe: Some(|input, report| input.reader().ahead(32).name(16, "VAG header").map(|it| report.field("name", it))),
    sound: Some(Sound::Wave(|input| parse(input, input))),
    ..Spec::NONE
};

fn big_endian(bytes: &[u8], offset: usize) -> Parsed<usize> {
    Reader::new(bytes).ahead(offset).array("VAG header").map(|word| u32::from_be_bytes(word) as usize)
}

pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    let size = big_endian(bytes, 12).ok().filter(|&size| size > 0)?;
    RATES.contains(&big_endian(bytes, 16).ok()?).then_some(HEADER + size)
}

fn parse(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Wave> {
    let file = Reader::new(bytes);
    let (size, mut rate) = (big_endian(bytes, 12)?, big_endian(bytes, 16)?);
    file.clone().take(HEADER, "VAG header")?;
    let is_stream = bytes.starts_with(INTERLEAVED_MAGIC);
    if !bytes.starts_with(b"VAG") {
        if !RATES.contains(&rate) {
            return Err(Fault::new(0, "not a VAG: it has neither the signature nor a sample rate"));
        }
        warnings.push(Fault::new(0, "the VAG signature is missing"));
    }
    if !RATES.contains(&rate) {
        warnings.push(Fault::new(16, format!("a sample rate of {rate} Hz is not believable; 44100 is used")));
        rate = 44_100;
    }
    limits::SAMPLE_LENGTH.check(bytes.len() / BLOCK_BYTES * BLOCK_SAMPLES, HEADER)?;
    let channels = if is_stream {
        deinterleave(file, size)?
    } else {
        file.ahead(HEADER).take(BLOCK_BYTES, "VAG data")?;
        // The size field is advisory: some writers count the header in it.
        if size > bytes.len() {
            warnings.push(Fault::new(12, format!("the VAG may be truncated: its header says {size} bytes")));
        }
        vec![adpcm::until_end(&bytes[HEADER..]).to_vec()]
    };
    Ok(Wave { rate: Some(rate as u32), channels, is_stream, ..Wave::default() })
}

/// `size` counts one channel, and block flags mean nothing in a stream.
fn deinterleave(file: Reader<'_>, size: usize) -> Parsed<Vec<Vec<AdpcmBlock>>> {
    let interleave = file.ahead(8).size("VAG header")?;
    if interleave == 0 || !interleave.is_multiple_of(BLOCK_BYTES) {
        return Err(Fault::new(8, format!("an interleave of {interleave} bytes is not whole ADPCM blocks")));
    }
    let count = match file.ahead(30).u8("VAG header")? {
        stated @ 1..=8 => usize::from(stated),
        _ => 2,
    };
    let data = file.ahead(INTERLEAVED_DATA);
    data.clone().take(count * size, "VAG data")?;
    let channel = |n: usize| {
        let chunks = data.rest().chunks(interleave).skip(n).step_by(count);
        chunks.flat_map(|chunk| chunk.as_chunks().0).take(size / BLOCK_BYTES).copied().collect()
    };
    Ok((0..count).map(channel).collect())
}

#[test]
fn the_header_is_big_endian_and_the_end_flag_outranks_its_size() {
    let wave =
        parse(&[&b"VAGp\0\0\0\x20\0\0\0\0\0\0\0\x20\0\0\x56\x22"[..], &[0; 29], &[1], &[0; 30]].concat(), &Quiet)
            .unwrap();
    assert_eq!((wave.rate, wave.channels[0].len()), (Some(22_050), 1));
}
