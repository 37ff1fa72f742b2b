//! A scene as a list that can be stepped through in both directions, with what each command costs.

use std::ops::Range;
use std::sync::Arc;

use psxscope_vram::{Command::UploadData, Cost, Gpu, GpuTicks, VramRect};

use crate::limits;
use crate::scene::{Action, Role, Scene, Step};

/// When there are more checkpoints than this, every other one is dropped and their spacing doubled.
const MAX_CHECKPOINTS: usize = 64;
const FIRST_SPACING: GpuTicks = GpuTicks(1 << 19);
/// Counted for every command, so that long runs of free ones get checkpoints too.
const OVERHEAD: GpuTicks = GpuTicks(32);

#[derive(Clone, Debug)]
struct TimedStep {
    /// An upload's data is left out here, and taken from `words`.
    action: Action<'static>,
    words: Range<usize>,
    source: Arc<str>,
    offset: usize,
    stride: usize,
    role: Role,
    cost: GpuTicks,
    reach: VramRect,
    /// The step that last filled the CLUT cache.
    clut_loaded_by: usize,
}

/// The steps from one vsync to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameCost {
    /// Which they are.
    pub steps: Range<usize>,
    /// Their time on the console.
    pub cost: GpuTicks,
}

/// Every step of one or more scenes, run from a reset GPU.
#[derive(Clone, Debug)]
pub struct Timeline {
    entries: Vec<TimedStep>,
    words: Vec<u32>,
    /// The GPU before some of the steps.
    checkpoints: Vec<(usize, Arc<Gpu>)>,
    spacing: GpuTicks,
    since_checkpoint: GpuTicks,
    frame_starts: Vec<usize>,
    is_cut_short: bool,
    end: Gpu,
}

impl Timeline {
    /// Runs and times `scene`, and keeps what is needed to go back.
    pub fn new(scene: &Scene) -> Self {
        let (entries, words, checkpoints, since_checkpoint, frame_starts, is_cut_short, end) = Default::default();
        let spacing = FIRST_SPACING;
        let mut timeline =
            Self { entries, words, checkpoints, spacing, since_checkpoint, frame_starts, is_cut_short, end };
        timeline.append(scene);
        timeline
    }

    /// Runs `scene` after what is there. It counts as the start of a new frame.
    pub fn append(&mut self, scene: &Scene) {
        self.frame_starts.push(self.len());
        scene.for_each_step(|step| {
            if self.len() < limits::STEPS.max {
                self.push(step);
            } else {
                self.is_cut_short = true;
            }
        });
    }

    fn push(&mut self, step: &Step<'_>) {
        if self.since_checkpoint >= self.spacing {
            self.add_checkpoint();
        }
        let (action, reach) = match step.action {
            Action::Gp0(command) => (Action::Gp0(command.without_data()), self.end.draw_state().reach(&command)),
            Action::Gp1(word) => (Action::Gp1(word), VramRect::default()),
            Action::Vsync => (Action::Vsync, VramRect::default()),
            Action::Read(words) => (Action::Read(words), VramRect::default()),
        };
        let (index, Cost { ticks: cost, clut_load, .. }) = (self.len(), step.time(&mut self.end));
        let clut_loaded_by =
            self.entries.last().filter(|_| clut_load.is_none()).map_or(index, |last| last.clut_loaded_by);
        self.since_checkpoint += cost + OVERHEAD;
        let words = self.words.len()..self.words.len() + step.words.len();
        self.words.extend(step.words);
        let (source, offset, stride, role) = (step.source.clone(), step.offset, step.stride, step.role);
        self.entries.push(TimedStep { action, words, source, offset, stride, role, cost, reach, clut_loaded_by });
        if action == Action::Vsync {
            self.frame_starts.push(index + 1);
        }
    }

    fn add_checkpoint(&mut self) {
        self.checkpoints.push((self.len(), Arc::new(self.end.clone())));
        self.since_checkpoint = GpuTicks(0);
        if self.checkpoints.len() > MAX_CHECKPOINTS {
            self.checkpoints = self.checkpoints.iter().step_by(2).cloned().collect();
            self.spacing += self.spacing;
        }
    }

    /// How many steps it has.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether steps were left out because there were more than a million.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// A step, and its time on the console.
    pub fn step(&self, index: usize) -> Option<(Step<'_>, GpuTicks)> {
        let entry = self.entries.get(index)?;
        let words = &self.words[entry.words.clone()];
        let action = match entry.action {
            Action::Gp0(UploadData { rect, skip, .. }) => Action::Gp0(UploadData { rect, skip, words }),
            other => other,
        };
        let TimedStep { ref source, offset, stride, role, cost, .. } = *entry;
        Some((Step { action, words, source, offset, stride, role }, cost))
    }

    /// These steps, each with its index.
    pub fn steps(&self, range: Range<usize>) -> impl Iterator<Item = (usize, Step<'_>)> {
        range.map_while(|index| Some((index, self.step(index)?.0)))
    }

    /// A rectangle outside which the step writes nothing.
    pub fn reach(&self, index: usize) -> VramRect {
        self.entries.get(index).map(|entry| entry.reach).unwrap_or_default()
    }

    pub(super) fn clut_loaded_by(&self, index: usize) -> usize {
        self.entries[index].clut_loaded_by
    }

    /// The GPU once `count` steps have run.
    pub fn gpu_after(&self, count: usize) -> Gpu {
        if count >= self.len() {
            return self.end.clone();
        }
        let checkpoint = self.checkpoints.iter().rfind(|(done, _)| *done <= count);
        let (done, mut gpu) = checkpoint.map_or_else(|| (0, Gpu::new()), |(done, gpu)| (*done, Gpu::clone(gpu)));
        self.steps(done..count).for_each(|(_, step)| step.run(&mut gpu));
        gpu
    }

    /// The time that these steps take on the console.
    pub fn cost(&self, steps: Range<usize>) -> GpuTicks {
        self.entries.get(steps).unwrap_or_default().iter().map(|entry| entry.cost).sum()
    }

    /// Every frame that has a step.
    pub fn frames(&self) -> impl Iterator<Item = FrameCost> {
        let ends = self.frame_starts.iter().skip(1).copied().chain([self.len()]);
        let frames =
            self.frame_starts.iter().zip(ends).map(|(&start, end)| start..end).filter(|steps| !steps.is_empty());
        frames.map(|steps| FrameCost { cost: self.cost(steps.clone()), steps })
    }

    /// The frame that a step is in.
    pub fn frame_of(&self, index: usize) -> FrameCost {
        let next = self.frame_starts.partition_point(|&start| start <= index.min(self.len().saturating_sub(1)));
        let steps = self.frame_starts[next - 1]..self.frame_starts.get(next).copied().unwrap_or(self.len());
        FrameCost { cost: self.cost(steps.clone()), steps }
    }
}

/// What each frame of a scene costs on the console, without keeping its steps. A frame ends at a vsync.
pub fn frame_costs(scene: &Scene) -> Vec<GpuTicks> {
    let (mut gpu, mut costs, mut is_open) = (Gpu::new(), Vec::new(), false);
    scene.for_each_step(|step| {
        let so_far = if is_open { costs.pop() } else { None };
        costs.push(so_far.unwrap_or_default() + step.time(&mut gpu).ticks);
        is_open = step.action != Action::Vsync;
    });
    costs
}
