//! Sequence code to instructions. The driver, its look-ahead and the disassembler all match on [`Op`].

use super::Dialect;
use super::record::AdsrField;

const LENGTHS: [u8; 11] = [192, 96, 48, 24, 12, 6, 3, 32, 16, 8, 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// C is 0.
    Note(u8),
    Tie,
    Rest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lfo {
    Vibrato,
    Tremolo,
    Pan,
}

impl Lfo {
    pub const ALL: [Self; 3] = [Self::Vibrato, Self::Tremolo, Self::Pan];
}

/// The SPU's per-voice switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Noise,
    Modulation,
    Reverb,
}

impl Switch {
    pub const ALL: [Self; 3] = [Self::Noise, Self::Modulation, Self::Reverb];
}

/// A value that can be set, or slid to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Master,
    Volume,
    Pan,
    Balance,
    Depth(Lfo),
    Tempo,
    ReverbDepth,
}

/// Jump targets are offsets in the file, and may lie outside it. In tick counts and rates 0 has become 256.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Op {
    Event(Event, u8),
    End,
    /// Ends the channel, though FF7's driver reads on to the next event.
    Undefined,
    /// Has no effect on the sound.
    Remark(&'static str),
    Instrument(u8),
    InstrumentWithoutAttack(u8),
    NextLength(u8),
    FixedLength(i8),
    Set(Control, u16),
    Slide { control: Control, ticks: u16, target: u16 },
    PitchSlide { ticks: u16, semitones: i8 },
    Octave(u8),
    OctaveBy(i8),
    Transpose(i8),
    TransposeBy(i8),
    FineTune(i8),
    FineTuneBy(i8),
    NoiseClock(u8),
    Envelope(AdsrField, u8),
    DecayAndLevel(u8, u8),
    ResetEnvelope,
    /// In an FF7 effect, `delay` is the depth instead.
    LfoOn { lfo: Lfo, delay: u8, rate: u16, wave: u8 },
    LfoOff(Lfo),
    Switch(Switch, bool),
    ToggleLater { switch: Switch, on_now: bool, ticks: u16 },
    PitchFromPrevious(bool),
    VolumeFromPrevious(bool),
    ResetEffects,
    Slur,
    Legato,
    Portamento(u16),
    /// These three act through the look-ahead.
    SlurOff,
    LegatoOff,
    PortamentoOff,
    LoopStart,
    /// The count as stored: execution takes 0 as 256, and the look-ahead does not.
    LoopEnd(u8),
    LoopForever,
    Jump(isize),
    JumpIf { least: u8, target: isize },
    JumpOnPass { pass: u8, target: isize, closes_loop: bool },
    /// FF8's table is the header's.
    DrumsOn(Option<isize>),
    DrumsOff,
    Pause,
    OverlayOn(u8, u8),
    OverlayOff,
    AlternateOn(u8),
    AlternateOff,
    KeySplit(u8),
    FullLength(bool),
    SlideEachNote { ticks: u16, target: u8 },
}

/// Why there is no instruction at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecodable {
    PastTheEnd,
    /// FF8 only: its size is unknown, so nothing after it can be read.
    UnknownOpcode(u8, Option<u8>),
}

type Decoded<T> = Result<T, Undecodable>;

struct Cursor<'a> {
    code: &'a [u8],
    at: usize,
    dialect: Dialect,
}

impl Cursor<'_> {
    fn byte(&mut self) -> Decoded<u8> {
        let byte = *self.code.get(self.at).ok_or(Undecodable::PastTheEnd)?;
        self.at += 1;
        Ok(byte)
    }

    fn signed(&mut self) -> Decoded<i8> {
        Ok(self.byte()? as i8)
    }

    fn count(&mut self) -> Decoded<u16> {
        self.byte().map(count)
    }

    fn word(&mut self) -> Decoded<u16> {
        Ok(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    /// FF7 counts from the end of the field, FF8 from its start.
    fn target(&mut self) -> Decoded<isize> {
        let distance = self.word()? as i16 as isize;
        Ok(self.at as isize + distance - if self.dialect == Dialect::Ff8 { 2 } else { 0 })
    }

    fn value(&mut self, control: Control) -> Decoded<u16> {
        if matches!(control, Control::Tempo | Control::ReverbDepth) { self.word() } else { self.byte().map(u16::from) }
    }

    fn set(&mut self, control: Control) -> Decoded<Op> {
        Ok(Op::Set(control, self.value(control)?))
    }

    fn slide(&mut self, control: Control) -> Decoded<Op> {
        Ok(Op::Slide { control, ticks: self.count()?, target: self.value(control)? })
    }

    fn lfo_on(&mut self, lfo: Lfo) -> Decoded<Op> {
        let delay = if lfo == Lfo::Pan { 0 } else { self.byte()? };
        Ok(Op::LfoOn { lfo, delay, rate: self.count()?, wave: self.byte()? })
    }

    fn remark(&mut self, name: &'static str, operands: usize) -> Decoded<Op> {
        (0..operands).try_for_each(|_| self.byte().map(drop))?;
        Ok(Op::Remark(name))
    }
}

/// The instruction at `at`, and where the next one starts.
pub fn decode(code: &[u8], at: usize, dialect: Dialect) -> Decoded<(Op, usize)> {
    let mut cursor = Cursor { code, at, dialect };
    let op = match (cursor.byte()?, dialect) {
        (byte @ ..0xA0, _) => Op::Event(event(byte / 11), LENGTHS[usize::from(byte % 11)]),
        (opcode @ ..0xE0, _) => common(opcode, &mut cursor)?,
        (opcode, Dialect::Ff7) => ff7(opcode, &mut cursor)?,
        (0xE0, Dialect::Ff8) => Op::Remark("set flag"),
        (opcode @ 0xF0..=0xFD, Dialect::Ff8) => Op::Event(event(opcode - 0xF0), cursor.byte()?),
        (0xFE, Dialect::Ff8) => ff8_extended(cursor.byte()?, &mut cursor)?,
        (opcode, Dialect::Ff8) => return Err(Undecodable::UnknownOpcode(opcode, None)),
    };
    Ok((op, cursor.at))
}

/// A stored count, in which 0 means 256.
pub fn count(stored: u8) -> u16 {
    u16::from(stored.wrapping_sub(1)) + 1
}

fn event(number: u8) -> Event {
    match number {
        ..12 => Event::Note(number),
        12 => Event::Tie,
        _ => Event::Rest,
    }
}

/// A0 to DF.
fn common(opcode: u8, c: &mut Cursor<'_>) -> Decoded<Op> {
    Ok(match opcode {
        0xA0 => Op::End,
        0xA1 => Op::Instrument(c.byte()?),
        0xA2 => Op::NextLength(c.byte()?),
        0xA3 => c.set(Control::Master)?,
        0xA4 => Op::PitchSlide { ticks: c.count()?, semitones: c.signed()? },
        0xA5 => Op::Octave(c.byte()?),
        0xA6 => Op::OctaveBy(1),
        0xA7 => Op::OctaveBy(-1),
        0xA8 => c.set(Control::Volume)?,
        0xA9 => c.slide(Control::Volume)?,
        0xAA => c.set(Control::Pan)?,
        0xAB => c.slide(Control::Pan)?,
        0xAC => Op::NoiseClock(c.byte()?),
        0xAD => Op::Envelope(AdsrField::AttackRate, c.byte()?),
        0xAE => Op::Envelope(AdsrField::DecayRate, c.byte()?),
        0xAF => Op::Envelope(AdsrField::SustainLevel, c.byte()?),
        0xB0 => Op::DecayAndLevel(c.byte()?, c.byte()?),
        0xB1 => Op::Envelope(AdsrField::SustainRate, c.byte()?),
        0xB2 => Op::Envelope(AdsrField::ReleaseRate, c.byte()?),
        0xB3 => Op::ResetEnvelope,
        0xB4 => c.lfo_on(Lfo::Vibrato)?,
        0xB5 => c.set(Control::Depth(Lfo::Vibrato))?,
        0xB6 => Op::LfoOff(Lfo::Vibrato),
        0xB7 => Op::Envelope(AdsrField::AttackMode, c.byte()?),
        0xB8 => c.lfo_on(Lfo::Tremolo)?,
        0xB9 => c.set(Control::Depth(Lfo::Tremolo))?,
        0xBA => Op::LfoOff(Lfo::Tremolo),
        0xBB => Op::Envelope(AdsrField::SustainMode, c.byte()?),
        0xBC => c.lfo_on(Lfo::Pan)?,
        0xBD => c.set(Control::Depth(Lfo::Pan))?,
        0xBE => Op::LfoOff(Lfo::Pan),
        0xBF => Op::Envelope(AdsrField::ReleaseMode, c.byte()?),
        0xC0 => Op::Transpose(c.signed()?),
        0xC1 => Op::TransposeBy(c.signed()?),
        0xC2 | 0xC3 => Op::Switch(Switch::Reverb, opcode == 0xC2),
        0xC4 | 0xC5 => Op::Switch(Switch::Noise, opcode == 0xC4),
        0xC6 | 0xC7 => Op::Switch(Switch::Modulation, opcode == 0xC6),
        0xC8 => Op::LoopStart,
        0xC9 => Op::LoopEnd(c.byte()?),
        0xCA => Op::LoopForever,
        0xCB => Op::ResetEffects,
        0xCC => Op::Slur,
        0xCD => Op::SlurOff,
        0xCE | 0xCF => Op::ToggleLater { switch: Switch::Noise, on_now: opcode == 0xCE, ticks: c.count()? },
        0xD0 | 0xD1 if c.dialect == Dialect::Ff8 => Op::Remark("no effect"),
        0xD0 => Op::Legato,
        0xD1 => Op::LegatoOff,
        0xD2 | 0xD3 => Op::ToggleLater { switch: Switch::Modulation, on_now: opcode == 0xD2, ticks: c.count()? },
        0xD4 | 0xD5 => Op::PitchFromPrevious(opcode == 0xD4),
        0xD6 | 0xD7 => Op::VolumeFromPrevious(opcode == 0xD6),
        0xD8 => Op::FineTune(c.signed()?),
        0xD9 => Op::FineTuneBy(c.signed()?),
        0xDA => Op::Portamento(c.count()?),
        0xDB => Op::PortamentoOff,
        0xDC => Op::FixedLength(c.signed()?),
        0xDD => c.slide(Control::Depth(Lfo::Vibrato))?,
        0xDE => c.slide(Control::Depth(Lfo::Tremolo))?,
        _ => c.slide(Control::Depth(Lfo::Pan))?,
    })
}

/// E0 to FF.
fn ff7(opcode: u8, c: &mut Cursor<'_>) -> Decoded<Op> {
    Ok(match opcode {
        0xE8 => c.set(Control::Tempo)?,
        0xE9 => c.slide(Control::Tempo)?,
        0xEA => c.set(Control::ReverbDepth)?,
        0xEB => c.slide(Control::ReverbDepth)?,
        0xEC => Op::DrumsOn(Some(c.target()?)),
        0xED => Op::DrumsOff,
        0xEE => Op::Jump(c.target()?),
        0xEF => Op::JumpIf { least: c.byte()?, target: c.target()? },
        0xF0 | 0xF1 => Op::JumpOnPass { pass: c.byte()?, target: c.target()?, closes_loop: opcode == 0xF1 },
        0xF2 => Op::InstrumentWithoutAttack(c.byte()?),
        0xF3 => Op::Pause,
        0xF4 => Op::OverlayOn(c.byte()?, c.byte()?),
        0xF5 => Op::OverlayOff,
        0xF6 => c.set(Control::Balance)?,
        0xF7 => c.slide(Control::Balance)?,
        0xF8 => Op::AlternateOn(c.byte()?),
        0xF9 => Op::AlternateOff,
        0xFD => c.remark("time signature", 2)?,
        0xFE => c.remark("bar number", 2)?,
        _ => Op::Undefined,
    })
}

/// What follows FF8's prefix FE. Most are FF7's opcodes under other numbers.
fn ff8_extended(opcode: u8, c: &mut Cursor<'_>) -> Decoded<Op> {
    Ok(match opcode {
        0x04 => Op::DrumsOn(None),
        0x00..=0x0A => ff7(0xE8 + opcode, c)?,
        0x0B => c.remark("start effect tracks (skipped)", 4)?,
        0x10 => c.remark("reserve voices", 1)?,
        0x11 => Op::Remark("free voices"),
        0x12 => c.slide(Control::Master)?,
        0x14 => Op::KeySplit(c.byte()?),
        0x15 | 0x16 => ff7(0xE8 + opcode, c)?,
        0x19 => Op::SlideEachNote { ticks: c.count()?, target: c.byte()? },
        0x1A | 0x1B => Op::FullLength(opcode == 0x1A),
        0x1C => c.remark("no effect", 1)?,
        0x1D | 0x1E => Op::Remark("reserved voices on or off"),
        _ => return Err(Undecodable::UnknownOpcode(0xFE, Some(opcode))),
    })
}

#[test]
fn a_jump_counts_from_its_end_in_ff7_and_from_its_start_in_ff8() {
    assert_eq!(decode(&[0xEE, 5, 0], 0, Dialect::Ff7), Ok((Op::Jump(8), 3)));
    assert_eq!(decode(&[0xFE, 6, 5, 0], 0, Dialect::Ff8), Ok((Op::Jump(7), 4)));
}
