//! How a triangle's colours and texture coordinates vary across it.

use crate::{Position, Vertex};

/// The console's gradients have exactly this many fraction bits (captures `triangle`, `uv-interpolation`).
pub(crate) const FRACTION_BITS: u32 = 12;

/// Red, green, blue, u and v as linear functions of the pixel's position. Only the low 20 bits of a sum matter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Planes {
    pub at_origin: [i32; 5],
    pub per_x: [i32; 5],
    pub per_y: [i32; 5],
}

impl Planes {
    /// The planes through three vertices, placed at `at`; none if they have no area.
    #[inline(always)]
    pub fn through(vertices: &[Vertex; 3], at: [Position; 3]) -> Option<Self> {
        let (x1, y1) = (at[1].x - at[0].x, at[1].y - at[0].y);
        let (x2, y2) = (at[2].x - at[0].x, at[2].y - at[0].y);
        let determinant = x1 * y2 - x2 * y1;
        if determinant == 0 {
            return None;
        }
        // An f64 holds these operands exactly, so the quotient truncates as an integer one would, and sooner.
        let gradient = |n: i32| (f64::from(n) * f64::from(1 << FRACTION_BITS) / f64::from(determinant)) as i32;

        // Rounding spreads from the leftmost vertex. On a tie v1 beats v0, v2 beats v1, and v0 beats v2.
        let anchor = if at[1].x <= at[0].x {
            if at[2].x <= at[1].x { 2 } else { 1 }
        } else if at[2].x < at[0].x {
            2
        } else {
            0
        };
        let values = [attributes(&vertices[0]), attributes(&vertices[1]), attributes(&vertices[2])];
        let mut planes = Self::default();
        for n in 0..5 {
            let (a1, a2) = (values[1][n] - values[0][n], values[2][n] - values[0][n]);
            planes.per_x[n] = gradient(a1 * y2 - a2 * y1);
            planes.per_y[n] = gradient(a2 * x1 - a1 * x2);
        }
        Some(planes.anchored(&vertices[anchor], at[anchor]))
    }

    /// The same slopes, passing through the middle of each of `vertex`'s values at `at`.
    #[inline(always)]
    pub fn anchored(mut self, vertex: &Vertex, at: Position) -> Self {
        for (n, value) in attributes(vertex).into_iter().enumerate() {
            let rise = self.per_x[n].wrapping_mul(at.x).wrapping_add(self.per_y[n].wrapping_mul(at.y));
            self.at_origin[n] = ((2 * value + 1) << (FRACTION_BITS - 1)).wrapping_sub(rise);
        }
        self
    }

    pub fn at(&self, Position { x, y }: Position) -> [u8; 5] {
        std::array::from_fn(|n| {
            let rise = self.per_x[n].wrapping_mul(x).wrapping_add(self.per_y[n].wrapping_mul(y));
            (self.at_origin[n].wrapping_add(rise) >> FRACTION_BITS) as u8
        })
    }
}

#[inline(always)]
fn attributes(vertex: &Vertex) -> [i32; 5] {
    let [r, g, b] = vertex.rgb.0;
    [r.into(), g.into(), b.into(), vertex.uv.u.into(), vertex.uv.v.into()]
}
