//! A sequence's header.

use super::{BlockKind, Dialect, MAGIC, classify};
use crate::error::{Cause, Fault, Parsed, Warnings};
use crate::formats::reader::Reader;

const WHAT: &str = "AKAO header";

#[derive(Clone, Debug)]
pub struct Song {
    pub dialect: Dialect,
    pub id: u16,
    pub reverb_type: u16,
    /// With the header.
    pub size: usize,
    /// Each channel's number and where its code starts.
    pub channels: Vec<(usize, usize)>,
    /// FF7: when it was built, in BCD from the year down to the second.
    pub date: Option<[u8; 6]>,
    /// FF8: the sample bank that it needs.
    pub bank_id: Option<u16>,
    pub tables: Tables,
}

/// FF8 keeps these in the header. FF7 has only drum tables, and names them in the code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tables {
    pub key_splits: Option<usize>,
    pub drums: Option<usize>,
}

impl Song {
    pub fn parse(bytes: &[u8], warnings: &mut Warnings) -> Parsed<Self> {
        let file = Reader::new(bytes);
        if file.clone().take(4, WHAT)? != MAGIC {
            return Err(Fault::new(0, "not a sequence: it should start with AKAO"));
        }
        let [id, length, reverb_type] = file.ahead(4).u16s(WHAT)?;
        let (channels, tables) = (Vec::new(), Tables::default());
        let mut song = Self {
            dialect: Dialect::Ff7,
            id,
            reverb_type,
            size: length.into(),
            channels,
            date: None,
            bank_id: None,
            tables,
        };
        // An FF7 offset counts from the end of its field, and an FF8 one from its start.
        let (mask, mut offsets, skew) = if classify(bytes) == BlockKind::Song(Dialect::Ff8) {
            let table = |at: usize| {
                Ok(Some(file.ahead(at).size(WHAT)?).filter(|&offset| offset != 0).map(|offset| at + offset))
            };
            song.tables = Tables { key_splits: table(0x30)?, drums: table(0x34)? };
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
        if song.size > bytes.len() {
            return Err(Cause::Truncated { what: "sequence", need: song.size, have: bytes.len() }.at(0));
        }
        Ok(song)
    }

    /// The same for an entry of a field, which in some releases is shorter than its header says. The driver then plays
    /// what is there, and a channel that runs off the end stops.
    pub fn parse_lenient(bytes: &[u8], warnings: &mut Warnings) -> Parsed<Self> {
        Self::parse(bytes, warnings).or_else(|fault| match fault.cause {
            Cause::Truncated { what: "sequence", need, .. } => {
                let padded = [bytes, &vec![0; need - bytes.len()]].concat();
                warnings.push(Fault::new(0, fault.cause));
                Ok(Self { size: bytes.len(), ..Self::parse(&padded, warnings)? })
            }
            _ => Err(fault),
        })
    }
}
