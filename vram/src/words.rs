//! The GPU's words by name, and how their operands are packed. The decoder reads what these write.

use std::fmt;

use crate::{Uv, VramRect};

macro_rules! words {
    ($($name:ident = $value:expr, $meaning:literal;)*) => { $(#[doc = $meaning] pub const $name: u32 = $value;)* };
}

words! {
    CLEAR_CACHE = 0x01 << 24, "GP0: forget the cached palette.";
    FILL = 0x02 << 24, "GP0: fill a rectangle, whatever the drawing area and the mask.";
    REQUEST_INTERRUPT = 0x1F << 24, "GP0: raise the GPU's interrupt.";
    POLYGON = 0x20 << 24, "GP0: a flat triangle, to which the bits below add.";
    LINE = 0x40 << 24, "GP0: a flat line.";
    RECTANGLE = 0x60 << 24, "GP0: a rectangle whose size is its last word.";
    RECTANGLE_16 = 0x78 << 24, "GP0: a rectangle of 16x16.";
    COPY = 0x80 << 24, "GP0: copy within VRAM.";
    UPLOAD = 0xA0 << 24, "GP0: halfwords for VRAM follow.";
    READ = 0xC0 << 24, "GP0: halfwords of VRAM will be read.";
    DRAW_MODE = 0xE1 << 24, "GP0: the texture page, blending and dither.";
    TEXTURE_WINDOW = 0xE2 << 24, "GP0: the texture window.";
    AREA_TOP_LEFT = 0xE3 << 24, "GP0: the first pixel of the drawing area.";
    AREA_BOTTOM_RIGHT = 0xE4 << 24, "GP0: the last pixel of the drawing area.";
    OFFSET = 0xE5 << 24, "GP0: what is added to every vertex.";
    MASK_RULE = 0xE6 << 24, "GP0: whether the mask bit is set, and whether it protects.";

    RAW = 1 << 24, "A primitive's texels are not modulated by its colour.";
    BLENDED = 1 << 25, "A primitive is semi-transparent.";
    TEXTURED = 1 << 26, "A polygon or rectangle has a texture.";
    QUAD = 1 << 27, "A polygon has four vertices.";
    POLYLINE = 1 << 27, "A line goes on until its end marker.";
    GOURAUD = 1 << 28, "A polygon or line has a colour for each vertex.";
    NEUTRAL = 0x80_8080, "The colour that leaves a texel as it is.";
    DITHER = 1 << 9, "The bit of [`DRAW_MODE`] that turns dither on.";
    SET_MASK = 1, "The bit of [`MASK_RULE`] that sets bit 15 of what is written.";

    RESET = 0, "GP1: back to the state at power-on, but for VRAM.";
    RESET_BUFFER = 0x01 << 24, "GP1: drop the command that is being received.";
    ACKNOWLEDGE = 0x02 << 24, "GP1: clear the interrupt.";
    DISPLAY_ON = 0x03 << 24, "GP1: turn the display on, or with bit 0, off.";
    DMA_DIRECTION = 0x04 << 24, "GP1: what DMA is for.";
    DISPLAY_START = 0x05 << 24, "GP1: the top left of what is shown.";
    DISPLAY_CLOCKS = 0x06 << 24, "GP1: the first and last clocks of a line that are shown.";
    DISPLAY_LINES = 0x07 << 24, "GP1: the first and last lines that are shown.";
    DISPLAY_MODE = 0x08 << 24, "GP1: resolution, depth and interlace.";
    READ_REGISTER = 0x10 << 24, "GP1: put a drawing register in GPUREAD.";
}

/// Which of the names above a GP1 word starts with.
pub const fn gp1_command(word: u32) -> u32 {
    if word >> 28 & 3 == 1 { READ_REGISTER } else { word & 0x3F00_0000 }
}

/// A position or a size.
pub const fn pair(x: i32, y: i32) -> u32 {
    (y as u32) << 16 | x as u32 & 0xFFFF
}

/// The operands of a fill or an upload.
pub fn corner_and_size(rect: VramRect) -> [u32; 2] {
    [pair(rect.corner.x().into(), rect.corner.y().into()), pair(rect.width.into(), rect.height.into())]
}

/// A vertex's texel, below the CLUT word of the first vertex or the page word of the second.
pub fn texel_word(uv: Uv, high: u16) -> u32 {
    u32::from(high) << 16 | u32::from(uv.v) << 8 | u32::from(uv.u)
}

/// The words for drawing inside `area`, with this offset.
pub fn drawing_area(area: VramRect, offset_x: i32, offset_y: i32) -> [u32; 3] {
    let corners = [area.corner, area.corner.offset(area.width.wrapping_sub(1), area.height.wrapping_sub(1))];
    let [first, last] = corners.map(|at| u32::from(at.y()) << 10 | u32::from(at.x()));
    [
        AREA_TOP_LEFT | first,
        AREA_BOTTOM_RIGHT | last,
        OFFSET | (offset_y as u32 & 0x7FF) << 11 | offset_x as u32 & 0x7FF,
    ]
}

/// Says what a GP1 word does.
pub fn write_gp1(f: &mut impl fmt::Write, word: u32) -> fmt::Result {
    match gp1_command(word) {
        RESET => f.write_str("gp1 reset"),
        RESET_BUFFER => f.write_str("gp1 reset command buffer"),
        ACKNOWLEDGE => f.write_str("gp1 acknowledge interrupt"),
        DISPLAY_ON => write!(f, "gp1 display {}", if word & 1 == 0 { "on" } else { "off" }),
        DMA_DIRECTION => write!(f, "gp1 DMA direction {}", word & 3),
        DISPLAY_START => write!(f, "gp1 display from ({}, {})", word & 0x3FF, word >> 10 & 0x1FF),
        DISPLAY_CLOCKS => write!(f, "gp1 display clocks {}..{}", word & 0xFFF, word >> 12 & 0xFFF),
        DISPLAY_LINES => write!(f, "gp1 display lines {}..{}", word & 0x3FF, word >> 10 & 0x3FF),
        DISPLAY_MODE => write!(f, "gp1 display mode {:#04x}", word & 0xFF),
        READ_REGISTER => write!(f, "gp1 read register {}", word & 15),
        other => write!(f, "gp1 {:02X}h", other >> 24),
    }
}
