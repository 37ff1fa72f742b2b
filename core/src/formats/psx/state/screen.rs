//! What the television showed. The member's bytes are the display area's rows as they lie in VRAM: a halfword a pixel, or
//! in 24 bits a byte each of red, green and blue.

use psxscope_vram::{Color, Vram, VramRect, words};
use serde::Serialize;

use super::Machine;
use crate::formats::prelude::*;

pub const SPEC: Spec = Spec {
    describe: Some(|screen, report| display_of(screen).map(|display| report.field("display", display.area()))),
    uploads: Some(|screen, placement, out| load(screen, placement, out).map(drop)),
    display: Some(load),
    picture: Some(Picture::Image(picture)),
    is_capture: true,
    ..Spec::NONE
};

/// The parameters of GP1 05h to 08h.
#[derive(Clone, Copy, Debug)]
pub struct Display {
    pub(super) start: u32,
    pub(super) clocks: u32,
    pub(super) lines: u32,
    pub(super) mode: u32,
}

/// The corner is in halfwords, and the size in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(super) struct Area {
    x: u16,
    y: u16,
    w: u16,
    h: u16,
    depth: u8,
}

impl Display {
    /// From GPUSTAT, and the three words of GP1 05h to 07h.
    pub(super) fn read(status: u32, mut words: Reader<'_>) -> Parsed<Self> {
        let mut word = || words.u32("display settings");
        Ok(Self { start: word()?, clocks: word()?, lines: word()?, mode: status >> 17 & 0x3F | status >> 10 & 0x40 })
    }

    /// The GP1 words that set it up, and turn it on.
    pub fn words(self) -> [u32; 5] {
        use words::*;
        let Self { start, clocks, lines, mode } = self;
        [
            (DISPLAY_MODE, mode),
            (DISPLAY_START, start),
            (DISPLAY_CLOCKS, clocks),
            (DISPLAY_LINES, lines),
            (DISPLAY_ON, 0),
        ]
        .map(|(command, parameter)| command | parameter & 0xFF_FFFF)
    }

    pub(super) fn area(self) -> Area {
        let field = |word: u32, shift: u32, bits: u32| (word >> shift & ((1 << bits) - 1)) as u16;
        let extent = |word, bits| field(word, bits, bits).saturating_sub(field(word, 0, bits));
        let clocks_a_dot = if self.mode & 0x40 != 0 { 7 } else { [10, 8, 5, 4][self.mode as usize & 3] };
        Area {
            x: field(self.start, 0, 10),
            y: field(self.start, 10, 9),
            w: (extent(self.clocks, 12) / clocks_a_dot + 2) & !3,
            h: extent(self.lines, 10) << u16::from(self.mode & 0x24 == 0x24),
            depth: if self.mode & 0x10 != 0 { 24 } else { 15 },
        }
    }

    /// None if nothing is shown. The area wraps at VRAM's edges.
    pub(super) fn member(self, vram: &[u8]) -> Option<Member> {
        let (area @ Area { x, y, w, h, depth }, halfwords) = (self.area(), vram.as_chunks::<2>().0);
        let points = VramRect::new(x, y, area.halfwords(), h).points();
        let rows =
            points.flat_map(|at| halfwords[usize::from(at.y()) * usize::from(Vram::WIDTH) + usize::from(at.x())]);
        let label = format!("{w}x{h} in {depth} bits, from ({x}, {y})");
        (w > 0 && h > 0).then(|| Member::whole("SCREEN", rows.collect::<Vec<_>>()).of_kind(Kind::Screen, label))
    }
}

impl Area {
    /// In a row.
    fn halfwords(self) -> u16 {
        if self.depth == 24 { self.w / 2 * 3 } else { self.w }
    }
}

fn display_of(screen: &Input) -> Parsed<Display> {
    let machine = screen.find(Relative::Container).map(|state| state.read(Machine::read)).transpose()?;
    Ok(machine.and_then(|machine| machine.display).ok_or_else(|| screen.error("it is in no save state"))?)
}

fn load(screen: &Input, _: Placement<'_>, out: &mut Uploads) -> Parsed<Option<Display>> {
    let display = display_of(screen)?;
    let area = display.area();
    out.add(screen, &Block::at([area.x, area.y, area.halfwords(), area.h], 0, screen), Role::Snapshot)?;
    Ok(Some(display))
}

/// Unlike a texture's, its black is not transparent.
fn picture(screen: &Input, _palette: usize) -> Parsed<Image> {
    let (area, opaque) = (display_of(screen)?.area(), |[r, g, b]: [u8; 3]| [r, g, b, 255]);
    let pixels = match area.depth {
        24 => screen.as_chunks().0.iter().copied().map(opaque).collect(),
        _ => screen.as_chunks().0.iter().map(|&pair| opaque(Color(u16::from_le_bytes(pair)).to_rgb().0)).collect(),
    };
    Ok(Image { pixels: Pixels::Rgba(area.w.into(), pixels), palettes: 0 })
}

#[test]
fn the_mode_comes_from_gpustat_and_the_size_from_the_ranges() {
    let area =
        |status| Display::read(status, Reader::new(b"\x40\xA1\x03\x05\x60\x02\xC6\x06\x10\0\x04\x07")).unwrap().area();
    assert_eq!(area(0x0002_0000), Area { x: 320, y: 232, w: 320, h: 240, depth: 15 });
    assert_eq!(area(0x006E_0000), Area { x: 320, y: 232, w: 640, h: 480, depth: 24 });
    assert_eq!(area(0x0001_0000).w, 364);
}
