//! A minimal ISO 9660 master: 2048-byte sectors, one level of folders, no path tables.

use std::collections::BTreeMap;

use super::padded;
use crate::Files;

const SECTOR: usize = 2048;
const DESCRIPTOR_SECTOR: usize = 16;

fn both_ways(value: usize) -> Vec<u8> {
    [(value as u32).to_le_bytes(), (value as u32).to_be_bytes()].concat()
}

/// Where something lies: its first sector and its size.
type Extent = (usize, usize);

fn record(name: &[u8], (sector, size): Extent, is_folder: bool) -> Vec<u8> {
    let flags = [2 * u8::from(is_folder), 0, 0, 1, 0, 0, 1, name.len() as u8];
    let mut record = padded([&[0, 0][..], &both_ways(sector), &both_ways(size), &[0; 7], &flags, name].concat(), 2);
    record[0] = record.len() as u8;
    record
}

fn append(image: &mut Vec<u8>, bytes: &[u8]) -> Extent {
    let sector = image.len() / SECTOR;
    image.extend(bytes);
    image.resize(image.len().next_multiple_of(SECTOR), 0);
    (sector, bytes.len())
}

/// A record never crosses a sector's end. The entry for the parent points at the folder itself.
fn append_folder(image: &mut Vec<u8>, members: &BTreeMap<&str, Vec<u8>>) -> Extent {
    let lay_out = |own: Extent| {
        let mut bytes = [record(&[0], own, true), record(&[1], own, true)].concat();
        for member in members.values() {
            if bytes.len() % SECTOR + member.len() > SECTOR {
                bytes = padded(bytes, SECTOR);
            }
            bytes.extend(member);
        }
        padded(bytes, SECTOR)
    };
    let own = (image.len() / SECTOR, lay_out((0, 0)).len());
    append(image, &lay_out(own))
}

/// An image of `files`, whose paths have one folder at most.
pub fn master(volume: &str, files: &Files) -> Vec<u8> {
    let mut image = vec![0; (DESCRIPTOR_SECTOR + 2) * SECTOR];
    let mut folders = BTreeMap::<&str, BTreeMap<&str, Vec<u8>>>::new();
    for (path, bytes) in files {
        let (folder, name) = path.split_once('/').unwrap_or(("", path));
        folders
            .entry(folder)
            .or_default()
            .insert(name, record(format!("{name};1").as_bytes(), append(&mut image, bytes), false));
    }
    let mut root = folders.remove("").unwrap_or_default();
    for (name, members) in &folders {
        root.insert(name, record(name.as_bytes(), append_folder(&mut image, members), true));
    }
    let root = record(&[0], append_folder(&mut image, &root), true);
    let sectors = image.len() / SECTOR;
    let fields: [(usize, &[u8]); 6] = [
        (0, b"\x01CD001\x01"),
        (40, &format!("{volume:32}").into_bytes()),
        (80, &both_ways(sectors)),
        (120, &[1, 0, 0, 1, 1, 0, 0, 1, 0, 8, 8, 0]),
        (156, &root),
        (SECTOR, b"\xFFCD001\x01"),
    ];
    fields
        .into_iter()
        .for_each(|(at, bytes)| image[DESCRIPTOR_SECTOR * SECTOR + at..][..bytes.len()].copy_from_slice(bytes));
    image
}
