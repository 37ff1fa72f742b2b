//! The samples in sound RAM and the records that describe them, and finding the bank that a sequence needs.

use std::sync::Arc;

use super::port::SpuPort;
use super::{Instrument, Sequence};
use crate::error::Warnings;
use crate::formats::akao::bank::{self, BankFile, SECOND_BANK, SECOND_MEMBER};
use crate::formats::{akao::record::Record, spec::Sound};
use crate::{Asset, Kind, Result};

/// Instruments as the driver has them loaded: one bank, or several laid over each other.
#[derive(Clone, Debug)]
pub struct Bank {
    /// The last of `files`.
    top: Option<Asset>,
    files: Vec<BankFile>,
    pub(super) records: Arc<[Record; 256]>,
}

/// The bank, VAB or lone sample that `asset` is or is in, its instruments, and which of them `asset` is.
pub fn instruments_of(asset: &Asset) -> Result<(Asset, Vec<Instrument>, Option<usize>)> {
    let is_set =
        |asset: &Asset| asset.spec().is_ok_and(|spec| matches!(spec.sound, Some(Sound::Bank(_) | Sound::Waves)));
    let set = asset.parent().filter(|parent| !asset.is_file() && is_set(parent)).unwrap_or_else(|| asset.clone());
    let instruments = match set.spec()?.sound {
        _ if set.spec()?.resident.is_some() => Bank::open(&set)?.instruments(),
        Some(Sound::Bank(_)) => Bank::open(&set)?.instruments(),
        Some(Sound::Waves) => {
            let waves = set.members()?.into_iter().zip(0..=u8::MAX);
            waves.map(|(wave, slot)| Ok(Instrument::open(&wave)?.in_slot(slot))).collect::<Result<_>>()?
        }
        _ => vec![Instrument::open(asset)?],
    };
    let chosen =
        instruments.iter().position(|each| set.path() != asset.path() && asset.name().parse() == Ok(each.slot()));
    Ok((set, instruments, chosen))
}

impl Bank {
    /// Opens INSTR.ALL or its INSTR.DAT; INSTR2, which is laid over the first bank if that is beside it; an FF8 bank; or
    /// what FF7's driver has loaded in a save state or a PSF rip.
    pub fn open(asset: &Asset) -> Result<Self> {
        if let Some(bank) = Self::resident_in(asset)? {
            return Ok(bank);
        }
        let Some(Sound::Bank(open)) = asset.spec()?.sound else {
            return Err(asset.error(format!("this is {}, not an instrument bank", asset.kind()?.description())));
        };
        let files = asset.read(open)?;
        let other = files.last().filter(|top| top.name != asset.name()).and_then(|top| asset.sibling(&top.name));
        Ok(Self::of(other.or_else(|| Some(asset.clone())), files))
    }

    fn resident_in(memory: &Asset) -> Result<Option<Self>> {
        let files = memory.spec()?.resident.map(|resident| memory.read(resident.bank)).transpose()?;
        Ok(files.filter(|files| !files.is_empty()).map(|files| Self::of(Some(memory.clone()), files)))
    }

    fn of(top: Option<Asset>, files: Vec<BankFile>) -> Self {
        Self { top, records: Arc::new(bank::records(&files)), files }
    }

    pub(crate) fn empty() -> Self {
        Self::of(None, Vec::new())
    }

    /// The bank that the `sequence` of `asset` needs: the `chosen` one, or else the one in the same memory or on
    /// its disc.
    pub(crate) fn for_sequence(asset: &Asset, sequence: &Sequence, chosen: Option<&Asset>) -> Result<Self> {
        let file = &sequence.file;
        let container = asset.parent().filter(|_| chosen.is_none() && !asset.is_file() && !sequence.is_ff8());
        // What is loaded there already has the second bank, if the song is to have it.
        if let Some(bank) = container.map(|container| Self::resident_in(&container)).transpose()?.flatten() {
            return Ok(bank);
        }
        let bank = match chosen {
            Some(chosen) => Self::open(chosen)?,
            None if sequence.is_ff8() => Self::near_ff8(asset, sequence)?,
            None => Self::open(&asset.nearest_bank().ok_or_else(|| {
                file.error("no instrument bank: SOUND/INSTR.ALL is neither beside it nor on its disc").with_advice(
                    "Name one with --bank, or put INSTR.ALL and INSTR.DAT from the disc's SOUND folder beside it",
                )
            })?)?,
        };
        if sequence.bank_name() != Some(SECOND_BANK) || bank.files.iter().any(|file| file.is_second) {
            return Ok(bank);
        }
        let member = |top: &Asset| top.member(SECOND_MEMBER).ok().or_else(|| top.sibling(SECOND_MEMBER));
        let Some(second) = bank.top.as_ref().and_then(|top| top.sibling(SECOND_BANK).or_else(|| member(top))) else {
            file.caution("this song needs INSTR2.ALL, which is not beside the bank; it will sound wrong".into());
            return Ok(bank);
        };
        let files = [bank.files, vec![second.read(BankFile::read)?]].concat();
        Ok(Self::of(Some(second), files))
    }

    /// The banks of the nearest container that has any, the one that the sequence names on top.
    fn near_ff8(asset: &Asset, sequence: &Sequence) -> Result<Self> {
        for container in asset.lineage().skip(1) {
            // To read an earlier output would make it an input, which is never replaced.
            let may_be_one = |member: &Asset| member.size() < 1 << 20 && !is_exported_sound(member.name());
            let members = container.members().unwrap_or_default().into_iter().filter(may_be_one);
            let is_bank = |member: &Asset| member.spec().is_ok_and(|spec| matches!(spec.sound, Some(Sound::Bank(_))));
            let opened = members.filter(is_bank).filter_map(|member| Self::open(&member).ok());
            let mut banks: Vec<Self> = opened.filter(|bank| bank.files[0].id.is_some()).collect();
            banks.sort_by_key(|bank| bank.files[0].id == sequence.bank_id);
            if let Some(top) = banks.last().map(|bank| bank.top.clone()) {
                let bank = Self::of(top, banks.into_iter().flat_map(|bank| bank.files).collect());
                bank.warn_if_another(sequence);
                return Ok(bank);
            } else if container.kind().is_ok_and(Kind::is_folder) {
                break;
            }
        }
        let cause = format!("no instrument bank: FF8 sample bank {} is not beside it", sequence.bank_id.unwrap_or(0));
        Err(sequence.file.error(cause).with_advice("Name one with --bank"))
    }

    /// Whether an FF8 sequence names a bank that is not loaded. One warning serves all the effects of a table.
    fn warn_if_another(&self, sequence: &Sequence) -> bool {
        let absent = sequence.bank_id.filter(|&id| id != 0 && self.files.iter().all(|file| file.id != Some(id)));
        let cause =
            |id| format!("it needs FF8 sample bank {id}, which was not found; it will be silent or sound wrong");
        absent.map(|id| sequence.file.caution(cause(id))).is_some()
    }

    pub(crate) fn warn_of_empty_slots(&self, song: &Asset, sequence: &Sequence, mut slots: Vec<u8>) {
        slots.retain(|&slot| self.instrument(slot).is_none());
        if !slots.is_empty() && !self.warn_if_another(sequence) {
            for slot in slots {
                song.caution(format!("it plays instrument {slot}, whose slot in the bank is empty"));
            }
        }
    }

    /// The file of its top layer.
    pub fn asset(&self) -> Option<&Asset> {
        self.top.as_ref()
    }

    /// The instrument in a slot; none if the slot is empty or its sample is not loaded.
    pub fn instrument(&self, slot: u8) -> Option<Instrument> {
        bank::wave(&self.files, slot, self.records[usize::from(slot)]).map(Instrument::new)
    }

    /// All its instruments, by slot.
    pub fn instruments(&self) -> Vec<Instrument> {
        (0..=u8::MAX).filter_map(|slot| self.instrument(slot)).collect()
    }

    pub(super) fn upload(&self, port: &mut impl SpuPort) {
        self.files.iter().for_each(|file| port.store(file.address, file.data()));
    }
}

fn is_exported_sound(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["wav", "flac", "mid", "midi", "sf2", "sputrace"].iter().any(|own| own.eq_ignore_ascii_case(extension))
}
