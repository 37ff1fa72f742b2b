//! How long commands take on the console.
//!
//! Set-up costs and pixel rates are Mednafen's figures. The overall factor and the cost of a texture cache miss are
//! fitted to console timings, and the transfer rates are those timings themselves.

use std::iter::Sum;
use std::ops::{Add, AddAssign};

use crate::{Depth, TexPage, VramPoint};

/// GPU time in half CPU cycles: 67,737,600 a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct GpuTicks(pub u64);

/// Time in CPU clocks: 33,868,800 a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CpuCycles(pub u64);

impl GpuTicks {
    /// One sixtieth of a second.
    pub const PER_FRAME: Self = Self(67_737_600 / 60);

    /// The same time in CPU clocks, rounded up.
    pub const fn cpu_cycles(self) -> CpuCycles {
        CpuCycles(self.0.div_ceil(2))
    }

    /// The share of a 60 Hz frame that it takes; 1.0 is all of it.
    pub fn share_of_frame(self) -> f64 {
        self.0 as f64 / Self::PER_FRAME.0 as f64
    }
}

impl Add for GpuTicks {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for GpuTicks {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sum for GpuTicks {
    fn sum<I: Iterator<Item = Self>>(ticks: I) -> Self {
        ticks.fold(Self(0), Add::add)
    }
}

const FITTED_FACTOR: f64 = 1.066;
const FITTED_CACHE_MISS: f64 = 16.0;

pub(crate) const UPLOAD_RATE: f64 = 1.709;
pub(crate) const READ_RATE: f64 = 2.210;
pub(crate) const COPY_RATE: f64 = 2.682;

pub(crate) fn transfer(halfwords: usize, rate: f64) -> GpuTicks {
    GpuTicks((halfwords as f64 * rate).round() as u64)
}

/// What one drawing command did, as far as its cost goes.
#[derive(Debug, Default)]
pub(crate) struct Work {
    pub setup: u32,
    pub pixels: u32,
    pub cache_misses: u32,
    pub clut_entries: u32,
}

impl Work {
    pub fn ticks(&self, ticks_per_pixel: f64) -> GpuTicks {
        let fixed = f64::from(self.setup + self.clut_entries) + FITTED_CACHE_MISS * f64::from(self.cache_misses);
        GpuTicks((FITTED_FACTOR * (fixed + f64::from(self.pixels) * ticks_per_pixel)).round() as u64)
    }
}

/// The tags of the texture cache: 256 direct-mapped entries of 4 halfwords. Only its timing is modelled.
#[derive(Clone, Debug)]
pub(crate) struct TextureCache {
    tags: [Option<VramPoint>; 256],
    /// The page's number, and whether it is 4-bit. The cache is emptied when either changes.
    filled_for: Option<(u16, bool)>,
}

impl TextureCache {
    pub const EMPTY: Self = Self { tags: [None; 256], filled_for: None };

    pub fn invalidate(&mut self) {
        self.filled_for = None;
    }

    pub fn select(&mut self, page: TexPage) {
        let wanted = Some((page.number(), page.depth() == Depth::Four));
        if self.filled_for != wanted {
            *self = Self { filled_for: wanted, ..Self::EMPTY };
        }
    }

    /// Fetches the entry that holds `at`, and says whether it had to come from VRAM.
    pub fn misses(&mut self, at: VramPoint, depth: Depth) -> bool {
        let (column, y) = (at.x() / 4, at.y());
        let entry = if depth == Depth::Four { column % 4 + y % 64 * 4 } else { column % 8 + y % 32 * 8 };
        let tag = Some(VramPoint::new(column * 4, y));
        std::mem::replace(&mut self.tags[usize::from(entry)], tag) != tag
    }
}
