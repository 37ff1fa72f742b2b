//! `.gputrace`: GP0 words in hex, `gp1 WORD`, `vsync`, and `#` comments.

use psxscope_vram::Decoder;

use super::gpu_dump::{EachRun, GpuPort, Words};
use crate::formats::prelude::*;
use crate::formats::text::{Text, Token};

pub const SPEC: Spec = Spec {
    names: &["*.gputrace"],
    probe,
    // It has the same keys as a dump.
    describe: Some(|_, report| {
        report.table("comments", ["offset", "text"], []);
        Ok(())
    }),
    commands: Some(replay),
    ..Spec::NONE
};

/// Under another name it starts with a keyword, or with nothing but whole words.
fn probe(file: &Candidate<'_>) -> Fit {
    let has_only_words = || {
        let head = Text::of_trace(&file[..file.len().min(4096)]).ok()?;
        let is_word = |token: &Token<'_>| token.hex().is_some() && matches!(token.text.len(), 8 | 10);
        Some(head.lines().flatten().take(3).filter(is_word).count() == 3)
    };
    if file.is_stray && has_only_words() == Some(true) {
        Fit::AddsUp
    } else {
        text::probe(file, ["gp0", "gp1", "vsync"])
    }
}

/// Text from a hex editor or a debugger is often valid, and then means something else.
fn pasted_wrongly(items: &[(GpuPort, u32, Token<'_>)]) -> Option<Fault> {
    let lines: Vec<_> = items.chunk_by(|a, b| a.2.line == b.2.line).collect();
    let bytes_after_first = |line: &[(_, _, Token<'_>)]| {
        line[1..].iter().map(|item| item.2.text.trim_start_matches("0x").len() as u32 / 2).sum::<u32>()
    };
    let rises = |pair: &[&[(GpuPort, u32, Token<'_>)]]| {
        pair[0].len() > 1 && pair[1][0].1.wrapping_sub(pair[0][0].1) == bytes_after_first(pair[0])
    };
    let pairs = items.iter().filter(|(.., token)| token.text.trim_start_matches("0x").len() == 2).count();
    let cause = match () {
        () if lines.len() > 1 && lines.windows(2).all(rises) => {
            "starts a column of addresses, which are sent as words. Take them out"
        }
        () if items.len() >= 4 && 10 * pairs >= 9 * items.len() => {
            "and the rest look like bytes, but each is sent as a word. Join them in fours, highest first"
        }
        () => return None,
    };
    Some(items[0].2.fault(cause))
}

/// Each word with its port, and the text that gave it.
fn parse<'a>(source: &'a Text<'_>) -> Parsed<Vec<(GpuPort, u32, Token<'a>)>> {
    let word =
        |text: Token<'_>| text.hex().ok_or_else(|| text.fault("is not a word of up to 8 hex digits, `gp1` or `vsync`"));
    let mut items = Vec::new();
    for mut line in source.lines() {
        while let Some(token) = line.next() {
            if token.is("vsync") {
                items.push((GpuPort::Vsync, 0, token));
            } else if token.is("gp1") {
                let operand = line.next().ok_or_else(|| token.fault("needs a word after it"))?;
                items.push((GpuPort::Gp1, word(operand)?, token));
            } else if !token.is("gp0") {
                items.push((GpuPort::Gp0, word(token)?, token));
            }
            limits::STEPS.check(items.len(), token.offset).map_err(|fault| token.place(fault))?;
        }
    }
    Ok(items)
}

/// Words that are evenly spaced on one line go together, so that each keeps its own offset.
fn replay(bytes: &[u8], warnings: &dyn Warnings, each: EachRun<'_>) -> Parsed<()> {
    let source = Text::of_trace(bytes)?;
    let items = parse(&source)?;
    pasted_wrongly(&items).into_iter().for_each(|fault| warnings.push(fault));
    let (mut rest, mut decoder, mut unfinished) = (&items[..], Decoder::default(), None);
    while let Some(&(port, word, first)) = rest.first() {
        let stride = rest.get(1).map_or(0, |(.., next)| next.offset - first.offset);
        let in_step = rest.iter().zip(0..).take_while(|((port, _, token), n)| {
            *port == GpuPort::Gp0 && token.line == first.line && token.offset == first.offset + n * stride
        });
        let mut words: Vec<u32> = in_step.map(|((_, word, _), _)| *word).collect();
        unfinished = unfinished.filter(|_| !decoder.is_idle()).or(Some(first));
        decoder.feed(&words, |_| {});
        rest = &rest[words.len().max(1)..];
        words.extend((port == GpuPort::Gp1).then_some(word));
        if !each(Words { port, words: &words, offset: first.offset, stride }) {
            return Ok(());
        }
    }
    match unfinished {
        None => warnings.push(Fault::new(0, "the trace has no commands")),
        Some(token) if !decoder.is_idle() => warnings.push(token.fault("is part of a command that is never finished")),
        Some(_) => {}
    }
    Ok(())
}

#[test]
fn a_bad_word_is_reported_with_its_line_and_offset() {
    let fault = replay(b"gp0 0x1 # x\ngp1 zz", &Quiet, &mut |_| true).unwrap_err();
    assert_eq!((fault.line, fault.offset), (Some(2), 16));
}
