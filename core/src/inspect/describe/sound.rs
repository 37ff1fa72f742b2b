//! Describing what is heard.

use psxscope_spu::SAMPLE_RATE;

use super::{hex_bytes, rounded};
use crate::formats::akao::bank::{self, Tuning};
use crate::formats::akao::effects;
use crate::formats::spu_trace::{self, SpuCommand};
use crate::formats::vab::Vab;
use crate::formats::vag::Vag;
use crate::formats::xa;
use crate::inspect::Report;
use crate::inspect::report::row;
use crate::sound::{Bank, Instrument, Key, Sample, Score, Sequence};
use crate::{Asset, Kind, Result};

pub(super) fn describe(report: &mut Report, asset: &Asset, kind: Kind) -> Result<()> {
    match kind {
        Kind::Song | Kind::Effect => sequence(report, &Sequence::open(asset)?),
        Kind::Bank => instruments(report, asset)?,
        Kind::BankTable => {
            let records = asset
                .parse(|bytes, _| bank::ff7_table(bytes))?
                .into_iter()
                .enumerate()
                .filter(|(_, record)| record.start.0 != 0);
            let rows = records.map(|(n, record)| {
                let pitches = if let Tuning::Table(pitches) = record.tuning { pitches } else { [0; 12] };
                row![n, record.start.0, record.repeat.0, record.adsr.registers(), pitches]
            });
            report.table("records", ["record", "address", "loop_address", "adsr", "pitches"], rows);
        }
        Kind::Effects => report.field("effects", asset.parse(|bytes, _| effects::parse(bytes))?.1.len()),
        Kind::Instrument => {
            let instrument = Instrument::open(asset)?;
            report.field("address", instrument.addresses().start.0);
            report.field("loop_address", instrument.repeat_address().0);
            report.field("adsr", instrument.adsr().registers());
            report.field("pitches", (72..84).map(|key| instrument.pitch(Key(key))).collect::<Vec<_>>());
            report.field("default_key", instrument.default_key().0);
            report.field("hertz_at_key_69", instrument.frequency(Key(69)).map(|hertz| rounded(hertz, 2)));
            sample(report, &instrument.sample());
        }
        Kind::Vag => {
            report.field("name", asset.parse(Vag::parse)?.name);
            sample(report, &Sample::open(asset)?);
        }
        Kind::VabWave => sample(report, &Sample::open(asset)?),
        Kind::Vab => {
            let vab = asset.parse(|bytes, _| Vab::parse(bytes))?;
            report.field("programs", vab.programs);
            report.field("waves", vab.waves.len());
            let rows = vab.tones.iter().map(|tone| row![tone.program, tone.wave, tone.centre, tone.keys, tone.adsr]);
            report.table("tones", ["program", "wave", "centre", "keys", "adsr"], rows);
        }
        Kind::Xa => {
            let rows = xa::streams(asset.bytes()?).into_iter().map(|stream| {
                let seconds = rounded(stream.samples_per_channel() as f64 / f64::from(stream.rate()), 2);
                row![
                    stream.id[0],
                    stream.id[1],
                    stream.rate(),
                    stream.channels(),
                    stream.bits(),
                    stream.sectors,
                    seconds
                ]
            });
            report.table("streams", ["file", "channel", "rate", "channels", "bits", "sectors", "seconds"], rows);
        }
        Kind::SpuTrace => {
            let steps = asset.parse(spu_trace::parse)?;
            let frames: usize = steps.iter().map(SpuCommand::frames).sum();
            report.field("frames", frames);
            report.field("seconds", rounded(frames as f64 / f64::from(SAMPLE_RATE), 3));
            report.field("writes", steps.iter().filter(|step| matches!(step, SpuCommand::Write(..))).count());
        }
        _ => {}
    }
    Ok(())
}

fn sequence(report: &mut Report, sequence: &Sequence) {
    let score = Score::of(sequence, &Bank::empty(), 0, 1);
    let seconds = |tick| rounded(score.time_of(tick).seconds(), 3);
    report.field("id", sequence.id);
    report.field("title", sequence.title());
    report.field("driver", if sequence.is_ff8() { "FF8 (approximate)" } else { "FF7" });
    report.field(
        "built",
        sequence.date.map(|[y, m, d, h, min, s]| format!("{y:02x}-{m:02x}-{d:02x} {h:02x}:{min:02x}:{s:02x}")),
    );
    report.field("bank_id", sequence.bank_id);
    if !sequence.is_effect {
        report.field("reverb_type", sequence.reverb_type);
        report.field("reverb", sequence.reverb().map(|preset| preset.name()));
    }
    report.field("channels", sequence.channels.iter().map(|(channel, _)| channel).collect::<Vec<_>>());
    report.field("instruments", score.slots());
    report.field("notes", score.notes.len());
    report.field("bpm", score.tempos.first().map(|&(_, tempo)| rounded(60.0 / score.quarter_seconds(tempo), 2)));
    report.field("seconds", seconds(score.end));
    report.field("loop_ticks", score.repeat.as_ref().map(|repeat| [repeat.start.0, repeat.end.0]));
    report.field("loop_seconds", score.repeat.as_ref().map(|repeat| [seconds(repeat.start), seconds(repeat.end)]));
    let code = sequence
        .disassemble()
        .into_iter()
        .map(|line| row![line.channel, line.offset, hex_bytes(&line.bytes), line.text]);
    report.table("code", ["channel", "offset", "bytes", "instruction"], code);
}

fn instruments(report: &mut Report, asset: &Asset) -> Result<()> {
    let (bank, (block, records)) = (Bank::open(asset)?, asset.bank_records()?);
    report.field("address", block.address.0);
    report.field("sample_bytes", block.samples.len());
    let rows = records.into_iter().map(|(slot, record)| {
        let instrument = bank.instrument(slot as u8);
        let (blocks, looped) = instrument.map(|found| (found.blocks().len(), found.loop_block().is_some())).unzip();
        row![slot, record.start.0, record.repeat.0, blocks, looped, record.adsr.registers()]
    });
    report.table("instruments", ["slot", "address", "loop_address", "blocks", "looped", "adsr"], rows);
    Ok(())
}

fn sample(report: &mut Report, sample: &Sample) {
    report.field("rate", sample.rate);
    report.field("channels", sample.channels);
    report.field("samples", sample.frames());
    report.field("seconds", rounded(sample.frames() as f64 / f64::from(sample.rate), 3));
    report.field("loop", sample.repeat.as_ref().map(|repeat| [repeat.start, repeat.end]));
}
