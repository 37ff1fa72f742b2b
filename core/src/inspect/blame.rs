//! Who wrote a halfword, down to file and offset.

use psxscope_vram::{Color, PixelSource, PixelWrite, Shading, VramPoint};

use super::Timeline;
use super::provenance::{self, Watch};
use crate::Result;
use crate::scene::{Action, Budget, Origin};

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
        // Only a budget can refuse.
        self.find_blame(at, count, None).unwrap_or_default()
    }

    /// The same, or an error once that is more work than a dump of this length may ask for.
    pub fn blame_within_limit(&self, at: VramPoint, count: usize) -> Result<Vec<Blame>> {
        self.find_blame(at, count, Some(&mut Budget::default()))
    }

    fn find_blame(&self, at: VramPoint, count: usize, mut budget: Option<&mut Budget>) -> Result<Vec<Blame>> {
        let mut blames = Vec::new();
        Watch::of([at]).replay(self, count, budget.as_deref_mut(), |index, step, write| {
            let Action::Gp0(command) = step.action else { return };
            let [texel, clut] = inputs(write).map(|input| input.map(|at| Contribution { at, origin: None }));
            let origin = step.origin_of_write(write);
            blames.push(Blame { step: index, kind: command.name(), origin, write: *write, texel, clut });
        })?;
        let mut parts: Vec<(usize, &mut Contribution)> = Vec::new();
        for Blame { step, texel, clut, .. } in &mut blames {
            parts.extend(texel.as_mut().map(|part| (*step, part)));
            parts.extend(clut.as_mut().map(|part| (self.clut_loaded_by(*step), part)));
        }
        let questions: Vec<_> = parts.iter().map(|(before, part)| (part.at, *before)).collect();
        for ((_, part), origin) in parts.into_iter().zip(provenance::origins(self, &questions, budget)?) {
            part.origin = origin;
        }
        Ok(blames)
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
            let (uv, color) = (texel.uv, texel.color);
            lines.push(format!("texel {},{}{index} is {:#06x} {}", uv.u, uv.v, color.0, show(color)));
        }
        if let Some(rgb) = shading.rgb {
            let modulated = shading.texel.map(|texel| format!("{} x {:?} / 16", show(texel.color), rgb.0));
            let product = modulated.unwrap_or(format!("{:?}", rgb.0));
            lines.push(format!("({product} {:+} dither) / 8 = {}", shading.dither, show(shading.front)));
        }
        if let Some(blend) = shading.blend {
            let (back, front, result) = (show(self.write.before), show(shading.front), show(self.write.after));
            lines.push(format!("{} with B {back}, F {front} = {result}", blend.formula()));
        }
        lines
    }
}
