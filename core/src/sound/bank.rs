//! The samples in sound RAM and the records that describe them, and finding the bank that a sequence needs.

use std::sync::Arc;

use psxscope_spu::RamAddress;

use super::{Instrument, Score, Sequence, SpuPort};
use crate::formats::akao::bank::{FIRST_BANK, Record, SECOND_BANK, SECOND_BANK_SLOTS};
use crate::formats::akao::{self, Dialect};
use crate::source::{Bytes, Reach};
use crate::{Asset, Kind, Result};

/// Instruments as the driver has them loaded: one bank, or several laid over each other.
#[derive(Clone, Debug)]
pub struct Bank {
    layers: Vec<Layer>,
    pub(super) records: Arc<[Record; 256]>,
}

#[derive(Clone, Debug)]
struct Layer {
    file: Asset,
    address: RamAddress,
    samples: Bytes,
}

impl Bank {
    /// Opens INSTR.ALL or its INSTR.DAT; INSTR2, which is laid over the first bank if that is beside it; or an FF8 bank.
    pub fn open(asset: &Asset) -> Result<Self> {
        let file = match asset.kind()? {
            Kind::Bank => asset.clone(),
            Kind::BankTable => asset.companion("ALL")?,
            kind => return Err(asset.error(format!("this is {}, not an instrument bank", kind.description()))),
        };
        let first = file.sibling(FIRST_BANK).filter(|_| file.is_second_bank());
        first.iter().chain([&file]).try_fold(Self::empty(), Self::with)
    }

    pub(crate) fn empty() -> Self {
        Self { layers: Vec::new(), records: Arc::new([Record::default(); 256]) }
    }

    fn with(mut self, file: &Asset) -> Result<Self> {
        let (block, used) = file.bank_records()?;
        let records = Arc::make_mut(&mut self.records);
        if file.is_second_bank() {
            records[SECOND_BANK_SLOTS].fill(Record::default());
        }
        used.into_iter().for_each(|(slot, record)| records[slot] = record);
        self.layers.push(Layer {
            file: file.clone(),
            address: block.address,
            samples: file.shared_bytes()?.slice(block.samples),
        });
        Ok(self)
    }

    /// The bank that `sequence` needs: the `chosen` one, or else the one on its disc.
    pub(crate) fn for_sequence(sequence: &Sequence, chosen: Option<&Asset>) -> Result<Self> {
        let asset = &sequence.file;
        let bank = match (chosen, sequence.dialect) {
            (Some(chosen), _) => Self::open(chosen)?,
            (None, Dialect::Ff7) => Self::open(&asset.nearest_bank().ok_or_else(|| {
                asset.error("no instrument bank: SOUND/INSTR.ALL is neither beside it nor on its disc").with_advice(
                    "Name one with --bank, or put INSTR.ALL and INSTR.DAT from the disc's SOUND folder beside it",
                )
            })?)?,
            (None, Dialect::Ff8) => Self::near_ff8(sequence)?,
        };
        match bank.layers.last().filter(|top| sequence.bank_name() == Some(SECOND_BANK) && !top.file.is_second_bank()) {
            None => Ok(bank),
            Some(top) => match top.file.sibling(SECOND_BANK) {
                Some(second) => bank.with(&second),
                None => {
                    asset.warn(
                        asset.error("this song needs INSTR2.ALL, which is not beside the bank; it will sound wrong"),
                    );
                    Ok(bank)
                }
            },
        }
    }

    /// The banks of the nearest container that has any, the one that the sequence names on top.
    fn near_ff8(sequence: &Sequence) -> Result<Self> {
        let id_of = |asset: &Asset| {
            Some(akao::bank::ff8_bank(asset.bytes().ok().filter(|bytes| bytes.starts_with(akao::MAGIC))?).ok()?.id)
        };
        for container in sequence.file.lineage().skip(1) {
            let members = container.walk(Reach::Members).flatten().filter(|member| member.size() < 1 << 20);
            let mut banks: Vec<Asset> =
                members.filter(|member| member.kind() == Ok(Kind::Bank) && id_of(member).is_some()).collect();
            banks.sort_by_key(|bank| id_of(bank) == sequence.bank_id);
            if !banks.is_empty() {
                return banks.iter().try_fold(Self::empty(), Self::with);
            } else if container.kind().is_ok_and(Kind::is_folder) {
                break;
            }
        }
        let cause = format!("no instrument bank: FF8 sample bank {} is not beside it", sequence.bank_id.unwrap_or(0));
        Err(sequence.file.error(cause).with_advice("Name one with --bank"))
    }

    pub(crate) fn warn_of_empty_slots(&self, song: &Asset, score: &Score) {
        for slot in score.slots().into_iter().filter(|&slot| self.instrument(slot).is_none()) {
            song.warn(song.error(format!("it plays instrument {slot}, whose slot in the bank is empty")));
        }
    }

    /// The file of its top layer.
    pub fn asset(&self) -> Option<&Asset> {
        self.layers.last().map(|top| &top.file)
    }

    /// The instrument in a slot; none if the slot is empty or its sample is not loaded.
    pub fn instrument(&self, slot: u8) -> Option<Instrument> {
        let record = self.records[usize::from(slot)];
        let mut layers = self.layers.iter().rev();
        let data = layers.find_map(|layer| {
            layer
                .samples
                .get((record.start.0 & !15).checked_sub(layer.address.0)? as usize..)
                .filter(|data| data.len() >= 16)
        })?;
        Some(Instrument::new(slot, record, data))
    }

    /// All its instruments, by slot.
    pub fn instruments(&self) -> Vec<Instrument> {
        (0..=u8::MAX).filter_map(|slot| self.instrument(slot)).collect()
    }

    pub(super) fn upload(&self, port: &mut impl SpuPort) {
        self.layers.iter().for_each(|layer| port.store(layer.address, &layer.samples));
    }
}
