//! How each of FF7's modules divides VRAM up.

use psxscope_vram::VramRect;

use crate::scene::Module;

/// A part of VRAM that the game keeps for one purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Area {
    /// Its purpose.
    pub name: &'static str,
    /// Where it is.
    pub rect: VramRect,
    /// Whether the game draws over it on every other frame.
    pub is_frame_buffer: bool,
}

const fn area(name: &'static str, x: u16, y: u16, width: u16, height: u16) -> Area {
    Area { name, rect: VramRect::new(x, y, width, height), is_frame_buffer: false }
}

const fn buffer(name: &'static str, y: u16, height: u16) -> Area {
    Area { is_frame_buffer: true, ..area(name, 0, y, 320, height) }
}

const FIELD: &[Area] = &[
    buffer("frame buffer A", 8, 224),
    buffer("frame buffer B", 240, 224),
    area("background", 384, 0, 640, 256),
    area("more background", 384, 256, 128, 256),
    area("model textures", 512, 256, 256, 256),
    area("eyes", 768, 256, 64, 160),
    area("mouths", 768, 416, 64, 96),
    area("Japanese font", 832, 256, 64, 256),
    area("font", 896, 256, 64, 256),
    area("window art", 960, 256, 64, 256),
    area("field palettes", 0, 480, 256, 16),
    area("window CLUTs", 256, 480, 16, 16),
    area("font CLUTs", 256, 496, 32, 16),
    area("face CLUTs", 320, 480, 16, 32),
];

const WORLD: &[Area] = &[
    buffer("frame buffer A", 8, 224),
    buffer("frame buffer B", 240, 224),
    area("terrain", 384, 0, 640, 256),
    area("more terrain", 384, 256, 192, 256),
    area("sky and effects (a guess)", 576, 256, 192, 256),
    area("model textures", 768, 256, 64, 256),
    area("font and window art", 896, 256, 128, 256),
    area("terrain palettes", 0, 480, 256, 22),
    area("model palettes", 320, 480, 16, 30),
];

const BATTLE: &[Area] = &[
    buffer("frame buffer A", 0, 240),
    buffer("frame buffer B", 240, 240),
    area("party 0", 320, 0, 64, 256),
    area("party 1 and 2", 320, 256, 128, 256),
    area("stage", 384, 0, 384, 256),
    area("current spell", 768, 0, 256, 256),
    area("enemies", 448, 256, 192, 256),
    area("common effects", 640, 256, 192, 256),
    area("portraits, font, window art", 832, 256, 192, 256),
    area("palettes", 0, 480, 320, 32),
];

/// The areas of VRAM while `module` runs.
pub fn areas(module: Module) -> &'static [Area] {
    match module {
        Module::Field => FIELD,
        Module::World => WORLD,
        Module::Battle => BATTLE,
    }
}
