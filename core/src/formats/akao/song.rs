//! A sequence. FF7's header is `AKAO`, u16 id, length and reverb type, a BCD date, a u32 mask of channels and a u16 offset
//! for each. FF8's has its bank at 14h, the mask at 20h, two tables' offsets at 30h and the channels' at 40h.

use psxscope_spu::ReverbPreset;

use super::bank::{FIRST_BANK, SECOND_BANK};
use super::{BlockKind, Dialect, MAGIC, classify, is_block, titles};
use crate::error::Cause;
use crate::formats::prelude::*;

const WHAT: &str = "AKAO header";

pub const SPEC: Spec = Spec {
    names: &["*.snd", "*.akao"],
    probe: |file| Fit::Signed.when(is_block(file, |kind| matches!(kind, BlockKind::Song(_)))),
    sound: Some(Sound::Song(open)),
    ..Spec::NONE
};

/// A member whose content will say what it is, with its title if it is a song.
pub fn member(input: &Input, number: usize, range: Range<usize>) -> Member {
    let bytes = input.get(range.clone()).filter(|bytes| bytes.starts_with(MAGIC)).unwrap_or_default();
    let label = match (classify(bytes), u16_at(bytes, 4)) {
        (BlockKind::Song(dialect), Some(id)) => titles::label(input, id, dialect),
        _ => String::new(),
    };
    Member { label, ..input.part(number, range) }
}

/// The FF7 song that a console's memory holds.
pub fn resident_member(memory: &Input, song: Bytes, title: Option<String>) -> Member {
    let label = title.unwrap_or_else(|| titles::label(memory, u16_at(&song, 4).unwrap_or(0), Dialect::Ff7));
    Member::whole("SONG", song).of_kind(Kind::Song, label)
}

/// In some releases an entry of a field is shorter than its header says. The driver then plays what is there, and a
/// channel that runs off the end stops.
fn open(input: &Input) -> Parsed<Sequence> {
    // The driver does not keep the date, which is what tells the dialects apart.
    let header = match input.is_part_of(Kind::SaveState) {
        true => Header { date: None, ..Header::parse_as(Dialect::Ff7, input, input)? },
        false => Header::parse(input, input)?,
    };
    if header.size > input.len() {
        let fault = Cause::Truncated { what: "sequence", need: header.size, have: input.len() }.at(0);
        if !input.is_part_of(Kind::Field) {
            return Err(fault);
        }
        input.push(Fault::new(0, fault.cause));
    }
    Ok(Sequence { file: input.clone(), code: input.bytes.slice(0..header.size), is_effect: false, header })
}

/// A song or an effect, ready for the driver or the disassembler.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// What offsets count in: the song, or the whole table of effects.
    pub file: Input,
    pub code: Bytes,
    pub is_effect: bool,
    pub header: Header,
}

impl std::ops::Deref for Sequence {
    type Target = Header;

    fn deref(&self) -> &Header {
        &self.header
    }
}

impl Sequence {
    pub fn is_ff8(&self) -> bool {
        self.dialect == Dialect::Ff8
    }

    pub fn title(&self) -> String {
        match self.is_effect {
            true => format!("effect {}", self.id),
            false => self.cue().title.unwrap_or_else(|| titles::label(&self.file, self.id, self.dialect)),
        }
    }

    /// What the file that it is in says of it.
    pub fn cue(&self) -> Cue {
        let container = self.file.find(Relative::Container).filter(|_| !self.is_effect);
        container.and_then(|file| Some((file.kind.spec().resident?.cue)(&file))).unwrap_or_default()
    }

    /// The file of the SOUND folder that an FF7 sequence plays from. Only one song needs the second bank: the game's
    /// script loads it, and nothing in the sequence says so.
    pub fn bank_name(&self) -> Option<&'static str> {
        (!self.is_ff8()).then_some(if !self.is_effect && self.id == 82 { SECOND_BANK } else { FIRST_BANK })
    }

    /// The driver refuses the four presets that would overlap its streaming buffer.
    pub fn reverb(&self) -> Option<ReverbPreset> {
        ReverbPreset::ALL.get(usize::from(self.reverb_type)).copied().filter(|_| !(5..=8).contains(&self.reverb_type))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub dialect: Dialect,
    pub id: u16,
    pub reverb_type: u16,
    /// With the header.
    pub size: usize,
    /// Each channel's number and where its code starts.
    pub channels: Vec<(usize, usize)>,
    /// FF7: when it was built, in BCD from the year down to the second.
    pub date: Option<[u8; 6]>,
    /// FF8: the sample bank that it needs, and its tables. FF7 has only drum tables, and names them in the code.
    pub bank_id: Option<u16>,
    pub key_splits: Option<usize>,
    pub drums: Option<usize>,
}

impl Header {
    pub fn parse(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Self> {
        let is_ff8 = classify(bytes) == BlockKind::Song(Dialect::Ff8);
        Self::parse_as(if is_ff8 { Dialect::Ff8 } else { Dialect::Ff7 }, bytes, warnings)
    }

    fn parse_as(dialect: Dialect, bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Self> {
        let file = Reader::new(bytes);
        if file.clone().take(4, WHAT)? != MAGIC {
            return Err(Fault::new(0, "not a sequence: it should start with AKAO"));
        }
        let [id, length, reverb_type] = file.ahead(4).u16s(WHAT)?;
        let mut song = Self { id, reverb_type, size: length.into(), ..Self::default() };
        // An FF7 offset counts from the end of its field, and an FF8 one from its start.
        let (mask, mut offsets, skew) = if dialect == Dialect::Ff8 {
            let table = |at: usize| file.ahead(at).size(WHAT).map(|offset| (offset != 0).then_some(at + offset));
            (song.key_splits, song.drums) = (table(0x30)?, table(0x34)?);
            (song.dialect, song.bank_id) = (Dialect::Ff8, Some(file.ahead(0x14).u16(WHAT)?));
            (file.ahead(0x20).u32(WHAT)?, file.ahead(0x40), 0)
        } else {
            (song.size, song.date) = (song.size + 16, Some(file.ahead(10).array(WHAT)?));
            (file.ahead(16).u32(WHAT)? & 0xFF_FFFF, file.ahead(20), 2)
        };
        for channel in (0..32).filter(|channel| mask >> channel & 1 != 0) {
            let at = offsets.offset();
            let start = at + skew + usize::from(offsets.u16("channel table")?);
            if start >= song.size {
                warnings.push(Fault::new(at, format!("channel {channel} starts outside the sequence")));
            }
            song.channels.push((channel, start));
        }
        Ok(song)
    }
}

#[test]
fn a_channels_offset_counts_from_the_end_of_its_field() {
    let header = Header::parse(b"AKAO\x07\0\x07\0\x01\0\x96\x12\x18\0\0\0\x04\0\0\0\0\0\xA0", &Quiet).unwrap();
    assert_eq!((header.id, header.size, header.channels), (7, 23, vec![(2, 22)]));
}
