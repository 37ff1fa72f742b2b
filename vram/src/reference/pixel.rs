//! One pixel of a primitive: texel, colour, dither, blend, mask.

use crate::canvas::Canvas;
use crate::color::DITHER;
use crate::draw_state::Paint;
use crate::{Clut, Color, Event, PixelSource, PixelWrite, Rgb, Shading, TexelLookup, Uv, VramPoint};

/// Writes to a canvas, and tells the observer of each access.
pub(super) struct Plotter<'a, Observer> {
    pub canvas: &'a mut Canvas,
    pub observer: Observer,
}

impl<Observer: FnMut(&Event)> Plotter<'_, Observer> {
    /// Fills the CLUT cache as a textured primitive starts, whether or not any of it is then visible.
    pub(super) fn load_palette(&mut self, paint: Paint) {
        let Some(texture) = paint.texture else { return };
        let depth = self.canvas.state.page().depth();
        if let Some(loaded) = self.canvas.clut.prepare(&self.canvas.vram, texture.clut, depth) {
            (self.observer)(&Event::ClutLoaded(loaded));
        }
    }

    #[inline]
    pub(super) fn plot(&mut self, at: VramPoint, paint: Paint, rgb: Rgb, uv: Uv) {
        let texel = paint.texture.map(|texture| self.sample(texture.clut, uv));
        let texel_color = texel.map(|texel| texel.color);
        if texel_color == Some(Color::TRANSPARENT) {
            return;
        }

        let raw = paint.texture.is_some_and(|texture| texture.raw);
        let dither = if paint.dither { DITHER[usize::from(at.y() % 4)][usize::from(at.x() % 4)] } else { 0 };
        let front = match texel_color {
            Some(color) if raw => color,
            _ => shade(texel_color, rgb, dither),
        };

        // In a textured primitive, only the texels that have bit 15 are blended.
        let blend = paint.blend.filter(|_| texel_color.is_none_or(Color::mask_bit));
        let color = blend.map_or(front, |mode| mode.apply(self.canvas.vram.get(at), front));
        let shading = Shading { texel, rgb: (!raw).then_some(rgb), dither, front, blend };
        self.store(at, color.with_mask_bit(texel_color.is_some_and(Color::mask_bit)), PixelSource::Drawn(shading));
    }

    #[inline]
    fn sample(&mut self, clut: Clut, uv: Uv) -> TexelLookup {
        let canvas = &*self.canvas;
        let page = canvas.state.page();
        let cached = |index: u8| Color(canvas.clut.entries[usize::from(index)]);
        let texel = TexelLookup::through(&canvas.vram, page, clut, canvas.state.window.apply(uv), cached);
        (self.observer)(&Event::Sampled(texel));
        texel
    }

    /// Writes a halfword under the mask rule.
    #[inline]
    pub(super) fn store(&mut self, at: VramPoint, color: Color, source: PixelSource) {
        if let Some(color) = self.canvas.state.mask.apply(self.canvas.vram.get(at), color) {
            self.overwrite(at, color, source);
        }
    }

    #[inline]
    pub(super) fn overwrite(&mut self, at: VramPoint, after: Color, source: PixelSource) {
        let before = self.canvas.vram.get(at);
        self.canvas.vram.set(at, after);
        (self.observer)(&Event::Wrote(PixelWrite { at, before, after, source }));
    }
}

/// The colour, multiplied by the texel if there is one, dithered, and cut to 5 bits.
#[inline]
fn shade(texel: Option<Color>, rgb: Rgb, dither: i8) -> Color {
    Color::from_channels(std::array::from_fn(|channel| {
        let color = i32::from(rgb.0[channel]);
        let level = texel.map_or(color, |texel| (i32::from(texel.channels()[channel]) * color) >> 4);
        ((level + i32::from(dither)).clamp(0, 255) >> 3) as u8
    }))
}
