//! The textures of a field's models: its own in the BSX, and everyone's faces in FIELD.TDB.

use crate::error::{Fault, Parsed};
use crate::formats::block::{self, Block};
use crate::formats::reader::Reader;

/// The texture section of a BSX, which most lack.
pub fn bsx_textures(bytes: &[u8]) -> Parsed<Vec<Block<'_>>> {
    let file = Reader::new(bytes);
    let header = file.ahead(file.ahead(4).size("BSX header")?);
    let section = header.ahead(header.ahead(8).size("BSX header")?);
    if section.offset() == header.offset() || section.offset() == bytes.len() {
        return Ok(Vec::new());
    }
    block::texture_set(section)
}

/// FIELD.TDB: images of 32x32 texels at 4 bits, and a palette for each face.
#[derive(Clone, Copy, Debug)]
pub struct Faces<'a> {
    pub image_count: usize,
    pub palette_count: usize,
    images: Reader<'a>,
    palettes: Reader<'a>,
}

impl<'a> Faces<'a> {
    /// How many models the game has places for.
    pub const MAX_MODELS: usize = 20;
    /// Higher ids mean that a model has no face.
    pub const FACE_IDS: u8 = 33;

    pub fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let file = Reader::new(bytes);
        let mut header = file.ahead(4);
        let [image_count, palette_count] = header.u16s("TDB header")?.map(usize::from);
        let (images, palettes) = (file.ahead(header.size("TDB header")?), file.ahead(header.size("TDB header")?));
        images.clone().take(512 * image_count, "face images")?;
        palettes.clone().take(32 * palette_count, "face palettes")?;
        Ok(Self { image_count, palette_count, images, palettes })
    }

    /// Two open eyes, the blank mouth and the palette, as the game places them for the model of rank `model`.
    pub fn starting_blocks(&self, face: u8, model: u16) -> Parsed<[Block<'a>; 4]> {
        const BLANK: usize = 126;
        let face = usize::from(face);
        let open_eye = if face < 10 { 8 * face } else { 60 + 2 * face };
        let image = |number: usize, x: u16, y: u16| match number < self.image_count {
            true => Block::placed([x, y, 8, 32], 0, self.images.ahead(512 * number)),
            false => Err(Fault::new(4, format!("face image {number} is needed, and there are {}", self.image_count))),
        };
        let (eye_x, eye_y) = (768 + 16 * (model % 4), 256 + 32 * (model / 4));
        Ok([
            image(open_eye, eye_x, eye_y)?,
            image(open_eye, eye_x + 8, eye_y)?,
            image(BLANK, 768 + 8 * (model % 8), 416 + 32 * (model / 8))?,
            Block::placed([320, 480 + model, 16, 1], 0, self.palettes.ahead(32 * face))?,
        ])
    }
}
