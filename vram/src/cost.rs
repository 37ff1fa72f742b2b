//! How long commands take on the console. Nothing here touches VRAM: time does not depend on what is in it.
//!
//! Set-up costs and pixel rates are Mednafen's figures. The overall factor and the cost of a texture cache miss are
//! fitted to console timings, and the transfer rates are those timings themselves.

use crate::draw_state::Paint;
use crate::texture::ClutCache;
use crate::{Command, Depth, DrawState, GpuTicks, Polygon, Rectangle, TexPage, Uv, VramRect, coverage};

const FITTED_FACTOR: f64 = 1.066;
const FITTED_CACHE_MISS: f64 = 16.0;
/// In ticks a halfword.
const UPLOAD_RATE: f64 = 1.709;
const READ_RATE: f64 = 2.210;
const COPY_RATE: f64 = 2.682;

/// What [`Gpu::time`](crate::Gpu::time) finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The command's time on the console.
    pub ticks: GpuTicks,
    /// The palette entries that it had to copy into the CLUT cache first.
    pub clut_load: Option<VramRect>,
}

/// The cost of `command`, which `state` has taken on and nothing has drawn yet.
pub(crate) fn of(command: &Command<'_>, state: &DrawState, clut: &ClutCache, cache: &mut TextureCache) -> Cost {
    if let Command::ClearCache | Command::Copy(..) | Command::BeginUpload(_) | Command::BeginRead(_) = command {
        cache.invalidate();
    }
    let page = state.page();
    let clut_load = command.texturing().and_then(|texture| {
        cache.select(page);
        clut.missing(texture.clut, page.depth())
    });
    let mut work = Work { state, cache, setup: clut_load.map_or(0, |rect| rect.width.into()), pixels: 0, misses: 0 };
    let transfer = |halfwords: usize, rate: f64| GpuTicks((halfwords as f64 * rate).round() as u64);
    let ticks = match command {
        Command::Polygon(polygon) => work.polygon(polygon),
        Command::Rectangle(rectangle) => work.rectangle(rectangle),
        Command::Line(line) => {
            coverage::line(state, line, |_, _| work.pixels += 1);
            work.ticks(16, 2.0)
        }
        Command::Fill(rect, _) => Work { pixels: rect.area(), ..work }.ticks(46 + 9 * u32::from(rect.height), 0.125),
        Command::Copy(from, _) => transfer(from.area(), COPY_RATE),
        Command::UploadData { rect, skip, words } => transfer(rect.halfwords_in(words, *skip), UPLOAD_RATE),
        Command::BeginRead(rect) => transfer(rect.area(), READ_RATE),
        _ => GpuTicks(0),
    };
    Cost { ticks, clut_load }
}

/// What one drawing command does, as far as its cost goes.
struct Work<'a> {
    state: &'a DrawState,
    cache: &'a mut TextureCache,
    setup: u32,
    pixels: usize,
    misses: u32,
}

impl Work<'_> {
    fn polygon(mut self, polygon: &Polygon) -> GpuTicks {
        let (state, is_textured) = (self.state, polygon.texture.is_some());
        let interpolation_setup = match (is_textured, polygon.gouraud) {
            (false, false) => 0,
            (true, false) => 180,
            (false, true) => 288,
            (true, true) => 450,
        };
        for (vertices, setup) in polygon.triangles().zip([82, 46]) {
            self.setup += setup + interpolation_setup;
            coverage::triangle(state, vertices, |planes, y, columns| {
                self.pixels += columns.len();
                if is_textured {
                    self.misses += self.cache.fetch(state, planes.texels_along(y, columns));
                }
            });
        }
        let rate = if interpolation_setup > 0 { 2.0 } else { self.flat_rate(state.polygon_paint(polygon)) };
        self.ticks(0, rate)
    }

    fn rectangle(mut self, rectangle: &Rectangle) -> GpuTicks {
        let state = self.state;
        self.pixels = state.rectangle_bounds(rectangle).clipped_to(state.clip()).in_vram().area();
        if rectangle.texture.is_none() {
            return self.ticks(16, self.flat_rate(state.rectangle_paint(rectangle)));
        }
        coverage::rectangle(state, rectangle, |planes, y, columns| {
            self.misses += self.cache.fetch(state, planes.texels_along(y, columns))
        });
        self.ticks(16, 1.0)
    }

    /// Ticks for a pixel of one plain colour: more when the old pixel has to be read first.
    fn flat_rate(&self, paint: Paint) -> f64 {
        if paint.blend.is_some() || self.state.mask.check { 1.5 } else { 1.0 }
    }

    fn ticks(&self, more_setup: u32, ticks_per_pixel: f64) -> GpuTicks {
        let fixed = f64::from(self.setup + more_setup) + FITTED_CACHE_MISS * f64::from(self.misses);
        GpuTicks((FITTED_FACTOR * (fixed + self.pixels as f64 * ticks_per_pixel)).round() as u64)
    }
}

/// The tags of the texture cache: 256 direct-mapped entries of 4 halfwords. Only its timing is modelled.
#[derive(Clone, Debug)]
pub(crate) struct TextureCache {
    /// An entry's row and column in the page, in the high and the low byte.
    tags: [u16; 256],
    /// The page's number, and whether it is 4-bit. The cache is emptied when either changes.
    filled_for: Option<(u16, bool)>,
}

impl TextureCache {
    /// No page is 256 entries wide, so these tags match nothing.
    pub const EMPTY: Self = Self { tags: [u16::MAX; 256], filled_for: None };

    pub fn invalidate(&mut self) {
        self.filled_for = None;
    }

    fn select(&mut self, page: TexPage) {
        let wanted = Some((page.number(), page.depth() == Depth::Four));
        if self.filled_for != wanted {
            *self = Self { filled_for: wanted, ..Self::EMPTY };
        }
    }

    /// Fetches the entry that holds each texel, and says how many had to come from VRAM.
    #[inline(always)]
    fn fetch(&mut self, state: &DrawState, texels: impl Iterator<Item = Uv>) -> u32 {
        let (depth, window) = (state.page().depth(), state.window);
        // It holds a block of the page that is 4 entries by 64 rows, or 8 by 32.
        let (column_shift, column_bits) = (depth.shift() + 2, if depth == Depth::Four { 2 } else { 3 });
        let misses = texels.map(|uv| {
            let Uv { u, v } = window.apply(uv);
            let column = u >> column_shift;
            let (entry, tag) = (v << column_bits | column & ((1 << column_bits) - 1), u16::from_be_bytes([v, column]));
            u32::from(std::mem::replace(&mut self.tags[usize::from(entry)], tag) != tag)
        });
        misses.sum()
    }
}
