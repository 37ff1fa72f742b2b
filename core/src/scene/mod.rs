//! Assets to GPU commands. A [`Scene`] is an ordered list of them, and each remembers its file and offset.

mod builder;
mod field;
mod load;
mod options;
mod pc_field;
mod stage;
mod step;
mod world;

use std::sync::Arc;

use psxscope_vram::{Command, Decoder, Gpu};

pub(crate) use builder::{Builder, Port, Run, SCREEN, screen_area};
pub(crate) use field::Field;
pub use field::StateGroup;
pub use options::{Camera, SceneOptions};
pub(crate) use pc_field::PcField;
pub use stage::{Module, Stage};
pub use step::{Action, Format, Origin, Reading, Role, Step, Upload};
pub(crate) use world::{WorldMap, animations as txz_animations};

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
        self.for_each_step(|step| {
            step.run(gpu);
            if let Action::Gp0(Command::BeginUpload(_)) = step.action {
                uploads.extend(step.upload());
            }
        });
        uploads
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
        for part in &self.parts {
            // Each part starts afresh, so that a dump cut off in mid-command cannot swallow what follows it.
            let mut decoder = Decoder::default();
            let mut unfinished_at = 0;
            part.for_each_run(|run| {
                let step = |action, words, offset| Step {
                    action,
                    words,
                    source: run.source,
                    offset,
                    stride: run.stride,
                    role: run.role,
                };
                match run.port {
                    Port::Gp0 => {
                        decoder.feed(run.words, |decoded| {
                            let offset = decoded.start.map_or(unfinished_at, |start| run.offset_of(start));
                            each(&Step {
                                action: Action::Gp0(decoded.command),
                                words: decoded.words,
                                ..step(Action::Vsync, &[], offset)
                            });
                        });
                        if let Some(start) = run.words.len().checked_sub(decoder.pending_words()) {
                            unfinished_at = run.offset_of(start);
                        }
                    }
                    Port::Gp1 => {
                        for (n, word) in run.words.iter().enumerate() {
                            if Gpu::gp1_resets_decoder(*word) {
                                decoder = Decoder::default();
                            }
                            each(&step(Action::Gp1(*word), std::slice::from_ref(word), run.offset_of(n)));
                        }
                    }
                    Port::Vsync => each(&step(Action::Vsync, &[], run.offset)),
                    Port::Read => {
                        each(&step(Action::Read(run.words.first().copied().unwrap_or(0)), run.words, run.offset))
                    }
                }
            });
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
            let port = match packet.kind {
                gpu_dump::GP0 => Port::Gp0,
                gpu_dump::GP1 => Port::Gp1,
                gpu_dump::VSYNC => Port::Vsync,
                gpu_dump::READ | gpu_dump::DISCARD_READ => Port::Read,
                _ => continue,
            };
            let words = match bytemuck::try_cast_slice(packet.payload) {
                Ok(words) if cfg!(target_endian = "little") => words,
                _ => {
                    copied.clear();
                    copied.extend(packet.payload.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)));
                    &copied[..]
                }
            };
            each(Run { port, words, source, offset: packet.payload_offset, stride: 4, role: Role::Data });
        }
    }
}
