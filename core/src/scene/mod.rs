//! Assets to GPU commands. A [`Scene`] is an ordered list of them, and each remembers its file and offset.

mod builder;
mod field;
mod load;
mod options;
mod pc_field;
mod replay;
mod stage;
mod step;
mod world;

use std::sync::Arc;

use psxscope_vram::Gpu;

pub(crate) use builder::{Builder, Port, Run, SCREEN, screen_area};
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
        self.for_each_run(|replay, run| replay.run(run, gpu, &mut uploads));
        uploads
    }

    /// Loads and runs a scene that nothing else is wanted of. A plain dump is then never held in memory, and if it
    /// turns out to be damaged, `gpu` has run what came before the damage.
    pub fn load_and_run(asset: &Asset, options: &SceneOptions, gpu: &mut Gpu) -> Result<Vec<Upload>> {
        match asset.open_after(gpu_dump::SIGNATURE).filter(|_| options.frame.is_none()) {
            Some(file) => replay::stream(file, &asset.shared_path(), gpu)
                .map_err(|error| Self::load(asset, options).err().unwrap_or_else(|| asset.error(error))),
            None => Ok(Self::load(asset, options)?.run(gpu)),
        }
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
            part.for_each_run(|run| each(&mut replay, &run));
        }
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

impl Part {
    fn for_each_run(&self, mut each: impl FnMut(Run<'_>)) {
        let (source, bytes) = match self {
            Self::Built(built) => return built.runs().for_each(each),
            Self::Dump { source, bytes } => (source, bytes),
        };
        let mut copied = Vec::new();
        for packet in gpu_dump::packets(bytes).into_iter().flatten().flatten() {
            let words = match bytemuck::try_cast_slice(packet.payload) {
                Ok(words) if cfg!(target_endian = "little") => words,
                _ => {
                    copied.clear();
                    copied.extend(packet.payload.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)));
                    &copied[..]
                }
            };
            replay::packet_run(packet.kind, words, source, packet.payload_offset).into_iter().for_each(&mut each);
        }
    }
}
