//! Following chosen halfwords through a timeline, at the plain model's pace only where a step can reach one.

use std::collections::HashMap;

use psxscope_vram::{Effort, Event, Gpu, PixelSource, PixelWrite, VramPoint, VramRect};

use super::Timeline;
use super::usage::index;
use crate::Result;
use crate::scene::{Allowance, Origin, Step};

/// How many replays are spent on finding what copies of copies came from.
const MOST_ROUNDS: usize = 8;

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

    /// With more points than it has halfwords, tracing a step is quicker than looking for them in it.
    fn may_meet(&self, reach: VramRect) -> bool {
        reach.area() > 0 && (self.points.len() > reach.area() || self.points.iter().any(|&at| reach.contains(at)))
    }

    /// Runs the first `count` steps, and calls `each` with every write to a watched halfword.
    pub fn replay(
        &self,
        timeline: &Timeline,
        count: usize,
        mut allowance: Option<&mut Allowance>,
        mut each: impl FnMut(usize, &Step<'_>, &PixelWrite),
    ) -> Result<()> {
        let mut gpu = Gpu::new();
        for (n, step) in timeline.steps(0..count) {
            let reach = timeline.reach(n);
            let is_traced = self.may_meet(reach);

            if is_traced {
                step.trace(&mut gpu, |event| {
                    let Event::Wrote(write) = event else { return };
                    if self.is_watched[index(write.at)] {
                        each(n, &step, write);
                    }
                });
            } else {
                step.run(&mut gpu);
            }
            if let Some(allowance) = &mut allowance {
                let search = Effort(self.points.len().min(reach.area()) as u64);
                allowance.spend_on_step_and(&step, if is_traced { Effort::plain(reach.area()) } else { search })?;
            }
        }
        if let Some(allowance) = allowance {
            allowance.rewind();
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
    mut allowance: Option<&mut Allowance>,
) -> Result<Vec<Option<Origin>>> {
    let Some(last) = questions.iter().map(|&(_, before)| before).max() else { return Ok(Vec::new()) };
    let mut order: Vec<usize> = (0..questions.len()).collect();
    order.sort_by_key(|&n| questions[n].1);
    let mut watch = Watch::of(questions.iter().map(|&(at, _)| at));
    let mut answers = vec![None; questions.len()];
    for _ in 0..MOST_ROUNDS {
        // The latest source of each, and the one before, since a copy reads what was there before it began.
        let mut sources: HashMap<VramPoint, [Option<Source>; 2]> = HashMap::new();
        let before = |sources: &HashMap<_, [Option<Source>; 2]>, at: VramPoint, step: usize| {
            sources.get(&at)?.iter().flatten().find(|source| source.since < step).cloned()
        };
        let mut unanswered = order.iter().peekable();
        watch.replay(timeline, last, allowance.as_deref_mut(), |now, step, write| {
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
