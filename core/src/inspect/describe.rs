//! An asset's parsed header and contents: what its format says, then what follows from what it offers.

use super::Timeline;
use crate::formats::report::{Report, rounded, row};
use crate::formats::spec::{Sound, Spec};
use crate::scene::{Scene, SceneOptions};
use crate::sound::{self, Bank, Instrument, Key, Sample, Score, Sequence};
use crate::{Asset, Result, limits};

/// Everything that can be said about `asset`; for a sequence or a GPU dump, its disassembly too. A damaged part that
/// the rest can do without is left out, with a warning.
pub fn describe(asset: &Asset) -> Result<Report> {
    let (kind, mut report) = (asset.known_kind()?, Report::default());
    let spec = kind.spec();
    report.field("path", asset.path());
    report.field("kind", kind.name());
    report.field("description", kind.description());
    report.field("label", asset.label());
    if kind.is_folder() {
        disc(&mut report, asset);
    } else {
        report.field("size", asset.size());
        report.field("packing", asset.packing()?);
        report.field("unpacked_size", (!asset.packing()?.is_empty()).then_some(asset.bytes()?.len()));
    }
    spec.describe.map(|own| asset.read(|input| own(input, &mut report))).transpose()?;
    match spec {
        Spec { commands: Some(_), .. } => commands(&mut report, asset)?,
        Spec { sound: Some(Sound::Song(_) | Sound::Effect(_)), .. } => sequence(&mut report, &sound::sequence(asset)?),
        Spec { sound: Some(Sound::Wave(_)), .. } => wave(&mut report, asset)?,
        _ => {}
    }
    // These can fail while the format's own description stands.
    let optional =
        |part: Result<()>| part.or_else(|error| spec.describe.ok_or(error.clone()).map(|_| asset.warn(error)));
    if spec.backdrop.is_some() {
        optional(states(&mut report, asset))?;
    }
    if spec.uploads.is_some() && asset.has_vram() {
        optional(uploads(&mut report, asset))?;
    }
    // A bank's table of instruments says more.
    if kind.is_container() && !matches!(spec.sound, Some(Sound::Bank(_))) {
        optional(asset.members().map(|members| {
            let rows =
                members.iter().map(|each| row![each.name(), each.listed_kind().name(), each.size(), each.label()]);
            report.table("members", ["name", "kind", "size", "label"], rows);
        }))?;
    }
    Ok(report)
}

fn disc(report: &mut Report, asset: &Asset) {
    if let Some((image, volume)) = asset.image_details() {
        report.field("image", image);
        report.field("volume", volume);
    }
    if let Some(release) = asset.release() {
        report.field("game", release.to_string());
        report.field("release", release.release);
        report.field("disc", release.disc);
        report.field("boot", release.boot);
    }
    report.table("playlist", ["name", "file"], asset.playlist().iter().map(|disc| row![disc.name(), disc.label()]));
}

/// The masks are what `--state GROUP=MASK` takes.
fn states(report: &mut Report, asset: &Asset) -> Result<()> {
    let masks = |bits: u8| (0..8).map(|bit| bits & 1 << bit).filter(|&mask| mask != 0).collect::<Vec<_>>();
    if let Some(groups) = asset.state_groups()? {
        let rows = groups.iter().map(|each| row![each.group, masks(each.used), masks(each.used & each.state)]);
        report.table("states", ["group", "masks", "on"], rows);
    }
    Ok(())
}

fn uploads(report: &mut Report, asset: &Asset) -> Result<()> {
    let rows = Scene::load(asset, &SceneOptions::default())?.uploads().into_iter().map(|upload| {
        let (rect, corner) = (upload.rect, upload.rect.corner);
        row![corner.x(), corner.y(), rect.width, rect.height, upload.origin.offset, upload.role.to_string()]
    });
    report.table("uploads", ["x", "y", "w", "h", "offset", "what"], rows);
    Ok(())
}

fn commands(report: &mut Report, asset: &Asset) -> Result<()> {
    let timeline = Timeline::new(&Scene::load(asset, &SceneOptions::default())?);
    let listed =
        if limits::LISTED_ROWS.allows(timeline.len(), asset) { timeline.len() } else { limits::LISTED_ROWS.max };
    report.field("cycles", timeline.cost(0..timeline.len()).cpu_cycles().0);
    let frames = timeline.frames().zip(1..).map(|(frame, n)| {
        row![n, frame.steps.len(), frame.cost.cpu_cycles().0, rounded(100.0 * frame.cost.share_of_frame(), 1)]
    });
    report.table("frames", ["frame", "commands", "cycles", "percent_of_60hz"], frames.take(listed));
    let rows = (0..listed).map_while(|index| timeline.step(index)).map(|(step, cost)| {
        let first = step.words.first().map(|word| format!("{word:08X}"));
        row![step.origin().offset, first, cost.cpu_cycles().0, step.action.to_string()]
    });
    report.table("commands", ["offset", "first", "cycles", "command"], rows);
    Ok(())
}

fn sequence(report: &mut Report, sequence: &Sequence) {
    let score = Score::of(sequence, &Bank::empty(), 0, 1);
    let seconds = |tick| rounded(score.time_of(tick).seconds(), 3);
    report.field("id", sequence.id);
    report.field("title", sequence.title());
    report.field("driver", if sequence.is_ff8() { "FF8 (approximate)" } else { "FF7" });
    let built = sequence.date.map(|[y, m, d, h, min, s]| format!("{y:02x}-{m:02x}-{d:02x} {h:02x}:{min:02x}:{s:02x}"));
    report.field("built", built);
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
    report.field("note", score.drifts.then_some(Score::DRIFTS));
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ");
    let code =
        sequence.disassemble().into_iter().map(|line| row![line.channel, line.offset, hex(&line.bytes), line.text]);
    report.table("code", ["channel", "offset", "bytes", "instruction"], code);
}

fn wave(report: &mut Report, asset: &Asset) -> Result<()> {
    let (instrument, sample) = (Instrument::open(asset)?, Sample::open(asset)?);
    if instrument.is_from_bank() {
        report.field("address", instrument.addresses().start.0);
        report.field("loop_address", instrument.repeat_address().0);
        report.field("adsr", instrument.adsr().registers());
        report.field("pitches", (72..84).map(|key| instrument.pitch(Key(key))).collect::<Vec<_>>());
        report.field("default_key", instrument.default_key().0);
        report.field("hertz_at_key_69", instrument.frequency(Key(69)).map(|hertz| rounded(hertz, 2)));
    }
    report.field("rate", sample.rate);
    report.field("channels", sample.channels);
    report.field("samples", sample.frames());
    report.field("seconds", rounded(sample.frames() as f64 / f64::from(sample.rate), 3));
    report.field("loop", sample.repeat.as_ref().map(|repeat| [repeat.start, repeat.end]));
    Ok(())
}
