//! A `.gputrace` as runs of words.

use psxscope_vram::Decoder;

use super::dump::too_few_frames;
use super::{Builder, GpuPort, Role};
use crate::error::{Fault, Parsed, Warnings};
use crate::formats::gpu_trace::{self, Item};

/// Words that are evenly spaced on one line go together, so that each keeps its own offset.
pub(super) fn add(out: &mut Builder, source: &str, vsyncs: Option<u32>, warnings: &mut Warnings) -> Parsed<()> {
    let items = gpu_trace::parse(source)?;
    warnings.extend(items.is_empty().then(|| Fault::new(0, "the trace has no commands")));
    let (mut rest, mut seen) = (&items[..], 0);
    let (mut decoder, mut unfinished) = (Decoder::default(), None);
    while let Some(&(item, first)) = rest.first().filter(|_| vsyncs != Some(seen)) {
        let stride = rest.get(1).map_or(0, |(_, next)| next.offset - first.offset);
        let in_step = rest.iter().enumerate().map_while(|(n, (item, token))| match item {
            Item::Gp0(word) if token.line == first.line && token.offset == first.offset + n * stride => Some(*word),
            _ => None,
        });
        let words: Vec<u32> = in_step.collect();
        unfinished = unfinished.filter(|_| !decoder.is_idle()).or(Some(first));
        decoder.feed(&words, |_| {});
        rest = &rest[words.len().max(1)..];
        match item {
            Item::Gp0(_) => out.push(GpuPort::Gp0, words, first.offset, stride, Role::Data),
            Item::Gp1(word) => out.push(GpuPort::Gp1, [word], first.offset, 0, Role::Data),
            Item::Vsync => out.end_frame(first.offset),
        }
        seen += u32::from(item == Item::Vsync);
    }
    warnings.extend(
        unfinished
            .filter(|_| !decoder.is_idle())
            .map(|token| token.fault("is part of a command that is never finished")),
    );
    warnings.extend(too_few_frames(seen, vsyncs, source.len()));
    Ok(())
}
