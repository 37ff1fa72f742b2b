//! MIM: a palette block and one or two image blocks. No depth is stored: each tile's page word gives it.

use super::sections::{Dat, Section};
use super::tiles;
use crate::formats::prelude::*;

pub const PALETTE_Y: u16 = 480;
const PALETTE_ROWS: u16 = 16;
const PALETTE_WIDTH: u16 = 256;
/// The font and window art, which stay in VRAM from start-up.
pub const WINDOW_ART: Relative<'static> = Relative::OnDisc("INIT", "WINDOW.BIN");

pub const SPEC: Spec = Spec {
    names: &["*.mim"],
    is_lzs: true,
    probe: |file| Fit::first([(has_palettes(file), Fit::AddsUp), (Block::starts(file), Fit::Plausible)]),
    module: Some(Module::Field),
    uploads: Some(|input, placement, out| upload(input, placement, out).map(drop)),
    options: &["whole"],
    picture: Some(Picture::Vram),
    is_blank: |input| input.companion("DAT").is_ok_and(|dat| dat.kind == Kind::Field),
    ..Spec::NONE
};

pub fn has_palettes(bytes: &[u8]) -> bool {
    let header = Block::read_header(&mut Reader::new(bytes), "").ok().filter(Block::has_true_length);
    matches!(header, Some(Block { x: 0, y: PALETTE_Y, width: PALETTE_WIDTH, height: ..=PALETTE_ROWS, .. }))
}

/// Returns the palettes.
pub fn upload(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<Vec<u16>> {
    if input.kind == Kind::Placeholder {
        return Err(input.error("this is a placeholder, so the field has no picture").into());
    } else if placement.whole {
        out.include_optional(input, WINDOW_ART);
    }
    let dat = placement.find_palettes.then(|| input.find(Relative::Companion("DAT"))).flatten();
    if let Some(dat) = dat.filter(|dat| dat.kind == Kind::Field) {
        let layers = Dat::parse(&dat).and_then(|sections| tiles::parse(sections.section(Section::Tiles)));
        tiles::note_readings(&dat, &dat.optional(layers).unwrap_or_default(), out);
    }

    let header = Block::read_header(&mut input.reader(), "MIM palette header")?;
    if header.stated_length < block::HEADER {
        return Err(Fault::new(0, format!("a MIM's palette block cannot be {} bytes long", header.stated_length)));
    }
    input.reader().take(header.distance_to_next(), "MIM palettes")?;
    // The game uploads 16 rows whatever the header says. Those past the real ones receive whatever follows them.
    let palettes = Block { x: 0, y: PALETTE_Y, width: PALETTE_WIDTH, height: PALETTE_ROWS, ..header };
    let palettes = palettes.with_data(&input[block::HEADER..input.len().min(block::HEADER + palettes.data_size())]);
    out.add(input, &palettes, Role::FieldPalettes(header.height.min(PALETTE_ROWS) as u8))?;

    let first_at = input.reader().ahead(header.distance_to_next());
    let first = Block::read(&mut first_at.clone(), "MIM image")?;
    out.add(input, &first, Role::Image)?;
    let mut second_at = first_at.ahead(first.distance_to_next());
    if Block::read_header(&mut second_at.clone(), "").is_ok_and(|block| block.stated_length != 0) {
        out.add(input, &Block::read(&mut second_at, "second MIM image")?, Role::Image)?;
    }
    Ok(palettes.halfwords().collect())
}

#[test]
fn sixteen_rows_of_palettes_go_up_whatever_the_header_says() {
    let file =
        input("a", &[b"\x0C\x02\0\0\0\0\xE0\x01\0\x01\x01\0", &[0; 512], b"\x0E\0\0\0\x80\x01\0\0\x01\0\x01\0ab\0\0"]);
    let mut out = Uploads::default();
    upload(&file, Placement::default(), &mut out).unwrap();
    assert_eq!((out.transfers[0].block().height, out.transfers[0].role), (16, Role::FieldPalettes(1)));
}
