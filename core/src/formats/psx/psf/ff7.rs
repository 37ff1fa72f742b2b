//! Where the rip of FF7 keeps the game's files.
//!
//! | Address | Holds |
//! |---|---|
//! | 800F0000h, 80166000h | INSTR.ALL and INSTR.DAT |
//! | 80168000h, 801A6000h | INSTR2.ALL and INSTR2.DAT |
//! | 801C0000h | a byte: if it is not 0, the second bank is loaded over the first |
//! | 801D0000h | the sequence, with its header |

use super::Memory;
use crate::formats::akao::bank::{self, BankFile};
use crate::formats::akao::{BlockKind, Dialect, MAGIC, classify};
use crate::formats::prelude::*;

const FIRST: Place = Place { name: bank::FIRST_MEMBER, samples: 0x0F_0000, table: 0x16_6000 };
const SECOND: Place = Place { name: bank::SECOND_MEMBER, samples: 0x16_8000, table: 0x1A_6000 };
const USES_SECOND_BANK: usize = 0x1C_0000;
const SEQUENCE: usize = 0x1D_0000;

struct Place {
    name: &'static str,
    samples: usize,
    table: usize,
}

impl Place {
    /// The samples and the table, if the table's first record points into those samples.
    fn files(&self, ram: &Bytes) -> Option<[Bytes; 2]> {
        let (address, size) = u32_at(ram, self.samples).zip(u32_at(ram, self.samples + 4))?;
        let is_there = bank::is_sample_address(address) && u32_at(ram, self.table)?.checked_sub(address)? < size;
        let samples = self.samples..(self.samples + bank::SAMPLES_HEADER).saturating_add(size as usize);
        is_there.then(|| [ram.slice(samples), ram.slice(self.table..self.table + bank::TABLE_BYTES)])
    }
}

fn sequence(ram: &Bytes) -> Option<Bytes> {
    let (bytes, length) = (ram.get(SEQUENCE..)?, u16_at(ram, SEQUENCE + 6)?);
    let is_there = bytes.starts_with(MAGIC) && classify(bytes) == BlockKind::Song(Dialect::Ff7);
    is_there.then(|| ram.slice(SEQUENCE..SEQUENCE + 16 + usize::from(length)))
}

pub fn is_in(memory: &Memory) -> bool {
    sequence(&memory.ram).is_some() || FIRST.files(&memory.ram).is_some()
}

/// A bank is a member only of the file that brings it, or each song of a set would repeat it.
pub fn members(rip: &Input, memory: &Memory, title: Option<String>) -> Vec<Member> {
    let song = sequence(&memory.ram).map(|song| song::resident_member(rip, song, title));
    let own = [FIRST, SECOND].into_iter().filter(|place| memory.own.contains(&place.samples));
    let banks =
        own.filter_map(|it| it.files(&memory.ram).map(|[all, table]| bank::resident_members(it.name, all, table)));
    song.into_iter().chain(banks.flatten()).collect()
}

/// What the rip's start-up code loads.
pub fn loaded_bank(rip: &Input, memory: &Memory) -> Parsed<Vec<BankFile>> {
    let read = |place: Place| {
        let file = place.files(&memory.ram).map(|[all, table]| BankFile::resident(place.name, all, &table));
        file.transpose().map_err(|fault| fault.prefixed(&format!("in its {}", place.name)))
    };
    let Some(first) = read(FIRST)? else {
        return memory.missing.first().map_or(Ok(Vec::new()), |error| Err(error.clone().into()));
    };
    let wants_second = memory.ram[USES_SECOND_BANK] != 0;
    let second = if wants_second { read(SECOND)? } else { None };
    if wants_second && second.is_none() {
        rip.caution("it asks for the second bank, which neither it nor a library holds; it will sound wrong".into());
    }
    Ok([first].into_iter().chain(second).collect())
}

#[test]
fn a_bank_is_there_if_its_table_points_into_its_samples() {
    let (place, ram) = (Place { name: "", samples: 0, table: 20 }, b"\x10\x10\0\0\x02\0\0\0........ab..\x10\x10\0\0");
    assert_eq!(place.files(&ram.to_vec().into()).unwrap()[0][16..], *b"ab");
    assert!(Place { table: 16, ..place }.files(&ram.to_vec().into()).is_none());
}
