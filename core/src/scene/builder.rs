//! Making GPU words, and noting where each came from.

use std::ops::Range;
use std::sync::Arc;

use psxscope_vram::{Clut, Depth, TexPage, Uv, Vram, VramPoint, VramRect};

use super::{Action, Format, Origin, Reading, Role, Step};
use crate::formats::block::Block;
use crate::formats::tim::Tim;
use crate::{Error, limits};

/// The part of the first frame buffer that FF7's fields and world map draw in.
pub(crate) const SCREEN: VramRect = VramRect::new(0, 8, 320, 224);

/// In halfwords. Readings only guide the display, so those past the limit are left out.
const MAX_AREA_READ: usize = 1 << 28;
const SMALLEST_READING: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GpuPort {
    Gp0,
    Gp1,
    Vsync,
    Read,
}

/// Words for one port, from one place.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub port: GpuPort,
    pub words: &'a [u32],
    pub source: &'a Arc<str>,
    pub offset: usize,
    pub stride: usize,
    pub role: Role,
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn step(&self, action: Action<'a>, words: &'a [u32], offset: usize) -> Step<'a> {
        Step { action, words, source: self.source, offset, stride: self.stride, role: self.role }
    }

    pub fn offset_of(&self, word: usize) -> usize {
        self.offset + word * self.stride
    }
}

#[derive(Clone, Debug)]
struct StoredRun {
    port: GpuPort,
    words: Range<usize>,
    source: usize,
    offset: usize,
    stride: usize,
    role: Role,
}

#[derive(Clone, Debug)]
pub(crate) struct Builder {
    words: Vec<u32>,
    runs: Vec<StoredRun>,
    /// The last is the one that words are now coming from.
    sources: Vec<Arc<str>>,
    pub readings: Vec<Reading>,
    /// In halfwords.
    area_read: usize,
    /// Entries can share their data, so a small file can upload without end. This says where that was stopped.
    pub refusal: Option<Error>,
}

pub(crate) fn pair(x: i32, y: i32) -> u32 {
    (y as u32) << 16 | x as u32 & 0xFFFF
}

pub(crate) fn texel_word(uv: Uv, high: u16) -> u32 {
    u32::from(high) << 16 | u32::from(uv.v) << 8 | u32::from(uv.u)
}

/// GP0(E3h), (E4h) and (E5h) for drawing in [`SCREEN`] with this offset.
pub(crate) fn screen_area(offset_x: i32, offset_y: i32) -> [u32; 3] {
    [0xE300_2000, 0xE403_9D3F, 0xE500_0000 | (offset_y as u32 & 0x7FF) << 11 | offset_x as u32 & 0x7FF]
}

impl Builder {
    pub fn new(source: Arc<str>) -> Self {
        Self {
            words: Vec::new(),
            runs: Vec::new(),
            sources: vec![source],
            readings: Vec::new(),
            area_read: 0,
            refusal: None,
        }
    }

    pub fn set_source(&mut self, source: Arc<str>) {
        self.sources.push(source);
    }

    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.runs.iter().map(|&StoredRun { port, ref words, source, offset, stride, role }| Run {
            port,
            words: &self.words[words.clone()],
            source: &self.sources[source],
            offset,
            stride,
            role,
        })
    }

    fn source(&self) -> &Arc<str> {
        &self.sources[self.sources.len() - 1]
    }

    pub fn push(
        &mut self,
        port: GpuPort,
        words: impl IntoIterator<Item = u32>,
        offset: usize,
        stride: usize,
        role: Role,
    ) {
        let start = self.words.len();
        self.words.extend(words);
        self.runs.push(StoredRun {
            port,
            words: start..self.words.len(),
            source: self.sources.len() - 1,
            offset,
            stride,
            role,
        });
    }

    /// Commands made from the record at `offset`.
    pub fn gp0(&mut self, words: impl IntoIterator<Item = u32>, offset: usize) {
        self.push(GpuPort::Gp0, words, offset, 0, Role::Data);
    }

    /// Shows 320x240 from the top left of VRAM, and clears [`SCREEN`].
    pub fn begin_frame(&mut self, offset: usize) {
        self.push(GpuPort::Gp1, [0x0800_0001, 0x0500_0000, 0x0300_0000], offset, 0, Role::Data);
        self.gp0(
            [0x0200_0000, pair(0, SCREEN.corner.y().into()), pair(SCREEN.width.into(), SCREEN.height.into())],
            offset,
        );
    }

    pub fn end_frame(&mut self, offset: usize) {
        self.push(GpuPort::Vsync, [], offset, 0, Role::Data);
    }

    /// Uploads a block. An empty one sends nothing, since size 0 would mean the largest; short data ends in zeros.
    pub fn upload(&mut self, block: &Block<'_>, role: Role) {
        let size = size_of_val(&self.words[..]) + size_of_val(&self.runs[..]) + block.data_size();
        if let Err(fault) = limits::UPLOAD_SIZE.check(size, block.header_offset) {
            self.refusal = self.refusal.take().or_else(|| Some(fault.in_asset(self.source())));
            return;
        }
        // A block larger than VRAM cannot be one command, so it goes in pieces that each wrap.
        let rows_at_once = if block.width > Vram::WIDTH { 1 } else { Vram::HEIGHT };
        for down in (0..block.height).step_by(rows_at_once.into()) {
            for right in (0..block.width).step_by(Vram::WIDTH.into()) {
                let corner = VramPoint::new(block.x, block.y).offset(right, down);
                let rect = VramRect {
                    corner,
                    width: (block.width - right).min(Vram::WIDTH),
                    height: (block.height - down).min(rows_at_once),
                };
                let skip = 2 * (usize::from(down) * usize::from(block.width) + usize::from(right));
                self.upload_rect(rect, block, skip, role);
            }
        }
    }

    fn upload_rect(&mut self, rect: VramRect, block: &Block<'_>, skip: usize, role: Role) {
        // Changing VRAM does not refresh the cached palette, so the cache is cleared first, as Sony's library does.
        let (corner, size) =
            (pair(rect.corner.x().into(), rect.corner.y().into()), pair(rect.width.into(), rect.height.into()));
        self.push(GpuPort::Gp0, [0x0100_0000, 0xA000_0000, corner, size], block.header_offset, 0, role);
        let stride = if role == Role::Computed { 0 } else { 4 };
        let data = block.data.get(skip..).unwrap_or_default();
        let (whole, rest) = data[..data.len().min(2 * rect.area())].as_chunks();
        let last = rest.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let padding = [last].into_iter().chain(std::iter::repeat(0)).take(rect.area().div_ceil(2) - whole.len());
        self.push(
            GpuPort::Gp0,
            whole.iter().map(|&word| u32::from_le_bytes(word)).chain(padding),
            block.data_offset + skip,
            stride,
            role,
        );
    }

    /// The CLUT, then the image.
    pub fn upload_tim(&mut self, tim: &Tim<'_>) {
        if let Some(clut) = &tim.clut {
            self.upload(clut, Role::Clut);
        }
        let Some(image) = tim.image.filter(|image| !image.is_empty()) else { return };
        self.upload(&image, Role::Image);
        let format = match (tim.depth(), tim.clut.filter(|clut| !clut.is_empty())) {
            (None, _) => Format::Rgb24(image.x % Vram::WIDTH),
            (Some(depth @ (Depth::Four | Depth::Eight)), Some(clut)) => {
                Format::Texels(depth, VramPoint::new(clut.x, clut.y))
            }
            _ => Format::DIRECT,
        };
        self.read_as(block_rect(&image), format, tim.range.start);
    }

    /// Rectangles that do not say which are palettes: a single row of 16 or 256 is taken for one, and an image is
    /// taken to use the next palette after it, or else the last.
    pub fn upload_texture_set(&mut self, blocks: &[Block<'_>]) {
        let is_palette = |block: &&Block<'_>| block.height == 1 && matches!(block.width, 16 | 256);
        for (n, block) in blocks.iter().enumerate() {
            self.upload(block, if is_palette(&block) { Role::Clut } else { Role::Image });
            let palette = blocks[n..].iter().find(is_palette).or(blocks.iter().rfind(is_palette));
            if let Some(palette) = palette.filter(|_| !is_palette(&block)) {
                let depth = if palette.width == 16 { Depth::Four } else { Depth::Eight };
                self.read_as(block_rect(block), Format::Texels(depth, block_rect(palette).corner), block.header_offset);
            }
        }
    }

    pub fn read_as(&mut self, rect: VramRect, format: Format, offset: usize) {
        self.area_read += rect.area().max(SMALLEST_READING);
        if self.area_read <= MAX_AREA_READ {
            self.readings.push(Reading { rect, format, origin: Origin { source: self.source().clone(), offset } });
        }
    }

    /// Notes that the box around `uvs` is read through this page and CLUT.
    pub fn read_texels(&mut self, page: TexPage, clut: Clut, uvs: &[Uv], offset: usize) {
        let bound =
            |pick: fn(u8, u8) -> u8| uvs.iter().fold(uvs[0], |a, b| Uv { u: pick(a.u, b.u), v: pick(a.v, b.v) });
        let (first, last) = (bound(u8::min), bound(u8::max));
        let per_halfword = page.depth().texels_per_halfword();
        let width = u16::from(last.u) / per_halfword - u16::from(first.u) / per_halfword + 1;
        let rect = VramRect { corner: page.halfword(first), width, height: u16::from(last.v - first.v) + 1 };
        self.read_as(rect, Format::through(page.depth(), clut), offset);
    }
}

fn block_rect(block: &Block<'_>) -> VramRect {
    VramRect::new(block.x, block.y, block.width.min(Vram::WIDTH), block.height.min(Vram::HEIGHT))
}
