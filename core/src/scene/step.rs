//! The pieces of a scene, as its users see them.

use std::fmt;
use std::sync::Arc;

use psxscope_vram::{Clut, Command, Cost, Depth, Event, Gpu, GpuTicks, PixelSource, PixelWrite, VramPoint, VramRect};

use crate::printable;

/// A byte of an asset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The asset's path.
    pub source: Arc<str>,
    /// Counted in the unpacked asset.
    pub offset: usize,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:#x}", printable(&self.source), self.offset)
    }
}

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
            Self::Read(words) => write!(f, "read {words} words"),
            Self::Gp1(word) => match word >> 24 & 0x3F {
                0x00 => f.write_str("gp1 reset"),
                0x01 => f.write_str("gp1 reset command buffer"),
                0x02 => f.write_str("gp1 acknowledge interrupt"),
                0x03 => write!(f, "gp1 display {}", if word & 1 == 0 { "on" } else { "off" }),
                0x04 => write!(f, "gp1 DMA direction {}", word & 3),
                0x05 => write!(f, "gp1 display from ({}, {})", word & 0x3FF, word >> 10 & 0x1FF),
                0x06 => write!(f, "gp1 display clocks {}..{}", word & 0xFFF, word >> 12 & 0xFFF),
                0x07 => write!(f, "gp1 display lines {}..{}", word & 0x3FF, word >> 10 & 0x3FF),
                0x08 => write!(f, "gp1 display mode {:#04x}", word & 0xFF),
                0x10..=0x1F => write!(f, "gp1 read register {}", word & 15),
                other => write!(f, "gp1 {other:02X}h"),
            },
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

/// What an upload holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Its file does not say.
    Data,
    /// Texels.
    Image,
    /// One palette or more.
    Clut,
    /// A MIM's palettes. The game always sends 16 rows, and those past this many are spill from the rest of the file.
    FieldPalettes(u8),
    /// Something that is meant to replace what is there, again and again.
    Animation,
    /// Colours that a script worked out. Their origin is the instruction that sent them.
    Computed,
    /// All of VRAM, as an emulator had it.
    Snapshot,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Data => "data",
            Self::Image => "image",
            Self::Clut => "CLUT",
            Self::FieldPalettes(rows @ ..16) => return write!(f, "palettes ({rows} rows, {} of spill)", 16 - rows),
            Self::FieldPalettes(_) => "palettes",
            Self::Animation => "animation",
            Self::Computed => "script palette",
            Self::Snapshot => "snapshot",
        })
    }
}

/// A way to read halfwords as pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// As texels of this depth, through the palette that starts here if they are indices.
    Texels(Depth, VramPoint),
    /// As three bytes a pixel, counted from this column.
    Rgb24(u16),
}

impl Format {
    /// Each halfword is a colour.
    pub const DIRECT: Self = Self::Texels(Depth::Fifteen, VramPoint::new(0, 0));

    /// As a primitive with this depth and CLUT word reads them.
    pub fn through(depth: Depth, clut: Clut) -> Self {
        if depth == Depth::Fifteen { Self::DIRECT } else { Self::Texels(depth, clut.entry(0)) }
    }
}

/// A file's word that some halfwords are to be read in some way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The halfwords.
    pub rect: VramRect,
    /// The way.
    pub format: Format,
    /// The header, tile or triangle that says so.
    pub origin: Origin,
}
