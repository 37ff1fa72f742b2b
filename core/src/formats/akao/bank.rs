//! Instrument banks: FF7's INSTR.ALL and INSTR.DAT, and FF8's single block.

use psxscope_spu::{Adsr, RamAddress};

use super::record::{AdsrField, Record, Tuning, Wave};
use super::{BlockKind, MAGIC, is_block};
use crate::formats::{prelude::*, psx::adpcm};

pub const FIRST_BANK: &str = "INSTR.ALL";
pub const SECOND_BANK: &str = "INSTR2.ALL";
/// What they are called as members of a save state or a rip.
pub const FIRST_MEMBER: &str = "INSTR";
pub const SECOND_MEMBER: &str = "INSTR2";
/// The slots that the second bank's records take over.
const SECOND_BANK_SLOTS: Range<usize> = 53..128;
pub const TABLE_BYTES: usize = 128 * 64;
pub const SAMPLES_HEADER: usize = 16;
/// Where the first bank starts in sound RAM.
const FIRST_SAMPLE: RamAddress = RamAddress(0x1010);

pub const SPEC: Spec = Spec {
    names: &["*.all"],
    probe,
    members: Some(members),
    describe: Some(describe),
    sound: Some(Sound::Bank(open)),
    ..Spec::NONE
};

pub const TABLE: Spec = Spec {
    names: &["instr*.dat", "*.dat+all"],
    probe: probe_table,
    describe: Some(describe_table),
    sound: Some(Sound::Bank(open_table)),
    ..Spec::NONE
};

/// Named by its slot. Its bytes are its ADPCM blocks.
pub const INSTRUMENT: Spec = Spec { sound: Some(Sound::Wave(instrument)), ..Spec::NONE };

/// Samples, where in sound RAM they go, and the slots that it fills.
#[derive(Clone, Debug, Default)]
pub struct BankFile {
    pub name: String,
    /// FF8: what a song names it by.
    pub id: Option<u16>,
    pub address: RamAddress,
    bytes: Bytes,
    pub samples: Range<usize>,
    records: Vec<(usize, Record)>,
    pub is_second: bool,
}

impl BankFile {
    /// FF7 keeps the records in a second file.
    pub fn read(input: &Input) -> Parsed<Self> {
        let is_second = input.file.stem().eq_ignore_ascii_case(SECOND_MEMBER);
        let own = if input.starts_with(MAGIC) {
            ff8_bank(input)?
        } else {
            ff7_samples(input)?.with_table(input.companion("DAT")?.read(|table| ff7_table(table))?, is_second)
        };
        Ok(Self { name: input.file.file_name().into(), bytes: input.bytes.clone(), is_second, ..own })
    }

    /// From FF7's two files in a console's memory. `name` is the member's.
    pub fn resident(name: &str, samples: Bytes, table: &[u8]) -> Parsed<Self> {
        let own = ff7_samples(&samples)?.with_table(ff7_table(table)?, name == SECOND_MEMBER);
        Ok(Self { name: name.into(), bytes: samples, ..own })
    }

    fn with_table(self, table: Vec<Record>, is_second: bool) -> Self {
        let slots = if is_second { SECOND_BANK_SLOTS.start } else { 0 }..table.len();
        Self { records: slots.zip(table).filter(|(_, record)| record.start.0 != 0).collect(), is_second, ..self }
    }

    pub fn data(&self) -> &[u8] {
        &self.bytes[self.samples.clone()]
    }
}

/// INSTR2 is laid over the first bank, if that is beside it.
fn open(input: &Input) -> Parsed<Vec<BankFile>> {
    let own = BankFile::read(input)?;
    let name = if input.file.file_name() == SECOND_MEMBER { FIRST_MEMBER } else { FIRST_BANK };
    let first = own.is_second.then(|| input.find(Relative::Sibling(name))).flatten();
    Ok(first.map(|first| first.read(BankFile::read)).transpose()?.into_iter().chain([own]).collect())
}

fn open_table(table: &Input) -> Parsed<Vec<BankFile>> {
    let member = table.find(Relative::Container).and_then(|_| table.find(Relative::Sibling(table.file.stem())));
    Ok(member.map_or_else(|| table.companion("ALL"), Ok)?.read(open)?)
}

/// FF7's two files, as members of the memory that they were found in.
pub fn resident_members(name: &str, samples: Bytes, table: Bytes) -> [Member; 2] {
    let table = Member::whole(format!("{name}.DAT"), table).of_kind(Kind::BankTable, "");
    [Member::whole(name, samples).of_kind(Kind::Bank, ""), table]
}

/// The INSTR.ALL that holds what the driver's `table` points at. None if that is no such table.
pub fn samples_in_sound_ram(table: &[u8], sound_ram: &[u8]) -> Option<Vec<u8>> {
    let records = ff7_table(table).ok().filter(|records| records[0].start == FIRST_SAMPLE)?;
    let used = records.iter().filter(|record| record.start.0 != 0);
    let mut end = 0;
    for start in used.flat_map(|record| [record.start, record.repeat.max(record.start)]).map(|at| at.0 as usize) {
        end = end.max(start + size_of_val(adpcm::until_end(sound_ram.get(start..)?)));
    }
    let samples = sound_ram.get(FIRST_SAMPLE.0 as usize..end)?;
    Some([[FIRST_SAMPLE.0, samples.len() as u32, 0, 0].map(u32::to_le_bytes).as_flattened(), samples].concat())
}

/// Every slot, once these files have been loaded in turn.
pub fn records(files: &[BankFile]) -> [Record; 256] {
    let mut records = [Record::default(); 256];
    for file in files {
        records[if file.is_second { SECOND_BANK_SLOTS } else { 0..0 }].fill(Record::default());
        file.records.iter().for_each(|&(slot, record)| records[slot] = record);
    }
    records
}

/// None if the slot is empty or its sample is not loaded.
pub fn wave(files: &[BankFile], slot: u8, record: Record) -> Option<Wave> {
    let data = files.iter().rev().find_map(|file| {
        file.data().get((record.start.0 & !15).checked_sub(file.address.0)? as usize..).filter(|data| data.len() >= 16)
    })?;
    Some(Wave { slot, record, channels: vec![adpcm::until_end(data).to_vec()], ..Wave::default() })
}

fn instrument(member: &Input) -> Parsed<Wave> {
    let files = member.find(Relative::Container).map(|bank| bank.read(open)).transpose()?.unwrap_or_default();
    let found = member.file.stem().parse().ok().and_then(|slot| wave(&files, slot, records(&files)[usize::from(slot)]));
    Ok(found.ok_or_else(|| member.error("the instrument's sample lies outside its bank"))?)
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let BankFile { address, samples, records, .. } = BankFile::read(input)?;
    numbered(records, |_, (slot, record)| {
        let distance = record.start.0.checked_sub(address.0).map_or(samples.len(), |at| at as usize);
        let start = samples.end.min(samples.start + distance);
        let blocks = adpcm::until_end(&input[start..samples.end]);
        let label = if adpcm::loop_block(blocks, 0).is_some() { "looped" } else { "one-shot" };
        input.part(slot, start..start + size_of_val(blocks)).of_kind(Kind::Instrument, label)
    })
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let files = open(input)?;
    let own = &files[files.len() - 1];
    report.field("address", own.address.0);
    report.field("sample_bytes", own.samples.len());
    let rows = own.records.iter().map(|&(slot, record)| {
        let found = wave(&files, slot as u8, record);
        let (blocks, looped) = found.map(|wave| (wave.blocks().len(), wave.loop_block().is_some())).unzip();
        row![slot, record.start.0, record.repeat.0, blocks, looped, record.adsr.registers()]
    });
    report.table("instruments", ["slot", "address", "loop_address", "blocks", "looped", "adsr"], rows);
    Ok(())
}

fn describe_table(input: &Input, report: &mut Report) -> Parsed<()> {
    let rows =
        ff7_table(input)?.into_iter().enumerate().filter(|(_, record)| record.start.0 != 0).map(|(n, record)| {
            let pitches = if let Tuning::Table(pitches) = record.tuning { pitches } else { [0; 12] };
            row![n, record.start.0, record.repeat.0, record.adsr.registers(), pitches]
        });
    report.table("records", ["record", "address", "loop_address", "adsr", "pitches"], rows);
    Ok(())
}

pub fn is_sample_address(address: u32) -> bool {
    (RamAddress::CAPTURE_END.0..RamAddress::END.0).contains(&address)
}

fn probe(file: &Candidate<'_>) -> Fit {
    let has_header = u32_at(file, 0).is_some_and(is_sample_address) && has_at(file, 8, &[0; 8]);
    let has_size = u32_at(file, 4).is_some_and(|size| size > 0 && SAMPLES_HEADER + size as usize == file.len());
    let is_ff8 = is_block(file, |kind| kind == BlockKind::Ff8Bank);
    Fit::first([(is_ff8, Fit::Signed), (has_header && has_size, Fit::AddsUp), (has_header, Fit::Plausible)])
}

fn probe_table(file: &Candidate<'_>) -> Fit {
    let addresses = || file.chunks(64).filter_map(|record| u32_at(record, 0).zip(u32_at(record, 4)));
    let used = || addresses().filter(|&(start, _)| start != 0);
    let is_sound =
        |(start, repeat)| is_sample_address(start) && (start | repeat) % 16 == 0 && is_sample_address(repeat);
    let starts_well = file.len() == TABLE_BYTES && used().next().is_some_and(|(start, _)| is_sample_address(start));
    if starts_well && used().count() > 1 && used().all(is_sound) {
        Fit::AddsUp
    } else {
        Fit::Plausible.when(starts_well)
    }
}

fn with_samples(address: usize, size: usize, mut data: Reader<'_>) -> Parsed<BankFile> {
    let (address, start) = (RamAddress(address as u32), data.offset());
    if address.0 as usize + size > RamAddress::END.0 as usize {
        return Err(Fault::new(0, format!("{size} bytes of samples at {address} do not fit in 512 KiB of sound RAM")));
    }
    data.take(size, "bank samples")?;
    Ok(BankFile { address, samples: start..start + size, ..BankFile::default() })
}

/// INSTR.ALL: a u32 address, a u32 size, 8 zeros, then ADPCM.
fn ff7_samples(bytes: &[u8]) -> Parsed<BankFile> {
    let header = Reader::new(bytes).sizes(2, "bank header")?;
    with_samples(header[0], header[1], Reader::new(bytes).ahead(SAMPLES_HEADER))
}

/// INSTR.DAT: 128 records of 64 bytes.
fn ff7_table(bytes: &[u8]) -> Parsed<Vec<Record>> {
    const WHAT: &str = "instrument table";
    let table = Reader::new(bytes).take(TABLE_BYTES, WHAT)?;
    let records = table.chunks(64).map(|record| {
        let mut reader = Reader::new(record);
        let (start, repeat) = (RamAddress(reader.u32(WHAT)?), RamAddress(reader.u32(WHAT)?));
        let fields = AdsrField::ALL.into_iter().zip(reader.array::<8>(WHAT)?);
        let adsr = fields.fold(Adsr(0), |adsr, (field, value)| field.set(adsr, value));
        let pitches = reader.sizes(12, WHAT)?;
        Ok(Record { start, repeat, adsr, tuning: Tuning::Table(std::array::from_fn(|n| pitches[n] as u32)) })
    });
    records.collect()
}

/// A header of 64 bytes, records of 16 whose addresses count from the samples, then the samples.
pub fn ff8_bank(bytes: &[u8]) -> Parsed<BankFile> {
    const WHAT: &str = "sample bank";
    let file = Reader::new(bytes);
    let header = file.ahead(0x10).sizes(4, WHAT)?;
    let (address, size, first_slot, count) = (header[0] as u32, header[1], header[2], header[3]);
    if first_slot + count > 256 {
        return Err(Fault::new(0x18, format!("{count} articulations from number {first_slot} do not fit in 256")));
    }
    let mut reader = file.ahead(0x40);
    let records = (0..count).map(|_| {
        let [start, repeat] =
            [reader.u32(WHAT)?, reader.u32(WHAT)?].map(|offset| RamAddress(address.wrapping_add(offset)));
        let [fine, key, adsr1, adsr2] = reader.u16s(WHAT)?;
        let tuning = Tuning::Unity { key, fine: fine as i16 };
        Ok(Record { start, repeat, adsr: Adsr::from_registers(adsr1, adsr2), tuning })
    });
    let records = (first_slot..).zip(records.collect::<Parsed<Vec<_>>>()?).collect();
    Ok(BankFile { id: u16_at(bytes, 4), records, ..with_samples(header[0], size, reader)? })
}

#[test]
fn a_record_has_its_envelope_as_eight_numbers() {
    let record =
        ff7_table(&[&b"\x10\x10\0\0\x20\x10\0\0\x7F\x01\x02\0\x03\x05\x01\x07"[..], &[0; 8176]].concat()).unwrap()[0];
    assert_eq!((record.repeat.0, record.adsr.registers()), (0x1020, [0xFF12, 0x0023]));
}
