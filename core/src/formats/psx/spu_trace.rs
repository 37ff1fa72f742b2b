//! `.sputrace`: one command a line. `ram ADDRESS BYTES` and `write OFFSET VALUE` are in hex, `run FRAMES` in decimal.

use psxscope_spu::{RamAddress, Register, SAMPLE_RATE};

use crate::formats::prelude::*;
use crate::formats::text::{Text, Token};

pub const SPEC: Spec = Spec {
    names: &["*.sputrace"],
    probe: |file| text::probe(file, ["ram", "write", "run"]),
    describe: Some(describe),
    sound: Some(Sound::Trace(|input| parse(input, input))),
    ..Spec::NONE
};

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let steps = parse(input, input)?;
    let frames: usize = steps.iter().map(SpuCommand::frames).sum();
    report.field("frames", frames);
    report.field("seconds", rounded(frames as f64 / f64::from(SAMPLE_RATE), 3));
    report.field("writes", steps.iter().filter(|step| matches!(step, SpuCommand::Write(..))).count());
    Ok(())
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpuCommand {
    /// Boxed whole, to keep the other steps small: a long trace has tens of millions.
    Store(Box<(RamAddress, Box<[u8]>)>),
    Write(Register, u16),
    Run(usize),
}

impl SpuCommand {
    /// How long it waits.
    pub fn frames(&self) -> usize {
        if let Self::Run(frames) = self { *frames } else { 0 }
    }
}

fn parse(bytes: &[u8], warnings: &dyn Warnings) -> Parsed<Vec<SpuCommand>> {
    let source = Text::of_trace(bytes)?;
    let (mut steps, mut frames, mut stores) = (Vec::new(), 0, 0);
    for mut line in source.lines() {
        let Some(command) = line.next() else { continue };
        let mut operand = || line.next().ok_or_else(|| command.fault("lacks an operand"));
        let step = if command.is("write") {
            let register = Register(hex_below(operand()?, 0x400, "is not a register offset, 0 to 3FE in hex")? as u16);
            SpuCommand::Write(register, hex_below(operand()?, 0x1_0000, "is not a 16-bit value in hex")? as u16)
        } else if command.is("run") {
            let token = operand()?;
            let count: usize = token.text.parse().map_err(|_| token.fault("is not a frame count in decimal"))?;
            frames = count.saturating_add(frames);
            let seconds = frames.div_ceil(SAMPLE_RATE as usize);
            limits::RENDER_LENGTH.check(seconds, token.offset).map_err(|fault| token.place(fault))?;
            SpuCommand::Run(count)
        } else if command.is("ram") {
            let address = hex_below(operand()?, RamAddress::END.0, "is not a sound RAM address, 0 to 7FFFF in hex")?;
            let mut bytes = Vec::new();
            append_bytes(operand()?, &mut bytes)?;
            line.try_for_each(|token| append_bytes(token, &mut bytes))?;
            stores = limits::RAM_LINES.check(stores + 1, command.offset).map_err(|fault| command.place(fault))?;
            SpuCommand::Store(Box::new((RamAddress(address), bytes.into())))
        } else {
            return Err(command.fault("is not `ram`, `write` or `run`"));
        };
        match (steps.last_mut(), step) {
            (Some(SpuCommand::Run(earlier)), SpuCommand::Run(more)) => *earlier += more,
            (_, step) => steps.push(step),
        }
        if let Some(extra) = line.next() {
            return Err(extra.fault("is one operand too many; a comment starts with #"));
        }
    }
    if steps.is_empty() {
        warnings.push(Fault::new(0, "the trace has no commands"));
    }
    Ok(steps)
}

fn hex_below(token: Token<'_>, limit: u32, complaint: &str) -> Parsed<u32> {
    token.hex().filter(|&value| value < limit).ok_or_else(|| token.fault(complaint))
}

fn append_bytes(token: Token<'_>, bytes: &mut Vec<u8>) -> Parsed<()> {
    for pair in token.text.as_bytes().chunks(2) {
        let digit = |n: usize| char::from(*pair.get(n)?).to_digit(16);
        let (high, low) = digit(0).zip(digit(1)).ok_or_else(|| token.fault("is not whole bytes in hex"))?;
        bytes.push((high << 4 | low) as u8);
    }
    Ok(())
}

#[test]
fn registers_are_hex_and_runs_are_decimal_and_join() {
    let commands = parse(b"write 1AA C000\nrun 10\nRUN 5", &Quiet).unwrap();
    assert_eq!(commands, [SpuCommand::Write(Register(0x1AA), 0xC000), SpuCommand::Run(15)]);
}
