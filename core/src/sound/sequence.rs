//! A song or an effect, ready for the driver or the disassembler.

use psxscope_spu::ReverbPreset;

use super::Tick;
use crate::formats::akao::bank::{FIRST_BANK, SECOND_BANK};
use crate::formats::akao::song::{Song, Tables};
use crate::formats::akao::{Dialect, effects, listing, titles};
use crate::source::Bytes;
use crate::{Asset, Kind, Result};

#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    /// The asset that offsets count in: the song, or the whole table of effects.
    pub file: Asset,
    pub code: Bytes,
    pub dialect: Dialect,
    pub is_effect: bool,
    pub id: u16,
    /// Each channel's number and where it starts.
    pub channels: Vec<(usize, usize)>,
    pub tables: Tables,
    pub reverb_type: u16,
    pub bank_id: Option<u16>,
    pub date: Option<[u8; 6]>,
}

/// One line of a disassembly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// The channel that can reach it.
    pub channel: u8,
    /// In the song, or in the table of effects.
    pub offset: usize,
    /// The opcode and its operands.
    pub bytes: Vec<u8>,
    /// What it does.
    pub text: String,
}

impl Sequence {
    pub fn open(asset: &Asset) -> Result<Self> {
        match (asset.kind()?, asset.parent()) {
            (Kind::Effect, Some(table)) => Self::effect(table, asset),
            (Kind::Song, parent) => {
                let is_in_field = !asset.is_file() && parent.is_some_and(|parent| parent.kind() == Ok(Kind::Field));
                let song = asset.parse(if is_in_field { Song::parse_lenient } else { Song::parse })?;
                let Song { dialect, id, reverb_type, size, channels, date, bank_id, tables } = song;
                let (file, code) = (asset.clone(), asset.shared_bytes()?.slice(0..size));
                Ok(Self { file, code, dialect, is_effect: false, id, channels, tables, reverb_type, bank_id, date })
            }
            (kind, _) => Err(asset.error(format!("this is {}, not a song or an effect", kind.description()))),
        }
    }

    fn effect(file: Asset, member: &Asset) -> Result<Self> {
        let (dialect, all) = file.parse(|bytes, _| effects::parse(bytes))?;
        let effect = all
            .into_iter()
            .find(|effect| effect.id.to_string() == member.name())
            .ok_or_else(|| member.error("no such effect"))?;
        Ok(Self {
            code: file.shared_bytes()?,
            dialect,
            is_effect: true,
            id: effect.id as u16,
            channels: (0..2).filter_map(|channel| Some((channel, effect.starts[channel]?))).collect(),
            tables: Tables::default(),
            reverb_type: 0,
            bank_id: (dialect == Dialect::Ff8)
                .then(|| file.parse(|bytes, _| effects::ff8_bank_id(bytes)))
                .transpose()?,
            date: None,
            file,
        })
    }

    pub fn is_ff8(&self) -> bool {
        self.dialect == Dialect::Ff8
    }

    pub fn title(&self) -> String {
        if self.is_effect { format!("effect {}", self.id) } else { titles::label(self.id, self.dialect) }
    }

    /// The file of the SOUND folder that an FF7 sequence plays from. Only one song needs the second bank: the game's
    /// script loads it, and nothing in the sequence says so.
    pub fn bank_name(&self) -> Option<&'static str> {
        (!self.is_ff8()).then_some(if !self.is_effect && self.id == 82 { SECOND_BANK } else { FIRST_BANK })
    }

    /// The ticks that pass before the first event is read, that one included.
    pub fn lead_in(&self) -> Tick {
        Tick(if self.is_effect { 1 } else { 3 })
    }

    /// FF7 never jumps on a condition of 0.
    pub fn takes_jump(&self, condition: u8, least: u8) -> bool {
        condition >= least && (condition != 0 || self.is_ff8())
    }

    /// The driver refuses the four presets that would overlap its streaming buffer.
    pub fn reverb(&self) -> Option<ReverbPreset> {
        ReverbPreset::ALL.get(usize::from(self.reverb_type)).copied().filter(|_| !(5..=8).contains(&self.reverb_type))
    }

    /// Channel by channel, in file order.
    pub fn disassemble(&self) -> Vec<Instruction> {
        let lines = self.channels.iter().flat_map(|&(channel, start)| {
            listing::reachable(&self.code, start, self.dialect).into_iter().map(move |(offset, decoded)| {
                let (text, end) =
                    decoded.map_or_else(|cause| (cause.to_string(), offset + 1), |(op, next)| (op.to_string(), next));
                Instruction { channel: channel as u8, offset, bytes: self.code.slice(offset..end).to_vec(), text }
            })
        });
        lines.collect()
    }
}
