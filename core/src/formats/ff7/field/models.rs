//! The textures of a field's models. Both files start with their own size.
//!
//! - BSX: then the u32 offset of a header, which has the number of models at 4 and a texture set's offset at 8.
//! - FIELD.TDB, everyone's faces: then u16 counts and u32 offsets of images of 32x32 texels at 4 bits, and of palettes.

use crate::formats::prelude::*;

/// How many models the game has places for.
const MODEL_PLACES: u8 = 20;
/// Higher ids mean that a model has no face.
const FACE_IDS: u8 = 33;
const IMAGE_BYTES: usize = 512;
const PALETTE_BYTES: usize = 32;

pub const BSX: Spec = Spec {
    names: &["*.bsx"],
    is_lzs: true,
    // A BCX starts alike, but has no offset there.
    probe: |file| probe(file, || Some(u32_at(file, u32_at(file, 4)? as usize + 8)? >= 16 && textures(file).is_ok())),
    module: Some(Module::Field),
    uploads: Some(|input, _, out| out.add_texture_set(input, &textures(input)?)),
    ..Spec::NONE
};

pub const FACES: Spec = Spec {
    names: &["*.tdb"],
    probe: |file| probe(file, || Faces::parse(file).ok().map(|faces| faces.is_packed_tightly())),
    describe: Some(describe_faces),
    uploads: Some(|input, _, out| upload_faces(input, 0..MODEL_PLACES, out)),
    ..BSX
};

fn probe(bytes: &[u8], adds_up: impl Fn() -> Option<bool>) -> Fit {
    let has_own_size = u32_at(bytes, 0).is_some_and(|size| size >= 16 && bytes.len().abs_diff(size as usize) < 32);
    Fit::first([(has_own_size && adds_up() == Some(true), Fit::AddsUp), (has_own_size, Fit::Plausible)])
}

/// Most have none.
fn textures(bytes: &[u8]) -> Parsed<Vec<Block<'_>>> {
    let file = Reader::new(bytes);
    let header = file.ahead(file.ahead(4).size("BSX header")?);
    let section = header.ahead(header.ahead(8).size("BSX header")?);
    if section.offset() == header.offset() || section.offset() == bytes.len() {
        return Ok(Vec::new());
    }
    block::texture_set(section)
}

struct Faces<'a> {
    image_count: usize,
    palette_count: usize,
    images: Reader<'a>,
    palettes: Reader<'a>,
}

fn describe_faces(input: &Input, report: &mut Report) -> Parsed<()> {
    let faces = Faces::parse(input)?;
    report.field("images", faces.image_count);
    report.field("palettes", faces.palette_count);
    Ok(())
}

/// The game ranks models among the enabled ones, which depends on the party; here all are.
pub fn upload_faces(tdb: &Input, face_ids: impl Iterator<Item = u8>, out: &mut Uploads) -> Parsed<()> {
    let faces = Faces::parse(tdb)?;
    let mut ranked = face_ids.zip(0..MODEL_PLACES.into()).filter(|&(face, _)| face < FACE_IDS);
    ranked.try_for_each(|(face, model)| out.add_texture_set(tdb, &faces.starting_blocks(face, model)?))
}

impl<'a> Faces<'a> {
    fn is_packed_tightly(&self) -> bool {
        self.image_count > 0
            && [self.images.offset(), self.palettes.offset()] == [16, 16 + IMAGE_BYTES * self.image_count]
    }

    fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let file = Reader::new(bytes);
        let mut header = file.ahead(4);
        let [image_count, palette_count] = header.u16s("TDB header")?.map(usize::from);
        let (images, palettes) = (file.ahead(header.size("TDB header")?), file.ahead(header.size("TDB header")?));
        images.clone().take(IMAGE_BYTES * image_count, "face images")?;
        palettes.clone().take(PALETTE_BYTES * palette_count, "face palettes")?;
        Ok(Self { image_count, palette_count, images, palettes })
    }

    /// Two open eyes, the blank mouth and the palette, as the game places them for the model of rank `model`.
    fn starting_blocks(&self, face: u8, model: u16) -> Parsed<[Block<'a>; 4]> {
        const BLANK: usize = 126;
        let face = usize::from(face);
        let open_eye = if face < 10 { 8 * face } else { 60 + 2 * face };
        let image = |number: usize, x: u16, y: u16| match number < self.image_count {
            true => Block::placed([x, y, 8, 32], 0, self.images.ahead(IMAGE_BYTES * number)),
            false => Err(Fault::new(4, format!("face image {number} is needed, and there are {}", self.image_count))),
        };
        let (eye_x, eye_y) = (768 + 16 * (model % 4), 256 + 32 * (model / 4));
        let mouth = image(BLANK, 768 + 8 * (model % 8), 416 + 32 * (model / 8))?;
        let palette = Block::placed([320, 480 + model, 16, 1], 0, self.palettes.ahead(PALETTE_BYTES * face))?;
        Ok([image(open_eye, eye_x, eye_y)?, image(open_eye, eye_x + 8, eye_y)?, mouth, palette])
    }
}

#[test]
fn a_bsx_whose_texture_offset_is_its_end_has_none() {
    assert!(textures(b"\x14\0\0\0\x08\0\0\0\0\0\0\0\0\0\0\0\x0C\0\0\0").unwrap().is_empty());
}
