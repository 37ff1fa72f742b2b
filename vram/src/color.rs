//! Colours, and the arithmetic that the GPU does on them.

/// One halfword of VRAM read as a colour.
///
/// Bits 0-4: red. Bits 5-9: green. Bits 10-14: blue. Bit 15: the mask bit, which in a texel asks for blending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color(pub u16);

impl Color {
    /// The one texel value that is never drawn.
    pub const TRANSPARENT: Self = Self(0);
    pub(crate) const MASK_BIT: u16 = 0x8000;

    /// Packs three 5-bit channels, with the mask bit clear.
    pub const fn from_channels([r, g, b]: [u8; 3]) -> Self {
        Self((r as u16 & 31) | (g as u16 & 31) << 5 | (b as u16 & 31) << 10)
    }

    /// Red, green and blue, each 0 to 31.
    pub const fn channels(self) -> [u8; 3] {
        [(self.0 & 31) as u8, (self.0 >> 5 & 31) as u8, (self.0 >> 10 & 31) as u8]
    }

    /// Bit 15. In a texel it allows blending; in a frame buffer it protects the pixel while the mask is checked.
    pub const fn mask_bit(self) -> bool {
        self.0 & Self::MASK_BIT != 0
    }

    /// This colour with bit 15 replaced.
    pub const fn with_mask_bit(self, set: bool) -> Self {
        Self(self.0 & !Self::MASK_BIT | (set as u16) << 15)
    }

    /// Widens each channel as `c << 3 | c >> 2`, so that 31 becomes 255.
    pub fn to_rgb(self) -> Rgb {
        Rgb(self.channels().map(|c| c << 3 | c >> 2))
    }
}

/// A command's colour: red, green and blue of 8 bits each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    /// The colour that leaves a texel as it is when it modulates it.
    pub const NEUTRAL: Self = Self([0x80; 3]);

    pub(crate) const fn from_word(word: u32) -> Self {
        Self([word as u8, (word >> 8) as u8, (word >> 16) as u8])
    }

    /// Drops the low three bits of each channel.
    pub fn to_color(self) -> Color {
        Color::from_channels(self.0.map(|c| c >> 3))
    }
}

/// How a semi-transparent pixel F is combined with the pixel B behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    /// `(B + F) >> 1`
    Average,
    /// `B + F`
    Add,
    /// `B - F`
    Subtract,
    /// `B + (F >> 2)`
    AddQuarter,
}

impl Blend {
    /// Blends each 5-bit channel and clamps it. The result's mask bit is clear.
    pub fn apply(self, back: Color, front: Color) -> Color {
        let (back, front) = (back.channels(), front.channels());
        Color::from_channels(std::array::from_fn(|channel| {
            let (b, f) = (back[channel], front[channel]);
            match self {
                Self::Average => (b + f) >> 1,
                Self::Add => (b + f).min(31),
                Self::Subtract => b.saturating_sub(f),
                Self::AddQuarter => (b + (f >> 2)).min(31),
            }
        }))
    }

    /// The formula in short, such as `B+F/4`.
    pub const fn formula(self) -> &'static str {
        match self {
            Self::Average => "(B+F)/2",
            Self::Add => "B+F",
            Self::Subtract => "B-F",
            Self::AddQuarter => "B+F/4",
        }
    }
}

/// Added to each 8-bit channel before it is cut to 5 bits, by VRAM position: `[y & 3][x & 3]`.
pub(crate) const DITHER: [[i8; 4]; 4] = [[-4, 0, -3, 1], [2, -2, 3, -1], [-3, 1, -4, 0], [3, -1, 2, -2]];
