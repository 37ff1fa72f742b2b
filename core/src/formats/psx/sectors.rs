//! Files in whole CD sectors, as rippers copy them and as a disc gives a file that has Form 2 ones.
//!
//! A sector of 2352 bytes is 12 of sync, 4 of address and mode, and in Mode 2 the 2336 that may also stand alone: a
//! subheader of file, channel, submode and coding, stored twice, then 2048 bytes of data in Form 1 or 2324 in Form 2.
//! Windows puts a RIFF header of 44 bytes before a copied file.

use super::iso9660;
use crate::formats::reader::has_at;

pub const SYNC: &[u8] = &[0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0];
/// The subheader and what follows it.
pub const SECTOR: usize = 2336;
const SUBHEADER: usize = 8;
/// What each sector of a movie's pictures starts with.
pub const VIDEO_MAGIC: &[u8] = &[0x60, 0x01, 0x01, 0x80];

/// Bits of the submode.
const VIDEO: u8 = 0x02;
const AUDIO: u8 = 0x04;
const DATA: u8 = 0x08;
const FORM_2: u8 = 0x20;
const END_OF_FILE: u8 = 0x80;

/// Some encoders mark the end of a file in the first copy only.
fn has_subheader(sector: &[u8]) -> bool {
    matches!(*sector, [a, b, c, d, e, f, g, h, ..] if [a, b, c & !END_OF_FILE, d] == [e, f, g & !END_OF_FILE, h])
}

pub fn is_form_2(sector: &[u8]) -> bool {
    has_subheader(sector) && sector[2] & FORM_2 != 0
}

pub fn is_audio(sector: &[u8]) -> bool {
    is_form_2(sector) && sector[2] & (VIDEO | AUDIO | DATA) == AUDIO
}

pub fn ends_a_file(sector: &[u8]) -> bool {
    (sector[2] | sector[6]) & END_OF_FILE != 0
}

#[derive(Clone, Copy)]
pub struct Sectors<'a> {
    bytes: &'a [u8],
    /// Where the first one starts, and the bytes of sync and address that each has.
    start: usize,
    lead: usize,
}

impl<'a> Sectors<'a> {
    /// None if these are plain bytes.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let start = if bytes.starts_with(b"RIFF") && has_at(bytes, 8, b"CDXA") { 44 } else { 0 };
        let sectors = Self { bytes, start, lead: if has_at(bytes, start, SYNC) { 16 } else { 0 } };
        // Without the sync, a run of any one byte would pass for subheaders.
        let is_typed = |(_, sector): (usize, &[u8])| (sector[2] & (VIDEO | AUDIO | DATA)).is_power_of_two();
        let is_whole = || bytes.len().is_multiple_of(SECTOR) || sectors.all().any(|(_, sector)| is_audio(sector));
        let is_bare = || {
            sectors.all().take(64).all(|(_, sector)| has_subheader(sector))
                && sectors.all().take(1024).any(is_typed)
                && is_whole()
        };
        (sectors.all().next().is_some() && (sectors.lead > 0 || is_bare())).then_some(sectors)
    }

    pub fn description(self) -> &'static str {
        if self.lead == 0 { "2336-byte sectors" } else { "2352-byte sectors" }
    }

    /// Each whole sector from its subheader on, with its offset.
    pub fn all(self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let size = self.lead + SECTOR;
        let whole = self.bytes.get(self.start..).unwrap_or_default().chunks_exact(size).zip(0..);
        whole.map(move |(sector, n)| (self.start + n * size + self.lead, &sector[self.lead..]))
    }

    pub fn has_audio(self) -> bool {
        !self.is_mode_1() && self.all().any(|(_, sector)| is_audio(sector))
    }

    fn is_mode_1(self) -> bool {
        self.lead > 0 && self.bytes[self.start + 15] == 1
    }

    /// The file's data, a sector at a time.
    pub fn form_1(self) -> impl Iterator<Item = &'a [u8]> {
        let skip = if self.is_mode_1() { 0 } else { SUBHEADER };
        self.all()
            .filter(move |(_, sector)| skip == 0 || !is_form_2(sector))
            .map(move |(_, sector)| &sector[skip..][..iso9660::SECTOR])
    }
}

#[test]
fn the_data_is_the_form_1_sectors_in_each_way_of_copying() {
    let bare = |submode: u8, fill: u8| [[1, 0, submode, 0].repeat(2), vec![fill; 2328]].concat();
    let raw = |sector: Vec<u8>| [SYNC, &[0, 2, 0, 2], &sector].concat();
    let three = || [bare(0x08, 1), bare(0x64, 2), bare(0x89, 3)];
    let riff = [b"RIFF....CDXA".to_vec(), vec![0; 32], three().map(raw).concat()].concat();
    for file in [three().concat(), three().map(raw).concat(), riff] {
        let sectors = Sectors::of(&file).unwrap();
        assert!(sectors.has_audio() && sectors.form_1().eq([[1; 2048], [3; 2048]].iter().map(|data| &data[..])));
    }
    assert!(Sectors::of(&[0xFF; 2 * SECTOR]).is_none());
}
