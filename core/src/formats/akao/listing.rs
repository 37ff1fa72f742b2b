//! Disassembly.

use std::collections::BTreeMap;
use std::fmt;

use super::Dialect;
use super::op::{Control, Event, Lfo, Op, Switch, Undecodable, count, decode};
use super::record::AdsrField;
use crate::{error::Warnings, limits};

pub const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// Instructions by offset, each with the offset after it.
type Listing = BTreeMap<usize, Result<(Op, usize), Undecodable>>;

/// All that a channel can reach from `start`.
pub fn reachable(code: &[u8], start: usize, dialect: Dialect, warnings: &dyn Warnings) -> Listing {
    let mut found = BTreeMap::new();
    let mut pending = vec![start];
    while let Some(at) = pending.pop().filter(|_| limits::LISTED_CODE.allows(found.len() + 1, warnings)) {
        if found.contains_key(&at) {
            continue;
        }
        let decoded = decode(code, at, dialect);
        found.insert(at, decoded);
        let Ok((op, next)) = decoded else { continue };
        if let Op::Jump(target) | Op::JumpIf { target, .. } | Op::JumpOnPass { target, .. } = op {
            pending.extend(usize::try_from(target).ok());
        }
        if !matches!(op, Op::End | Op::Undefined | Op::Jump(_) | Op::LoopForever) {
            pending.push(next);
        }
    }
    found
}

impl fmt::Display for Undecodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PastTheEnd => f.write_str("the code runs past the end of the sequence"),
            Self::UnknownOpcode(opcode, None) => write!(f, "unknown opcode {opcode:02X}"),
            Self::UnknownOpcode(prefix, Some(opcode)) => write!(f, "unknown opcode {prefix:02X} {opcode:02X}"),
        }
    }
}

impl Lfo {
    fn name(self) -> &'static str {
        ["vibrato", "tremolo", "pan LFO"][self as usize]
    }
}

impl Switch {
    fn name(self) -> &'static str {
        ["noise", "pitch modulation", "reverb"][self as usize]
    }
}

impl AdsrField {
    fn name(self) -> &'static str {
        let rates = ["attack rate", "decay rate", "sustain level", "sustain rate", "release rate"];
        [&rates[..], &["attack mode", "sustain mode", "release mode"]].concat()[self as usize]
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Master => "master volume",
            Self::Volume => "volume",
            Self::Pan => "pan",
            Self::Balance => "overlay balance",
            Self::Depth(lfo) => return write!(f, "{} depth", lfo.name()),
            Self::Tempo => "tempo",
            Self::ReverbDepth => "reverb depth",
        })
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = |on: bool| if on { "on" } else { "off" };
        match *self {
            Self::Event(Event::Note(note), ticks) => write!(f, "note {} {ticks}", NOTE_NAMES[usize::from(note)]),
            Self::Event(Event::Tie, ticks) => write!(f, "tie {ticks}"),
            Self::Event(Event::Rest, ticks) => write!(f, "rest {ticks}"),
            Self::End => f.write_str("end"),
            Self::Undefined => f.write_str("undefined: ends the channel"),
            Self::Remark(name) => f.write_str(name),
            Self::Instrument(slot) => write!(f, "instrument {slot}"),
            Self::InstrumentWithoutAttack(slot) => write!(f, "instrument {slot} without attack"),
            Self::NextLength(ticks) => write!(f, "next length {ticks}"),
            Self::FixedLength(change) => write!(f, "fixed length {change:+}"),
            Self::Set(control, value) => write!(f, "{control} {value}"),
            Self::Slide { control, ticks, target } => write!(f, "{control} slide to {target} over {ticks}"),
            Self::PitchSlide { ticks, semitones } => write!(f, "pitch slide {semitones:+} over {ticks}"),
            Self::Octave(octave) => write!(f, "octave {octave}"),
            Self::OctaveBy(change) => write!(f, "octave {}", if change > 0 { "up" } else { "down" }),
            Self::Transpose(semitones) => write!(f, "transpose {semitones}"),
            Self::TransposeBy(change) => write!(f, "transpose by {change:+}"),
            Self::FineTune(amount) => write!(f, "fine tune {amount}"),
            Self::FineTuneBy(change) => write!(f, "fine tune by {change:+}"),
            Self::NoiseClock(clock) => write!(f, "noise clock {clock}"),
            Self::Envelope(field, value) => write!(f, "{} {value}", field.name()),
            Self::DecayAndLevel(decay, level) => write!(f, "decay rate {decay}, sustain level {level}"),
            Self::ResetEnvelope => f.write_str("reset envelope"),
            Self::LfoOn { lfo, delay, rate, wave } => {
                write!(f, "{} on, delay {delay} rate {rate} wave {wave}", lfo.name())
            }
            Self::LfoOff(lfo) => write!(f, "{} off", lfo.name()),
            Self::Switch(switch, on) => write!(f, "{} {}", switch.name(), state(on)),
            Self::ToggleLater { switch, on_now, ticks } => {
                write!(f, "{} {}toggled after {ticks}", switch.name(), if on_now { "on, " } else { "" })
            }
            Self::PitchFromPrevious(on) => write!(f, "pitch from previous channel {}", state(on)),
            Self::VolumeFromPrevious(on) => write!(f, "volume from previous channel {}", state(on)),
            Self::ResetEffects => f.write_str("reset effects"),
            Self::Slur => f.write_str("slur on"),
            Self::Legato => f.write_str("legato on"),
            Self::Portamento(ticks) => write!(f, "portamento over {ticks}"),
            Self::SlurOff => f.write_str("slur off"),
            Self::LegatoOff => f.write_str("legato off"),
            Self::PortamentoOff => f.write_str("portamento off"),
            Self::LoopStart => f.write_str("loop start"),
            Self::LoopEnd(passes) => write!(f, "loop end, {} passes", count(passes)),
            Self::LoopForever => f.write_str("loop for ever"),
            Self::Jump(target) => write!(f, "jump to {target:#x}"),
            Self::JumpIf { least, target } => write!(f, "jump to {target:#x} if condition >= {least}"),
            Self::JumpOnPass { pass, target, closes_loop } => {
                write!(f, "{} to {target:#x} on pass {pass}", if closes_loop { "break" } else { "jump" })
            }
            Self::DrumsOn(Some(table)) => write!(f, "drums on, table at {table:#x}"),
            Self::DrumsOn(None) => f.write_str("drums on"),
            Self::DrumsOff => f.write_str("drums off"),
            Self::Pause => f.write_str("pause the music"),
            Self::OverlayOn(own, borrowed) => write!(f, "overlay instruments {own} and {borrowed}"),
            Self::OverlayOff => f.write_str("overlay off"),
            Self::AlternateOn(release) => write!(f, "alternate voices on, release rate {release}"),
            Self::AlternateOff => f.write_str("alternate voices off"),
            Self::KeySplit(number) => write!(f, "key split {number}"),
            Self::FullLength(on) => write!(f, "full-length notes {}", state(on)),
            Self::SlideEachNote { ticks, target } => write!(f, "volume slide to {target} over {ticks} at each note"),
        }
    }
}
