//! The records of an ISO 9660 volume.

use crate::formats::prelude::*;

pub const SECTOR: usize = 2048;
pub const FIRST_DESCRIPTOR: u32 = 16;
pub const MOST_DESCRIPTORS: u32 = 8;

const BOOT_RECORD: u8 = 0;
const PRIMARY: u8 = 1;
/// Joliet's, for a second tree of the same files.
const SUPPLEMENTARY: u8 = 2;

/// A file's or folder's place on the disc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub sector: u32,
    pub size: u32,
}

impl Extent {
    pub fn sectors(self) -> Range<u32> {
        self.sector..self.sector.saturating_add(self.size.div_ceil(SECTOR as u32))
    }
}

pub struct Volume {
    pub is_primary: bool,
    pub name: String,
    pub root: Extent,
    /// The little-endian one.
    pub path_table: Extent,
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

pub fn starts_udf(sector: &[u8]) -> bool {
    has_at(sector, 1, b"BEA01")
}

/// None if this is another sort of descriptor, or no descriptor.
pub fn volume(sector: &[u8]) -> Option<Volume> {
    let reader = Reader::new(sector);
    let root = record(reader.ahead(156)).ok().filter(|_| is_descriptor(sector))?.extent;
    let name = reader.ahead(40).name(32, "volume name").ok()?.trim().to_owned();
    let path_table = Extent { sector: u32_at(sector, 140)?, size: u32_at(sector, 132)? };
    matches!(sector[0], PRIMARY | SUPPLEMENTARY).then(|| Volume {
        is_primary: sector[0] == PRIMARY,
        name,
        root,
        path_table,
    })
}

/// What a descriptor points at besides its root: a boot catalogue, or two path tables in each byte order.
pub fn tables(descriptor: &[u8]) -> Vec<Extent> {
    let word = |at| u32_at(descriptor, at).unwrap_or(0);
    let (sectors, size) = match descriptor.first() {
        Some(&BOOT_RECORD) => (vec![word(71)], 1),
        Some(&(PRIMARY | SUPPLEMENTARY)) => {
            (vec![word(140), word(144), word(148).swap_bytes(), word(152).swap_bytes()], word(132))
        }
        _ => (Vec::new(), 0),
    };
    sectors.into_iter().filter(|&sector| sector != 0).map(|sector| Extent { sector, size }).collect()
}

/// The sectors in which Rock Ridge goes on with the records of this folder.
pub fn continuations(folder: &[u8]) -> impl Iterator<Item = Extent> {
    let starts = memchr::memmem::find_iter(folder, b"CE\x1C\x01");
    starts.filter_map(|at| Some(Extent { sector: u32_at(folder, at + 4)?, size: 1 }))
}

/// Whether it is a descriptor, or a note that mkisofs or a CD writer leaves outside every file.
pub fn is_mastering_mark(sector: &[u8]) -> bool {
    is_descriptor(sector) || sector.starts_with(b"MKI ") || sector.starts_with(b"TDI")
}

/// Each folder of a path table: its parent's sector, its own, and its name.
pub fn path_table(table: &[u8]) -> Vec<(u32, u32, String)> {
    const WHAT: &str = "path table";
    let (mut reader, mut folders) = (Reader::new(table), Vec::<(u32, u32, String)>::new());
    let mut next = || {
        let [name_length, attributes] = reader.array(WHAT).ok().filter(|[length, _]| *length > 0)?;
        let (sector, parent) = (reader.u32(WHAT).ok()?.saturating_add(attributes.into()), reader.u16(WHAT).ok()?);
        let name = text::decode(reader.take(name_length.into(), WHAT).ok()?).into_owned();
        reader = reader.ahead(usize::from(name_length % 2));
        Some((usize::from(parent), sector, name))
    };
    while let Some((parent, sector, name)) = next().filter(|_| folders.len() < u16::MAX.into()) {
        // Parents come first, and count from 1.
        folders.push((folders.get(parent.wrapping_sub(1)).map_or(sector, |parent| parent.1), sector, name));
    }
    folders
}

/// Where a folder's first sector says that the folder and its parent are.
pub fn own_and_parent(sector: &[u8]) -> Option<[Extent; 2]> {
    let own = record(Reader::new(sector)).ok().filter(|own| own.name == "\0")?;
    Some([own.extent, record(Reader::new(sector).ahead(sector[0].into())).ok()?.extent])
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
