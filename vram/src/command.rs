//! GP0 commands as typed values, and how they read in a disassembly.

use std::fmt;

use crate::geometry::Bounds;
use crate::{Clut, MaskRule, Position, Rgb, TexPage, TexWindow, Uv, VramPoint, VramRect};

/// A corner of a polygon or rectangle, or an end of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vertex {
    /// Before the drawing offset is added.
    pub position: Position,
    /// Without Gouraud shading, the command's one colour.
    pub rgb: Rgb,
    /// Zero without a texture.
    pub uv: Uv,
}

/// How a textured primitive uses its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texturing {
    /// The palette of a 4- or 8-bit page. Direct colour ignores it.
    pub clut: Clut,
    /// Texels are drawn as they are, not multiplied by the colour.
    pub raw: bool,
}

/// GP0(20h..3Fh): a triangle or quad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Polygon {
    pub(crate) corners: [Vertex; 4],
    pub(crate) is_quad: bool,
    /// Each vertex has its own colour.
    pub gouraud: bool,
    /// Mixed with what is behind it, by the current page's [`Blend`](crate::Blend) mode.
    pub blended: bool,
    /// The page replaces the current one, and stays for later primitives.
    pub texture: Option<(TexPage, Texturing)>,
}

impl Polygon {
    /// The corners in the order sent: three, or four for a quad.
    pub fn vertices(&self) -> &[Vertex] {
        &self.corners[..3 + usize::from(self.is_quad)]
    }

    /// A quad is drawn as (v0, v1, v2), then (v1, v2, v3).
    pub(crate) fn triangles(&self) -> impl Iterator<Item = &[Vertex; 3]> {
        self.vertices().array_windows()
    }
}

/// GP0(40h..5Fh): a line, or one segment of a polyline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The two ends, in the order sent. Unlike a polygon, a line covers its last pixel.
    pub ends: [Vertex; 2],
    /// Mixed with what is behind it, by the current page's [`Blend`](crate::Blend) mode.
    pub blended: bool,
}

impl Line {
    /// Whether the GPU drops it for its length.
    pub(crate) fn is_oversized(&self) -> bool {
        Bounds::around(self.ends.map(|end| end.position)).is_oversized()
    }
}

/// GP0(60h..7Fh): a rectangle, or sprite. A textured one reads the current page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rectangle {
    /// The top left pixel.
    pub corner: Vertex,
    /// In pixels.
    pub width: u16,
    /// In pixels.
    pub height: u16,
    /// Mixed with what is behind it, by the current page's [`Blend`](crate::Blend) mode.
    pub blended: bool,
    /// None for a plain colour.
    pub texture: Option<Texturing>,
}

/// One unit of work for the GPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command<'a> {
    /// GP0(00h), and every unassigned code.
    Nop,
    /// GP0(01h): forget the cached palette and texels.
    ClearCache,
    /// GP0(02h): fill, ignoring the drawing area, offset and mask rule.
    Fill(VramRect, Rgb),
    /// GP0(1Fh): set the interrupt flag, bit 24 of GPUSTAT.
    RequestInterrupt,
    /// GP0(20h..3Fh): draw a triangle or quad.
    Polygon(Polygon),
    /// GP0(40h..5Fh): draw a line, or one segment of a polyline.
    Line(Line),
    /// The word that ends a polyline.
    EndPolyline,
    /// GP0(60h..7Fh): draw an upright rectangle or sprite.
    Rectangle(Rectangle),
    /// GP0(80h): copy the rectangle to the point.
    Copy(VramRect, VramPoint),
    /// GP0(A0h): the pixels of this rectangle follow.
    BeginUpload(VramRect),
    /// As many of an upload's pixels as have arrived.
    UploadData {
        /// The whole upload.
        rect: VramRect,
        /// How many of its halfwords came before these.
        skip: usize,
        /// Two halfwords each, the low one first. The last word of an odd total has a spare half.
        words: &'a [u32],
    },
    /// GP0(C0h): offer this rectangle at GPUREAD.
    BeginRead(VramRect),
    /// GP0(E1h): a [`TexPage`] in bits 0-8, dither in bit 9, rectangle flips in bits 12 and 13.
    DrawMode(u16),
    /// GP0(E2h): repeat a part of the texture page.
    TextureWindow(TexWindow),
    /// GP0(E3h): the drawing area's first pixel.
    AreaTopLeft(Position),
    /// GP0(E4h): the drawing area's last pixel, which is inside it.
    AreaBottomRight(Position),
    /// GP0(E5h): what is added to every vertex.
    Offset(Position),
    /// GP0(E6h): whether writes set bit 15, and whether it protects a pixel.
    Mask(MaskRule),
}

impl Command<'_> {
    /// The same command with an upload's words left out, so that it borrows nothing.
    pub const fn without_data(self) -> Command<'static> {
        match self {
            Self::UploadData { rect, skip, .. } => Command::UploadData { rect, skip, words: &[] },
            Self::Nop => Command::Nop,
            Self::ClearCache => Command::ClearCache,
            Self::Fill(rect, rgb) => Command::Fill(rect, rgb),
            Self::RequestInterrupt => Command::RequestInterrupt,
            Self::Polygon(polygon) => Command::Polygon(polygon),
            Self::Line(line) => Command::Line(line),
            Self::EndPolyline => Command::EndPolyline,
            Self::Rectangle(rectangle) => Command::Rectangle(rectangle),
            Self::Copy(from, to) => Command::Copy(from, to),
            Self::BeginUpload(rect) => Command::BeginUpload(rect),
            Self::BeginRead(rect) => Command::BeginRead(rect),
            Self::DrawMode(mode) => Command::DrawMode(mode),
            Self::TextureWindow(window) => Command::TextureWindow(window),
            Self::AreaTopLeft(corner) => Command::AreaTopLeft(corner),
            Self::AreaBottomRight(corner) => Command::AreaBottomRight(corner),
            Self::Offset(offset) => Command::Offset(offset),
            Self::Mask(rule) => Command::Mask(rule),
        }
    }

    pub(crate) fn texturing(&self) -> Option<Texturing> {
        match self {
            Self::Polygon(polygon) => polygon.texture.map(|(_, how)| how),
            Self::Rectangle(rectangle) => rectangle.texture,
            _ => None,
        }
    }

    /// What sort of command it is, in a word or two.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Nop => "nop",
            Self::ClearCache => "clear cache",
            Self::Fill(..) => "fill",
            Self::RequestInterrupt => "interrupt",
            Self::Polygon(Polygon { is_quad: true, .. }) => "quad",
            Self::Polygon(_) => "triangle",
            Self::Line(_) => "line",
            Self::EndPolyline => "end polyline",
            Self::Rectangle(_) => "rectangle",
            Self::Copy(..) => "copy",
            Self::BeginUpload(_) | Self::UploadData { .. } => "upload",
            Self::BeginRead(_) => "read",
            Self::DrawMode(_) => "draw mode",
            Self::TextureWindow(_) => "texture window",
            Self::AreaTopLeft(_) => "area top left",
            Self::AreaBottomRight(_) => "area bottom right",
            Self::Offset(_) => "offset",
            Self::Mask(_) => "mask",
        }
    }
}

impl fmt::Display for Command<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::Nop | Self::ClearCache | Self::RequestInterrupt | Self::EndPolyline => Ok(()),
            Self::Fill(rect, rgb) => write!(f, " {rect} {rgb}"),
            Self::Polygon(polygon) => {
                for (n, vertex) in polygon.vertices().iter().enumerate() {
                    write_vertex(f, vertex, polygon.gouraud || n == 0, self.texturing())?;
                }
                if let Some((page, _)) = polygon.texture {
                    write!(f, " {page}")?;
                }
                write_paint(f, self.texturing(), polygon.blended)
            }
            Self::Line(line) => {
                line.ends.iter().try_for_each(|end| write_vertex(f, end, true, None))?;
                write_paint(f, None, line.blended)
            }
            Self::Rectangle(rectangle) => {
                write!(f, " {}x{} at", rectangle.width, rectangle.height)?;
                write_vertex(f, &rectangle.corner, true, rectangle.texture)?;
                write_paint(f, rectangle.texture, rectangle.blended)
            }
            Self::Copy(rect, to) => write!(f, " {rect} to {to}"),
            Self::BeginUpload(rect) | Self::BeginRead(rect) => write!(f, " {rect}"),
            Self::UploadData { rect, skip, words } => {
                write!(f, " data, {} halfwords from {}", rect.halfwords_in(words, *skip), rect.point(*skip))
            }
            Self::DrawMode(mode) => {
                write!(f, " {}", TexPage(mode & 0x1FF))?;
                let flags = [(9, " dither"), (12, " flip-x"), (13, " flip-y")];
                flags.iter().filter(|(bit, _)| mode >> bit & 1 != 0).try_for_each(|(_, name)| f.write_str(name))
            }
            Self::TextureWindow(window) => {
                let (mask, offset) = (window.mask(), window.offset());
                write!(f, " mask {},{} offset {},{}", mask.u, mask.v, offset.u, offset.v)
            }
            Self::AreaTopLeft(at) | Self::AreaBottomRight(at) | Self::Offset(at) => write!(f, " {at}"),
            Self::Mask(rule) => write!(f, " set={} check={}", u8::from(rule.set), u8::from(rule.check)),
        }
    }
}

fn write_vertex(f: &mut fmt::Formatter<'_>, vertex: &Vertex, rgb: bool, texture: Option<Texturing>) -> fmt::Result {
    write!(f, " {}", vertex.position)?;
    if rgb && !texture.is_some_and(|how| how.raw) {
        write!(f, " {}", vertex.rgb)?;
    }
    texture.map_or(Ok(()), |_| write!(f, " uv {},{}", vertex.uv.u, vertex.uv.v))
}

fn write_paint(f: &mut fmt::Formatter<'_>, texture: Option<Texturing>, blended: bool) -> fmt::Result {
    if let Some(Texturing { clut, raw }) = texture {
        write!(f, " {clut}{}", if raw { " raw" } else { "" })?;
    }
    f.write_str(if blended { " blended" } else { "" })
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [r, g, b] = self.0;
        write!(f, "#{r:02X}{g:02X}{b:02X}")
    }
}

impl fmt::Display for Clut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CLUT {:#06x} {}", self.0, self.entry(0))
    }
}

impl fmt::Display for TexPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "page {:#05x} {} {}-bit {}", self.0, self.corner(), self.depth().bits(), self.blend().formula())
    }
}
