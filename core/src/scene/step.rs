//! The pieces of a scene, as its users see them.

use std::fmt;
use std::sync::Arc;

use psxscope_vram::{Command, Cost, Event, Gpu, GpuTicks, PixelSource, PixelWrite, VramRect, words};

use super::{Origin, Role};

/// What happens in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action<'a> {
    /// A command at GP0.
    Gp0(Command<'a>),
    /// A word at GP1.
    Gp1(u32),
    /// The end of a frame.
    Vsync,
    /// This many words are read from GPUREAD.
    Read(u32),
}

impl fmt::Display for Action<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Gp0(command) => command.fmt(f),
            Self::Vsync => f.write_str("vsync"),
            Self::Read(count) => write!(f, "read {count} words"),
            Self::Gp1(word) => words::write_gp1(f, word),
        }
    }
}

/// One command, and where it came from.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// What it does.
    pub action: Action<'a>,
    /// The words that say so.
    pub words: &'a [u32],
    pub(crate) source: &'a Arc<str>,
    pub(crate) offset: usize,
    /// Bytes of the source from one word to the next; 0 if the words were made from a record, not read.
    pub(crate) stride: usize,
    pub(crate) role: Role,
}

impl Step<'_> {
    /// Where its first word, or the record that it was made from, lies.
    pub fn origin(&self) -> Origin {
        Origin { source: self.source.clone(), offset: self.offset }
    }

    /// The same, but for an upload, where the halfword that it wrote lies.
    pub(crate) fn origin_of_write(&self, write: &PixelWrite) -> Origin {
        let PixelSource::Upload(n) = write.source else { return self.origin() };
        let within_word = if self.stride == 4 { n % 2 * 2 } else { 0 };
        Origin { source: self.source.clone(), offset: self.offset + n / 2 * self.stride + within_word }
    }

    /// The upload that it begins, if it does.
    pub fn upload(&self) -> Option<Upload> {
        let Action::Gp0(Command::BeginUpload(rect)) = self.action else { return None };
        Some(Upload { rect, origin: self.origin(), role: self.role })
    }

    /// Carries it out.
    #[inline]
    pub fn run(&self, gpu: &mut Gpu) {
        match &self.action {
            Action::Gp0(command) => gpu.execute(command),
            Action::Gp1(word) => gpu.write_gp1(*word),
            Action::Vsync | Action::Read(_) => {}
        }
    }

    /// Carries it out, and returns its cost. See [`Gpu::time`].
    pub fn time(&self, gpu: &mut Gpu) -> Cost {
        match &self.action {
            Action::Gp0(command) => return gpu.time(command),
            _ => self.run(gpu),
        }
        Cost::default()
    }

    /// Carries it out on the plain model, and returns its cost. See [`Gpu::trace`].
    pub fn trace(&self, gpu: &mut Gpu, observer: impl FnMut(&Event)) -> GpuTicks {
        match &self.action {
            Action::Gp0(command) => return gpu.trace(command, observer),
            _ => self.run(gpu),
        }
        GpuTicks(0)
    }
}

/// A rectangle that was sent to VRAM.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upload {
    /// Where it went.
    pub rect: VramRect,
    /// Its header.
    pub origin: Origin,
    /// What its file says it is.
    pub role: Role,
}
