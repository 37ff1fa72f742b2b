//! The field scripts that animate the demo. Each function gives an entity: its name, init script and main loop.

use crate::formats::field::FIRST_EFFECT_ROW;

type Entity = (&'static str, Vec<u8>, Vec<u8>);

const BGSCR: u8 = 0x2D;
const WAIT: u8 = 0x24;
const PLUS: u8 = 0x85;
const PLUS2: u8 = 0x86;
const MOD: u8 = 0x8D;
const INC: u8 = 0x95;
const RANDOM: u8 = 0x99;
const SIN: u8 = 0xD4;
const BGON: u8 = 0xE0;
const BGCLR: u8 = 0xE4;
const STPAL: u8 = 0xE5;
const LDPAL: u8 = 0xE6;
const MPPAL2: u8 = 0xEA;

/// The jump that closes a main script's loop takes one frame itself.
fn loop_every(frames: u8) -> Vec<u8> {
    if frames > 1 { vec![WAIT, frames - 1, 0] } else { Vec::new() }
}

/// Adds one to a byte of the temporary bank, modulo `count`.
fn count_up(variable: u8, count: u8) -> Vec<u8> {
    vec![INC, 0x05, variable, MOD, 0x50, variable, count]
}

/// Steps through the 15 rotations that a palette row holds.
pub fn cycle(name: &'static str, palette: u8, frames: u8) -> Entity {
    let row = FIRST_EFFECT_ROW + palette;
    (name, vec![STPAL, 0, row, 0, 239], [count_up(0, 15), vec![LDPAL, 0x50, 0, row, 15], loop_every(frames)].concat())
}

/// Scales a palette by variable 2, after `set_brightness` has worked that out in 64ths.
fn dim(name: &'static str, palette: u8, set_brightness: &[u8], frames: u8) -> Entity {
    let row = FIRST_EFFECT_ROW + palette;
    let apply = [MPPAL2, 0x00, 0x55, 0x50, 20, 21, 2, 2, 2, 15, LDPAL, 0, 21, row, 15];
    (name, vec![STPAL, 0, row, 20, 15], [set_brightness, &apply, &loop_every(frames)].concat())
}

pub fn flicker(name: &'static str, palette: u8) -> Entity {
    dim(name, palette, &[RANDOM, 0x05, 2, MOD, 0x50, 2, 22, PLUS, 0x50, 2, 48], 3)
}

pub fn pulse(name: &'static str, palette: u8) -> Entity {
    dim(name, palette, &[PLUS2, 0x60, 4, 48, 0, SIN, 0x60, 0x06, 4, 0, 28, 0, 0, 0, 2, PLUS2, 0x60, 2, 58, 0], 1)
}

/// Shows a group's states one after another.
pub fn flip_book(name: &'static str, group: u8, states: u8, frames: u8) -> Entity {
    let variable = 8 + group;
    let show = vec![BGCLR, 0, group, BGON, 0x05, group, variable];
    (name, vec![BGON, 0, group, 0], [loop_every(frames), count_up(variable, states), show].concat())
}

/// `speed` is in sixteenths of a pixel a frame.
pub fn drift(name: &'static str, layer: u8, speed: u8) -> Entity {
    (name, vec![BGSCR, 0, layer - 1, speed, 0, 0, 0], vec![WAIT, 255, 0])
}
