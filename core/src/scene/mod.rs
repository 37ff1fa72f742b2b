//! Assets to GPU commands. A [`Scene`] is an ordered list of them, and each remembers its file and offset.

mod budget;
mod builder;
mod canvas;
mod field;
mod options;
mod pc_field;
mod replay;
mod stage;
mod step;
mod world;

use std::io::BufReader;
use std::sync::Arc;

pub(crate) use budget::Budget;
pub use field::StateGroup;
pub use options::{Camera, SceneOptions};
use psxscope_vram::Gpu;
pub use stage::Stage;
pub use step::{Action, Step, Upload};

use self::builder::{Builder, Run, SCREEN};
use self::replay::Replay;
use crate::error::{Fault, Quiet};
use crate::formats::psx::gpu_dump::{self, GpuPort, Words};
pub use crate::formats::spec::Module;
pub use crate::formats::uploads::{Format, Origin, Reading, Role};
use crate::formats::{Bytes, spec};
use crate::{Asset, Result};

/// Words for the GPU's ports, in order, with their origins. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Built(Arc<Builder>),
    /// A dump or a trace that has been checked. It is read where it lies, up to so many vsyncs.
    Recorded(Arc<str>, Bytes, spec::Replay, Option<u32>),
}

/// Counts down to the vsync that a recording is to stop after, and says whether `words` come before that.
fn is_before_end(vsyncs_left: &mut Option<u32>, words: Words<'_>) -> bool {
    let left = *vsyncs_left;
    *vsyncs_left = left.map(|left| left.saturating_sub((words.port == GpuPort::Vsync).into()));
    left != Some(0)
}

impl Scene {
    /// What loading `asset` sends to the GPU: its uploads and, for a field or a map, one frame.
    pub fn load(asset: &Asset, options: &SceneOptions) -> Result<Self> {
        Stage::load(asset, options).map(|stage| stage.scene(options))
    }

    /// Several assets together: each one's uploads and then its frame, in order. The first scene is all that comes before
    /// any frame, and stays the same as the stages move.
    pub fn of_stages(stages: &[Stage], options: &SceneOptions) -> Vec<Self> {
        let mut scenes = vec![Self::default()];
        for stage in stages {
            match &mut scenes[..] {
                [fixed] => fixed.append(stage.uploads()),
                _ => scenes.push(stage.uploads().clone()),
            }
            scenes.extend(stage.has_frames().then(|| stage.frame(options)));
        }
        scenes
    }

    fn recorded(asset: &Asset, replay: spec::Replay, vsyncs: Option<u32>) -> Result<Self> {
        let (bytes, mut left) = (asset.input()?.bytes, vsyncs);
        asset.named(replay(&bytes, asset, &mut |words| is_before_end(&mut left, words) && left != Some(0)))?;
        if let Some((wanted, left @ 1..)) = vsyncs.zip(left) {
            let cause = format!("it ends after {} vsyncs, not {wanted}", wanted - left);
            asset.warn(Fault::new(bytes.len(), cause).in_asset(asset.path()));
        }
        Ok(Self { parts: vec![Part::Recorded(asset.source().clone(), bytes, replay, vsyncs)] })
    }

    /// Adds `other` at the end.
    pub fn append(&mut self, other: &Self) {
        self.parts.extend(other.parts.iter().cloned());
    }

    /// Runs it, and returns the uploads that it made.
    pub fn run(&self, gpu: &mut Gpu) -> Vec<Upload> {
        let mut uploads = Vec::new();
        self.for_each_run(|replay, run| _ = replay.run(run, gpu, &mut uploads, None));
        uploads
    }

    /// Loads and runs a scene that nothing else is wanted of. A plain dump is then never held in memory, and if it
    /// turns out to be damaged, `gpu` has run what came before the damage.
    pub fn load_and_run(asset: &Asset, options: &SceneOptions, gpu: &mut Gpu) -> Result<Vec<Upload>> {
        let Some(file) = options.frame.is_none().then(|| asset.open_if_signed(gpu_dump::SIGNATURE)).flatten() else {
            return Ok(Self::load(asset, options)?.run(gpu));
        };
        let mut budget = (!options.no_work_limit).then(Budget::default);
        let (mut replay, mut uploads, mut outcome) = (Replay::default(), Vec::new(), Ok(()));
        // The buffer is small enough to stay in the cache.
        asset.named(gpu_dump::replay(BufReader::with_capacity(1 << 16, file), asset, |sent| {
            let run = Run { sent, source: asset.source(), role: Role::Data };
            outcome = replay.run(&run, gpu, &mut uploads, budget.as_mut());
            outcome.is_ok()
        }))?;
        outcome.map(|()| uploads)
    }

    /// The uploads that it makes, without running it.
    pub fn uploads(&self) -> Vec<Upload> {
        let mut uploads = Vec::new();
        self.for_each_step(|step| uploads.extend(step.upload()));
        uploads
    }

    /// How its files say that parts of VRAM are meant to be read.
    pub fn readings(&self) -> impl Iterator<Item = &Reading> {
        self.parts.iter().flat_map(|part| match part {
            Part::Built(built) => &built.readings[..],
            Part::Recorded(..) => &[],
        })
    }

    /// Decodes it, and calls `each` with every command.
    pub fn for_each_step(&self, mut each: impl FnMut(&Step<'_>)) {
        self.for_each_run(|replay, run| replay.steps(run, &mut each));
    }

    fn for_each_run(&self, mut each: impl FnMut(&mut Replay, &Run<'_>)) {
        for part in &self.parts {
            // Each part starts afresh, so that a dump cut off in mid-command cannot swallow what follows it.
            let mut replay = Replay::default();
            match part {
                Part::Built(built) => built.runs().for_each(|run| each(&mut replay, &run)),
                Part::Recorded(source, bytes, read, vsyncs) => {
                    let mut left = *vsyncs;
                    let mut send = |sent: Words<'_>| each(&mut replay, &Run { sent, source, role: Role::Data });
                    _ = read(bytes, &Quiet, &mut |sent| is_before_end(&mut left, sent).then(|| send(sent)).is_some());
                }
            }
        }
    }

    /// Charges for all of it without running it.
    fn charge(&self, budget: &mut Budget) -> Result<()> {
        let mut outcome = Ok(());
        self.for_each_step(|step| {
            if outcome.is_ok() {
                outcome = budget.spend_on_step(step);
            }
        });
        outcome
    }
}

impl FromIterator<Self> for Scene {
    fn from_iter<Scenes: IntoIterator<Item = Self>>(scenes: Scenes) -> Self {
        Self { parts: scenes.into_iter().flat_map(|scene| scene.parts).collect() }
    }
}

impl From<Builder> for Scene {
    fn from(built: Builder) -> Self {
        Self { parts: vec![Part::Built(Arc::new(built))] }
    }
}
