//! The page and CLUT calculator's inputs.

use psxscope_core::vram::{Clut, Depth, TexPage, TexWindow, Uv, VramPoint};

use crate::values::within;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Page,
    Clut,
    U,
    V,
    Window,
}

/// The words as typed, and the last values that they made sense as.
pub struct Calculator {
    texts: [String; 5],
    pub page: TexPage,
    pub clut: Clut,
    pub uv: Uv,
    pub window: TexWindow,
    pub complaint: Option<String>,
}

impl Default for Calculator {
    fn default() -> Self {
        let (texts, uv, window) = Default::default();
        let mut calculator = Self { texts, page: TexPage(0x86), clut: Clut(0x7800), uv, window, complaint: None };
        calculator.rewrite();
        calculator
    }
}

impl Calculator {
    pub fn text(&self, word: Word) -> &str {
        &self.texts[word as usize]
    }

    pub fn type_in(&mut self, word: Word, text: String) {
        let outcome = match word {
            Word::Page => within::<_, 0, 0xFFFF>(&text).map(|value| self.page = TexPage(value)),
            Word::Clut => within::<_, 0, 0xFFFF>(&text).map(|value| self.clut = Clut(value)),
            Word::U => within::<_, 0, 255>(&text).map(|value| self.uv.u = value),
            Word::V => within::<_, 0, 255>(&text).map(|value| self.uv.v = value),
            Word::Window => within::<_, 0, 0xFFFF_FFFF>(&text).map(|value| self.window = TexWindow(value)),
        };
        (self.complaint, self.texts[word as usize]) = (outcome.err(), text);
    }

    /// Takes the words that would read one quarter of the halfword at `at`.
    pub fn point_at(&mut self, at: VramPoint, quarter: u8, depth: Depth) {
        let (page, per_halfword) = (TexPage::containing(at, depth), depth.texels_per_halfword());
        let u = at.x() % 64 * per_halfword + u16::from(quarter) * per_halfword / 4;
        self.show(page, self.clut, Uv { u: u as u8, v: at.y() as u8 });
    }

    pub fn show(&mut self, page: TexPage, clut: Clut, uv: Uv) {
        (self.page, self.clut, self.uv, self.window) = (page, clut, uv, TexWindow(0));
        self.rewrite();
    }

    pub fn set_clut(&mut self, clut: Clut) {
        self.clut = clut;
        self.rewrite();
    }

    fn rewrite(&mut self) {
        let Uv { u, v } = self.uv;
        self.texts = [
            format!("{:#06x}", self.page.0),
            format!("{:#06x}", self.clut.0),
            u.to_string(),
            v.to_string(),
            format!("{:#x}", self.window.0),
        ];
        self.complaint = None;
    }
}
