//! What a sequence plays, found by running the driver with nothing attached: notes, controls, tempo, length and loop.

use std::ops::Range;

use psxscope_spu::ReverbPreset;

use super::driver::{CHANNELS, ChannelError, Driver, EARLY_RELEASE, Group, Played, each_bit, formulas};
use super::port::Nowhere;
use super::repeats::{self, RepeatFinder};
use super::{Bank, Frames, Key, Sequence, Tick};
use crate::error::{Fault, Warnings};
use crate::formats::akao::op::{Event, Switch};
use crate::limits;

/// One note, with the ties that lengthen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Its bit in the song's channel mask.
    pub channel: u8,
    /// When it starts.
    pub tick: Tick,
    /// Until the next note or rest.
    pub length: Tick,
    /// Until its key-off, which is usually two ticks sooner.
    pub held: Tick,
    /// With transposition; for a drum, its table's.
    pub key: Key,
    /// The instrument.
    pub slot: u8,
    /// False for a note slurred from the one before.
    pub keyed_on: bool,
    /// Whether its release rings on under the next note, on a borrowed voice, in place of being cut off by it.
    pub rings_on: bool,
}

/// A channel's loudness, place and tuning at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Controls {
    /// Left and right, where 1 is the register's full scale.
    pub gains: [f32; 2],
    /// Semitones from the note's key.
    pub bend: f32,
    pub reverb: bool,
}

/// A sequence from its start to its end, or through some passes of its loop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Score {
    /// In order of time.
    pub notes: Vec<Note>,
    /// The first pass of the loop; none if the sequence ends.
    pub repeat: Option<Range<Tick>>,
    /// Where this score stops.
    pub end: Tick,
    /// When each tick is heard, up to `end`.
    times: Vec<Frames>,
    /// The tempo register, from each tick at which it changes.
    pub(crate) tempos: Vec<(Tick, u16)>,
    pub(crate) controls: Vec<(Tick, u8, Controls)>,
    pub(crate) timer_period: u64,
    /// It reached a limit before it ended or was found to loop.
    pub(crate) is_endless: bool,
    /// Some retail effects are made so.
    pub(crate) drifts: bool,
}

#[derive(Default)]
struct Listener {
    repeats: RepeatFinder,
    /// The note that a tie would lengthen, and its key.
    open_note: Option<usize>,
    controls: Option<Controls>,
}

impl Score {
    pub(crate) const DRIFTS: &str = "its channels never come round together, so the longest one's loop is used";

    /// Warns of anything that stops a channel.
    pub(crate) fn of(sequence: &Sequence, bank: &Bank, condition: u8, passes: u32) -> Self {
        let mut driver =
            Driver::new(Group::new(sequence.clone(), bank.records.clone(), condition), None, ReverbPreset::Off);
        let mut score = Self { timer_period: driver.timer_period(), ..Self::default() };
        let mut listeners: [Listener; CHANNELS] = Default::default();
        let (mut last, mut settled, mut events) = (None, Tick(0), 0);
        let warn = |offset: usize, cause: &str| sequence.push(Fault::new(offset, cause));

        while driver.main.is_playing() && last.is_none_or(|last: Tick| score.times.len() <= last.0 as usize) {
            let is_stalled = driver.main.tempo.whole() as u16 == 0;
            let used = [
                (limits::SONG_TIME, driver.now().seconds().ceil() as usize),
                (limits::SONG_EVENTS, events),
                (limits::SONG_WORK, driver.main.instructions as usize),
                (limits::SONG_CONTROLS, score.controls.len()),
            ];
            if is_stalled || !used.iter().all(|(limit, used)| limit.allows(*used, sequence)) {
                is_stalled.then(|| warn(0, "the tempo is 0, so it stops"));
                score.is_endless = !is_stalled && score.repeat.is_none();
                (last, score.repeat) =
                    (None, score.repeat.filter(|repeat| (repeat.end.0 as usize) < score.times.len()));
                break;
            }
            let (ticks, running) = (driver.main.ticks, driver.main.running);
            driver.interrupt(&mut Nowhere);
            let group = &driver.main;
            let Some(tick) = group.ticks.checked_sub(sequence.lead_in().0).filter(|_| group.ticks > ticks).map(Tick)
            else {
                continue;
            };
            score.times.push(driver.now());
            events += score.listen(tick, group, running, &mut listeners);
            settled = if group.running == running { settled } else { tick };

            if last.is_none() && each_bit(group.running).all(|n| listeners[n].repeats.found.is_some()) {
                let found: Vec<_> =
                    each_bit(group.running).filter_map(|n| listeners[n].repeats.found.clone()).collect();
                let Some((repeat, is_exact)) = repeats::combine(&found, settled) else { break };
                score.drifts = !is_exact;
                let ticks = (repeat.end.0 - repeat.start.0).saturating_mul(passes.max(1));
                last = Some(Tick(repeat.start.0.saturating_add(ticks)));
                score.repeat = Some(repeat);
            }
        }

        for (channel, (offset, error)) in (0..).zip(driver.main.errors).filter_map(|(n, error)| Some((n, error?))) {
            warn(offset, &format!("channel {channel} stops: {}", explain(error)));
        }
        score.cut(last.unwrap_or(Tick(u32::MAX)));
        score
    }

    /// Takes down one tick, and says how many events it had.
    fn listen(&mut self, tick: Tick, group: &Group, channels: u32, listeners: &mut [Listener; CHANNELS]) -> usize {
        let tempo = group.tempo.whole() as u16;
        if self.tempos.last().is_none_or(|&(_, last)| last != tempo) {
            self.tempos.push((tick, tempo));
        }
        let mut events = 0;
        for n in each_bit(channels) {
            let (channel, listener) = (&group.channels[n], &mut listeners[n]);
            if let Some(played) = channel.played {
                listener.repeats.observe(tick, channel, played);
                listener.open_note = self.add_event(tick, n as u8, played, listener.open_note);
                if let Some(note) = listener.open_note {
                    self.notes[note].rings_on = channel.alternate.is_some() || group.hands_out_voices();
                }
                events += 1;
            }
            let Some(note) = listener.open_note.filter(|_| group.sounding >> n & 1 != 0) else { continue };
            let plain = formulas::pitch(channel.tuning, self.notes[note].key.0).max(1) as f32;
            let pitch = f32::from(channel.bent(channel.base_pitch).max(1));
            let controls = Controls {
                gains: channel.volumes(group.sequence.dialect, 0).map(|volume| volume.abs() as f32 / 16384.0),
                bend: if pitch == plain { 0.0 } else { 12.0 * (pitch / plain).log2() },
                reverb: group.switched_on[Switch::Reverb as usize] >> n & 1 != 0,
            };
            if listener.controls.replace(controls) != Some(controls) {
                self.controls.push((tick, n as u8, controls));
            }
        }
        events
    }

    /// Returns the note that is open after it.
    fn add_event(&mut self, tick: Tick, channel: u8, played: Played, open_note: Option<usize>) -> Option<usize> {
        let index = match played.event {
            Event::Rest => return None,
            Event::Tie => open_note?,
            Event::Note(_) => {
                let (length, held, rings_on) = Default::default();
                let (key, slot, keyed_on) = (Key(played.key), played.slot, played.keyed_on);
                self.notes.push(Note { channel, tick, length, held, key, slot, keyed_on, rings_on });
                self.notes.len() - 1
            }
        };
        let note = &mut self.notes[index];
        note.length.0 += u32::from(played.length);
        let is_early = played.released_early && played.length > EARLY_RELEASE;
        note.held.0 = note.length.0 - if is_early { EARLY_RELEASE.into() } else { 0 };
        Some(index)
    }

    fn cut(&mut self, last: Tick) {
        self.end = last.min(Tick(self.times.len().saturating_sub(1) as u32));
        self.times.truncate(self.end.0 as usize + 1);
        self.notes.retain(|note| note.tick < last);
        self.tempos.retain(|(tick, _)| *tick < last);
        self.controls.retain(|(tick, ..)| *tick < last);
    }

    /// As much of it as is heard within `length`.
    pub(crate) fn until(&self, length: Frames) -> Self {
        let (mut score, last) = (self.clone(), Tick(self.times.partition_point(|&time| time < length) as u32));
        score.cut(last);
        score.notes.iter_mut().for_each(|note| note.held = note.held.min(Tick(last.0 - note.tick.0)));
        score.repeat.take_if(|repeat| repeat.end > last);
        score
    }

    /// When a tick is heard. Past the end it gives the end.
    pub fn time_of(&self, tick: Tick) -> Frames {
        self.times.get(tick.0 as usize).or(self.times.last()).copied().unwrap_or_default()
    }

    /// Takes a tick of a later pass back into the first.
    pub fn fold(&self, tick: Tick) -> Tick {
        match &self.repeat {
            Some(repeat) if tick >= repeat.end => {
                Tick(repeat.start.0 + (tick.0 - repeat.start.0) % (repeat.end.0 - repeat.start.0))
            }
            _ => tick,
        }
    }

    /// The channels that have notes.
    pub fn channels(&self) -> Vec<u8> {
        each_bit(self.notes.iter().fold(0, |mask, note| mask | 1 << note.channel)).map(|n| n as u8).collect()
    }

    /// The slots that are played, in order.
    pub fn slots(&self) -> Vec<u8> {
        self.notes.iter().map(|note| note.slot).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// How long a quarter note lasts at a value of the tempo register.
    pub(crate) fn quarter_seconds(&self, tempo: u16) -> f64 {
        f64::from(Tick::QUARTER.0) * 65536.0 / f64::from(tempo.max(1)) * self.timer_period as f64 / (96.0 * 44_100.0)
    }
}

fn explain(error: ChannelError) -> String {
    match error {
        ChannelError::Undecodable(cause) => cause.to_string(),
        ChannelError::UndefinedOpcode => "undefined opcode".into(),
        ChannelError::JumpOutside => "it jumps outside the sequence".into(),
        ChannelError::NoLoopOpen => "it ends a loop that was never started".into(),
        ChannelError::TooMuchWork => format!("an empty loop, or {}", limits::CHANNEL_WORK.excess()),
        ChannelError::TableOutside => "its drum or key-split entry is outside the sequence".into(),
    }
}
