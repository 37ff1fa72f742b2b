//! Files that are known by sight and hold nothing to show or play. One with a picture or a sound in it is an archive.

use super::prelude::*;
use super::psx::iso9660::SECTOR;
use super::psx::sectors::VIDEO_MAGIC;

const KNOWN: Spec = Spec {
    describe: Some(|_, report| {
        report.field("note", "it holds nothing that can be shown or played");
        Ok(())
    }),
    ..Spec::NONE
};

pub const PROGRAM: Spec =
    Spec { probe: |file| fit(file, file.starts_with(b"PS-X EXE") || file.extension == Some("mnu")), ..KNOWN };
pub const WORLD_SCRIPT: Spec = Spec { probe: |file| fit(file, file.extension == Some("ev")), ..KNOWN };
pub const SEQ: Spec = Spec { probe: |file| fit(file, file.starts_with(b"pQES")), ..KNOWN };
pub const MEMORY_CARD: Spec =
    Spec { probe: |file| fit(file, file.starts_with(b"MC") && file.len() == 128 << 10), ..KNOWN };
pub const MOVIE: Spec = Spec { probe: |file| fit(file, is_stream(file)), ..KNOWN };

/// Its own size, then the offset of a header whose last word but one is the address of its tables.
pub const BCX: Spec = Spec {
    probe: |file| {
        let tables = u32_at(file, 4).and_then(|header| u32_at(file, header as usize + 0x1C));
        let adds_up = tables.is_some_and(|at| at >> 24 == 0x80 && (at as usize & 0xFF_FFFF) < file.len());
        fit(file, u32_at(file, 0) == Some(file.len() as u32) && (adds_up || file.extension == Some("bcx")))
    },
    ..KNOWN
};

fn fit(file: &Candidate<'_>, is_one: bool) -> Fit {
    Fit::Holds.only_if(is_one && file.extension.is_some() && file.scan() == 0)
}

fn is_stream(file: &Candidate<'_>) -> bool {
    let has_sign = || file.chunks(SECTOR).take(32).any(|sector| sector.starts_with(VIDEO_MAGIC) || was_audio(sector));
    !file.is_empty() && file.len().is_multiple_of(SECTOR) && (file.extension == Some("xa") || has_sign())
}

/// The first 2048 bytes of an audio sector: groups of 128, which each hold their filters and shifts twice.
fn was_audio(sector: &[u8]) -> bool {
    let is_group = |group: &[u8]| {
        group[..4] == group[4..8] && group[8..12] == group[12..16] && group[..16].iter().all(|&it| it < 0x40)
    };
    sector.len() == SECTOR
        && sector.chunks(128).all(is_group)
        && sector.chunks(128).any(|group| group[16..].iter().any(|&it| it >= 0x40))
}

/// For a stream with no subheaders. A movie of nothing but pictures was always silent.
pub fn lost_sound(bytes: &[u8], extension: &str) -> Option<Fault> {
    let is_lost = |sector: &[u8]| extension == "xa" || was_audio(sector);
    let cause =
        "it has no subheaders: copying 2048-byte sectors lost its XA sound. Use an image of whole 2352-byte sectors";
    bytes.chunks(SECTOR).position(is_lost).map(|n| Fault::new(n * SECTOR, cause))
}

#[test]
fn a_movie_has_lost_sound_only_if_some_sector_held_any() {
    let video = [VIDEO_MAGIC, &[0; SECTOR - 4]].concat();
    let audio = [[0x1C; 16].as_slice(), &[0xF3; 112]].concat().repeat(16);
    assert!(input("a", &[&video, &video]).kind == Kind::Movie && lost_sound(&video, "str").is_none());
    assert_eq!(lost_sound(&[video, audio].concat(), "str").unwrap().offset, SECTOR);
}
