//! VAG: a big-endian header of 48 bytes, then ADPCM. VAGi interleaves channels from offset 0x800. Some PlayStation 2
//! games turn the header round (`pGAV`), or make stereo by interleaving two whole VAGs.

use psxscope_spu::adpcm::{BLOCK_BYTES, BLOCK_SAMPLES};

use super::adpcm::{self, AdpcmBlock};
use crate::formats::{akao::record::Wave, prelude::*};

pub const MAGIC: &[u8] = b"VAGp";
const INTERLEAVED_MAGIC: &[u8] = b"VAGi";
const LITTLE_ENDIAN_MAGIC: &[u8] = b"pGAV";
const SIGNATURES: [&[u8]; 3] = [MAGIC, INTERLEAVED_MAGIC, LITTLE_ENDIAN_MAGIC];
const HEADER: usize = 48;
/// The signature, version, size and rate, in which the two headers of a stereo file agree.
const SHARED_FIELDS: usize = 20;
const INTERLEAVED_DATA: usize = 0x800;
const RATES: std::ops::RangeInclusive<usize> = 1000..=192_000;

pub const SPEC: Spec = Spec {
    names: &["*.vag"],
    probe: |file| Fit::Signed.when(SIGNATURES.iter().any(|magic| file.starts_with(magic))),
    describe: Some(|input, report| input.reader().ahead(32).name(16, "VAG header").map(|it| report.field("name", it))),
    sound: Some(Sound::Wave(|input| parse(input, input))),
    ..Spec::NONE
};

fn header_word(bytes: &[u8], offset: usize) -> Parsed<usize> {
    let word = Reader::new(bytes).ahead(offset).u32("VAG header")?;
    Ok(if bytes.starts_with(LITTLE_ENDIAN_MAGIC) { word } else { word.swap_bytes() } as usize)
}

pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    let size = header_word(bytes, 12).ok().filter(|&size| size > 0)?;
    let one_channel =
        bytes.get(..HEADER + size).filter(|_| header_word(bytes, 16).is_ok_and(|it| RATES.contains(&it)))?;
    let other = stereo_interleave(one_channel, size).map_or(0, |step| one_channel.len().next_multiple_of(step));
    Some((one_channel.len() + other).min(bytes.len()))
}

fn parse(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Wave> {
    let file = Reader::new(bytes);
    let (size, mut rate) = (header_word(bytes, 12)?, header_word(bytes, 16)?);
    file.clone().take(HEADER, "VAG header")?;
    let is_interleaved = bytes.starts_with(INTERLEAVED_MAGIC);
    if !bytes.starts_with(b"VAG") && !bytes.starts_with(LITTLE_ENDIAN_MAGIC) {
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
    let channels = if is_interleaved {
        deinterleave(file, size, warnings)?
    } else {
        file.ahead(HEADER).take(BLOCK_BYTES, "VAG data")?;
        match stereo_interleave(bytes, size) {
            Some(interleave) => stereo(bytes, size, interleave, warnings)?,
            None => vec![mono(bytes, size, warnings)?],
        }
    };
    let is_stream = is_interleaved || channels.len() > 1;
    Ok(Wave { rate: Some(rate as u32), channels, is_stream, ..Wave::default() })
}

/// The size field is advisory, for some writers count the header in it. It decides only where no end flag does.
fn mono(bytes: &[u8], size: usize, warnings: &dyn Warnings) -> Parsed<Vec<AdpcmBlock>> {
    if size > bytes.len() {
        warnings.push(Fault::new(12, format!("the VAG may be truncated: its header says {size} bytes")));
    }
    let data = bytes.get(HEADER..).unwrap_or_default();
    let stated = data.get(..size).filter(|_| size >= BLOCK_BYTES).unwrap_or(data);
    let blocks = adpcm::whole_sample(data).map_or_else(|| adpcm::checked(stated, HEADER, warnings), Ok)?;
    let mut after = (HEADER + size_of_val(blocks)..bytes.len()).step_by(BLOCK_BYTES);
    if let Some(at) = after.find(|&at| SIGNATURES.iter().any(|magic| has_at(bytes, at, magic))) {
        warnings.push(Fault::new(at, "a second header starts a stereo channel or another sample, which is left out"));
    }
    Ok(blocks.to_vec())
}

/// Where a copy of the header breaks into the first channel, if one does.
fn stereo_interleave(bytes: &[u8], size: usize) -> Option<usize> {
    let blocks = bytes.get(HEADER..)?.as_chunks().0;
    let stop = blocks.iter().position(|block| !adpcm::is_block(block) || adpcm::is_last_block(block))? * BLOCK_BYTES;
    (stop < size && has_at(bytes, HEADER + stop, &bytes[..SHARED_FIELDS])).then_some(HEADER + stop)
}

fn stereo(bytes: &[u8], size: usize, interleave: usize, warnings: &dyn Warnings) -> Parsed<Vec<Vec<AdpcmBlock>>> {
    // The last round is either padded, or shared evenly.
    let is_padded = bytes.len() != 2 * (HEADER + size);
    let halves = bytes
        .chunks(2 * interleave)
        .map(|round| round.split_at(if is_padded { interleave.min(round.len()) } else { round.len() / 2 }));
    let (left, right): (Vec<_>, Vec<_>) = halves.unzip();
    [left, right].into_iter().map(|pieces| mono(&pieces.concat(), size, warnings)).collect()
}

/// `size` counts one channel, and block flags mean nothing in a stream.
fn deinterleave(file: Reader<'_>, size: usize, warnings: &dyn Warnings) -> Parsed<Vec<Vec<AdpcmBlock>>> {
    let interleave = file.ahead(8).size("VAG header")?;
    if interleave == 0 || !interleave.is_multiple_of(BLOCK_BYTES) {
        return Err(Fault::new(8, format!("an interleave of {interleave} bytes is not whole ADPCM blocks")));
    }
    let count = match file.ahead(30).u8("VAG header")? {
        stated @ 1..=8 => usize::from(stated),
        _ => 2,
    };
    let data = file.ahead(INTERLEAVED_DATA);
    let blocks = data.clone().take(count * size, "VAG data")?.as_chunks().0;
    if let Some(bad) = blocks.iter().position(|block| !adpcm::has_filter(block)) {
        warnings.push(Fault::new(INTERLEAVED_DATA + bad * BLOCK_BYTES, "this is not ADPCM, and may be heard as noise"));
    }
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
