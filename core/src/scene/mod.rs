//! Assets to GPU commands. A [`Scene`] is an ordered list of them, and each remembers its file and offset.

mod battle;
mod budget;
mod builder;
mod dump;
mod field;
mod load;
mod options;
mod pc_field;
mod replay;
mod stage;
mod step;
mod trace;
mod world;

use std::sync::Arc;

use psxscope_vram::Gpu;

pub(crate) use budget::Budget;
pub(crate) use builder::{Builder, GpuPort, Run, SCREEN, screen_area};
pub(crate) use field::Field;
pub use field::StateGroup;
pub use options::{Camera, SceneOptions};
pub(crate) use pc_field::PcField;
pub use stage::{Module, Stage};
pub use step::{Action, Format, Origin, Reading, Role, Step, Upload};
pub(crate) use world::{WorldMap, animations as txz_animations};

use self::replay::Replay;
use crate::formats::gpu_dump;
use crate::source::Bytes;
use crate::{Asset, Result};

/// Words for the GPU's ports, in order, with their origins. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Built(Arc<Builder>),
    /// A `.psxgpu` whose packets have been checked. It is read where it lies.
    Dump {
        source: Arc<str>,
        bytes: Bytes,
    },
}

impl Scene {
    /// What loading `asset` sends to the GPU: its uploads and, for a field or a map, one frame.
    pub fn load(asset: &Asset, options: &SceneOptions) -> Result<Self> {
        Stage::load(asset, options).map(|stage| stage.scene(options))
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
        let Some(file) = asset.open_after(gpu_dump::SIGNATURE).filter(|_| options.frame.is_none()) else {
            return Ok(Self::load(asset, options)?.run(gpu));
        };
        let mut budget = (!options.no_work_limit).then(Budget::default);
        let (mut replay, mut uploads, mut outcome) = (Replay::default(), Vec::new(), Ok(()));
        let streamed = dump::stream(file, &asset.shared_path(), |run| {
            outcome = replay.run(run, gpu, &mut uploads, budget.as_mut());
            outcome.is_ok()
        });
        // Loading it whole says better what is wrong with it.
        streamed.map_err(|error| Self::load(asset, options).err().unwrap_or_else(|| asset.error(error)))?;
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
            Part::Dump { .. } => &[],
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
                Part::Dump { source, bytes } => dump::for_each_run(bytes, source, |run| each(&mut replay, &run)),
            }
        }
    }

    /// Refuses it if it uploads or draws more than a file may ask for.
    fn check_limits(&self, asset: &Asset, options: &SceneOptions) -> Result<()> {
        for part in &self.parts {
            if let Part::Built(built) = part
                && let Some(refusal) = &built.refusal
            {
                return Err(refusal.clone());
            }
        }
        if options.no_work_limit {
            return Ok(());
        }
        Budget::for_packed(asset.size(), asset.bytes()?.len()).spend_on_scene(self)
    }

    fn from_dump(source: Arc<str>, bytes: Bytes) -> Self {
        Self { parts: vec![Part::Dump { source, bytes }] }
    }
}

impl From<Builder> for Scene {
    fn from(built: Builder) -> Self {
        Self { parts: vec![Part::Built(Arc::new(built))] }
    }
}
