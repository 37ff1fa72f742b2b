//! How a primitive's colours and texture coordinates vary across it.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::{Position, Uv, Vertex};

/// The console's gradients have exactly this many fraction bits (captures `triangle`, `uv-interpolation`).
pub(crate) const FRACTION_BITS: u32 = 12;

/// The five attributes are padded to a whole vector.
pub(crate) const ATTRIBUTE_ROOM: usize = 8;

/// Red, green, blue, u and v as linear functions of the pixel's position. Only the low 20 bits of a sum matter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Planes {
    pub at_origin: [i32; ATTRIBUTE_ROOM],
    pub per_x: [i32; ATTRIBUTE_ROOM],
    pub per_y: [i32; ATTRIBUTE_ROOM],
}

impl Planes {
    /// Which attributes are the colour, and which the texel.
    pub const COLOR: [usize; 3] = [0, 1, 2];
    pub const TEXEL: [usize; 2] = [3, 4];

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
        let gradient = |n: i32| truncate(f64::from(n) * f64::from(1 << FRACTION_BITS) / f64::from(determinant));

        // Rounding spreads from the leftmost vertex. On a tie v1 beats v0, v2 beats v1, and v0 beats v2.
        let second_wins = at[1].x <= at[0].x;
        let third_wins = at[2].x < select_unpredictable(second_wins, at[1].x + 1, at[0].x);
        let anchor = select_unpredictable(third_wins, 2, usize::from(second_wins));
        let [first, second, third] = [attributes(&vertices[0]), attributes(&vertices[1]), attributes(&vertices[2])];
        let mut planes = Self::default();
        for (n, first) in first.into_iter().enumerate() {
            let (a1, a2) = (second[n] - first, third[n] - first);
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

    /// The texels of a row's pixels.
    #[inline(always)]
    pub fn texels_along(&self, y: i32, columns: Range<i32>) -> impl Iterator<Item = Uv> {
        let steps = Self::TEXEL.map(|n| self.per_x[n]);
        let mut sums = Self::TEXEL.map(|n| self.sum(n, Position { x: columns.start, y }));
        columns.map(move |_| {
            let [u, v] = sums.map(|sum| (sum >> FRACTION_BITS) as u8);
            sums = [sums[0].wrapping_add(steps[0]), sums[1].wrapping_add(steps[1])];
            Uv { u, v }
        })
    }

    #[inline]
    pub fn at(&self, position: Position) -> [u8; 5] {
        std::array::from_fn(|n| (self.sum(n, position) >> FRACTION_BITS) as u8)
    }

    #[inline(always)]
    fn sum(&self, n: usize, Position { x, y }: Position) -> i32 {
        self.at_origin[n].wrapping_add(self.per_x[n].wrapping_mul(x)).wrapping_add(self.per_y[n].wrapping_mul(y))
    }
}

/// `as i32` for a value in range, in a form that vectorises: the sum leaves the whole part in the low bits.
#[inline(always)]
fn truncate(value: f64) -> i32 {
    (value.trunc() + (3u64 << 51) as f64).to_bits() as i32
}

#[inline(always)]
fn attributes(vertex: &Vertex) -> [i32; ATTRIBUTE_ROOM] {
    let [r, g, b] = vertex.rgb.0;
    [r.into(), g.into(), b.into(), vertex.uv.u.into(), vertex.uv.v.into(), 0, 0, 0]
}
