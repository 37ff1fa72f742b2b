//! Fills, copies and uploads. All ignore the drawing area and offset, and wrap in x and y separately.

use super::pixel::Plotter;
use crate::{Color, Event, PixelSource, Vram, VramPoint, VramRect};

impl<Observer: FnMut(&Event)> Plotter<'_, Observer> {
    pub(super) fn fill(&mut self, rect: VramRect, color: Color) {
        for at in rect.points() {
            self.overwrite(at, color, PixelSource::Fill);
        }
    }

    /// Rows go top to bottom whatever the overlap, and each is read before it is written.
    pub(super) fn copy(&mut self, from: VramRect, to: VramPoint) {
        let mut row = [Color(0); Vram::WIDTH as usize];
        for down in 0..from.height {
            for (right, color) in (0..from.width).zip(&mut row) {
                *color = self.canvas.vram.get(from.corner.offset(right, down));
            }
            for (right, &color) in (0..from.width).zip(&row) {
                self.store(to.offset(right, down), color, PixelSource::Copy(from.corner.offset(right, down)));
            }
        }
    }

    pub(super) fn upload(&mut self, rect: VramRect, skip: usize, words: &[u32]) {
        for n in 0..rect.halfwords_in(words, skip) {
            let halfword = (words[n / 2] >> (n % 2 * 16)) as u16;
            self.store(rect.point(skip + n), Color(halfword), PixelSource::Upload(n));
        }
    }
}
