//! PSF, minipsf and psflib: a packed program that plays one song, and the libraries that it shares with others.
//!
//! | Offset | Field |
//! |---|---|
//! | 0 | `PSF`, and a version, which names the console |
//! | 4 | u32 R, the size of a reserved area; u32 N, the packed program's size; u32 CRC-32 of those N bytes |
//! | 16 + R | the program, as a zlib stream |
//! | 16 + R + N | perhaps `[TAG]`, and tags |
//!
//! The program is never run. FF7's rip holds the game's own files at fixed addresses, which is all that its song needs.

mod ff7;
mod memory;
mod tags;

use self::memory::Memory;
use self::tags::Tags;
use crate::formats::{archive, packed::Codec, prelude::*};

const WHAT: &str = "PSF header";
const PLAYSTATION: u8 = 1;
const PLAYSTATION_2: u8 = 2;

pub const SPEC: Spec = Spec {
    names: &["*.psf", "*.minipsf", "*.psflib"],
    probe,
    members: Some(members),
    describe: Some(describe),
    sound: Some(Sound::FirstSong),
    resident: Some(Resident {
        bank: |rip| ff7::loaded_bank(rip, &Memory::load(rip)?),
        cue: |rip| Psf::parse(rip).map(|psf| psf.tags.cue(rip)).unwrap_or_default(),
        no_song: "it holds no AKAO sequence, and any other driver's music would need a CPU",
    }),
    ..Spec::NONE
};

/// Another console's is believed only if it adds up, since text can start with these letters too.
fn probe(file: &Candidate<'_>) -> Fit {
    let size = |at| u32_at(file, at).map_or(u64::from(u32::MAX), u64::from);
    let adds_up = 16 + size(4) + size(8) <= file.len() as u64;
    Fit::Signed.only_if(file.starts_with(b"PSF") && (adds_up || has_at(file, 3, &[PLAYSTATION])))
}

struct Psf<'a> {
    packed: Reader<'a>,
    crc: u32,
    tags: Tags,
}

impl<'a> Psf<'a> {
    fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let mut reader = Reader::new(bytes).ahead(3);
        let console = match reader.u8(WHAT)? {
            PLAYSTATION => None,
            PLAYSTATION_2 => Some("a PSF2, for the PlayStation 2".into()),
            other => Some(format!("a PSF of version {other:#04x}, for another console")),
        };
        if let Some(console) = console {
            return Err(Fault::new(3, format!("this is {console}; only version 1, the PlayStation's, can be read")));
        }
        let (reserved, size, crc) = (reader.size(WHAT)?, reader.size(WHAT)?, reader.u32(WHAT)?);
        reader.take(reserved, "PSF's reserved area")?;
        let packed = reader.limited_to(size);
        reader.take(size, "PSF program")?;
        Ok(Self { packed, crc, tags: Tags::parse(reader)? })
    }

    /// Empty if the file has only tags.
    fn program(&self, warnings: &dyn Warnings) -> Parsed<Vec<u8>> {
        if self.packed.rest().is_empty() {
            return Ok(Vec::new());
        }
        let program = Codec::Zlib.unpack(self.packed, limits::UNPACKED_SIZE.at_most(memory::LARGEST_PROGRAM))?;
        let mut crc = flate2::Crc::new();
        crc.update(self.packed.rest());
        if crc.sum() != self.crc {
            warnings.push(Fault::new(12, format!("the program's CRC is {:08X}, not {:08X}", crc.sum(), self.crc)));
        }
        Ok(program)
    }
}

fn members(rip: &Input) -> Parsed<Vec<Member>> {
    let memory = Memory::load(rip)?;
    memory.missing.iter().for_each(|error| rip.push(error.clone().into()));
    if ff7::is_in(&memory) {
        return Ok(ff7::members(rip, &memory, Psf::parse(rip)?.tags.title()));
    }
    // Later games' sequences and banks have signatures. A library may hold every song, and only a CPU knows which plays.
    let is_song = |range: &Range<usize>| Kind::of_part(&memory.ram[range.clone()]) == Kind::Song;
    let found = archive::scan(&memory.ram, rip).into_iter().filter(|it| memory.own.contains(&it.start) || !is_song(it));
    let image = Input { bytes: memory.ram.clone(), ..rip.clone() };
    numbered(found, |n, range| song::member(&image, n, range))
}

fn describe(rip: &Input, report: &mut Report) -> Parsed<()> {
    let (tags, memory) = (Psf::parse(rip)?.tags, Memory::load(rip)?);
    let Cue { title, seconds, fade_seconds } = tags.cue(rip);
    report.field("title", title);
    report.field("seconds", seconds);
    report.field("fade_seconds", fade_seconds);
    report.field("load_address", (!memory.own.is_empty()).then_some(0x8000_0000 + memory.own.start));
    report.field("text_bytes", memory.own.len());
    report.table("tags", ["name", "value"], tags.lines().map(|(name, value)| row![name, value]));
    Ok(())
}

#[test]
fn the_program_follows_the_reserved_area_and_the_tags_follow_it() {
    let psf = Psf::parse(b"PSF\x01\x02\0\0\0\x03\0\0\0\x07\0\0\0..abc[TAG]title=x").unwrap();
    assert_eq!((psf.packed.rest(), psf.crc, psf.tags.title()), (&b"abc"[..], 7, Some("x".into())));
}
