//! The records of an ISO 9660 volume.

use crate::formats::prelude::*;

pub const SECTOR: usize = 2048;
pub const FIRST_DESCRIPTOR: u32 = 16;

/// A file's or folder's place on the disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub sector: u32,
    pub size: u32,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub name: String,
    pub extent: Extent,
    pub is_folder: bool,
    /// Its CD-XA attributes say that it has Form 2 or interleaved sectors.
    pub is_stream: bool,
    /// Its CD-XA attributes say that it points at an audio track.
    pub is_audio_track: bool,
}

pub fn is_descriptor(sector: &[u8]) -> bool {
    has_at(sector, 1, b"CD001")
}

/// The volume's name and root folder, if this descriptor is the primary one.
pub fn primary_volume(sector: &[u8]) -> Option<(String, Extent)> {
    let reader = Reader::new(sector);
    let root = record(reader.ahead(156)).ok().filter(|_| sector[0] == 1 && is_descriptor(sector))?;
    Some((reader.ahead(40).name(32, "volume name").ok()?.trim().to_owned(), root.extent))
}

/// The members that one sector of a folder lists. A zero length ends the sector, not the folder.
pub fn records(sector: &[u8], warnings: &dyn Warnings) -> Vec<Record> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(&length) = sector.get(at).filter(|&&length| length > 0) {
        match record(Reader::within(sector, at..at + usize::from(length))) {
            Ok(record) if record.name == "\0" || record.name == "\x01" => {}
            Ok(record) => found.push(record),
            Err(fault) => warnings.push(Fault { offset: at, ..fault.prefixed("a folder entry is skipped") }),
        }
        at += usize::from(length);
    }
    found
}

fn record(reader: Reader<'_>) -> Parsed<Record> {
    const WHAT: &str = "folder entry";
    let sector = reader.ahead(2).u32(WHAT)?.saturating_add(reader.ahead(1).u8(WHAT)?.into());
    let extent = Extent { sector, size: reader.ahead(10).u32(WHAT)? };
    let name_length = usize::from(reader.ahead(32).u8(WHAT)?);
    let full_name = text::decode(reader.ahead(33).take(name_length, WHAT)?);
    let name = full_name.rsplit_once(';').map_or(&*full_name, |(name, _version)| name);
    let extension = reader.ahead((33 + name_length).next_multiple_of(2)).rest();
    let attributes = if has_at(extension, 6, b"XA") { extension[4] } else { 0 };
    let (name, is_folder) = (name.strip_suffix('.').unwrap_or(name).to_owned(), reader.ahead(25).u8(WHAT)? & 2 != 0);
    Ok(Record { name, extent, is_folder, is_stream: attributes & 0x30 != 0, is_audio_track: attributes & 0x40 != 0 })
}

#[test]
fn a_name_loses_its_version_and_last_dot() {
    let entry = [&[38, 0, 24, 0, 0, 0, 0, 0, 0, 24, 5][..], &[0; 21], b"\x04A.;1\0"].concat();
    let found = &records(&entry, &Quiet)[0];
    assert_eq!((&*found.name, found.extent), ("A", Extent { sector: 24, size: 5 }));
}
