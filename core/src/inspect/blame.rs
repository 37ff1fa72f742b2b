//! Who wrote a halfword, down to file and offset.

use std::collections::HashMap;

use psxscope_vram::{Color, Event, Gpu, PixelSource, PixelWrite, Shading, VramPoint};

use super::Timeline;
use crate::scene::{Action, Origin};

/// How many copies of copies a texel is followed back through.
const MOST_ROUNDS: usize = 8;

/// One write to a halfword.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blame {
    /// Its index in the timeline.
    pub step: usize,
    /// `upload`, `fill`, `copy`, `rectangle`, `triangle`, `quad` or `line`.
    pub kind: &'static str,
    /// The command's; for an upload, this halfword's own.
    pub origin: Origin,
    /// The values, and how the new one was made.
    pub write: PixelWrite,
    /// The halfword that held the texel, or that was copied.
    pub texel: Option<Contribution>,
    /// The palette entry.
    pub clut: Option<Contribution>,
}

/// A halfword that went into another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contribution {
    /// Where it was.
    pub at: VramPoint,
    /// Where its value had come from; none if nothing had written it.
    pub origin: Option<Origin>,
}

type Histories = HashMap<VramPoint, Vec<(usize, PixelWrite)>>;

/// The halfwords that a write took its value from.
fn inputs(write: &PixelWrite) -> [Option<VramPoint>; 2] {
    match write.source {
        PixelSource::Copy(from) => [Some(from), None],
        PixelSource::Drawn(Shading { texel: Some(texel), .. }) => [Some(texel.at), texel.clut_entry()],
        _ => [None; 2],
    }
}

impl Timeline {
    /// Every write to `at` in the first `count` steps, oldest first.
    pub fn blame(&self, at: VramPoint, count: usize) -> Vec<Blame> {
        let mut histories = self.histories(&[at], count);
        let writes = histories[&at].clone();
        let mut wanted: Vec<VramPoint> = writes.iter().flat_map(|(_, write)| inputs(write)).flatten().collect();
        for _ in 0..MOST_ROUNDS {
            wanted.retain(|point| !histories.contains_key(point));
            if wanted.is_empty() {
                break;
            }
            let found = self.histories(&wanted, writes.last().map_or(0, |(step, _)| *step));
            let copied = |(_, write): &(usize, PixelWrite)| {
                if let PixelSource::Copy(from) = write.source { Some(from) } else { None }
            };
            wanted = found.values().flatten().filter_map(copied).collect();
            histories.extend(found);
        }

        let blames = writes.into_iter().filter_map(|(step, write)| {
            let Action::Gp0(command) = self.step(step)?.0.action else { return None };
            let contribution =
                |at: VramPoint, before: usize| Contribution { at, origin: self.provenance(&histories, at, before) };
            let [texel, clut] = inputs(&write);
            let (texel, clut) =
                (texel.map(|at| contribution(at, step)), clut.map(|at| contribution(at, self.clut_loaded_by(step))));
            Some(Blame { step, kind: command.name(), origin: self.origin_of(step, &write)?, write, texel, clut })
        });
        blames.collect()
    }

    /// Replays, tracing only the steps that can reach one of `points`.
    fn histories(&self, points: &[VramPoint], count: usize) -> Histories {
        let mut histories: Histories = points.iter().map(|&point| (point, Vec::new())).collect();
        let points: Vec<VramPoint> = histories.keys().copied().collect();
        let mut watched_rows = [false; 512];
        points.iter().for_each(|point| watched_rows[usize::from(point.y())] = true);
        let mut gpu = Gpu::new();
        for (index, step) in self.steps(0..count) {
            let reach = self.reach(index);
            if reach.area() == 0 || !points.iter().any(|&point| reach.contains(point)) {
                step.run(&mut gpu);
                continue;
            }
            step.trace(&mut gpu, |event| match event {
                Event::Wrote(write) if watched_rows[usize::from(write.at.y())] => {
                    histories.entry(write.at).and_modify(|history| history.push((index, *write)));
                }
                _ => {}
            });
        }
        histories
    }

    fn origin_of(&self, step: usize, write: &PixelWrite) -> Option<Origin> {
        let (step, _) = self.step(step)?;
        Some(if let PixelSource::Upload(n) = write.source { step.origin_of_halfword(n) } else { step.origin() })
    }

    /// Where the value at `at` had come from before step `before`, followed back through copies.
    fn provenance(&self, histories: &Histories, mut at: VramPoint, mut before: usize) -> Option<Origin> {
        loop {
            let (step, write) = histories.get(&at)?.iter().rfind(|(step, _)| *step < before)?;
            match write.source {
                PixelSource::Copy(from) if histories.contains_key(&from) => (at, before) = (from, *step),
                _ => return self.origin_of(*step, write),
            }
        }
    }
}

impl Blame {
    /// What went into it, each with its name: `texel` and `CLUT`, or `copied` for a copy.
    pub fn contributions(&self) -> impl Iterator<Item = (&'static str, &Contribution)> {
        let first = if matches!(self.write.source, PixelSource::Copy(_)) { "copied" } else { "texel" };
        [(first, &self.texel), ("CLUT", &self.clut)].into_iter().filter_map(|(name, part)| Some((name, part.as_ref()?)))
    }

    /// How the new value was worked out, a line a stage. Empty unless a primitive drew it.
    pub fn arithmetic(&self) -> Vec<String> {
        let PixelSource::Drawn(shading) = self.write.source else { return Vec::new() };
        let show = |color: Color| format!("{:?}", color.channels());
        let mut lines = Vec::new();
        if let Some(texel) = shading.texel {
            let index = texel.index.map(|index| format!(" is index {index}, which")).unwrap_or_default();
            lines.push(format!(
                "texel {},{}{index} is {:#06x} {}",
                texel.uv.u,
                texel.uv.v,
                texel.color.0,
                show(texel.color)
            ));
        }
        if let Some(rgb) = shading.rgb {
            let product = shading
                .texel
                .map_or(format!("{:?}", rgb.0), |texel| format!("{} x {:?} / 16", show(texel.color), rgb.0));
            lines.push(format!("({product} {:+} dither) / 8 = {}", shading.dither, show(shading.front)));
        }
        if let Some(blend) = shading.blend {
            let (back, front, result) = (show(self.write.before), show(shading.front), show(self.write.after));
            lines.push(format!("{} with B {back}, F {front} = {result}", blend.formula()));
        }
        lines
    }
}
