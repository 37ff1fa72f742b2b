//! A field's tile map: four run lists, one a layer, and the tables of records that they use up in order.

use psxscope_vram::{Clut, TexPage, Uv};

use crate::formats::prelude::*;

const END_OF_LAYER: i16 = 0x7FFF;
/// Gives the page of the runs before it, back to the last marker.
const PAGE_MARKER: i16 = 0x7FFE;
/// The depth of layer 1, and the furthest there is.
pub const FURTHEST: u16 = 4095;

#[derive(Clone, Copy, Debug)]
pub struct Tile {
    /// Of the top left corner, in tile coordinates: (0, 0) is near the middle of the picture.
    pub x: i16,
    pub y: i16,
    /// The y of its run, which the game culls by.
    pub run_y: i16,
    pub uv: Uv,
    pub clut: Clut,
    /// Layer 2 only. Smaller is nearer.
    pub depth: u16,
    /// 0 is always shown.
    pub group: u8,
    /// Shown when its group's state has any of these bits.
    pub state: u8,
    pub blended: bool,
    pub offset: usize,
}

/// Tiles that share a page word. In layer 2 each tile has its own.
#[derive(Clone, Debug)]
pub struct Strip {
    pub page: TexPage,
    pub page_offset: usize,
    pub tiles: Vec<Tile>,
}

/// Layers 1 to 4, in file order.
pub type Layers = [Vec<Strip>; 4];

/// The side of a tile in pixels; `layer` counts from 0.
pub const fn tile_size(layer: usize) -> i32 {
    if layer < 2 { 16 } else { 32 }
}

pub fn parse(section: Reader<'_>) -> Parsed<Layers> {
    let mut runs = section;
    let offsets = runs.sizes(4, "tile map header")?;
    let mut tables = [0, 2, 3].map(|n| section.ahead(offsets[n]));
    let mut pages = section.ahead(offsets[1]);
    let mut layers = Layers::default();
    let mut total = 0;
    for (layer, strips) in layers.iter_mut().enumerate() {
        let mut unpaged = Vec::new();
        loop {
            let at = runs.offset();
            let [run_y] = runs.i16s("tile run list")?;
            if run_y == END_OF_LAYER {
                break;
            }
            let [_index, count] = runs.u16s("tile run list")?;
            total = limits::TILES.check(total + usize::from(count.max(1)), at)?;
            if run_y == PAGE_MARKER {
                let page_offset = pages.offset();
                let page = TexPage(pages.u16("page table")?);
                strips.push(Strip { page, page_offset, tiles: std::mem::take(&mut unpaged) });
                continue;
            }
            for _ in 0..count {
                match read_tile(&mut tables[layer.min(2)], layer, run_y)? {
                    (tile, Some(page)) => strips.push(Strip { page, page_offset: tile.offset + 8, tiles: vec![tile] }),
                    (tile, None) => unpaged.push(tile),
                }
            }
        }
        if !unpaged.is_empty() {
            return Err(Fault::new(runs.offset() - 2, format!("layer {} ends without a page marker", layer + 1)));
        }
    }
    Ok(layers)
}

/// Every tile with its layer, from 0, and its strip.
pub fn all(layers: &Layers) -> impl Iterator<Item = (usize, &Strip, &Tile)> {
    let strips = layers.iter().enumerate().flat_map(|(layer, strips)| strips.iter().map(move |strip| (layer, strip)));
    strips.flat_map(|(layer, strip)| strip.tiles.iter().map(move |tile| (layer, strip, tile)))
}

/// Notes how every tile reads VRAM, hidden and off-screen ones too.
pub fn note_readings(dat: &Input, layers: &Layers, out: &mut Uploads) {
    for (layer, strip, tile) in all(layers) {
        let last = tile_size(layer) as u8 - 1;
        let far = Uv { u: tile.uv.u.saturating_add(last), v: tile.uv.v.saturating_add(last) };
        out.read_texels(dat, strip.page, tile.clut, &[tile.uv, far], tile.offset);
    }
}

fn read_tile(table: &mut Reader<'_>, layer: usize, run_y: i16) -> Parsed<(Tile, Option<TexPage>)> {
    const WHAT: &str = "tile table";
    let offset = table.offset();
    let [x, y] = table.i16s(WHAT)?;
    let [u, v] = table.array(WHAT)?;
    let clut = Clut(table.u16(WHAT)?);
    let (page, depth) = if layer == 1 { (Some(TexPage(table.u16(WHAT)?)), table.u16(WHAT)?) } else { (None, FURTHEST) };
    // Bit 6 of the parameter is not part of the group.
    let [parameter, state] = if layer > 0 { table.array(WHAT)? } else { [0; 2] };
    let (group, blended) = (parameter & 63, parameter & 0x80 != 0);
    Ok((Tile { x, y, run_y, uv: Uv { u, v }, clut, depth, group, state, blended, offset }, page))
}

/// Whether a tile of this group and state mask shows, given every group's state.
pub fn is_shown(group: u8, mask: u8, states: &[u8; 64]) -> bool {
    group == 0 || states[usize::from(group % 64)] & mask != 0
}

/// The corner and size of the box around tiles given as x, y and layer, stretched to hold the 16x16 square at the origin.
/// Tiles that lie further out than any real one are left out of it.
pub fn canvas(tiles: impl Iterator<Item = (i16, i16, usize)>) -> ([i32; 2], [i32; 2]) {
    const FURTHEST_OUT: u16 = 4096;
    let (mut first, mut last) = ([0, 0], [16, 16]);
    for (x, y, layer) in tiles.filter(|(x, y, _)| x.unsigned_abs().max(y.unsigned_abs()) < FURTHEST_OUT) {
        first = [first[0].min(x.into()), first[1].min(y.into())];
        last = [last[0].max(i32::from(x) + tile_size(layer)), last[1].max(i32::from(y) + tile_size(layer))];
    }
    (first, [last[0] - first[0], last[1] - first[1]])
}

#[test]
fn a_page_marker_gives_its_page_to_the_runs_before_it() {
    let offsets = b"\x24\0\0\0\x2C\0\0\0\0\0\0\0\0\0\0\0";
    let runs = b"\0\0\0\0\x01\0\xFE\x7F\0\0\0\0\xFF\x7F\xFF\x7F\xFF\x7F\xFF\x7F";
    let layers = parse(Reader::new(&[&offsets[..], runs, b"\xF0\xFF\x10\0\x20\x30\0\x78\x86\0"].concat())).unwrap();
    assert_eq!((layers[0][0].page.0, layers[0][0].tiles[0].x, layers[0][0].tiles[0].clut.0), (0x86, -16, 0x7800));
}
