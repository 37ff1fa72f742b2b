//! Writers for the retail layouts.

pub mod field;
pub mod iso;
pub mod lzs;

pub fn halfwords(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn signed(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub fn words(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

pub fn padded(mut bytes: Vec<u8>, multiple: usize) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(multiple), 0);
    bytes
}

/// Where each of `parts` starts if the first is at `first`.
pub fn starts(parts: &[Vec<u8>], first: usize) -> Vec<usize> {
    parts.iter().scan(first, |next, part| Some(std::mem::replace(next, *next + part.len()))).collect()
}

/// Halfwords and their place in VRAM.
#[derive(Clone)]
pub struct Block {
    pub x: u16,
    pub y: u16,
    pub width: usize,
    pub data: Vec<u16>,
}

impl Block {
    /// `texel` gives the index or colour at each (u, v); `bits` is 4, 8 or 16.
    pub fn of_texels(
        [x, y]: [u16; 2],
        [width, height]: [usize; 2],
        bits: usize,
        texel: impl Fn(usize, usize) -> u16,
    ) -> Self {
        let (per_halfword, width) = (16 / bits, width * bits / 16);
        let halfword = |n: usize| {
            (0..per_halfword).fold(0, |all, k| all | texel(n % width * per_halfword + k, n / width) << (bits * k))
        };
        Self { x, y, width, data: (0..width * height).map(halfword).collect() }
    }

    pub fn of_colors([x, y]: [u16; 2], width: usize, data: Vec<u16>) -> Self {
        Self { x, y, width, data }
    }

    fn size(&self) -> [u16; 2] {
        [self.width as u16, (self.data.len() / self.width) as u16]
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        [
            words(&[12 + 2 * self.data.len()]),
            halfwords(&[self.x, self.y]),
            halfwords(&self.size()),
            halfwords(&self.data),
        ]
        .concat()
    }
}

/// `mode` is 0 to 3, for 4, 8, 16 and 24 bits.
pub fn tim(mode: usize, clut: Option<&Block>, image: &Block) -> Vec<u8> {
    [
        words(&[0x10, mode + 8 * usize::from(clut.is_some())]),
        clut.map(Block::to_bytes).unwrap_or_default(),
        image.to_bytes(),
    ]
    .concat()
}

pub fn texture_set(blocks: &[Block]) -> Vec<u8> {
    let data: Vec<Vec<u8>> = blocks.iter().map(|block| halfwords(&block.data)).collect();
    let entries = blocks.iter().zip(starts(&data, 8 + 12 * blocks.len()));
    let entries: Vec<u8> = entries
        .flat_map(|(block, at)| [halfwords(&block.size()), halfwords(&[block.x, block.y]), words(&[at])].concat())
        .collect();
    let data = data.concat();
    [words(&[8 + entries.len() + data.len(), blocks.len()]), entries, data].concat()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let header = vec![0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 2, 3];
    [header, miniz_oxide::deflate::compress_to_vec(bytes, 9), words(&[crc32fast::hash(bytes) as usize, bytes.len()])]
        .concat()
}
