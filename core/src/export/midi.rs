//! Standard MIDI files, one track a channel, to be played with the SoundFont of the same song or bank.
//!
//! A MIDI tick is an AKAO tick and a program is an instrument slot; a drum is its instrument at its table's key.

use midly::num::{u4, u7};
use midly::{Format, Header, MetaMessage, MidiMessage, PitchBend, Smf, Timing, TrackEvent, TrackEventKind};

use super::Destination;
use crate::sound::{Controls, Note, PlayOptions, Score, Tick, Track};
use crate::{Asset, Result};

/// General MIDI keeps this channel for percussion, so it is used last. The SoundFont serves it as any other.
const PERCUSSION: u8 = 9;
/// The order of events within a tick.
const RELEASES: u8 = 0;
const SETTINGS: u8 = 1;
const NOTES: u8 = 2;

const BANK: u8 = 0;
const VOLUME: u8 = 7;
const PAN: u8 = 10;
const REVERB: u8 = 91;
const ALL_SOUND_OFF: u8 = 120;

type Timed<'a> = (Tick, u8, TrackEventKind<'a>);

pub(super) fn save(asset: &Asset, options: &PlayOptions, to: &Destination) -> Result<()> {
    let open = |loops| Track::open(asset, &PlayOptions { loops: Some(loops), ..options.clone() });
    let mut track = open(options.loops.unwrap_or(1))?;
    if let Some((length, pass)) = options.length.zip(track.repeat()) {
        track = open((length.0 / (pass.end.0 - pass.start.0).max(1)) as u32 + 1)?;
    }
    let score = track.score().ok_or_else(|| asset.error("only a song or an effect has notes to write as MIDI"))?;
    let score = &options.length.map_or_else(|| score.clone(), |length| score.until(length));
    let channels = score.channels();
    let names: Vec<String> = channels.iter().map(|channel| format!("Channel {channel}")).collect();
    let mut smf = Smf::new(Header::new(Format::Parallel, Timing::Metrical((Tick::QUARTER.0 as u16).into())));
    smf.tracks.push(finish(conductor(score, track.title()), score.end));
    for ((&channel, name), place) in channels.iter().zip(&names).zip(places(score, &channels)) {
        let heading = [MetaMessage::TrackName(name.as_bytes()), MetaMessage::MidiPort(place.port.into())];
        let mut events = Vec::from(heading.map(|message| meta(Tick(0), message)));
        events.extend(channel_events(score, channel, place));
        smf.tracks.push(finish(events, score.end));
    }
    to.write(|file| smf.write_std(file))
}

fn meta(tick: Tick, message: MetaMessage<'_>) -> Timed<'_> {
    (tick, RELEASES, TrackEventKind::Meta(message))
}

fn conductor<'a>(score: &Score, title: &'a str) -> Vec<Timed<'a>> {
    let mut events = vec![meta(Tick(0), MetaMessage::TrackName(title.as_bytes()))];
    let microseconds = |tempo: u16| ((score.quarter_seconds(tempo) * 1e6).round() as u32).min(0xFF_FFFF);
    events.extend(score.tempos.iter().map(|&(tick, tempo)| meta(tick, MetaMessage::Tempo(microseconds(tempo).into()))));
    if let Some(repeat) = &score.repeat {
        events.push(meta(repeat.start, MetaMessage::Marker(b"loopStart")));
        events.push(meta(repeat.end, MetaMessage::Marker(b"loopEnd")));
    }
    events
}

#[derive(Clone, Copy)]
struct Place {
    port: u8,
    channel: u8,
    /// The song's channel that a player which ignores ports puts here too.
    partner: Option<u8>,
}

/// Past 16 channels a second port is needed. Each track there takes the channel whose notes it meets least.
fn places(score: &Score, channels: &[u8]) -> Vec<Place> {
    let fits_as_numbered = channels.iter().all(|&channel| channel < 16 && channel != PERCUSSION);
    let order = (0..16).filter(|&channel| channel != PERCUSSION).chain([PERCUSSION]);
    let chosen = channels.iter().zip(order).map(|(&own, next)| if fits_as_numbered { own } else { next });
    let mut places: Vec<Place> = chosen.map(|channel| Place { port: 0, channel, partner: None }).collect();
    let busy = |channel: u8| {
        let mut ticks = vec![false; score.end.0 as usize + 1];
        notes_of(score, channel).for_each(|note| {
            ticks.iter_mut().skip(note.tick.0 as usize).take(note.length.0 as usize).for_each(|tick| *tick = true)
        });
        ticks
    };
    for &extra in channels.iter().skip(16) {
        let own = busy(extra);
        let clashes = |&first: &usize| busy(channels[first]).iter().zip(&own).filter(|(a, b)| **a && **b).count();
        let partner = (0..16).filter(|&first| places[first].partner.is_none()).min_by_key(clashes).unwrap_or(0);
        places[partner].partner = Some(extra);
        places.push(Place { port: 1, partner: Some(channels[partner]), ..places[partner] });
    }
    places
}

fn notes_of(score: &Score, channel: u8) -> impl Iterator<Item = &Note> {
    score.notes.iter().filter(move |note| note.channel == channel)
}

fn channel_events(score: &Score, channel: u8, place: Place) -> Vec<Timed<'static>> {
    let own = score.controls.iter().filter(|change| change.1 == channel);
    let changes: Vec<(Tick, Controls)> = own.map(|&(tick, _, controls)| (tick, controls)).collect();
    let range = changes.iter().map(|(_, controls)| controls.bend.abs().ceil() as u8).max().unwrap_or(0).clamp(2, 96);
    let mut events = Vec::new();
    let mut add = |tick: Tick, order: u8, message: MidiMessage| {
        events.push((tick, order, TrackEventKind::Midi { channel: u4::new(place.channel), message }))
    };
    let bend_range = [(101, 0), (100, 0), (6, range), (38, 0)].map(|(number, value)| controller(number, value));
    bend_range.into_iter().for_each(|message| add(Tick(0), SETTINGS, message));

    let mut sent = [None; 4];
    for &(tick, controls) in &changes {
        for (message, last) in messages(controls, range).into_iter().zip(&mut sent) {
            if last.replace(message) != Some(message) {
                add(tick, SETTINGS, message);
            }
        }
    }
    let partners: Vec<&Note> = place.partner.into_iter().flat_map(|partner| notes_of(score, partner)).collect();
    let mut previous: Option<&Note> = None;
    for note in notes_of(score, channel) {
        // On the SPU a note takes the voice of the one before, and so ends its release. A partner's note is spared.
        let partners_last = partners[..partners.partition_point(|other| other.tick <= note.tick)].last();
        let is_alone = partners_last.is_none_or(|other| other.tick.0 + other.length.0 <= note.tick.0);
        if is_alone && previous.is_some_and(|previous| !previous.rings_on) {
            add(note.tick, SETTINGS, controller(ALL_SOUND_OFF, 0));
        }
        // A track that may share its channel says everything again before each note.
        if place.partner.is_some() {
            let current = changes[..changes.partition_point(|(tick, _)| *tick <= note.tick)].last();
            let again =
                current.into_iter().flat_map(|(_, controls)| bend_range.into_iter().chain(messages(*controls, range)));
            again.for_each(|message| add(note.tick, SETTINGS, message));
        }
        if previous.replace(note).is_none_or(|previous| previous.slot != note.slot) || place.partner.is_some() {
            add(note.tick, SETTINGS, controller(BANK, note.slot / 128));
            add(note.tick, SETTINGS, MidiMessage::ProgramChange { program: u7::new(note.slot % 128) });
        }
        let key = u7::new(note.key.0.min(127));
        add(note.tick, NOTES, MidiMessage::NoteOn { key, vel: u7::max_value() });
        add(Tick(note.tick.0 + note.held.0.max(1)), RELEASES, MidiMessage::NoteOff { key, vel: u7::new(64) });
    }
    events
}

fn controller(number: u8, value: u8) -> MidiMessage {
    MidiMessage::Controller { controller: u7::new(number), value: u7::new(value.min(127)) }
}

/// A synthesiser squares the volume and pans at constant power, so these are the values that give the SPU's two gains.
fn messages(controls: Controls, bend_range: u8) -> [MidiMessage; 4] {
    let [left, right] = controls.gains;
    let pan = if left + right > 0.0 { right.atan2(left) / std::f32::consts::FRAC_PI_2 } else { 0.5 };
    [
        controller(VOLUME, (127.0 * left.hypot(right).sqrt()).round() as u8),
        controller(PAN, (127.0 * pan).round() as u8),
        controller(REVERB, if controls.reverb { 64 } else { 0 }),
        MidiMessage::PitchBend { bend: PitchBend::from_f32(controls.bend / f32::from(bend_range)) },
    ]
}

fn finish(mut events: Vec<Timed<'_>>, end: Tick) -> Vec<TrackEvent<'_>> {
    events.sort_by_key(|&(tick, order, _)| (tick, order));
    events.push(meta(events.last().map_or(end, |last| last.0.max(end)), MetaMessage::EndOfTrack));
    let mut previous = Tick(0);
    let mut delta = |tick: Tick| (tick.0 - std::mem::replace(&mut previous, tick).0).into();
    events.into_iter().map(|(tick, _, kind)| TrackEvent { delta: delta(tick), kind }).collect()
}
