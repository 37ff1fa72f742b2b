//! Fills, copies and uploads. All ignore the drawing area and offset, and wrap in x and y separately.

use super::Plotter;
use crate::{Color, Event, GpuTicks, PixelSource, Vram, VramPoint, VramRect, cost};

impl<Observer: FnMut(&Event)> Plotter<'_, Observer> {
    pub(super) fn fill(&mut self, rect: VramRect, color: Color) -> GpuTicks {
        for at in rect.points() {
            self.overwrite(at, color, PixelSource::Fill);
        }
        self.work.setup = 46 + 9 * u32::from(rect.height);
        self.work.pixels = rect.area() as u32;
        self.work.ticks(0.125)
    }

    /// Rows go top to bottom whatever the overlap, and each is read before it is written.
    pub(super) fn copy(&mut self, from: VramRect, to: VramPoint) -> GpuTicks {
        let mut row = [Color(0); Vram::WIDTH as usize];
        for down in 0..from.height {
            for (right, color) in (0..from.width).zip(&mut row) {
                *color = self.canvas.vram.get(from.corner.offset(right, down));
            }
            for (right, &color) in (0..from.width).zip(&row) {
                self.store(to.offset(right, down), color, PixelSource::Copy(from.corner.offset(right, down)));
            }
        }
        cost::transfer(from.area(), cost::COPY_RATE)
    }

    pub(super) fn upload(&mut self, rect: VramRect, skip: usize, words: &[u32]) -> GpuTicks {
        let count = (2 * words.len()).min(rect.area().saturating_sub(skip));
        for n in 0..count {
            let halfword = (words[n / 2] >> (n % 2 * 16)) as u16;
            self.store(rect.point(skip + n), Color(halfword), PixelSource::Upload(n));
        }
        cost::transfer(count, cost::UPLOAD_RATE)
    }
}
