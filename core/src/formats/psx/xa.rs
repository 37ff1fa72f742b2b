//! CD-XA audio, in raw sectors of 2336 or 2352 bytes, perhaps among video sectors and other channels.

use psxscope_spu::adpcm::{Header, History};

use crate::formats::prelude::*;

pub const SYNC: &[u8] = &[0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0];
/// The subheader and what follows it.
pub const SECTOR: usize = 2336;
const GROUPS: usize = 18;

const AUDIO: u8 = 0x04;
const FORM_2: u8 = 0x20;

pub const SPEC: Spec = Spec {
    names: &["*.xa", "*.mov"],
    probe: |file| {
        let is_raw = sectors(file).take(64).all(|sector| sector[..4] == sector[4..8]);
        Fit::AddsUp.only_if(is_raw && sectors(file).take(1024).any(is_audio))
    },
    members: Some(members),
    describe: Some(describe),
    sound: Some(Sound::Stream(first_stream)),
    ..Spec::NONE
};

/// A file of one stream is that stream, and has no members.
fn members(input: &Input) -> Parsed<Vec<Member>> {
    let streams = Some(streams(input)).filter(|streams| streams.len() > 1);
    numbered(streams.unwrap_or_default(), |n, stream| {
        let own = Bytes::from(stream.own_sectors().collect::<Vec<_>>().concat());
        let label = format!("file {} channel {}", stream.id[0], stream.id[1]);
        Member::new(n, &own, 0..own.len(), Packing::None).of_kind(Kind::Xa, label)
    })
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let rows = streams(input).into_iter().map(|each| {
        let seconds = rounded(each.samples_per_channel() as f64 / f64::from(each.rate()), 2);
        row![each.id[0], each.id[1], each.rate(), each.channels(), each.bits(), each.sectors, seconds]
    });
    report.table("streams", ["file", "channel", "rate", "channels", "bits", "sectors", "seconds"], rows);
    Ok(())
}

fn first_stream(input: &Input) -> Parsed<Stream> {
    let streams = streams(input);
    if let count @ 2.. = streams.len() {
        input.caution(format!("only the first of its {count} channels is used; each is a member"));
    }
    let first = streams.into_iter().next().ok_or_else(|| input.error("it has no XA audio sectors"))?;
    limits::SAMPLE_LENGTH.check(first.samples_per_channel() * first.channels(), 0).map(|_| first)
}

#[derive(Clone, Debug)]
pub struct Stream {
    file: Bytes,
    /// The file and channel numbers of its sectors.
    id: [u8; 2],
    sectors: usize,
    /// Bit 0: stereo. Bit 2: half rate. Bit 4: 8 bits a sample.
    coding: u8,
}

impl Stream {
    pub fn channels(&self) -> usize {
        1 + usize::from(self.coding & 1)
    }

    pub fn rate(&self) -> u32 {
        37_800 >> (self.coding >> 2 & 1)
    }

    pub fn bits(&self) -> usize {
        4 << (self.coding >> 4 & 1)
    }

    fn own_sectors(&self) -> impl Iterator<Item = &[u8]> {
        sectors(&self.file).filter(|sector| is_audio(sector) && self.id == sector[..2])
    }

    fn samples_per_channel(&self) -> usize {
        self.sectors * GROUPS * 28 * (32 / self.bits()) / self.channels()
    }
}

/// A subheader is stored twice.
pub fn is_form_2(sector: &[u8]) -> bool {
    sector.len() >= 8 && sector[..4] == sector[4..8] && sector[2] & FORM_2 != 0
}

/// Each whole sector, from its subheader on. Windows puts a RIFF header before a copied file.
fn sectors(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let bytes = if has_at(bytes, 8, b"CDXA") { bytes.get(44..).unwrap_or_default() } else { bytes };
    let lead = if bytes.starts_with(SYNC) { 16 } else { 0 };
    bytes.chunks_exact(lead + SECTOR).map(move |sector| &sector[lead..])
}

fn is_audio(sector: &[u8]) -> bool {
    is_form_2(sector) && sector[2] & 0x0E == AUDIO
}

/// In order of first appearance.
fn streams(input: &Input) -> Vec<Stream> {
    let mut streams: Vec<Stream> = Vec::new();
    for sector in sectors(input).filter(|sector| is_audio(sector)) {
        let id = [sector[0], sector[1]];
        match streams.iter().position(|stream| stream.id == id) {
            Some(known) => streams[known].sectors += 1,
            // A drive can tell only 32 channels apart.
            None if !limits::XA_STREAMS.allows(streams.len() + 1, input) => break,
            None => streams.push(Stream { file: input.bytes.clone(), id, sectors: 1, coding: sector[3] }),
        }
    }
    streams
}

/// A sector has 18 groups of 128 bytes: 16 of headers, then 28 words that each hold one sample of every unit.
pub fn decode(stream: &Stream) -> Vec<i16> {
    let (channels, bits) = (stream.channels(), stream.bits());
    let mut histories = [History::default(); 2];
    let mut pcm = Vec::with_capacity(stream.samples_per_channel() * channels);
    for group in stream.own_sectors().flat_map(|sector| &sector[8..].as_chunks::<128>().0[..GROUPS]) {
        for first_unit in (0..32 / bits).step_by(channels) {
            for &word in group[16..].as_chunks().0 {
                for (unit, history) in (first_unit..).zip(&mut histories[..channels]) {
                    let at_top = (u32::from_le_bytes(word) >> (bits * unit) << (16 - bits)) as i16;
                    pcm.push(next_sample(history, Header((group[4 + unit] & 0x3F).into()), at_top));
                }
            }
        }
    }
    pcm
}

/// The drive rounds its prediction to nearest, unlike the SPU, and treats shifts above 12 as 9.
fn next_sample(history: &mut History, header: Header, at_top: i16) -> i16 {
    let (k1, k2) = header.weights();
    let residual = i32::from(at_top) >> if header.shift() > 12 { 9 } else { header.shift() };
    let prediction = (i32::from(history.newer) * k1 + i32::from(history.older) * k2 + 32) >> 6;
    *history = History { newer: (residual + prediction).clamp(-0x8000, 0x7FFF) as i16, older: history.newer };
    history.newer
}

#[test]
fn the_coding_byte_gives_rate_and_channels() {
    let stream = first_stream(&input("a", &[&[1, 0, 0x64, 5, 1, 0, 0x64, 5], &[0; 2328]])).unwrap();
    assert_eq!((stream.rate(), stream.channels(), decode(&stream).len()), (18_900, 2, 4032));
}
