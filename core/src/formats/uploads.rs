//! What a file puts in VRAM, as plain data: blocks, how they are meant to be read, and animations.

use std::fmt;
use std::sync::Arc;

use psxscope_vram::{Clut, Depth, TexPage, Uv, VramPoint, VramRect};

use super::{Block, Bytes, Input, Relative};
use crate::error::Parsed;
use crate::{Result, limits, printable};

/// The choices that change what is uploaded.
#[derive(Clone, Copy, Default)]
pub struct Placement<'a> {
    pub slot: Option<u8>,
    pub whole: bool,
    pub find_palettes: bool,
    pub textures: Option<&'a Input>,
    /// Only the file's own data is wanted, so a companion that it would upload need not be there.
    pub is_alone: bool,
}

/// A block with its data, which it shares with its file.
#[derive(Clone, Debug)]
pub struct Transfer {
    pub source: Arc<str>,
    pub role: Role,
    header: Block<'static>,
    data: Bytes,
}

impl Transfer {
    pub fn new(input: &Input, block: &Block<'_>, role: Role) -> Self {
        let data = input.bytes.slice(block.data_offset..block.data_offset + block.data.len());
        Self { source: input.file.source().clone(), role, header: block.with_data(&[]), data }
    }

    pub fn block(&self) -> Block<'_> {
        self.header.with_data(&self.data)
    }
}

/// Blocks that take turns in one place.
#[derive(Clone, Debug)]
pub struct Animation {
    /// Both in vblanks: how far in it starts, and how long a frame lasts.
    pub phase: u8,
    pub period: u8,
    pub back_and_forth: bool,
    pub frames: Vec<Transfer>,
}

impl Animation {
    pub fn frame_at(&self, vblank: u32) -> &Transfer {
        let count = self.frames.len();
        let step = (vblank as usize + usize::from(self.phase)) / usize::from(self.period.max(1));
        let cycle = if self.back_and_forth { (2 * count - 2).max(1) } else { count };
        &self.frames[if step % cycle < count { step % cycle } else { cycle - step % cycle }]
    }

    pub fn rect(&self) -> [u16; 4] {
        let Block { x, y, width, height, .. } = self.frames[0].header;
        [x, y, width, height]
    }
}

#[derive(Default)]
pub struct Uploads {
    pub transfers: Vec<Transfer>,
    pub readings: Vec<Reading>,
    pub animations: Vec<Animation>,
    /// In bytes. Entries can share their data, so a small file could upload without end.
    size: usize,
    /// In halfwords.
    area_read: usize,
}

impl Uploads {
    /// Adds what another file uploads, if anything.
    pub fn include(&mut self, file: &Input, placement: Placement<'_>) -> Result<()> {
        file.kind.spec().uploads.map_or(Ok(()), |load| file.read(|file| load(file, placement, self)))
    }

    /// The same for one that may be missing or damaged.
    pub fn include_optional(&mut self, input: &Input, relative: Relative<'_>) {
        if let Some(file) = input.find(relative).filter(|file| (file.kind.spec().has_uploads)(file)) {
            file.optional(self.include(&file, Placement::default()));
        }
    }

    pub fn add(&mut self, input: &Input, block: &Block<'_>, role: Role) -> Parsed<()> {
        self.size += size_of::<Transfer>() + block.data_size();
        limits::UPLOAD_SIZE.check(self.size, block.header_offset)?;
        self.transfers.push(Transfer::new(input, block, role));
        Ok(())
    }

    /// All of VRAM, from bytes that had to be unpacked and lay at `offset` there.
    pub fn add_snapshot(&mut self, input: &Input, data: Bytes, offset: usize) {
        let header = Block::at([0, 0, 1024, 512], offset, &[]);
        self.transfers.push(Transfer { source: input.file.source().clone(), role: Role::Snapshot, header, data });
    }

    /// Rectangles that do not say which are palettes: a single row of 16 or 256 is taken for one, and an image is
    /// taken to use the next palette after it, or else the last.
    pub fn add_texture_set(&mut self, input: &Input, blocks: &[Block<'_>]) -> Parsed<()> {
        let is_palette = |block: &&Block<'_>| block.height == 1 && matches!(block.width, 16 | 256);
        for (n, block) in blocks.iter().enumerate() {
            self.add(input, block, if is_palette(&block) { Role::Clut } else { Role::Image })?;
            let palette = blocks[n..].iter().find(is_palette).or(blocks.iter().rfind(is_palette));
            if let Some(palette) = palette.filter(|_| !is_palette(&block)) {
                let depth = if palette.width == 16 { Depth::Four } else { Depth::Eight };
                self.read_as(input, block.rect(), Format::Texels(depth, palette.rect().corner), block.header_offset);
            }
        }
        Ok(())
    }

    pub fn read_as(&mut self, input: &Input, rect: VramRect, format: Format, offset: usize) {
        // However small it is, a reading takes memory.
        self.area_read += rect.area().max(256);
        if limits::AREA_READ.allows(self.area_read, input) {
            let origin = Origin { source: input.file.source().clone(), offset };
            self.readings.push(Reading { rect, format, origin });
        }
    }

    /// Notes that the box around `uvs` is read through this page and CLUT.
    pub fn read_texels(&mut self, input: &Input, page: TexPage, clut: Clut, uvs: &[Uv], offset: usize) {
        let bound = |of: fn(u8, u8) -> u8| uvs.iter().fold(uvs[0], |a, b| Uv { u: of(a.u, b.u), v: of(a.v, b.v) });
        let (first, last) = (bound(u8::min), bound(u8::max));
        let per_halfword = page.depth().texels_per_halfword();
        let width = u16::from(last.u) / per_halfword - u16::from(first.u) / per_halfword + 1;
        let rect = VramRect { corner: page.halfword(first), width, height: u16::from(last.v - first.v) + 1 };
        self.read_as(input, rect, Format::through(page.depth(), clut), offset);
    }
}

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
    /// The halfwords that hold the texels.
    pub rect: VramRect,
    /// Their depth, and the palette that they index.
    pub format: Format,
    /// The header, tile or triangle that says so.
    pub origin: Origin,
}
