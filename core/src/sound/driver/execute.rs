//! What each instruction does.

use super::channel::{Channel, Phrasing, Timbre};
use super::group::{ChannelError, Group};
use super::slide::Slide;
use super::{SILENT_STUB, formulas};
use crate::formats::akao::op::{Control, Lfo, Op, Switch, count, decode};
use crate::formats::akao::record::AdsrField;

type Outcome = Result<(), ChannelError>;

pub fn jump_target(target: isize, code: &[u8]) -> Result<usize, ChannelError> {
    usize::try_from(target).ok().filter(|&target| target < code.len()).ok_or(ChannelError::JumpOutside)
}

impl Group {
    /// Executes instructions until one is a note, tie or rest. A channel that cannot go on is released and ended.
    pub fn read_event(&mut self, n: usize) {
        loop {
            let at = self.channels[n].pc;
            match self.execute_next(n) {
                Ok(false) => {}
                Ok(true) => return,
                Err(error) => {
                    self.errors[n].get_or_insert((at, error));
                    self.released |= 1 << n;
                    return self.end_channel(n);
                }
            }
        }
    }

    /// Says whether that was the last for this tick.
    fn execute_next(&mut self, n: usize) -> Result<bool, ChannelError> {
        let channel = &mut self.channels[n];
        channel.credit = channel.credit.checked_sub(1).ok_or(ChannelError::TooMuchWork)?;
        let at = channel.pc;
        let op;
        (op, channel.pc) = decode(&self.sequence.code, at, self.sequence.dialect).map_err(ChannelError::Undecodable)?;
        match op {
            Op::Event(event, length) => self.play_event(n, at, event, length)?,
            Op::End => self.end_channel(n),
            Op::Undefined => {
                self.errors[n].get_or_insert((at, ChannelError::UndefinedOpcode));
                self.end_channel(n);
            }
            _ => self.execute_flow(n, op)?,
        }
        Ok(matches!(op, Op::Event(..) | Op::End))
    }

    fn execute_flow(&mut self, n: usize, op: Op) -> Outcome {
        let Channel { pc, loops, .. } = &mut self.channels[n];
        let code = &self.sequence.code;
        match op {
            Op::LoopStart => loops.open(*pc),
            Op::LoopEnd(passes) if loops.is_pass(count(passes)) => {
                loops.innermost().count += 1;
                loops.close();
            }
            Op::LoopEnd(_) | Op::LoopForever => {
                let innermost = loops.innermost();
                innermost.count = innermost.count.wrapping_add(1);
                *pc = innermost.start.ok_or(ChannelError::NoLoopOpen)?;
            }
            Op::Jump(target) => *pc = jump_target(target, code)?,
            Op::JumpIf { least, target } if self.sequence.takes_jump(self.condition, least) => {
                *pc = jump_target(target, code)?
            }
            Op::JumpOnPass { pass, target, closes_loop } if loops.is_pass(count(pass)) => {
                *pc = jump_target(target, code)?;
                if closes_loop {
                    loops.close();
                }
            }
            Op::DrumsOn(table) => {
                let table = table.map_or(Ok(self.sequence.drums), |table| jump_target(table, code).map(Some))?;
                (self.channels[n].drum_table, self.channels[n].key_split) = (table, None);
            }
            _ => self.execute_shared(n, op),
        }
        Ok(())
    }

    /// Instructions that reach beyond their own channel.
    fn execute_shared(&mut self, n: usize, op: Op) {
        match op {
            Op::Set(Control::Tempo, _) | Op::Slide { control: Control::Tempo, .. } if self.is_ff7_effect() => {}
            Op::Set(Control::Tempo, tempo) => self.tempo = Slide::at(tempo.into()),
            Op::Slide { control: Control::Tempo, ticks, target } => self.tempo.start(target.into(), ticks),
            Op::Set(Control::ReverbDepth, depth) => {
                (self.reverb_depth, self.reverb_depth_marked) = (Slide::at(depth.into()), true)
            }
            Op::Slide { control: Control::ReverbDepth, ticks, target } => self.reverb_depth.start(target.into(), ticks),
            Op::NoiseClock(clock) => {
                self.noise_clock = if clock < 64 { clock } else { self.noise_clock.wrapping_add(clock) % 64 };
                self.noise_clock_marked = true;
            }
            Op::Switch(switch, on) => self.switch(n, switch, on),
            Op::ToggleLater { switch, on_now, ticks } => {
                // The timer also counts the tick that sets it.
                self.channels[n].toggle_timers[switch as usize] = ticks + 1;
                if on_now {
                    self.switch(n, switch, true);
                }
            }
            Op::ResetEffects => {
                let channel = &mut self.channels[n];
                channel.lfos.iter_mut().for_each(|lfo| lfo.on = false);
                (channel.pitch_from_previous, channel.volume_from_previous) = (false, false);
                (channel.phrasing.slur, channel.phrasing.legato) = (false, false);
                Switch::ALL.into_iter().for_each(|switch| self.switch(n, switch, false));
            }
            Op::LfoOn { lfo: lfo @ (Lfo::Vibrato | Lfo::Tremolo), delay: depth, rate, wave }
                if self.is_ff7_effect() =>
            {
                if depth != 0 {
                    self.channels[n].lfo(lfo).depth.jump(depth.into());
                }
                self.channels[n].execute(Op::LfoOn { lfo, delay: 0, rate, wave });
            }
            Op::Pause => self.paused = true,
            _ => self.execute_instrument(n, op),
        }
    }

    /// In an effect only the second voice of the pair can be modulated.
    fn switch(&mut self, n: usize, switch: Switch, on: bool) {
        let is_refused = switch == Switch::Modulation && self.sequence.is_effect && n == 0;
        self.set_switch(n, switch, on && !is_refused);
        if let Some(timer) = self.channels[n].toggle_timers.get_mut(switch as usize).filter(|_| !on) {
            *timer = 0;
        }
    }

    fn execute_instrument(&mut self, n: usize, op: Op) {
        let free_voice = matches!(op, Op::OverlayOn(..) | Op::AlternateOn(_)).then(|| self.free_voice()).flatten();
        let record = |slot: u8| &self.records[usize::from(slot)];
        let channel = &mut self.channels[n];
        match op {
            Op::Instrument(slot) | Op::InstrumentWithoutAttack(slot) => {
                // The running note keeps its key.
                let [old, new] = [channel.tuning, record(slot).tuning].map(|tuning| formulas::pitch(tuning, 72));
                channel.base_pitch = channel.base_pitch.wrapping_mul(new).checked_div(old).unwrap_or(0);
                channel.marks.pitch = true;
                channel.load(slot, record(slot));
                (channel.key_split, channel.zone_volume, channel.pinned_adsr) = (None, 0, 0);
                channel.drum_table = channel.drum_table.filter(|_| !self.sequence.is_ff8());
                match op {
                    Op::Instrument(_) => channel.overlay = None,
                    _ => channel.timbre.start = SILENT_STUB,
                }
            }
            Op::OverlayOn(own, borrowed) => match channel.overlay.map(|(voice, _)| voice).or(free_voice) {
                Some(voice) => {
                    channel.load(own, record(own));
                    channel.timbre.adsr = record(own).adsr;
                    channel.overlay = Some((voice, Timbre::of(borrowed, record(borrowed))));
                }
                // The driver leaves the operands, and then reads them as events.
                None => channel.pc -= 2,
            },
            Op::AlternateOn(release) => {
                channel.alternate = channel.alternate.or(free_voice);
                channel.timbre.adsr = AdsrField::ReleaseRate.set(channel.timbre.adsr, release);
            }
            Op::AlternateOff => {
                let release = record(channel.timbre.slot).adsr.0 >> 16 & 31;
                channel.alternate = None;
                channel.timbre.adsr = AdsrField::ReleaseRate.set(channel.timbre.adsr, release as u8);
                channel.marks.mark_field(AdsrField::ReleaseRate);
            }
            Op::ResetEnvelope => {
                let adsr = record(channel.timbre.slot).adsr;
                channel.timbres().for_each(|timbre| timbre.adsr = adsr);
                (channel.marks.adsr, channel.pinned_adsr) = (u32::MAX, 0);
            }
            _ => channel.execute(op),
        }
    }
}

impl Channel {
    /// Instructions that change only their own channel.
    fn execute(&mut self, op: Op) {
        let phrasing = Phrasing { slur: false, legato: false, joined: false, ..self.phrasing };
        match op {
            Op::NextLength(length) => (self.length, self.last_length, self.fixed_length) = (length, length, 0),
            Op::FixedLength(0) => self.fixed_length = 0,
            Op::FixedLength(change) => self.fixed_length = self.last_length.saturating_add_signed(change).max(1),
            Op::Set(control, value) => self.set(control, value.into()),
            Op::Slide { control, ticks, target } => self.slide(control, target.into(), ticks),
            Op::PitchSlide { ticks, semitones } => self.pending_slide = Some((ticks, semitones)),
            Op::Octave(octave) => self.octave = octave,
            Op::OctaveBy(change) => self.octave = self.octave.wrapping_add_signed(change) % 16,
            Op::Transpose(semitones) => self.transpose = semitones,
            Op::TransposeBy(change) => self.transpose = self.transpose.wrapping_add(change),
            Op::FineTune(amount) => self.fine_tune = amount.into(),
            Op::FineTuneBy(change) => self.fine_tune = self.fine_tune.wrapping_add(change.into()),
            Op::Envelope(field, value) => self.set_envelope(field, value),
            Op::DecayAndLevel(decay, level) => {
                self.set_envelope(AdsrField::DecayRate, decay);
                self.set_envelope(AdsrField::SustainLevel, level);
            }
            Op::LfoOn { lfo, delay, rate, wave } => {
                self.lfo(lfo).start(delay, rate, wave);
                if lfo == Lfo::Vibrato {
                    self.update_vibrato_swing();
                }
            }
            Op::LfoOff(lfo) => {
                self.lfo(lfo).on = false;
                self.set_lfo_output(lfo, 0);
            }
            Op::PitchFromPrevious(on) => self.pitch_from_previous = on,
            Op::VolumeFromPrevious(on) => self.volume_from_previous = on,
            Op::Slur => self.phrasing = Phrasing { slur: true, ..phrasing },
            Op::Legato => self.phrasing = Phrasing { legato: true, ..phrasing },
            Op::Portamento(ticks) => {
                (self.phrasing, self.key) = (Phrasing { slur: true, portamento: ticks, ..phrasing }, 0)
            }
            Op::PortamentoOff => self.phrasing.portamento = 0,
            Op::DrumsOff => self.drum_table = None,
            Op::OverlayOff => self.overlay = None,
            Op::KeySplit(number) => (self.key_split, self.drum_table, self.pinned_adsr) = (Some(number), None, 0),
            Op::FullLength(on) => self.phrasing.full_length = on,
            Op::SlideEachNote { ticks, target } => self.note_slide = Some((ticks, target)),
            _ => {}
        }
    }

    fn set(&mut self, control: Control, value: i32) {
        match control {
            Control::Master => self.master = Slide::at(value),
            Control::Volume => {
                (self.volume, self.volume_as_set, self.note_slide) = (Slide::at(128 * value), 128 * value, None)
            }
            Control::Pan => self.pan = Slide::at(value),
            Control::Balance => self.balance = Slide::at(value),
            Control::Depth(Lfo::Pan) => self.lfo(Lfo::Pan).depth.raw = value << 7,
            Control::Depth(lfo) => self.lfo(lfo).depth.jump(value),
            Control::Tempo | Control::ReverbDepth => {}
        }
        match control {
            Control::Depth(Lfo::Vibrato) => self.update_vibrato_swing(),
            Control::Depth(_) => {}
            Control::Balance => self.marks.volume |= self.overlay.is_some(),
            _ => self.marks.volume = true,
        }
    }

    fn slide(&mut self, control: Control, target: i32, ticks: u16) {
        match control {
            Control::Master => self.master.start(target, ticks),
            Control::Volume => self.volume.start(128 * target, ticks),
            Control::Pan => self.pan.start(target, ticks),
            Control::Balance => self.balance.start(target, ticks),
            Control::Depth(lfo) => self.lfo(lfo).depth.start_raw(target << if lfo == Lfo::Pan { 7 } else { 8 }, ticks),
            Control::Tempo | Control::ReverbDepth => {}
        }
    }

    /// Its own and, under an overlay, the borrowed voice's.
    fn timbres(&mut self) -> impl Iterator<Item = &mut Timbre> {
        std::iter::once(&mut self.timbre).chain(self.overlay.as_mut().map(|(_, timbre)| timbre))
    }

    fn set_envelope(&mut self, field: AdsrField, value: u8) {
        self.timbres().for_each(|timbre| timbre.adsr = field.set(timbre.adsr, value));
        self.marks.mark_field(field);
        self.pinned_adsr |= field.mask();
    }
}
