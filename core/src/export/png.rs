//! PNG.

use png::{BitDepth, ColorType, Compression, Encoder};

use super::picture::Pixels;
use super::{Destination, Picture};
use crate::Result;

impl Picture {
    /// Writes it as a PNG. An indexed picture keeps its palette's order, with transparency entry by entry.
    pub fn save(&self, to: &Destination) -> Result<()> {
        to.write(|file| {
            let mut encoder = Encoder::new(file, self.width() as u32, self.height() as u32);
            encoder.set_depth(BitDepth::Eight);
            encoder.set_compression(Compression::Fast);
            let data = match &self.pixels {
                Pixels::Rgba(pixels) => {
                    encoder.set_color(ColorType::Rgba);
                    pixels.as_flattened()
                }
                Pixels::Indexed { indices, palette } => {
                    encoder.set_color(ColorType::Indexed);
                    encoder.set_palette(palette.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>());
                    encoder.set_trns(palette.iter().map(|&[.., alpha]| alpha).collect::<Vec<_>>());
                    indices
                }
            };
            let mut writer = encoder.write_header()?;
            writer.write_image_data(data)?;
            Ok(writer.finish()?)
        })
    }
}
