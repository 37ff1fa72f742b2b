//! A song or an effect as its driver steps it, and as text.

use super::{Sequence, Tick};
use crate::error::{Fault, Warnings};
use crate::formats::{akao::listing, spec::Sound};
use crate::{Asset, Result};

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

pub fn sequence(asset: &Asset) -> Result<Sequence> {
    match asset.spec()?.sound {
        Some(Sound::Song(open) | Sound::Effect(open)) => asset.read(open),
        _ => Err(asset.error(format!("this is {}, not a song or an effect", asset.kind()?.description()))),
    }
}

/// An effect's offsets count in its table, so a warning has to say which one it is about.
impl Warnings for Sequence {
    fn push(&self, fault: Fault) {
        self.file.push(if self.is_effect { fault.prefixed(&self.title()) } else { fault });
    }
}

impl Sequence {
    /// The ticks that pass before the first event is read, that one included.
    pub fn lead_in(&self) -> Tick {
        Tick(if self.is_effect { 1 } else { 3 })
    }

    /// FF7 never jumps on a condition of 0.
    pub fn takes_jump(&self, condition: u8, least: u8) -> bool {
        condition >= least && (condition != 0 || self.is_ff8())
    }

    /// Channel by channel, in file order.
    pub fn disassemble(&self) -> Vec<Instruction> {
        let lines = self.channels.iter().flat_map(|&(channel, start)| {
            listing::reachable(&self.code, start, self.dialect, self).into_iter().map(move |(offset, decoded)| {
                let (text, end) =
                    decoded.map_or_else(|cause| (cause.to_string(), offset + 1), |(op, next)| (op.to_string(), next));
                Instruction { channel: channel as u8, offset, bytes: self.code.slice(offset..end).to_vec(), text }
            })
        });
        lines.collect()
    }
}
