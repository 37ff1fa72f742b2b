//! FF7's sound driver in a state's memories, at the addresses of the US release.
//!
//! | Address | Holds |
//! |---|---|
//! | 80075F28h | INSTR.DAT, with the second bank's records in it while that is loaded. The samples are in sound RAM |
//! | 80083580h | the sequence, without its header. Its length is not kept |
//! | 8009A140h | u32 reverb type |
//! | 8009A14Eh | u16 id of the playing song. With 0, the sequence is a leftover |

use crate::formats::akao::{MAGIC, bank};
use crate::formats::prelude::*;

const TABLE: usize = 0x7_5F28;
const SEQUENCE: usize = 0x8_3580;
const REVERB_TYPE: usize = 0x9_A140;
const SONG_ID: usize = 0x9_A14E;
/// Enough for the game's longest.
const SEQUENCE_BYTES: u16 = 0x6000;

/// The song and the bank, laid out as their files are. Nothing if the game is another.
pub fn members(state: &Input, ram: &Bytes, sound_ram: &[u8]) -> Vec<Member> {
    let table = ram.slice(TABLE..TABLE + bank::TABLE_BYTES);
    let Some(samples) = bank::samples_in_sound_ram(&table, sound_ram) else { return Vec::new() };
    let song = playing_song(ram).map(|song| song::resident_member(state, song.into(), None));
    song.into_iter().chain(bank::resident_members(bank::FIRST_MEMBER, samples.into(), table)).collect()
}

fn playing_song(ram: &[u8]) -> Option<Vec<u8>> {
    let (id, reverb_type) = (u16_at(ram, SONG_ID).filter(|&id| id != 0)?, u16_at(ram, REVERB_TYPE)?);
    let header = [id, SEQUENCE_BYTES, reverb_type, 0, 0, 0].map(u16::to_le_bytes);
    Some([MAGIC, header.as_flattened(), &ram[SEQUENCE..][..SEQUENCE_BYTES.into()]].concat())
}

#[test]
fn a_sequence_is_a_song_only_while_an_id_is_set() {
    let mut ram = vec![0; 0xA_0000];
    (ram[0x8_3580], ram[0x9_A140]) = (0xAB, 3);
    assert_eq!(playing_song(&ram), None);
    ram[0x9_A14E] = 47;
    assert_eq!(playing_song(&ram).unwrap()[..17], *b"AKAO\x2F\0\0\x60\x03\0\0\0\0\0\0\0\xAB");
}
