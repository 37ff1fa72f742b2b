//! The settings of GP0(E1h..E6h), and what they make of a primitive.

use crate::geometry::Bounds;
use crate::plane::{FRACTION_BITS, Planes};
use crate::{
    Blend, Command, Line, MaskRule, Polygon, Position, Rectangle, TexPage, TexWindow, Texturing, Uv, Vertex, VramRect,
};

/// The drawing environment. After a reset the drawing area is the single pixel (0, 0).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawState {
    /// The bits of GP0(E1h).
    pub mode: u16,
    /// GP0(E2h): the part of the texture page that repeats.
    pub window: TexWindow,
    /// GP0(E3h): the drawing area's first pixel.
    pub area_top_left: Position,
    /// GP0(E4h): the drawing area's last pixel, which is inside it.
    pub area_bottom_right: Position,
    /// GP0(E5h), added to every vertex.
    pub offset: Position,
    /// GP0(E6h): whether writes set bit 15, and whether it protects a pixel.
    pub mask: MaskRule,
}

/// How the pixels of one primitive are coloured.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paint {
    pub texture: Option<Texturing>,
    pub blend: Option<Blend>,
    pub dither: bool,
}

impl DrawState {
    /// The current texture page.
    pub const fn page(&self) -> TexPage {
        TexPage(self.mode & 0x1FF)
    }

    /// The rectangle that primitives are clipped to. Fills, copies and uploads ignore it.
    pub fn area(&self) -> VramRect {
        self.clip().in_vram()
    }

    /// Takes on the setting that `command` makes, if any. A textured polygon sets the page.
    #[inline]
    pub fn update(&mut self, command: &Command<'_>) {
        match *command {
            Command::DrawMode(mode) => self.mode = mode,
            Command::TextureWindow(window) => self.window = window,
            Command::AreaTopLeft(corner) => self.area_top_left = corner,
            Command::AreaBottomRight(corner) => self.area_bottom_right = corner,
            Command::Offset(offset) => self.offset = offset,
            Command::Mask(rule) => self.mask = rule,
            Command::Polygon(Polygon { texture: Some((page, _)), .. }) => {
                self.mode = self.mode & !0x1FF | page.0 & 0x1FF;
            }
            _ => {}
        }
    }

    /// A rectangle outside which `command` writes nothing.
    pub fn reach(&self, command: &Command<'_>) -> VramRect {
        let bounds = match command {
            Command::Fill(rect, _) | Command::UploadData { rect, .. } => return *rect,
            Command::Copy(rect, to) => return VramRect { corner: *to, ..*rect },
            Command::Polygon(polygon) => self.drawn_bounds(polygon),
            Command::Rectangle(rectangle) => self.rectangle_bounds(rectangle),
            Command::Line(line) if !line.is_oversized() => {
                let ends = Bounds::around(line.ends.map(|end| self.place(&end)));
                Bounds { right: ends.right + 1, bottom: ends.bottom + 1, ..ends }
            }
            _ => return VramRect::default(),
        };
        bounds.clipped_to(self.clip()).in_vram()
    }

    #[inline]
    pub(crate) fn clip(&self) -> Bounds {
        let (first, last) = (self.area_top_left, self.area_bottom_right);
        Bounds { left: first.x, top: first.y, right: last.x + 1, bottom: last.y + 1 }
    }

    pub(crate) fn set_clip(&mut self, Bounds { left, top, right, bottom }: Bounds) {
        (self.area_top_left, self.area_bottom_right) =
            (Position { x: left, y: top }, Position { x: right - 1, y: bottom - 1 });
    }

    #[inline]
    pub(crate) fn place(&self, vertex: &Vertex) -> Position {
        Position { x: vertex.position.x + self.offset.x, y: vertex.position.y + self.offset.y }
    }

    #[inline(always)]
    pub(crate) fn polygon_bounds(&self, polygon: &Polygon) -> Bounds {
        let [a, b, c, d] = &polygon.corners;
        let last = if polygon.is_quad { d } else { c };
        Bounds::around([self.place(a), self.place(b), self.place(c), self.place(last)])
    }

    /// The box round the triangles that the GPU does not drop for their size. It judges each half of a quad alone.
    #[inline(always)]
    pub(crate) fn drawn_bounds(&self, polygon: &Polygon) -> Bounds {
        let whole = self.polygon_bounds(polygon);
        if whole.is_oversized() { self.bounds_of_kept_triangles(polygon) } else { whole }
    }

    #[cold]
    fn bounds_of_kept_triangles(&self, polygon: &Polygon) -> Bounds {
        let triangles = polygon.triangles().map(|vertices| vertices.map(|vertex| self.place(&vertex)));
        let mut kept = triangles.filter(|&corners| !Bounds::around(corners).is_oversized()).flatten().peekable();
        if kept.peek().is_some() { Bounds::around(kept) } else { Bounds::default() }
    }

    /// Unlike a vertex, a rectangle's corner wraps to 11 bits after the offset.
    #[inline]
    pub(crate) fn rectangle_bounds(&self, rectangle: &Rectangle) -> Bounds {
        let placed = self.place(&rectangle.corner);
        let Position { x, y } = Position::wrapping(placed.x, placed.y);
        Bounds { left: x, top: y, right: x + i32::from(rectangle.width), bottom: y + i32::from(rectangle.height) }
    }

    /// Whether rectangles read their texels right to left, and bottom to top.
    pub(crate) const fn flips(&self) -> (bool, bool) {
        (self.mode & 1 << 12 != 0, self.mode & 1 << 13 != 0)
    }

    /// The texel of the pixel this far from a rectangle's unclipped corner.
    #[inline]
    pub(crate) fn rectangle_uv(&self, corner: Uv, right: i32, down: i32) -> Uv {
        let (flip_x, flip_y) = self.flips();
        let u = if flip_x { i32::from(corner.u | 1) - right } else { i32::from(corner.u) + right };
        let v = if flip_y { i32::from(corner.v) - down } else { i32::from(corner.v) + down };
        Uv { u: u as u8, v: v as u8 }
    }

    /// One colour, and one texel a pixel, forwards or backwards. `whole` is the rectangle unclipped.
    #[inline(always)]
    pub(crate) fn rectangle_planes(&self, rectangle: &Rectangle, whole: Bounds) -> Planes {
        let (flip_x, flip_y) = self.flips();
        let texel = |flipped: bool| if flipped { -1 << FRACTION_BITS } else { 1 << FRACTION_BITS };
        let (mut planes, [u, v]) = (Planes::default(), Planes::TEXEL);
        (planes.per_x[u], planes.per_y[v]) = (texel(flip_x), texel(flip_y));
        let corner = Vertex { uv: self.rectangle_uv(rectangle.corner.uv, 0, 0), ..rectangle.corner };
        planes.anchored(&corner, Position { x: whole.left, y: whole.top })
    }

    /// Gouraud and modulated polygons are dithered; flat colours and raw textures never are.
    #[inline]
    pub(crate) fn polygon_paint(&self, polygon: &Polygon) -> Paint {
        let texture = polygon.texture.map(|(_, how)| how);
        self.paint(texture, polygon.blended, texture.map_or(polygon.gouraud, |how| !how.raw))
    }

    #[inline]
    pub(crate) fn rectangle_paint(&self, rectangle: &Rectangle) -> Paint {
        self.paint(rectangle.texture, rectangle.blended, false)
    }

    pub(crate) fn line_paint(&self, line: &Line) -> Paint {
        self.paint(None, line.blended, true)
    }

    #[inline]
    fn paint(&self, texture: Option<Texturing>, blended: bool, may_dither: bool) -> Paint {
        Paint { texture, blend: blended.then(|| self.page().blend()), dither: may_dither && self.mode & 1 << 9 != 0 }
    }
}
