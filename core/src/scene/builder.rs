//! Making GPU words, and noting where each came from.

use std::ops::Range;
use std::sync::Arc;

use psxscope_vram::{Vram, VramPoint, VramRect, words::*};

use super::{Reading, Role};
use crate::formats::psx::gpu_dump::{GpuPort, Words};
use crate::formats::{Block, uploads::Transfer};

/// The part of the first frame buffer that FF7's fields and world map draw in.
pub const SCREEN: VramRect = VramRect::new(0, 8, 320, 224);

/// Words with the asset that they came from.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub sent: Words<'a>,
    pub source: &'a Arc<str>,
    pub role: Role,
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
pub struct Builder {
    words: Vec<u32>,
    runs: Vec<StoredRun>,
    /// The last is the one that words are now coming from.
    sources: Vec<Arc<str>>,
    pub readings: Vec<Reading>,
}

impl Builder {
    pub fn new(source: &Arc<str>) -> Self {
        Self { words: Vec::new(), runs: Vec::new(), sources: vec![source.clone()], readings: Vec::new() }
    }

    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.runs.iter().map(|&StoredRun { port, ref words, source, offset, stride, role }| Run {
            sent: Words { port, words: &self.words[words.clone()], offset, stride },
            source: &self.sources[source],
            role,
        })
    }

    fn push(&mut self, port: GpuPort, words: impl IntoIterator<Item = u32>, offset: usize, stride: usize, role: Role) {
        let (start, source) = (self.words.len(), self.sources.len() - 1);
        self.words.extend(words);
        self.runs.push(StoredRun { port, words: start..self.words.len(), source, offset, stride, role });
    }

    /// Commands made from the record at `offset`.
    pub fn gp0(&mut self, words: impl IntoIterator<Item = u32>, offset: usize) {
        self.push(GpuPort::Gp0, words, offset, 0, Role::Data);
    }

    /// Settings made from the record at `offset`.
    pub fn gp1(&mut self, words: impl IntoIterator<Item = u32>, offset: usize) {
        self.push(GpuPort::Gp1, words, offset, 0, Role::Data);
    }

    /// Shows 320x240 from the top left of VRAM, and clears [`SCREEN`].
    pub fn begin_frame(&mut self, offset: usize) {
        self.gp1([DISPLAY_MODE | 1, DISPLAY_START, DISPLAY_ON], offset);
        self.gp0([FILL].into_iter().chain(corner_and_size(SCREEN)), offset);
    }

    pub fn end_frame(&mut self, offset: usize) {
        self.push(GpuPort::Vsync, [], offset, 0, Role::Data);
    }

    /// One frame that `draw` fills under this mask rule, with the top left of the screen as its origin.
    pub fn screenful(source: &Arc<str>, mask: u32, draw: impl FnOnce(&mut Self)) -> Self {
        let mut out = Self::new(source);
        out.begin_frame(0);
        let area = drawing_area(SCREEN, 0, SCREEN.corner.y().into());
        out.gp0(area.into_iter().chain([TEXTURE_WINDOW, MASK_RULE | mask]), 0);
        draw(&mut out);
        out.end_frame(0);
        out
    }

    pub fn transfer(&mut self, transfer: &Transfer) {
        self.sources.push(transfer.source.clone());
        self.upload(&transfer.block(), transfer.role);
    }

    /// Uploads a block. An empty one sends nothing, since size 0 would mean the largest; short data ends in zeros.
    pub fn upload(&mut self, block: &Block<'_>, role: Role) {
        // A block larger than VRAM cannot be one command, so it goes in pieces that each wrap.
        let rows_at_once = if block.width > Vram::WIDTH { 1 } else { Vram::HEIGHT };
        for down in (0..block.height).step_by(rows_at_once.into()) {
            for right in (0..block.width).step_by(Vram::WIDTH.into()) {
                let corner = VramPoint::new(block.x, block.y).offset(right, down);
                let (width, height) = ((block.width - right).min(Vram::WIDTH), (block.height - down).min(rows_at_once));
                let skip = 2 * (usize::from(down) * usize::from(block.width) + usize::from(right));
                self.upload_rect(VramRect { corner, width, height }, block, skip, role);
            }
        }
    }

    fn upload_rect(&mut self, rect: VramRect, block: &Block<'_>, skip: usize, role: Role) {
        // Changing VRAM does not refresh the cached palette, so the cache is cleared first, as Sony's library does.
        let header = [CLEAR_CACHE, UPLOAD].into_iter().chain(corner_and_size(rect));
        self.push(GpuPort::Gp0, header, block.header_offset, 0, role);
        let data = block.data.get(skip..).unwrap_or_default();
        let (whole, rest) = data[..data.len().min(2 * rect.area())].as_chunks();
        let last = rest.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let padding = [last].into_iter().chain(std::iter::repeat(0)).take(rect.area().div_ceil(2) - whole.len());
        let words = whole.iter().map(|&word| u32::from_le_bytes(word)).chain(padding);
        self.push(GpuPort::Gp0, words, block.data_offset + skip, if role == Role::Computed { 0 } else { 4 }, role);
    }
}
