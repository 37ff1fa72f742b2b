//! How VRAM is used: in what format each halfword is read, and what a frame touches.

use std::ops::Range;

use psxscope_vram::{Color, Command, DrawState, Event, Gpu, PixelSource, Rgb, Shading, Vram, VramPoint, VramRect};

use super::Timeline;
use crate::limits;
use crate::scene::{Action, Format, Scene, Step};

/// A halfword's place in a map of all VRAM.
pub(super) fn index(at: VramPoint) -> usize {
    usize::from(at.y()) * usize::from(Vram::WIDTH) + usize::from(at.x())
}

/// The indices of a rectangle's halfwords in a map of all VRAM, a run at a time.
pub(super) fn rows(rect: VramRect) -> impl Iterator<Item = Range<usize>> {
    rect.pieces().flat_map(|piece| {
        let starts = (0..piece.height).map(move |down| index(piece.corner.offset(0, down)));
        starts.map(move |start| start..start + usize::from(piece.width))
    })
}

impl Format {
    /// The colour at `at`, in the given quarter of the halfword's width, counted from the left.
    pub fn color(self, vram: &Vram, at: VramPoint, quarter: u8) -> Rgb {
        match self {
            Self::Texels(depth, clut) => {
                let halfword = vram.get(at);
                let texel = quarter * depth.texels_per_halfword() as u8 / 4;
                depth.index(halfword.0, texel).map_or(halfword, |entry| vram.get(clut.offset(entry.into(), 0))).to_rgb()
            }
            Self::Rgb24(first_column) => {
                let byte = at.x().wrapping_sub(first_column) % Vram::WIDTH * 2 + u16::from(quarter / 2);
                Rgb([0, 1, 2].map(|channel| {
                    let byte = byte / 3 * 3 + channel;
                    let Color(halfword) = vram.get(VramPoint::new(first_column + byte / 2, at.y()));
                    halfword.to_le_bytes()[usize::from(byte % 2)]
                }))
            }
        }
    }
}

/// The format that each halfword of VRAM is really read in, so that indexed pages can be shown as pictures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatMap(Vec<Format>);

impl FormatMap {
    /// One format everywhere.
    pub fn uniform(format: Format) -> Self {
        Self(vec![format; VramRect::ALL.area()])
    }

    /// From what the scene's files say, and then from what its primitives really do: the texels they sample and the
    /// pixels they draw over. Where two disagree the later wins, and what none speaks of is direct colour.
    pub fn of(scene: &Scene) -> Self {
        let mut map = Self::uniform(Format::DIRECT);
        scene.readings().for_each(|reading| map.fill(reading.rect, reading.format));
        let (mut state, mut area_left) = (DrawState::default(), 0);
        scene.for_each_step(|step| area_left += area_drawn(&mut state, step));
        let (mut state, mut gpu) = (DrawState::default(), Gpu::new());
        scene.for_each_step(|step| {
            area_left -= area_drawn(&mut state, step);
            if area_left > limits::TRACED.max || !is_drawing(step) {
                return step.run(&mut gpu);
            }
            step.trace(&mut gpu, |event| match event {
                Event::Sampled(texel) => map.0[index(texel.at)] = Format::through(texel.page.depth(), texel.clut),
                Event::Wrote(write) => map.0[index(write.at)] = Format::DIRECT,
                _ => {}
            });
        });
        if gpu.display().is_24_bit() {
            map.fill(gpu.display().rect(), Format::Rgb24(gpu.display().rect().corner.x()));
        }
        map
    }

    fn fill(&mut self, rect: VramRect, format: Format) {
        rows(rect).for_each(|row| self.0[row].fill(format));
    }

    /// The format of one halfword.
    pub fn get(&self, at: VramPoint) -> Format {
        self.0[index(at)]
    }
}

fn is_drawing(step: &Step<'_>) -> bool {
    use Command::*;
    matches!(step.action, Action::Gp0(Polygon(_) | Rectangle(_) | Line(_) | Fill(..)))
}

/// At most. `state` is moved on past the step.
fn area_drawn(state: &mut DrawState, step: &Step<'_>) -> usize {
    let Action::Gp0(command) = &step.action else { return 0 };
    state.update(command);
    if is_drawing(step) { state.reach(command).area() } else { 0 }
}

/// What some steps read and wrote, and which texel each pixel that they drew shows.
#[derive(Clone, Debug)]
pub struct Access {
    read: Vec<bool>,
    /// The last step to write each halfword.
    writers: Vec<Option<u32>>,
    /// For each textured pixel: the step, the pixel, and the halfwords of its texel and CLUT entry.
    textured: Vec<(u32, VramPoint, VramPoint, Option<VramPoint>)>,
}

impl Access {
    /// Traces these steps; of very many, the last.
    pub fn of(timeline: &Timeline, steps: Range<usize>) -> Self {
        let area = VramRect::ALL.area();
        let mut access = Self { read: vec![false; area], writers: vec![None; area], textured: Vec::new() };
        let (end, mut area) = (steps.end.min(timeline.len()), 0);
        let too_early = (steps.start..end).rfind(|&n| {
            area += timeline.reach(n).area();
            area > limits::TRACED.max
        });
        let start = too_early.map_or(steps.start, |n| n + 1);
        let mut gpu = timeline.gpu_after(start);
        for (n, step) in timeline.steps(start..end) {
            step.trace(&mut gpu, |event| match event {
                Event::Sampled(texel) => {
                    for at in [texel.at].into_iter().chain(texel.clut_entry()) {
                        access.read[index(at)] = true;
                    }
                }
                Event::Wrote(write) => {
                    access.writers[index(write.at)] = Some(n as u32);
                    let has_room = access.textured.len() < limits::LINKED.max;
                    match write.source {
                        PixelSource::Copy(from) => access.read[index(from)] = true,
                        PixelSource::Drawn(Shading { texel: Some(texel), .. }) if has_room => {
                            access.textured.push((n as u32, write.at, texel.at, texel.clut_entry()));
                        }
                        _ => {}
                    }
                }
                _ => {}
            });
        }
        access
    }

    /// Whether a primitive sampled it, or a copy read it.
    pub fn was_read(&self, at: VramPoint) -> bool {
        self.read[index(at)]
    }

    /// The last step that wrote it.
    pub fn writer(&self, at: VramPoint) -> Option<usize> {
        self.writers[index(at)].map(|step| step as usize)
    }

    /// For a pixel that a textured primitive drew last, or a texel or palette entry that some used: the boxes around
    /// each such primitive's pixels, its texels, and its palette entries.
    pub fn links(&self, at: VramPoint) -> Vec<[VramRect; 3]> {
        let is_used = |&(_, _, texel, entry): &(_, _, _, _)| texel == at || entry == Some(at);
        let all = self.textured.chunk_by(|a, b| a.0 == b.0);
        let primitives =
            all.filter(|pixels| self.writer(at) == Some(pixels[0].0 as usize) || pixels.iter().any(is_used));
        let links = primitives.take(limits::LINKS.max).map(|pixels| {
            let (drawn, texels) =
                (around(pixels.iter().map(|pixel| pixel.1)), around(pixels.iter().map(|pixel| pixel.2)));
            [drawn, texels, around(pixels.iter().filter_map(|pixel| pixel.3))]
        });
        links.collect()
    }
}

pub(super) fn around(points: impl Iterator<Item = VramPoint>) -> VramRect {
    let corners = points.map(|at| [at.x(), at.y(), at.x(), at.y()]);
    let bounds = corners.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
    let rect = |[left, top, right, bottom]: [u16; 4]| VramRect::new(left, top, right - left + 1, bottom - top + 1);
    bounds.map(rect).unwrap_or_default()
}
