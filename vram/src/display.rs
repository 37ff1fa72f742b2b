//! The settings of GP1: which part of VRAM the television shows.

use crate::words::*;
use crate::{VramPoint, VramRect};

/// What GP1 has set: which part of VRAM is sent to the screen, and in what video mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Display {
    enabled: bool,
    start: VramPoint,
    /// First and last video clock of a line.
    columns: (u16, u16),
    /// First and last scan line.
    lines: (u16, u16),
    /// GP1(08h). Bits 0-1 and 6: width. 2: 480 lines. 3: PAL. 4: 24-bit. 5: interlace. 7: mirror.
    mode: u8,
}

impl Default for Display {
    fn default() -> Self {
        Self { enabled: false, start: VramPoint::default(), columns: (0x200, 0xC00), lines: (0x10, 0x100), mode: 0 }
    }
}

impl Display {
    /// Whether a picture is sent at all.
    pub const fn is_enabled(&self) -> bool {
        self.enabled
    }

    /// Whether the picture is read as three bytes a pixel.
    pub const fn is_24_bit(&self) -> bool {
        self.mode & 0x10 != 0
    }

    /// The halfwords that are shown.
    pub fn rect(&self) -> VramRect {
        let clocks_per_pixel = if self.mode & 0x40 != 0 { 7 } else { [10, 8, 5, 4][usize::from(self.mode & 3)] };
        let pixels = (self.columns.1.saturating_sub(self.columns.0) / clocks_per_pixel + 2) & !3;
        let lines = self.lines.1.saturating_sub(self.lines.0) << u16::from(self.mode & 0x24 == 0x24);
        let width = if self.is_24_bit() { pixels * 3 / 2 } else { pixels };
        VramRect { corner: self.start, width: width.min(1024), height: lines.min(512) }
    }

    pub(crate) fn write(&mut self, command: u32, value: u32) {
        let pair = |bits: u32| ((value & ((1 << bits) - 1)) as u16, (value >> bits & ((1 << bits) - 1)) as u16);
        match command {
            DISPLAY_ON => self.enabled = value & 1 == 0,
            DISPLAY_START => self.start = VramPoint::new(pair(10).0, pair(10).1),
            DISPLAY_CLOCKS => self.columns = pair(12),
            DISPLAY_LINES => self.lines = pair(10),
            DISPLAY_MODE => self.mode = value as u8,
            _ => {}
        }
    }

    /// Bits 13, 14 and 16-23 of GPUSTAT. The beam is not modelled, so the interlace field always reads 1.
    pub(crate) fn status_bits(&self) -> u32 {
        let mode = u32::from(self.mode);
        1 << 13 | (mode >> 7) << 14 | (mode >> 6 & 1) << 16 | (mode & 0x3F) << 17 | u32::from(!self.enabled) << 23
    }
}
