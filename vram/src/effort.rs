//! How hard a command is for this model, which is not how long it takes the console.

use crate::geometry::Bounds;
use crate::{Command, DrawState, Position, VramRect, fast};

/// Starting a row is work even if it is short or empty.
const PIXELS_PER_ROW: usize = 8;

/// An estimate of the host's work, in pixels drawn by the vectorised rasteriser: each is a nanosecond or less. It is for
/// bounding what an untrusted stream may ask for, and the weights behind it may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(pub u64);

impl Effort {
    /// For pixels that the plain rasteriser handles, as it does all that are traced.
    pub const fn plain(pixels: usize) -> Self {
        Self(32 * pixels as u64)
    }

    /// For halfwords that are filled or copied a row at a time.
    const fn rows(rect: VramRect) -> Self {
        Self((rect.area() / 8 + PIXELS_PER_ROW * rect.height as usize) as u64)
    }
}

impl DrawState {
    /// What running and timing `command` takes, once this state has been [updated](Self::update) with it. A triangle or
    /// line that the GPU drops for its size takes nothing.
    #[inline(always)]
    pub fn effort(&self, command: &Command<'_>) -> Effort {
        match command {
            Command::Fill(rect, _) => Effort::rows(*rect),
            Command::Copy(from, to) if fast::copies_rows(self, *from, *to) => Effort::rows(*from),
            Command::Copy(from, _) => Effort::plain(from.area()),
            Command::Line(line) if line.is_oversized() => Effort(0),
            Command::Line(line) => {
                let [Position { x, y }, to] = line.ends.map(|end| end.position);
                Effort::plain(x.abs_diff(to.x).max(y.abs_diff(to.y)) as usize)
            }
            Command::Polygon(polygon) => {
                self.drawing_effort(self.polygon_bounds(polygon), self.drawn_bounds(polygon), polygon.texture.is_some())
            }
            Command::Rectangle(shape) => {
                let whole = self.rectangle_bounds(shape);
                self.drawing_effort(whole, whole, shape.texture.is_some())
            }
            // An upload brings its own words, and takes time in step with them.
            _ => Effort(0),
        }
    }

    /// The `whole` primitive decides which rasteriser runs, even if only a part of it is `drawn`.
    #[inline(always)]
    fn drawing_effort(&self, whole: Bounds, drawn: Bounds, is_textured: bool) -> Effort {
        let rect = drawn.clipped_to(self.clip()).in_vram();
        let pixels = rect.area() + PIXELS_PER_ROW * usize::from(rect.height);
        match fast::is_order_free(self, is_textured, whole.clipped_to(self.clip())) {
            true => Effort((pixels as u64) << u8::from(is_textured)),
            false => Effort::plain(pixels),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Decoder, Effort, Gpu};

    /// The effort and the reach's area of a flat polygon or line, and whether it drew anything.
    fn run(code: u32, corners: &[(i16, i16)]) -> (Effort, usize, bool) {
        let corners = corners.iter().map(|&(x, y)| u32::from(y as u16) << 16 | u32::from(x as u16));
        let words: Vec<u32> = [code << 24 | 0xFF].into_iter().chain(corners).collect();
        let (mut gpu, mut outcome) = (Gpu::new(), None);
        gpu.write_gp0(&[0xE407_FFFF]);
        Decoder::default().feed(&words, |decoded| {
            let (state, command, mut drew) = (*gpu.draw_state(), &decoded.command, false);
            gpu.trace(command, |_| drew = true);
            outcome = Some((state.effort(command), state.reach(command).area(), drew));
        });
        outcome.unwrap()
    }

    #[test]
    fn a_primitive_is_free_from_the_size_at_which_the_gpu_drops_it() {
        const LINE: u32 = 0x40;
        for (code, count) in [(LINE, 2), (0x20, 3), (0x28, 4)] {
            for (left, top, is_drawn) in [(0, 0, true), (-1, 0, false), (0, -1, false)] {
                let corners = [(left, top), (1023, 511), (left, 511), (1023, top)];
                let (effort, reach, drew) = run(code, &corners[..count]);
                assert_eq!([effort > Effort(0), reach > 0, drew], [is_drawn; 3], "{code:02X}h from {left}, {top}");
            }
        }
    }

    #[test]
    fn a_quad_is_charged_for_the_halves_that_are_drawn() {
        let (small, far) = ([(0, 0), (20, 0), (0, 10)], (1000, 600));
        let alone = run(0x20, &small);
        assert_eq!(alone, (Effort(20 * 10 + 8 * 10), 20 * 10, true));
        assert_eq!(run(0x28, &[small[0], small[1], small[2], far]), alone);
        assert_eq!(run(0x28, &[far, small[0], small[1], small[2]]), alone);
        // Too tall as a whole, but neither half is.
        let (_, reach, drew) = run(0x28, &[(0, -300), (0, 0), (20, 0), (0, 300)]);
        assert_eq!((reach, drew), (20 * 300, true));
    }
}
