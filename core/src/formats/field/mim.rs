//! MIM: a palette block and one or two image blocks. No depth is stored: each tile's page word gives it.

use crate::error::{Fault, Parsed};
use crate::formats::block::{Block, HEADER};
use crate::formats::reader::Reader;

pub const PALETTE_Y: u16 = 480;
pub const PALETTE_ROWS: u16 = 16;
pub const PALETTE_WIDTH: u16 = 256;

#[derive(Clone, Debug)]
pub struct Mim<'a> {
    /// What the game uploads, whatever the header says. Rows past the real ones receive whatever follows them, and
    /// the data is short if the file is.
    pub palettes: Block<'a>,
    /// How many rows the header claims.
    pub palette_rows: u16,
    pub images: Vec<Block<'a>>,
}

impl<'a> Mim<'a> {
    pub fn looks_like(bytes: &[u8]) -> bool {
        Block::read_header(&mut Reader::new(bytes), "").is_ok_and(|block| {
            block.has_true_length()
                && (block.x, block.y, block.width) == (0, PALETTE_Y, PALETTE_WIDTH)
                && block.height <= PALETTE_ROWS
        })
    }

    pub fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let file = Reader::new(bytes);
        let header = Block::read_header(&mut file.clone(), "MIM palette header")?;
        if header.stated_length < HEADER {
            return Err(Fault::new(0, format!("a MIM's palette block cannot be {} bytes long", header.stated_length)));
        }
        file.clone().take(header.distance_to_next(), "MIM palettes")?;
        let palettes = Block { x: 0, y: PALETTE_Y, width: PALETTE_WIDTH, height: PALETTE_ROWS, ..header };
        let palettes = Block { data: &bytes[HEADER..bytes.len().min(HEADER + palettes.data_size())], ..palettes };

        let first_at = file.ahead(header.distance_to_next());
        let first = Block::read(&mut first_at.clone(), "MIM image")?;
        let mut second_at = first_at.ahead(first.distance_to_next());
        let has_second = Block::read_header(&mut second_at.clone(), "").is_ok_and(|block| block.stated_length != 0);
        let second = has_second.then(|| Block::read(&mut second_at, "second MIM image")).transpose()?;
        Ok(Self { palettes, palette_rows: header.height, images: [first].into_iter().chain(second).collect() })
    }
}
