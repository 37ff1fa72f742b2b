//! The memory itself.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::{Color, VramPoint, geometry};

/// Halfwords from one row to the next in the host's memory. The spare ones let a vector run past a row's end, and
/// keep a column of VRAM from falling into a single set of the host's cache.
pub(crate) const STRIDE: usize = Vram::WIDTH as usize + 32;

/// The rows, each starting a line of the host's cache. It aligns itself inside a plain allocation, because glibc is
/// poor at reusing large aligned ones.
pub(crate) struct Padded {
    room: Box<[u16]>,
    start: usize,
}

impl Padded {
    const LENGTH: usize = STRIDE * Vram::HEIGHT as usize;
    /// In halfwords.
    const LINE: usize = 32;

    fn zeroed() -> Self {
        let room: Box<[u16]> = vec![0; Self::LENGTH + Self::LINE].into();
        Self { start: (room.as_ptr().addr() / 2).wrapping_neg() % Self::LINE, room }
    }
}

impl Clone for Padded {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed();
        copy.copy_from_slice(self);
        copy
    }
}

impl PartialEq for Padded {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Padded {}

impl Deref for Padded {
    type Target = [u16];

    #[inline(always)]
    fn deref(&self) -> &[u16] {
        &self.room[self.start..][..Self::LENGTH]
    }
}

impl DerefMut for Padded {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u16] {
        &mut self.room[self.start..][..Self::LENGTH]
    }
}

/// 1 MiB of video memory: 512 rows of 1024 halfwords.
#[derive(Clone, PartialEq, Eq)]
pub struct Vram {
    pub(crate) padded: Padded,
}

impl Vram {
    /// In halfwords.
    pub const WIDTH: u16 = geometry::WIDTH;
    /// In rows.
    pub const HEIGHT: u16 = geometry::HEIGHT;
    /// The size of a raw dump.
    pub const BYTES: usize = 2 * Self::WIDTH as usize * Self::HEIGHT as usize;

    /// Zeroed memory.
    pub fn new() -> Self {
        Self { padded: Padded::zeroed() }
    }

    /// The halfword at `at`, which may as well be packed texels or a palette entry as a pixel.
    #[inline]
    pub fn get(&self, at: VramPoint) -> Color {
        Color(self.padded[Self::index(at)])
    }

    /// The 1024 halfwords of row `y mod 512`.
    #[inline]
    pub fn row(&self, y: u16) -> &[u16] {
        &self.padded[Self::index(VramPoint::new(0, y))..][..usize::from(Self::WIDTH)]
    }

    /// That row as a raw dump has it: little-endian halfwords.
    #[inline]
    pub fn row_le_bytes(&self, y: u16) -> [u8; 2 * Self::WIDTH as usize] {
        let mut bytes = [0; _];
        for (pair, halfword) in bytes.as_chunks_mut().0.iter_mut().zip(self.row(y)) {
            *pair = halfword.to_le_bytes();
        }
        bytes
    }

    /// A raw dump: every row, top first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        (0..Self::HEIGHT).flat_map(|y| self.row_le_bytes(y)).collect()
    }

    #[inline]
    pub(crate) fn set(&mut self, at: VramPoint, color: Color) {
        self.padded[Self::index(at)] = color.0;
    }

    #[inline]
    pub(crate) fn index(at: VramPoint) -> usize {
        usize::from(at.y()) * STRIDE + usize::from(at.x())
    }
}

impl Default for Vram {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Vram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vram").finish_non_exhaustive()
    }
}
