//! A painted field to its DAT and MIM.

use super::{Block, halfwords, lzs, padded, signed, starts, words};
use crate::paint::{Image, Quantised};

const RAM_ADDRESS: usize = 0x8011_5000;
const FIRST_PAGE: usize = 6;
/// Layer 1 is packed in strips this many texels wide, each with a palette of its own.
const STRIP: usize = 128;
/// Effects' palettes start at this row, after layer 1's.
pub const FIRST_EFFECT_ROW: u8 = 5;

/// Something at 4 bits over or under the background: light, water, mist.
pub struct Effect {
    /// 2, 3 or 4.
    pub layer: usize,
    /// Counted from [`FIRST_EFFECT_ROW`].
    pub palette: usize,
    pub blend: Option<u16>,
    pub depth: u16,
    pub group: u8,
    pub state: u8,
    /// The index at each pixel of the picture; 0 is transparent.
    pub index: Box<dyn Fn(f32, f32) -> u16>,
}

impl Effect {
    /// Always shown, on layer 2, and added to what is behind it.
    pub fn light(palette: usize, depth: u16, index: fn(f32, f32) -> u16) -> Self {
        Self { layer: 2, palette, blend: Some(1), depth, group: 0, state: 0, index: Box::new(index) }
    }
}

pub struct Field {
    pub name: &'static str,
    /// 256 rows, and a multiple of 128 across.
    pub background: Image,
    /// A row each.
    pub palettes: Vec<Vec<u16>>,
    pub effects: Vec<Effect>,
    /// Each entity's name, init script and main loop.
    pub entities: Vec<(&'static str, Vec<u8>, Vec<u8>)>,
    /// For layers 3 and 4; 256 moves with the scene.
    pub parallax: [i16; 2],
    pub text: &'static str,
}

struct Tile {
    at: [i16; 2],
    page: u16,
    /// u, v and the CLUT word; then for an effect, what its layer adds.
    record: Vec<u8>,
}

/// The top half of VRAM from the first page on.
struct Pages {
    halfwords: Vec<u16>,
    /// The first free page, and how many cells of the last are taken.
    next: usize,
    cells: usize,
}

const WIDTH: usize = 1024 - 64 * FIRST_PAGE;

impl Pages {
    fn put(&mut self, block: &Block) {
        for (row, y) in block.data.chunks(block.width).zip(usize::from(block.y)..) {
            self.halfwords[y * WIDTH + usize::from(block.x)..][..row.len()].copy_from_slice(row);
        }
    }

    /// Takes the next cell of a 4-bit page, and returns the page, u and v.
    fn cell(&mut self, side: usize) -> (usize, usize, usize) {
        let across = 256 / side;
        if self.cells.is_multiple_of(across * across) {
            (self.next, self.cells) = (self.next + 1, 0);
        }
        self.cells += 1;
        (self.next - 1, (self.cells - 1) % across * side, (self.cells - 1) / across * side)
    }
}

fn clut(row: usize) -> Vec<u8> {
    halfwords(&[0x7800 + 64 * row as u16])
}

fn grid(width: usize, height: usize, side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..height).step_by(side).flat_map(move |y| (0..width).step_by(side).map(move |x| (x, y)))
}

impl Field {
    /// The packed DAT and MIM.
    pub fn build(&self, songs: &[&[u8]]) -> (Vec<u8>, Vec<u8>) {
        let mut pages = Pages { halfwords: vec![0; WIDTH * 256], next: self.background.width / STRIP, cells: 0 };
        let mut palettes = vec![vec![]; FIRST_EFFECT_ROW.into()];
        let mut layers = vec![self.background_tiles(&mut pages, &mut palettes)];
        palettes.extend(self.palettes.iter().cloned());
        layers.extend((2..=4).map(|layer| self.effect_tiles(layer, &mut pages)));

        let colors = palettes.into_iter().flat_map(|row| row.into_iter().chain(std::iter::repeat(0)).take(256));
        let used = pages.halfwords.chunks(WIDTH).flat_map(|row| &row[..64 * pages.next]).copied();
        let blocks = [
            Block::of_colors([0, 480], 256, colors.collect()),
            Block::of_colors([64 * FIRST_PAGE as u16, 0], 64 * pages.next, used.collect()),
        ];
        let mim = [blocks[0].to_bytes(), blocks[1].to_bytes(), vec![0; 4]].concat();

        let walkmesh = [words(&[1]), signed(&[-90, -60, 0, 0, 90, -60, 0, 0, 0, 60, 0, 0, -1, -1, -1])].concat();
        let camera = [signed(&[4096, 0, 0, 0, 4096, 0, 0, 0, 4096, 0]), words(&[0, 0, 512, 0, 512])].concat();
        let models = [halfwords(&[28, 3]), (0..3).flat_map(|face| [face, 0, 0, 0, 0, 0, 0, 0]).collect()].concat();
        let sections = [self.script(songs), walkmesh, tile_map(&layers), camera, self.triggers(), vec![0; 48], models]
            .map(|bytes| padded(bytes, 4));
        (lzs::pack(&[words(&starts(&sections, RAM_ADDRESS)), sections.concat()].concat()), lzs::pack(&mim))
    }

    fn place(&self, x: usize, y: usize) -> [i16; 2] {
        [x as i16 - self.background.width as i16 / 2, y as i16 - 128]
    }

    fn background_tiles(&self, pages: &mut Pages, palettes: &mut [Vec<u16>]) -> Vec<Tile> {
        let mut tiles = Vec::new();
        for (strip, left) in (0..self.background.width).step_by(STRIP).enumerate() {
            let Quantised { palette, indices } = self.background.columns(left..left + STRIP).quantise(256);
            pages.put(&Block::of_texels([64 * strip as u16, 0], [STRIP, 256], 8, |u, v| indices[v * STRIP + u]));
            let is_visible = |&(u, v): &(usize, usize)| {
                grid(16, 16, 1).any(|(x, y)| palette[usize::from(indices[(v + y) * STRIP + u + x])] != 0)
            };
            tiles.extend(grid(STRIP, 256, 16).filter(is_visible).map(|(u, v)| Tile {
                at: self.place(left + u, v),
                page: 0x80 + (FIRST_PAGE + strip) as u16,
                record: [vec![u as u8, v as u8], clut(strip)].concat(),
            }));
            palettes[strip] = palette;
        }
        tiles
    }

    fn effect_tiles(&self, layer: usize, pages: &mut Pages) -> Vec<Tile> {
        let side = if layer == 2 { 16 } else { 32 };
        let mut tiles = Vec::new();
        pages.cells = 0;
        for effect in self.effects.iter().filter(|effect| effect.layer == layer) {
            for (x, y) in grid(self.background.width, 256, side) {
                let texels =
                    Block::of_texels([0, 0], [side; 2], 4, |u, v| (effect.index)((x + u) as f32, (y + v) as f32));
                if texels.data.iter().all(|&halfword| halfword == 0) {
                    continue;
                }
                let (page, u, v) = pages.cell(side);
                pages.put(&Block { x: (64 * page + u / 4) as u16, y: v as u16, ..texels });
                let page = (FIRST_PAGE + page) as u16 | effect.blend.unwrap_or(0) << 5;
                let record = [
                    vec![u as u8, v as u8],
                    clut(usize::from(FIRST_EFFECT_ROW) + effect.palette),
                    if layer == 2 { halfwords(&[page, effect.depth]) } else { Vec::new() },
                    vec![effect.group | u8::from(effect.blend.is_some()) << 7, effect.state],
                ];
                tiles.push(Tile { at: self.place(x, y), page, record: record.concat() });
            }
        }
        tiles
    }

    fn script(&self, songs: &[&[u8]]) -> Vec<u8> {
        const RET: u8 = 0x00;
        const JMPB: u8 = 0x12;
        let name = |name: &str| padded(name.into(), 8);
        let code: Vec<Vec<u8>> = self
            .entities
            .iter()
            .map(|(_, init, main)| [init, &[RET][..], main, &[JMPB, main.len() as u8, RET]].concat())
            .collect();
        let code_at = 32 + (8 + 64) * code.len() + 4 * songs.len();
        let entry_points = code
            .iter()
            .zip(starts(&code, code_at))
            .flat_map(|(own, at)| [at].into_iter().chain([at + own.len() - 1; 31]));
        let entry_points: Vec<u16> = entry_points.map(|at| at as u16).collect();
        let code = padded(code.concat(), 4);
        let texts =
            padded([halfwords(&[1, 4]), self.text.bytes().map(|byte| byte - 0x20).chain([0xFF]).collect()].concat(), 4);
        let songs: Vec<Vec<u8>> = songs.iter().map(|song| song.to_vec()).collect();
        let parts = [
            halfwords(&[
                0x0502,
                0x0300 + self.entities.len() as u16,
                (code_at + code.len()) as u16,
                songs.len() as u16,
                512,
                0,
                0,
                0,
            ]),
            [name("psxscope"), name(self.name)].concat(),
            self.entities.iter().flat_map(|(entity, ..)| name(entity)).collect(),
            words(&starts(&songs, code_at + code.len() + texts.len())),
            halfwords(&entry_points),
        ];
        [parts.concat(), code, texts, songs.concat()].concat()
    }

    fn triggers(&self) -> Vec<u8> {
        let (width, [third, fourth]) = (self.background.width as i16, self.parallax);
        let view = signed(&[
            -width / 2,
            -128,
            width / 2,
            128,
            0,
            0,
            width,
            1024,
            width,
            1024,
            0,
            0,
            0,
            0,
            third,
            third,
            fourth,
            fourth,
        ]);
        let gateway = signed(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 0x7FFF, 0, 0]);
        let trigger = signed(&[0, 0, 0, 0, 0, 0, 0xFF, 0]);
        padded(
            [padded([padded(self.name.into(), 12), view].concat(), 0x38), gateway.repeat(12), trigger.repeat(12)]
                .concat(),
            740,
        )
    }
}

fn tile_map(layers: &[Vec<Tile>]) -> Vec<u8> {
    let (mut runs, mut pages, mut tables, mut count) = (Vec::new(), Vec::new(), [vec![], vec![], vec![]], 0);
    for (layer, tiles) in layers.iter().enumerate() {
        for strip in tiles.chunk_by(|a, b| a.page == b.page) {
            for run in strip.chunk_by(|a, b| a.at[1] == b.at[1]) {
                runs.extend([run[0].at[1], count, run.len() as i16]);
                count += run.len() as i16;
                run.iter()
                    .for_each(|tile| tables[layer.min(2)].extend([signed(&tile.at), tile.record.clone()].concat()));
            }
            if layer != 1 {
                runs.extend([0x7FFE, pages.len() as i16, 0]);
                pages.push(strip[0].page);
            }
        }
        runs.push(0x7FFF);
    }
    let [first, second, scrolling] = tables;
    let parts = [first, halfwords(&pages), second, scrolling];
    [words(&starts(&parts, 16 + 2 * runs.len())), signed(&runs), parts.concat()].concat()
}
