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
    /// What running and timing `command` takes, once this state has been [updated](Self::update) with it.
    #[inline]
    pub fn effort(&self, command: &Command<'_>) -> Effort {
        match command {
            Command::Fill(rect, _) => Effort::rows(*rect),
            Command::Copy(from, to) if fast::copies_rows(self, *from, *to) => Effort::rows(*from),
            Command::Copy(from, _) => Effort::plain(from.area()),
            Command::Line(line) => {
                let [Position { x, y }, to] = line.ends.map(|end| end.position);
                Effort::plain(x.abs_diff(to.x).max(y.abs_diff(to.y)) as usize)
            }
            Command::Polygon(polygon) => self.drawing_effort(self.polygon_bounds(polygon), polygon.texture.is_some()),
            Command::Rectangle(shape) => self.drawing_effort(self.rectangle_bounds(shape), shape.texture.is_some()),
            // An upload brings its own words, and takes time in step with them.
            _ => Effort(0),
        }
    }

    #[inline]
    fn drawing_effort(&self, bounds: Bounds, is_textured: bool) -> Effort {
        let visible = bounds.clipped_to(self.clip());
        let rect = visible.in_vram();
        let pixels = rect.area() + PIXELS_PER_ROW * usize::from(rect.height);
        match fast::is_order_free(self, is_textured, visible) {
            true => Effort((pixels as u64) << u8::from(is_textured)),
            false => Effort::plain(pixels),
        }
    }
}
