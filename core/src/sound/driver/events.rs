//! Notes, ties and rests, and the look-ahead that decides how each one ends.

use super::channel::{Channel, Played};
use super::execute::jump_target;
use super::formulas;
use super::group::{ChannelError, Group};
use super::slide::Slide;
use crate::formats::akao::op::{Event, Lfo, Op, Switch, decode};
use crate::formats::akao::record::AdsrField;

/// A note is keyed off this many ticks before the next event.
pub const EARLY_RELEASE: u8 = 2;
const FF7_DRUM_ENTRY: usize = 5;
const FF8_ENTRY: usize = 8;
const KEY_SPLITS: usize = 16;

impl Group {
    pub fn play_event(&mut self, n: usize, offset: usize, event: Event, table_length: u8) -> Result<(), ChannelError> {
        let tie_follows = self.look_ahead(n) == Some(Event::Tie);
        let channel = &mut self.channels[n];
        let length =
            [channel.fixed_length, channel.length].into_iter().find(|&length| length != 0).unwrap_or(table_length);
        let phrasing = channel.phrasing;
        let released_early = !(tie_follows || phrasing.slur || phrasing.legato || phrasing.full_length);
        (channel.length, channel.last_length) = (length, length);
        channel.gate = if released_early { length.wrapping_sub(EARLY_RELEASE) } else { length };

        let (key, keyed_on) = match event {
            Event::Note(semitone) => self.start_note(n, semitone)?,
            Event::Tie | Event::Rest => (0, false),
        };
        let tunes_slides = !self.is_ff7_effect();
        let channel = &mut self.channels[n];
        if event == Event::Rest {
            (channel.phrasing.portamento, channel.phrasing.joined) = (0, false);
            channel.silence_lfos();
        } else {
            channel.phrasing.joined = channel.phrasing.slur;
            channel.start_pending_slide(tunes_slides);
            channel.key_transpose = channel.transpose;
        }
        let slot = channel.timbre.slot;
        channel.played = Some(Played { offset, event, length, key, slot, keyed_on, released_early });
        Ok(())
    }

    /// Finds the next event without executing anything, except that what ends a phrase ends it now.
    fn look_ahead(&mut self, n: usize) -> Option<Event> {
        let channel = &mut self.channels[n];
        let (code, mut at, mut loops) = (&self.sequence.code, channel.pc, channel.loops);
        let mut ends_phrase = false;
        let found = loop {
            // The real driver can hang here.
            let Some(credit) = channel.credit.checked_sub(1) else { break None };
            channel.credit = credit;
            let Ok((op, next)) = decode(code, at, self.sequence.dialect) else { break None };
            let to = match op {
                Op::Event(event, _) => break Some(event),
                Op::End | Op::Undefined => break None,
                Op::ResetEffects | Op::SlurOff | Op::LegatoOff | Op::PortamentoOff => {
                    ends_phrase = true;
                    Some(next)
                }
                Op::Jump(target) => jump_target(target, code).ok(),
                Op::JumpIf { least, target } if self.condition >= least => jump_target(target, code).ok(),
                Op::LoopEnd(count) if loops.is_pass(count.into()) => {
                    loops.close();
                    Some(next)
                }
                Op::LoopEnd(_) | Op::LoopForever => loops.innermost().start,
                Op::JumpOnPass { pass, target, .. } if loops.is_pass(pass.into()) => {
                    loops.close();
                    jump_target(target, code).ok()
                }
                _ => Some(next),
            };
            let Some(to) = to else { break None };
            at = to;
        };
        if ends_phrase || matches!(found, None | Some(Event::Rest)) {
            (channel.phrasing.slur, channel.phrasing.legato, channel.phrasing.portamento) = (false, false, 0);
        }
        found
    }

    /// Returns the note's key, and whether it is keyed on.
    fn start_note(&mut self, n: usize, semitone: u8) -> Result<(u8, bool), ChannelError> {
        let channel = &self.channels[n];
        let written = channel.octave.wrapping_mul(12).wrapping_add(semitone);
        let key = written.wrapping_add_signed(channel.transpose);
        let keyed_on = channel.drum_table.is_some() || !channel.phrasing.joined;
        let (key, first_key) = match channel.drum_table {
            Some(table) if self.sequence.is_ff8() => {
                self.ff8_drum(n, table + FF8_ENTRY * usize::from(key)).map(|key| (key, key))?
            }
            Some(table) => self.ff7_drum(n, table + FF7_DRUM_ENTRY * usize::from(semitone)).map(|key| (key, key))?,
            None => {
                if let Some(split) = channel.key_split.filter(|_| keyed_on) {
                    self.enter_zone(n, split, key)?;
                }
                (key, self.channels[n].take_key(written, keyed_on))
            }
        };

        self.sounding |= 1 << n;
        self.keyed_on |= u32::from(keyed_on) << n;
        let channel = &mut self.channels[n];
        channel.base_pitch = formulas::tune(formulas::pitch(channel.tuning, first_key), channel.fine_tune);
        (channel.marks.pitch, channel.marks.volume, channel.pitch_offset.raw) = (true, true, 0);
        channel.update_vibrato_swing();
        channel.silence_lfos();
        channel.lfos.iter_mut().for_each(|lfo| lfo.restart());
        if let Some((ticks, target)) = channel.note_slide {
            channel.volume = Slide::at(channel.volume_as_set);
            channel.volume.start(128 * i32::from(target), ticks);
        }
        Ok((key, keyed_on))
    }

    fn entry<const N: usize>(&self, at: usize) -> Result<[u8; N], ChannelError> {
        self.sequence.code.get(at..).and_then(|rest| rest.first_chunk().copied()).ok_or(ChannelError::TableOutside)
    }

    fn ff7_drum(&mut self, n: usize, at: usize) -> Result<u8, ChannelError> {
        let [slot, key, volume_low, volume_high, pan] = self.entry(at)?;
        let channel = &mut self.channels[n];
        if slot != channel.timbre.slot {
            channel.load(slot, &self.records[usize::from(slot)]);
        }
        channel.volume.jump(u16::from_le_bytes([volume_low, volume_high]).into());
        channel.pan.jump(pan.into());
        Ok(key)
    }

    fn ff8_drum(&mut self, n: usize, at: usize) -> Result<u8, ChannelError> {
        let [slot, key, attack, sustain, mode, release, volume, pan] = self.entry(at)?;
        self.load_zone(n, slot, [attack, sustain, mode, release], volume);
        self.channels[n].pan.jump((pan & 127).into());
        self.set_switch(n, Switch::Reverb, pan & 0x80 != 0);
        Ok(key)
    }

    /// Takes the first zone whose high key is at least `key`, or else the last. A sustain mode of 0 ends the list.
    fn enter_zone(&mut self, n: usize, split: u8, key: u8) -> Result<(), ChannelError> {
        let table =
            self.sequence.key_splits.filter(|_| usize::from(split) < KEY_SPLITS).ok_or(ChannelError::TableOutside)?;
        let first =
            table + 2 * KEY_SPLITS + usize::from(u16::from_le_bytes(self.entry(table + 2 * usize::from(split))?));
        let zones =
            (0..128).map_while(|zone| self.entry(first + FF8_ENTRY * zone).ok().filter(|zone: &[u8; 8]| zone[5] != 0));
        let zone = zones.reduce(|chosen, next| if chosen[2] >= key { chosen } else { next });
        let [slot, _, _, attack, sustain, mode, release, volume] = zone.ok_or(ChannelError::TableOutside)?;
        self.load_zone(n, slot, [attack, sustain, mode, release], volume);
        Ok(())
    }

    /// The zone's envelope fields replace the articulation's, unless the track has set them by opcode.
    fn load_zone(&mut self, n: usize, slot: u8, values: [u8; 4], volume: u8) {
        let channel = &mut self.channels[n];
        let pinned = channel.timbre.adsr.0 & channel.pinned_adsr;
        channel.load(slot, &self.records[usize::from(slot)]);
        let fields = [AdsrField::AttackRate, AdsrField::SustainRate, AdsrField::SustainMode, AdsrField::ReleaseRate];
        let adsr =
            fields.into_iter().zip(values).fold(channel.timbre.adsr, |adsr, (field, value)| field.set(adsr, value));
        (channel.timbre.adsr.0, channel.zone_volume) = (adsr.0 & !channel.pinned_adsr | pinned, volume);
    }
}

impl Channel {
    /// Remembers a melodic note's key, and returns the key that it starts on: under portamento, the last note's.
    fn take_key(&mut self, written: u8, keyed_on: bool) -> u8 {
        if keyed_on {
            self.pitch_offset.stop();
        }
        let key = written.wrapping_add_signed(self.transpose);
        if self.phrasing.portamento == 0 || self.key == 0 {
            self.key = written;
            return key;
        }
        let previous = self.key.wrapping_add_signed(self.key_transpose);
        self.pending_slide = Some((self.phrasing.portamento, key.wrapping_sub(previous) as i8));
        self.key = previous.wrapping_sub(self.transpose as u8);
        previous
    }

    /// The slide is linear in the register's value, not in semitones.
    fn start_pending_slide(&mut self, tuned: bool) {
        let slide = self.pending_slide.take().filter(|&(_, semitones)| semitones != 0);
        let Some((ticks, semitones)) = slide else { return };
        self.key = self.key.wrapping_add_signed(semitones);
        let fine_tune = if tuned { self.fine_tune } else { 0 };
        let target = formulas::slide_target(self.tuning, self.key.wrapping_add_signed(self.transpose), fine_tune);
        self.pitch_offset.start_raw(target.wrapping_sub(self.base_pitch << 16) as i32, ticks);
    }

    fn silence_lfos(&mut self) {
        (self.lfo(Lfo::Vibrato).output, self.lfo(Lfo::Tremolo).output) = (0, 0);
    }
}
