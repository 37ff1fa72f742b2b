//! Places in VRAM, in halfwords, and the signed positions of primitives.

use std::fmt;

/// The size of VRAM, in halfwords and in rows.
pub(crate) const WIDTH: u16 = 1024;
pub(crate) const HEIGHT: u16 = 512;

/// A halfword of VRAM. Both coordinates wrap at the edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VramPoint {
    x: u16,
    y: u16,
}

impl VramPoint {
    /// The halfword in column `x mod 1024` of row `y mod 512`.
    pub const fn new(x: u16, y: u16) -> Self {
        Self { x: x % WIDTH, y: y % HEIGHT }
    }

    /// Column, in halfwords.
    pub const fn x(self) -> u16 {
        self.x
    }

    /// Row, 0 to 511 from the top.
    pub const fn y(self) -> u16 {
        self.y
    }

    /// The halfword this far to the right and down.
    pub const fn offset(self, right: u16, down: u16) -> Self {
        Self::new(self.x.wrapping_add(right), self.y.wrapping_add(down))
    }

    pub(crate) const fn from_word(word: u32) -> Self {
        Self::new(word as u16, (word >> 16) as u16)
    }
}

impl fmt::Display for VramPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// A rectangle of halfwords. It may run over the right and bottom edges, and then wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VramRect {
    /// The top left halfword.
    pub corner: VramPoint,
    /// In halfwords.
    pub width: u16,
    /// In rows.
    pub height: u16,
}

impl VramRect {
    /// The whole of VRAM.
    pub const ALL: Self = Self::new(0, 0, WIDTH, HEIGHT);

    /// A rectangle from its corner and size.
    pub const fn new(x: u16, y: u16, width: u16, height: u16) -> Self {
        Self { corner: VramPoint::new(x, y), width, height }
    }

    /// How many halfwords it holds.
    pub const fn area(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// Its `n`th halfword, counting row by row.
    pub fn point(self, n: usize) -> VramPoint {
        let width = usize::from(self.width.max(1));
        self.corner.offset((n % width) as u16, (n / width) as u16)
    }

    /// Its halfwords, row by row.
    pub fn points(self) -> impl Iterator<Item = VramPoint> {
        (0..self.height).flat_map(move |down| (0..self.width).map(move |right| self.corner.offset(right, down)))
    }

    /// Which of its halfwords `point` is, counting row by row.
    pub fn index_of(self, point: VramPoint) -> Option<usize> {
        let inside = VramPoint::new(point.x.wrapping_sub(self.corner.x), point.y.wrapping_sub(self.corner.y));
        (inside.x < self.width && inside.y < self.height)
            .then(|| usize::from(inside.y) * usize::from(self.width) + usize::from(inside.x))
    }

    /// How many of its halfwords an upload's `words` hold, when `skip` of them came before.
    pub(crate) fn halfwords_in(self, words: &[u32], skip: usize) -> usize {
        (2 * words.len()).min(self.area().saturating_sub(skip))
    }

    /// Whether it covers `point`.
    pub fn contains(self, point: VramPoint) -> bool {
        self.index_of(point).is_some()
    }

    /// Whether it runs over an edge of VRAM.
    pub const fn wraps(self) -> bool {
        self.width > WIDTH - self.corner.x || self.height > HEIGHT - self.corner.y
    }

    /// The one to four rectangles, none of them wrapping, that it covers.
    pub fn pieces(self) -> impl Iterator<Item = Self> {
        let split = |start: u16, length: u16, limit: u16| {
            let first = length.min(limit - start);
            [(start, first), (0, length.min(limit) - first)]
        };
        let columns = split(self.corner.x, self.width, WIDTH);
        split(self.corner.y, self.height, HEIGHT)
            .into_iter()
            .flat_map(move |(y, height)| columns.map(|(x, width)| Self::new(x, y, width, height)))
            .filter(|piece| piece.area() > 0)
    }

    /// Whether the two share a halfword.
    pub fn overlaps(self, other: Self) -> bool {
        let meet = |a: u16, a_length: u16, b: u16, b_length: u16, limit: u16| {
            b.wrapping_sub(a) % limit < a_length || a.wrapping_sub(b) % limit < b_length
        };
        self.area() > 0
            && other.area() > 0
            && meet(self.corner.x, self.width, other.corner.x, other.width, WIDTH)
            && meet(self.corner.y, self.height, other.corner.y, other.height, HEIGHT)
    }

    /// The parts that the two share: more than one only where they wrap.
    pub fn intersections(self, other: Self) -> impl Iterator<Item = Self> {
        self.pieces().flat_map(move |a| {
            other.pieces().filter(move |&b| a.overlaps(b)).map(move |b| {
                let (x, y) = (a.corner.x.max(b.corner.x), a.corner.y.max(b.corner.y));
                let right = (a.corner.x + a.width).min(b.corner.x + b.width);
                let bottom = (a.corner.y + a.height).min(b.corner.y + b.height);
                Self::new(x, y, right - x, bottom - y)
            })
        })
    }
}

impl fmt::Display for VramRect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{} at {}", self.width, self.height, self.corner)
    }
}

/// A position in drawing coordinates, in pixels. It may lie outside VRAM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Pixels to the right of the origin.
    pub x: i32,
    /// Pixels below the origin.
    pub y: i32,
}

impl Position {
    /// Only the low 11 bits of each coordinate count, and they are signed.
    pub(crate) const fn wrapping(x: i32, y: i32) -> Self {
        Self { x: x << 21 >> 21, y: y << 21 >> 21 }
    }

    pub(crate) const fn from_word(word: u32) -> Self {
        Self::wrapping(word as i32, word as i32 >> 16)
    }

    pub(crate) const fn in_vram(self) -> VramPoint {
        VramPoint::new(self.x as u16, self.y as u16)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// A box in drawing coordinates. `right` and `bottom` are exclusive.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Bounds {
    /// The box whose edges pass through the outermost of `positions`.
    #[inline]
    pub fn around(positions: impl IntoIterator<Item = Position>) -> Self {
        let none = Self { left: i32::MAX, top: i32::MAX, right: i32::MIN, bottom: i32::MIN };
        positions.into_iter().fold(none, |so_far, Position { x, y }| Self {
            left: so_far.left.min(x),
            top: so_far.top.min(y),
            right: so_far.right.max(x),
            bottom: so_far.bottom.max(y),
        })
    }

    /// The GPU drops a triangle or line whose vertices lie this far apart.
    #[inline]
    pub fn is_oversized(self) -> bool {
        self.right - self.left >= 1024 || self.bottom - self.top >= 512
    }

    #[inline]
    pub fn clipped_to(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    /// The part inside `rect`, which does not wrap, and the parts above, below, left and right of that.
    pub fn divided_by(self, rect: VramRect) -> (Self, [Self; 4]) {
        let (left, top) = (i32::from(rect.corner.x), i32::from(rect.corner.y));
        let (right, bottom) = (left + i32::from(rect.width), top + i32::from(rect.height));
        let outside = [
            Self { bottom: top, ..self },
            Self { top: bottom, ..self },
            Self { top, bottom, right: left, ..self },
            Self { top, bottom, left: right, ..self },
        ];
        (Self { left, top, right, bottom }.clipped_to(self), outside.map(|part| part.clipped_to(self)))
    }

    pub fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    /// For one that is in VRAM and not empty.
    pub fn rows(self) -> std::ops::Range<usize> {
        self.top as usize..self.bottom as usize
    }

    pub fn width(self) -> usize {
        (self.right - self.left) as usize
    }

    pub fn contains(self, Position { x, y }: Position) -> bool {
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    #[inline]
    pub fn in_vram(self) -> VramRect {
        let (width, height) = ((self.right - self.left).max(0), (self.bottom - self.top).max(0));
        VramRect::new(self.left as u16, self.top as u16, width as u16, height as u16)
    }
}
