//! GP0 words to commands. Nothing here touches VRAM.

use crate::words::*;
use crate::{
    Clut, Command, Line, MaskRule, Polygon, Position, Rectangle, Rgb, TexPage, TexWindow, Texturing, Uv, Vertex,
    VramPoint, VramRect,
};

/// A Gouraud-shaded, textured quad.
const MAX_COMMAND_WORDS: usize = 12;

/// A command and the words it came from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Decoded<'a> {
    /// What the words mean.
    pub command: Command<'a>,
    /// The GP0 words that it was decoded from.
    pub words: &'a [u32],
    /// Where they start in the slice being fed; none if they began in an earlier one.
    pub start: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Expecting {
    #[default]
    Command,
    UploadData {
        rect: VramRect,
        received: usize,
    },
    PolylineVertex {
        header: u32,
        previous: Vertex,
    },
}

/// Turns a stream of GP0 words, cut anywhere, into commands. Any words are valid.
///
/// Uploads and polylines have no bound on their length, so they come out piece by piece and nothing is buffered.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    expecting: Expecting,
    pending: [u32; MAX_COMMAND_WORDS],
    pending_count: usize,
}

impl Decoder {
    /// Calls `each` for every command that `words` completes.
    #[inline]
    pub fn feed(&mut self, words: &[u32], mut each: impl FnMut(&Decoded<'_>)) {
        let mut next = 0;
        while next < words.len() {
            let rest = &words[next..];
            let held = self.pending_count;
            let length = self.expecting.length(if held > 0 { self.pending[0] } else { rest[0] }, rest.len());
            let taken = (length - held).min(rest.len());
            let (whole, start) = if taken == length {
                (&rest[..length], Some(next))
            } else {
                self.pending[held..held + taken].copy_from_slice(&rest[..taken]);
                self.pending_count = (held + taken) % length;
                if self.pending_count > 0 {
                    return;
                }
                (&self.pending[..length], None)
            };
            // The two commonest commands are large, so they are built where they are passed on, not moved there.
            match (&self.expecting, whole[0] >> 29) {
                (Expecting::Command, 1) => {
                    each(&Decoded { command: Command::Polygon(polygon(whole)), words: whole, start })
                }
                (Expecting::Command, 3) => {
                    each(&Decoded { command: Command::Rectangle(rectangle(whole)), words: whole, start })
                }
                _ => each(&Decoded { command: self.expecting.decode(whole), words: whole, start }),
            }
            next += taken;
        }
    }

    /// How many words of an unfinished command it holds.
    pub fn pending_words(&self) -> usize {
        self.pending_count
    }

    /// Whether the next word would start a new command.
    pub fn is_idle(&self) -> bool {
        self.pending_count == 0 && matches!(self.expecting, Expecting::Command)
    }
}

impl Expecting {
    /// How many words make up the piece that starts with `first`.
    #[inline(always)]
    fn length(&self, first: u32, available: usize) -> usize {
        let has = |bit: u32| usize::from(first & bit != 0);
        match *self {
            Self::UploadData { rect, received } => (rect.area() - received).div_ceil(2).min(available),
            Self::PolylineVertex { .. } if ends_polyline(first) => 1,
            Self::PolylineVertex { header, .. } => 1 + usize::from(header & GOURAUD != 0),
            Self::Command => match first >> 29 {
                0 if first & 0xFF00_0000 == FILL => 3,
                1 => (3 + has(QUAD)) * (1 + has(TEXTURED) + has(GOURAUD)) + 1 - has(GOURAUD),
                2 => 3 + has(GOURAUD),
                3 => 2 + has(TEXTURED) + usize::from(first >> 27 & 3 == 0),
                4 => 4,
                5 | 6 => 3,
                _ => 1,
            },
        }
    }

    #[inline(always)]
    fn decode<'a>(&mut self, words: &'a [u32]) -> Command<'a> {
        match *self {
            Self::Command => self.begin(words),
            Self::UploadData { rect, received: skip } => {
                let received = skip + 2 * words.len();
                *self = if received < rect.area() { Self::UploadData { rect, received } } else { Self::Command };
                Command::UploadData { rect, skip, words }
            }
            Self::PolylineVertex { .. } if ends_polyline(words[0]) => {
                *self = Self::Command;
                Command::EndPolyline
            }
            Self::PolylineVertex { header, previous } => self.line(header, previous, words),
        }
    }

    /// Any command but a polygon or a rectangle.
    #[inline(always)]
    fn begin(&mut self, words: &[u32]) -> Command<'static> {
        let header = words[0];
        let area_corner = Position { x: (header & 0x3FF) as i32, y: (header >> 10 & 0x3FF) as i32 };
        match header & 0xFF00_0000 {
            CLEAR_CACHE => Command::ClearCache,
            FILL => Command::Fill(fill_rect(words[1], words[2]), Rgb::from_word(header)),
            REQUEST_INTERRUPT => Command::RequestInterrupt,
            LINE..RECTANGLE => self.line(header, vertex(header, words[1], 0), &words[2..]),
            COPY..UPLOAD => Command::Copy(transfer_rect(words[1], words[3]), VramPoint::from_word(words[2])),
            UPLOAD..READ => {
                let rect = transfer_rect(words[1], words[2]);
                *self = Self::UploadData { rect, received: 0 };
                Command::BeginUpload(rect)
            }
            READ..0xE000_0000 => Command::BeginRead(transfer_rect(words[1], words[2])),
            DRAW_MODE => Command::DrawMode(header as u16 & 0x3FFF),
            TEXTURE_WINDOW => Command::TextureWindow(TexWindow(header & 0xF_FFFF)),
            AREA_TOP_LEFT => Command::AreaTopLeft(area_corner),
            AREA_BOTTOM_RIGHT => Command::AreaBottomRight(area_corner),
            OFFSET => Command::Offset(Position::wrapping(header as i32, header as i32 >> 11)),
            MASK_RULE => Command::Mask(MaskRule { set: header & 1 != 0, check: header & 2 != 0 }),
            _ => Command::Nop,
        }
    }

    /// `words` is the far end: its colour, if Gouraud-shaded, and its position.
    fn line(&mut self, header: u32, from: Vertex, words: &[u32]) -> Command<'static> {
        let to = if header & GOURAUD != 0 { vertex(words[0], words[1], 0) } else { vertex(header, words[0], 0) };
        if header & POLYLINE != 0 {
            *self = Self::PolylineVertex { header, previous: to };
        }
        Command::Line(Line { ends: [from, to], blended: header & BLENDED != 0 })
    }
}

fn ends_polyline(word: u32) -> bool {
    word & 0xF000_F000 == 0x5000_5000
}

#[inline(always)]
fn vertex(color: u32, position: u32, texel: u32) -> Vertex {
    let uv = Uv { u: texel as u8, v: (texel >> 8) as u8 };
    Vertex { position: Position::from_word(position), rgb: Rgb::from_word(color), uv }
}

#[inline(always)]
fn texturing(header: u32, first_texel_word: u32) -> Texturing {
    Texturing { clut: Clut((first_texel_word >> 16) as u16), raw: header & RAW != 0 }
}

#[inline(always)]
fn polygon(words: &[u32]) -> Polygon {
    let header = words[0];
    let (gouraud, textured, is_quad) = (header & GOURAUD != 0, header & TEXTURED != 0, header & QUAD != 0);
    let stride = 1 + usize::from(gouraud) + usize::from(textured);
    let corner = |n: usize| {
        let color = if gouraud { words[n * stride] } else { header };
        vertex(color, words[n * stride + 1], if textured { words[n * stride + 2] } else { 0 })
    };
    Polygon {
        corners: [corner(0), corner(1), corner(2), if is_quad { corner(3) } else { Vertex::default() }],
        is_quad,
        gouraud,
        blended: header & BLENDED != 0,
        texture: textured.then(|| (TexPage((words[stride + 2] >> 16) as u16), texturing(header, words[2]))),
    }
}

#[inline(always)]
fn rectangle(words: &[u32]) -> Rectangle {
    let header = words[0];
    let texel_word = (header & TEXTURED != 0).then(|| words[2]);
    let size = match header >> 27 & 3 {
        0 => words[words.len() - 1],
        1 => 0x0001_0001,
        2 => 0x0008_0008,
        _ => 0x0010_0010,
    };
    Rectangle {
        corner: vertex(header, words[1], texel_word.unwrap_or(0)),
        width: size as u16 & 0x3FF,
        height: (size >> 16) as u16 & 0x1FF,
        blended: header & BLENDED != 0,
        texture: texel_word.map(|word| texturing(header, word)),
    }
}

/// A fill works in steps of 16 halfwords: x is rounded down and the width up.
fn fill_rect(corner: u32, size: u32) -> VramRect {
    let width = (size as u16 & 0x3FF).next_multiple_of(16);
    VramRect::new(corner as u16 & 0x3F0, (corner >> 16) as u16, width, (size >> 16) as u16 & 0x1FF)
}

/// In a transfer, a size of 0 means the largest.
fn transfer_rect(corner: u32, size: u32) -> VramRect {
    let width = ((size as u16).wrapping_sub(1) & 0x3FF) + 1;
    let height = (((size >> 16) as u16).wrapping_sub(1) & 0x1FF) + 1;
    VramRect { corner: VramPoint::from_word(corner), width, height }
}
