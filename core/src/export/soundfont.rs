//! SoundFont 2: one preset an instrument, with its loop, tuning and the nearest envelope that the format has.

use std::ops::Range;

use psxscope_spu::adpcm::BLOCK_SAMPLES;
use psxscope_spu::{Adsr, SAMPLE_RATE, Stage};

use super::Destination;
use super::riff::{Fields, chunk, list};
use crate::formats::psx::adpcm::{self, AdpcmBlock};
use crate::formats::spec::Sound;
use crate::sound::{Frames, Instrument, PlayOptions, Track, envelope_curve, instruments_of};
use crate::{Asset, Result, limits};

/// Generators, by their numbers in the specification.
const ATTACK: u16 = 34;
const DECAY: u16 = 36;
const SUSTAIN: u16 = 37;
const RELEASE: u16 = 38;
const INSTRUMENT: u16 = 41;
const ATTENUATION: u16 = 48;
const COARSE_TUNE: u16 = 51;
const FINE_TUNE: u16 = 52;
const SAMPLE: u16 = 53;
const SAMPLE_MODE: u16 = 54;

const ROOT_KEY: u16 = 60;
const NAME: usize = 20;
/// The format wants this much silence after each sample, this many points in a loop, and a margin on each side of it.
const GAP: usize = 46;
const SHORTEST_LOOP: usize = 32;
const LOOP_MARGIN: usize = 8;
/// MIDI's tenth channel looks for its programs in this bank.
const PERCUSSION_BANK: u16 = 128;

/// Every instrument is polyphonic. An exclusive class would reach across channels and cut a chord down to one note, so
/// it is the MIDI file that makes a note end the one before it.
pub(super) fn save(asset: &Asset, options: &PlayOptions, to: &Destination) -> Result<()> {
    let (title, instruments) = match asset.spec()?.sound {
        Some(Sound::Bank(_) | Sound::Waves) => (asset.name().to_owned(), instruments_of(asset)?.1),
        Some(Sound::Wave(_)) => (asset.name().to_owned(), vec![Instrument::open(asset)?]),
        None | Some(Sound::Effects) => return Err(asset.unsuitable(asset.kind()?, "has no instruments of its own")),
        _ => {
            let track = Track::open(asset, options)?;
            let (bank, score) = track.bank().zip(track.score()).ok_or_else(|| asset.error("it has no instruments"))?;
            let used = score.slots().into_iter().filter_map(|slot| bank.instrument(slot)).collect();
            (track.title().to_owned(), used)
        }
    };
    let blocks: usize = instruments.iter().map(|instrument| played_blocks(instrument).count()).sum();
    asset.named(limits::SOUNDFONT_SIZE.check(blocks * BLOCK_SAMPLES, 0))?;
    to.write_bytes(&build(&title, &instruments))
}

fn build(title: &str, instruments: &[Instrument]) -> Vec<u8> {
    let [mut data, mut samples, mut zones, mut generators, mut headers] = [(); 5].map(|()| Fields::default());
    for (n, instrument) in instruments.iter().enumerate() {
        let name = format!("Instrument {}", instrument.slot());
        let (pcm, repeat) = playable_pcm(instrument);
        let start = data.0.len() / 2;
        let points = [0, pcm.len(), repeat.start, repeat.end].map(|point| (start + point) as u32);
        data = data.u16s(bytemuck::cast_slice(&pcm)).u16s(&[0; GAP]);
        samples = samples.name(&name, NAME).u32s(&points).u32s(&[SAMPLE_RATE]).u16s(&[ROOT_KEY, 0, 1]);

        let cents = (100.0 * (f64::from(ROOT_KEY) - instrument.unity_key())).round() as i16;
        let loops = instrument.loop_block().is_some().into();
        let tuning = [(COARSE_TUNE, cents / 100), (FINE_TUNE, cents % 100), (SAMPLE_MODE, loops)];
        headers = headers.name(&name, NAME).u16s(&[n as u16]);
        zones = zones.u16s(&[(generators.0.len() / 4) as u16, 0]);
        for (generator, amount) in envelope(instrument.adsr()).into_iter().chain(tuning).chain([(SAMPLE, n as i16)]) {
            generators = generators.u16s(&[generator, amount as u16]);
        }
    }
    let no_modulators = [0; 10];
    let instrument_chunks = [
        chunk(b"inst", &headers.name("EOI", NAME).u16s(&[instruments.len() as u16]).0),
        chunk(b"ibag", &zones.u16s(&[(generators.0.len() / 4) as u16, 0]).0),
        chunk(b"imod", &no_modulators),
        chunk(b"igen", &generators.u16s(&[0, 0]).0),
        chunk(b"shdr", &samples.name("EOS", NAME).u16s(&[0; 13]).0),
    ];
    let text = |text: &str| Fields::default().name(text, (text.len().min(200) + 1).next_multiple_of(2)).0;
    let version = Fields::default().u16s(&[2, 1]).0;
    let info = [chunk(b"ifil", &version), chunk(b"isng", &text("EMU8000")), chunk(b"INAM", &text(title))];
    let presets = list(b"LIST", b"pdta", &[&preset_chunks(instruments)[..], &instrument_chunks].concat());
    let parts = [list(b"LIST", b"INFO", &info), list(b"LIST", b"sdta", &[chunk(b"smpl", &data.0)]), presets];
    list(b"RIFF", b"sfbk", &parts)
}

/// A synthesiser starts every channel on program 0, so that is always there.
fn preset_chunks(instruments: &[Instrument]) -> [Vec<u8>; 4] {
    let mut slots: Vec<(u16, usize)> = instruments.iter().map(|instrument| instrument.slot().into()).zip(0..).collect();
    if slots.first().is_some_and(|&(slot, _)| slot != 0) {
        slots.insert(0, (0, 0));
    }
    let melodic = slots.iter().map(|&(slot, n)| (slot / 128, slot % 128, n));
    let percussion = slots.iter().filter(|(slot, _)| *slot < 128).map(|&(slot, n)| (PERCUSSION_BANK, slot, n));
    let [mut headers, mut zones, mut generators] = [(); 3].map(|()| Fields::default());
    let mut count = 0;
    for (bank, program, n) in melodic.chain(percussion) {
        headers = headers
            .name(&format!("Instrument {}", instruments[n].slot()), NAME)
            .u16s(&[program, bank, count])
            .u32s(&[0; 3]);
        (zones, generators) = (zones.u16s(&[count, 0]), generators.u16s(&[INSTRUMENT, n as u16]));
        count += 1;
    }
    [
        chunk(b"phdr", &headers.name("EOP", NAME).u16s(&[0, 0, count]).u32s(&[0; 3]).0),
        chunk(b"pbag", &zones.u16s(&[count, 0]).0),
        chunk(b"pmod", &[0; 10]),
        chunk(b"pgen", &generators.u16s(&[0, 0]).0),
    ]
}

/// A looped sample gets a second pass of its loop, decoded after the first as the SPU does it, and loops on that.
fn played_blocks(instrument: &Instrument) -> impl Iterator<Item = &AdpcmBlock> {
    let blocks = instrument.blocks();
    blocks.iter().chain(&blocks[instrument.loop_block().unwrap_or(blocks.len())..])
}

/// With the part to loop on, which even a one-shot must have.
fn playable_pcm(instrument: &Instrument) -> (Vec<i16>, Range<usize>) {
    let mut pcm = adpcm::decode(played_blocks(instrument));
    if instrument.loop_block().is_none() {
        pcm.resize(pcm.len().max(SHORTEST_LOOP + 2 * LOOP_MARGIN), 0);
        let unused = LOOP_MARGIN..pcm.len() - LOOP_MARGIN;
        return (pcm, unused);
    }
    let start = instrument.blocks().len() * BLOCK_SAMPLES;
    while pcm.len() - start < SHORTEST_LOOP {
        pcm.extend_from_within(start..);
    }
    let repeat = start..pcm.len();
    pcm.extend_from_within(start..start + LOOP_MARGIN);
    (pcm, repeat)
}

/// Fits attack, decay, sustain and release to the SPU's own curve. A SoundFont's falls are straight in decibels, and
/// their times are for a fall of 96.
fn envelope(adsr: Adsr) -> [(u16, i16); 5] {
    const STEP: Frames = Frames(16);
    const HOLD: f64 = 6.0;
    let seconds = |steps: usize| Frames(steps as u64 * STEP.0).seconds();
    let timecents = |seconds: f64| (1200.0 * seconds.clamp(0.001, 100.0).log2()) as i16;
    let decibels = |from: i16, to: i16| 20.0 * (f64::from(from.max(1)) / f64::from(to.max(1))).log10();
    // The time for 96 dB at the pace of the first `drop` dB, or of as many as there are.
    let fall_time = |curve: &[(Stage, i16)], drop: f64| {
        let first = curve.first().map_or(0, |&(_, level)| level);
        let fallen = curve.iter().position(|&(_, level)| decibels(first, level) >= drop);
        let last = fallen.unwrap_or(curve.len().saturating_sub(1));
        curve.get(last).map_or(0.0, |&(_, level)| 96.0 * seconds(last) / decibels(first, level).clamp(0.01, 2.0 * drop))
    };

    let held = envelope_curve(adsr, Frames::from_seconds(HOLD), Frames(0), STEP);
    let attack = held.iter().position(|(stage, _)| *stage != Stage::Attack).unwrap_or(held.len() - 1);
    // A decay over within 10 ms, as in every retail instrument, is heard only as a lower peak.
    let decay_end = held.iter().position(|(stage, _)| *stage == Stage::Sustain).unwrap_or(held.len() - 1);
    let peak_at = if seconds(decay_end - attack) < 0.01 { decay_end } else { attack };
    let (peak, last) = (held[peak_at].1, held[held.len() - 1].1);
    let (peak, drop) = (peak.max(last), decibels(peak, last).max(0.0));
    let keeps_falling = held[held.len() * 3 / 4].1 > last || last == 0;

    let key_off = Frames::from_seconds(seconds(peak_at + 2));
    let released = envelope_curve(adsr, key_off, Frames::from_seconds(HOLD), STEP);
    [
        (ATTACK, timecents(seconds(attack))),
        (DECAY, timecents(fall_time(&held[peak_at..], drop.clamp(0.1, 12.0)))),
        (SUSTAIN, if keeps_falling { 1000 } else { (10.0 * drop) as i16 }),
        (RELEASE, timecents(fall_time(&released[peak_at + 2..], 12.0))),
        // Synthesisers follow Creative's cards, which apply only 0.4 of this.
        (ATTENUATION, (10.0 * decibels(i16::MAX, peak) / 0.4).min(1440.0) as i16),
    ]
}
