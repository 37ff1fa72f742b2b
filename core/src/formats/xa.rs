//! CD-XA audio, in raw sectors of 2336 or 2352 bytes, perhaps among video sectors and other channels.

use psxscope_spu::adpcm::{Header, History};

use super::reader::has_at;

pub const SYNC: &[u8] = &[0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0];
/// The subheader and what follows it.
pub const SECTOR: usize = 2336;
const GROUPS: usize = 18;

const AUDIO: u8 = 0x04;
const FORM_2: u8 = 0x20;

/// The file and channel numbers that a sector belongs to.
pub type StreamId = [u8; 2];

#[derive(Clone, Copy, Debug)]
pub struct Stream {
    pub id: StreamId,
    pub sectors: usize,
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

    pub fn samples_per_channel(&self) -> usize {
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

pub fn looks_like(bytes: &[u8]) -> bool {
    sectors(bytes).take(64).all(|sector| sector[..4] == sector[4..8]) && sectors(bytes).take(1024).any(is_audio)
}

/// In order of first appearance.
pub fn streams(bytes: &[u8]) -> Vec<Stream> {
    let mut streams: Vec<Stream> = Vec::new();
    for sector in sectors(bytes).filter(|sector| is_audio(sector)) {
        match streams.iter().position(|stream| stream.id == sector[..2]) {
            Some(known) => streams[known].sectors += 1,
            // A drive can tell 32 channels apart; more than 256 streams is noise.
            None if streams.len() == 256 => {}
            None => streams.push(Stream { id: [sector[0], sector[1]], sectors: 1, coding: sector[3] }),
        }
    }
    streams
}

/// The sectors of one stream, joined.
pub fn sectors_of(bytes: &[u8], id: StreamId) -> Vec<u8> {
    own_sectors(bytes, id).collect::<Vec<_>>().concat()
}

fn own_sectors(bytes: &[u8], id: StreamId) -> impl Iterator<Item = &[u8]> {
    sectors(bytes).filter(move |sector| is_audio(sector) && id == sector[..2])
}

/// A sector has 18 groups of 128 bytes: 16 of headers, then 28 words that each hold one sample of every unit.
pub fn decode(bytes: &[u8], stream: Stream) -> Vec<i16> {
    let (channels, bits) = (stream.channels(), stream.bits());
    let mut histories = [History::default(); 2];
    let mut pcm = Vec::with_capacity(stream.samples_per_channel() * channels);
    for group in own_sectors(bytes, stream.id).flat_map(|sector| &sector[8..].as_chunks::<128>().0[..GROUPS]) {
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
