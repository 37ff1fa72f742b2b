//! CD-XA audio, in whole sectors, perhaps among video, data and other channels.

use std::collections::HashMap;

use psxscope_spu::adpcm::{Header, History};

use super::sectors::{self, Sectors, VIDEO_MAGIC};
pub use super::sectors::{SECTOR, SYNC, is_form_2};
use crate::formats::archive::WRAPPER;
use crate::formats::prelude::*;

const GROUPS: usize = 18;

pub const SPEC: Spec = Spec {
    names: &["*.xa", "*.mov"],
    probe: |file| Fit::AddsUp.only_if(Sectors::of(file).is_some_and(Sectors::has_audio)),
    // A file of one stream is that stream.
    members: Some(|input| stream_members(Some(streams(input)).filter(|all| all.len() > 1).unwrap_or_default())),
    describe: Some(describe),
    sound: Some(Sound::Stream(first_stream)),
    ..Spec::NONE
};

/// Its other sectors are a file of their own, which is its last member.
pub const WITH_DATA: Spec = Spec {
    probe: |file| {
        Fit::Signed.only_if(file.extension.is_some() && data(file).is_some_and(|data| Kind::of_part(&data).is_known()))
    },
    members: Some(|input| {
        let data = Bytes::from(data(input).unwrap_or_default());
        Ok([stream_members(streams(input))?, vec![Member::new("DATA", &data, 0..data.len(), Packing::AsFile)]].concat())
    }),
    describe: SPEC.describe,
    sound: SPEC.sound,
    ..WRAPPER
};

/// What lies among the audio, without a movie's pictures.
fn data(bytes: &[u8]) -> Option<Vec<u8>> {
    let sectors = Sectors::of(bytes).filter(|sectors| sectors.has_audio())?;
    Some(sectors.form_1().filter(|data| !data.starts_with(VIDEO_MAGIC)).collect::<Vec<_>>().concat())
}

fn stream_members(streams: Vec<Stream>) -> Parsed<Vec<Member>> {
    numbered(streams, |n, stream| {
        let own = Bytes::from(stream.own_sectors().collect::<Vec<_>>().concat());
        let label = format!("file {} channel {}", stream.id[0], stream.id[1]);
        Member::new(n, &own, 0..own.len(), Packing::None).of_kind(Kind::Xa, label)
    })
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let rows = streams(input).into_iter().map(|each| {
        let seconds = rounded(each.samples_per_channel() as f64 / f64::from(each.rate()), 2);
        row![each.id[0], each.id[1], each.rate(), each.channels(), each.bits(), each.sectors.len(), seconds]
    });
    report.table("streams", ["file", "channel", "rate", "channels", "bits", "sectors", "seconds"], rows);
    Ok(())
}

fn first_stream(input: &Input) -> Parsed<Stream> {
    let streams = streams(input);
    if let count @ 2.. = streams.len() {
        input.caution(format!("only the first of its {count} streams is used; each is a member"));
    }
    let first = streams.into_iter().next().ok_or_else(|| input.error("it has no XA audio sectors"))?;
    limits::SAMPLE_LENGTH.check(first.samples_per_channel() * first.channels(), 0).map(|_| first)
}

#[derive(Clone, Debug)]
pub struct Stream {
    file: Bytes,
    /// The file and channel numbers of its sectors.
    id: [u8; 2],
    /// Their offsets.
    sectors: Vec<usize>,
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
        self.sectors.iter().map(|&at| &self.file[at..at + SECTOR])
    }

    fn samples_per_channel(&self) -> usize {
        self.sectors.len() * GROUPS * 28 * (32 / self.bits()) / self.channels()
    }
}

/// In order of first appearance. A stream ends with a sector that ends a file, or where its channel changes coding.
fn streams(input: &Input) -> Vec<Stream> {
    let (mut streams, mut open) = (Vec::<Stream>::new(), HashMap::<[u8; 2], Option<usize>>::new());
    for (at, sector) in Sectors::of(input).into_iter().flat_map(Sectors::all).filter(|(_, it)| sectors::is_audio(it)) {
        let (id, coding) = ([sector[0], sector[1]], sector[3]);
        // A drive can tell only 32 channels apart.
        if !open.contains_key(&id) && !limits::XA_STREAMS.allows(open.len() + 1, input) {
            continue;
        }
        let latest = open.entry(id).or_default();
        let n = latest.filter(|&n| streams[n].coding == coding).unwrap_or_else(|| {
            streams.push(Stream { file: input.bytes.clone(), id, sectors: Vec::new(), coding });
            streams.len() - 1
        });
        streams[n].sectors.push(at);
        *latest = (!sectors::ends_a_file(sector)).then_some(n);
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
