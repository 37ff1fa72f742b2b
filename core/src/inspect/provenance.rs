//! Following chosen halfwords through a timeline, tracing only the box around them.

use std::collections::HashMap;

use psxscope_vram::{Command, Effort, Event, Gpu, PixelSource, PixelWrite, VramPoint, VramRect};

use super::Timeline;
use super::usage::{around, index};
use crate::scene::{Action, Budget, Origin, Step};
use crate::{Result, limits};

/// With up to this many halfwords, each step is watched only round the ones that it can reach.
const MAX_SEARCHED: usize = 256;

/// The halfwords that a replay reports on.
pub(super) struct Watch {
    points: Vec<VramPoint>,
    is_watched: Vec<bool>,
}

impl Watch {
    pub fn of(points: impl IntoIterator<Item = VramPoint>) -> Self {
        let mut watch = Self { points: Vec::new(), is_watched: vec![false; VramRect::ALL.area()] };
        for point in points {
            watch.add(point);
        }
        watch
    }

    /// Says whether it is new.
    fn add(&mut self, point: VramPoint) -> bool {
        let is_new = !std::mem::replace(&mut self.is_watched[index(point)], true);
        self.points.extend(is_new.then_some(point));
        is_new
    }

    /// Runs the first `count` steps, and calls `each` with every write to a watched halfword.
    pub fn replay(
        &self,
        timeline: &Timeline,
        count: usize,
        mut budget: Option<&mut Budget>,
        mut each: impl FnMut(usize, &Step<'_>, &PixelWrite),
    ) -> Result<()> {
        let (mut gpu, around_all) = (Gpu::new(), around(self.points.iter().copied()));
        for (n, step) in timeline.steps(0..count) {
            let reach = timeline.reach(n);
            let watched = match self.points.len() <= MAX_SEARCHED && reach.overlaps(around_all) {
                true => around(self.points.iter().copied().filter(|&at| reach.contains(at))),
                false => around_all,
            };
            let mut traced = 0;
            match &step.action {
                Action::Gp0(command) if reach.overlaps(watched) => {
                    gpu.watch(command, watched, |event| match event {
                        Event::Wrote(write) if self.is_watched[index(write.at)] => each(n, &step, write),
                        _ => {}
                    });
                    traced = match command {
                        Command::Copy(..) | Command::UploadData { .. } => reach.area(),
                        _ => reach.intersections(watched).map(VramRect::area).sum(),
                    };
                }
                _ => step.run(&mut gpu),
            }
            if let Some(budget) = &mut budget {
                budget.spend_on_step_and(&step, Effort::plain(traced))?;
            }
        }
        if let Some(budget) = budget {
            budget.rewind();
        }
        Ok(())
    }
}

/// Where the value of a halfword came from, from some step on.
#[derive(Clone)]
struct Source {
    since: usize,
    origin: Option<Origin>,
    /// It is a copy of this halfword, which is not watched yet.
    copy_of: Option<VramPoint>,
}

/// For each halfword and step, where its value had come from before that step, followed back through copies.
pub(super) fn origins(
    timeline: &Timeline,
    questions: &[(VramPoint, usize)],
    mut budget: Option<&mut Budget>,
) -> Result<Vec<Option<Origin>>> {
    let Some(last) = questions.iter().map(|&(_, before)| before).max() else { return Ok(Vec::new()) };
    let mut order: Vec<usize> = (0..questions.len()).collect();
    order.sort_by_key(|&n| questions[n].1);
    let mut watch = Watch::of(questions.iter().map(|&(at, _)| at));
    let mut answers = vec![None; questions.len()];
    for _ in 0..limits::COPIES.max {
        // The latest source of each, and the one before, since a copy reads what was there before it began.
        let mut sources: HashMap<VramPoint, [Option<Source>; 2]> = HashMap::new();
        let before = |sources: &HashMap<_, [Option<Source>; 2]>, at: VramPoint, step: usize| {
            sources.get(&at)?.iter().flatten().find(|source| source.since < step).cloned()
        };
        let mut unanswered = order.iter().peekable();
        watch.replay(timeline, last, budget.as_deref_mut(), |now, step, write| {
            while let Some(&n) = unanswered.next_if(|&&n| questions[n].1 <= now) {
                answers[n] = before(&sources, questions[n].0, questions[n].1);
            }
            let own = |copy_of| Source { since: now, origin: Some(step.origin_of_write(write)), copy_of };
            let source = match write.source {
                PixelSource::Copy(from) if watch.is_watched[index(from)] => {
                    let copied = before(&sources, from, now);
                    Source { since: now, ..copied.unwrap_or(Source { since: 0, origin: None, copy_of: None }) }
                }
                PixelSource::Copy(from) => own(Some(from)),
                _ => own(None),
            };
            let [latest, earlier] = sources.entry(write.at).or_default();
            if let Some(replaced) = latest.replace(source).filter(|replaced| replaced.since < now) {
                *earlier = Some(replaced);
            }
        })?;
        for &n in unanswered {
            answers[n] = before(&sources, questions[n].0, questions[n].1);
        }
        let copied = answers.iter().flatten().filter_map(|source| source.copy_of);
        if copied.filter(|&from| watch.add(from)).count() == 0 {
            break;
        }
    }
    Ok(answers.into_iter().map(|source| source?.origin).collect())
}
