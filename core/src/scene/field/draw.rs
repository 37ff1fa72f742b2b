//! The game's own GPU words for a field's background.
//!
//! It fills an ordering table and draws it from the furthest slot to the nearest. Each packet is pushed on the front of
//! its slot, so within a slot the layers come in the order 4, 3, 2, 1, and each in reverse file order.

use std::cmp::Reverse;

use psxscope_vram::words::*;

use super::Field;
use super::scroll::is_near;
use crate::formats::ff7::field::tiles::{FURTHEST, Strip, Tile, is_shown, tile_size};
use crate::scene::{Builder, SCREEN, Scene, SceneOptions};

/// One entry of the ordering table.
#[derive(Clone, Copy)]
enum Packet<'a> {
    /// All of layer 1, 3 or 4, counted from 0.
    Layer(usize),
    /// A tile of layer 2.
    Tile(&'a Strip),
}

impl Field {
    fn ordering_table(&self) -> Vec<Packet<'_>> {
        let [third, fourth] = self.runner.background.depths;
        let mut table = vec![(FURTHEST, Packet::Layer(0))];
        table.extend(self.layers[1].iter().map(|strip| (strip.tiles[0].depth, Packet::Tile(strip))));
        table.extend([(third, Packet::Layer(2)), (fourth, Packet::Layer(3))]);
        table.reverse();
        table.sort_by_key(|&(depth, _)| Reverse(depth.min(FURTHEST)));
        table.into_iter().map(|(_, entry)| entry).collect()
    }

    /// The palettes that the script has changed, then one frame in the first buffer.
    pub(in crate::scene) fn frame(&self, options: &SceneOptions) -> Scene {
        let camera = self.camera(options);
        let mut scrolling = self.scrolling.clone();
        scrolling.iter_mut().zip(self.runner.background.speeds).for_each(|(layer, speed)| layer.step(speed, camera));
        let (cx, cy) = (i32::from(camera.x), i32::from(camera.y));
        let states = options.states_over(self.runner.background.states);
        let shows = |layer: usize, tile: &Tile| options.shows_layer(layer) && is_shown(tile.group, tile.state, &states);
        let is_on_screen = |tile: &Tile| is_near(tile.run_y, cy, 1) && (cx - 175..cx + 160).contains(&tile.x.into());

        let mut out = self.begin();
        out.begin_frame(self.tile_map_offset);
        self.look_at(&mut out, [cx, cy]);
        for entry in self.ordering_table() {
            match entry {
                Packet::Tile(strip) if shows(1, &strip.tiles[0]) && is_on_screen(&strip.tiles[0]) => {
                    draw_strip(&mut out, 1, strip, |_, tile| Some([tile.x.into(), tile.y.into()]));
                }
                Packet::Tile(_) => {}
                Packet::Layer(0) => {
                    let place = |_, it: &Tile| (shows(0, it) && is_on_screen(it)).then_some([it.x.into(), it.y.into()]);
                    self.layers[0].iter().rev().for_each(|strip| draw_strip(&mut out, 0, strip, place));
                }
                Packet::Layer(layer) => {
                    let scrolled = &scrolling[layer - 2];
                    self.look_at(&mut out, scrolled.centre);
                    let mut positions = &scrolled.positions[..];
                    for strip in self.layers[layer].iter().rev() {
                        let own;
                        (positions, own) = positions.split_at(positions.len() - strip.tiles.len());
                        let is_sent = |n: usize, tile: &Tile| {
                            shows(layer, tile) && (layer == 2 || is_near(own[n][0], scrolled.centre[0], 0))
                        };
                        draw_strip(&mut out, layer, strip, |n, tile| is_sent(n, tile).then(|| own[n].map(i32::from)));
                    }
                    self.look_at(&mut out, [cx, cy]);
                }
            }
        }
        out.end_frame(self.tile_map_offset);
        out.into()
    }

    /// A builder that starts with the palettes that the script has changed.
    pub fn begin(&self) -> Builder {
        let mut out = Builder::new(&self.source);
        self.runner.background.palettes.upload_changes(&mut out);
        out
    }

    /// Scrolling changes only the drawing offset.
    fn look_at(&self, out: &mut Builder, [x, y]: [i32; 2]) {
        let settings = [DRAW_MODE | DITHER | 10, TEXTURE_WINDOW, MASK_RULE];
        out.gp0(drawing_area(SCREEN, 160 - x, 120 - y).into_iter().chain(settings), self.tile_map_offset);
    }

    /// Draws the screenful of the whole picture whose top left is `corner`: the same order, with nothing scrolled.
    pub fn draw_canvas(&self, out: &mut Builder, corner: [i32; 2], options: &SceneOptions) {
        let states = options.states_over(self.runner.background.states);
        for entry in self.ordering_table() {
            let (layer, strips) = match entry {
                Packet::Tile(strip) => (1, std::slice::from_ref(strip)),
                Packet::Layer(layer) => (layer, &self.layers[layer][..]),
            };
            let place = |_, tile: &Tile| {
                let [x, y] = [i32::from(tile.x) - corner[0], i32::from(tile.y) - corner[1]];
                let meets = |at: i32, size: u16| at > -tile_size(layer) && at < size.into();
                (meets(x, SCREEN.width) && meets(y, SCREEN.height) && is_shown(tile.group, tile.state, &states))
                    .then_some([x, y])
            };
            let is_seen = |strip: &&Strip| strip.tiles.iter().any(|tile| place(0, tile).is_some());
            let wanted = strips.iter().rev().filter(|_| options.shows_layer(layer)).filter(is_seen);
            wanted.for_each(|strip| draw_strip(out, layer, strip, place));
        }
    }
}

/// The page, then backwards the tiles that `place` gives a position.
fn draw_strip(out: &mut Builder, layer: usize, strip: &Strip, place: impl Fn(usize, &Tile) -> Option<[i32; 2]>) {
    out.gp0([DRAW_MODE | DITHER | u32::from(strip.page.0 & 0x9FF), 0], strip.page_offset);
    for (n, tile) in strip.tiles.iter().enumerate().rev() {
        let Some([x, y]) = place(n, tile) else { continue };
        // Tiles are raw-textured, which frees the colour bytes: layer 2 keeps its depth there.
        let sprite =
            [RECTANGLE_16 | NEUTRAL, RECTANGLE_16 | NEUTRAL & !0xFFFF | u32::from(tile.depth), RECTANGLE | NEUTRAL];
        let command = sprite[layer.min(2)] | TEXTURED | RAW | if tile.blended { BLENDED } else { 0 };
        let words = [command, pair(x, y), texel_word(tile.uv, tile.clut.0), pair(32, 32)];
        out.gp0(words.into_iter().take(if layer < 2 { 3 } else { 4 }), tile.offset);
    }
}
