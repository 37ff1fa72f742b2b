//! The palette instructions. They edit a buffer in RAM, and only LDPAL and LDPLS change VRAM.

use std::collections::BTreeMap;

use psxscope_vram::Color;

use super::variables::Operands;
use crate::formats::{Block, ff7::field::mim::PALETTE_Y, ff7::field::opcodes::*};
use crate::scene::{Builder, Role};

/// Any operands stay inside these: a palette number is 16 entries, and a start and a count each add up to 256.
const BUFFER: usize = 16 * 256 + 4 * 256;
const ROW: usize = 512;
/// Rows 480 to 511.
const ROWS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Palettes {
    buffer: Vec<u16>,
    /// What VRAM holds, so that STPAL need not wait for the GPU.
    rows: Vec<[u16; ROW]>,
    /// For each row that has changed: the columns, and the last instruction that changed it.
    changes: BTreeMap<usize, (std::ops::Range<usize>, usize)>,
}

impl Palettes {
    pub fn new(uploaded: impl Iterator<Item = u16>) -> Self {
        let mut rows = vec![[0; ROW]; ROWS];
        uploaded.enumerate().for_each(|(n, color)| rows[n / 256][n % 256] = color);
        Self { buffer: vec![0; BUFFER], rows, changes: BTreeMap::new() }
    }

    /// The game uploads the MIM after the init scripts, so what they loaded is lost.
    pub fn upload_again(&mut self, first: &Self) {
        (self.rows, self.changes) = (first.rows.clone(), BTreeMap::new());
    }

    pub fn upload_changes(&self, out: &mut Builder) {
        for (&row, (columns, offset)) in &self.changes {
            let data: Vec<u8> = self.rows[row][columns.clone()].iter().flat_map(|color| color.to_le_bytes()).collect();
            let rect = [columns.start as u16, PALETTE_Y + row as u16, columns.len() as u16, 1];
            out.upload(&Block::at(rect, *offset, &data), Role::Computed);
        }
    }

    /// Executes the instruction at `offset` if it is a palette one.
    pub fn execute(&mut self, operands: Operands<'_>, offset: usize) {
        let literal = |at: usize| usize::from(operands.bytes[at]);
        let banked = |nibble: usize, at: usize| usize::from(operands.byte(nibble, at));
        let factors = |first_nibble: usize, at: usize| [2, 1, 0].map(|n| operands.byte(first_nibble + n, at + n));
        match operands.bytes[0] {
            STPAL => self.store(banked(0, 2), banked(1, 3), 0, literal(4) + 1),
            STPLS => self.store(literal(1), literal(2), literal(3), literal(4) + 1),
            LDPAL => self.load(banked(0, 2), banked(1, 3), 0, literal(4) + 1, offset),
            LDPLS => self.load(literal(1), literal(2), literal(3), literal(4) + 1, offset),
            CPPAL => self.copy(16 * banked(0, 2), 16 * banked(1, 3), literal(4) + 1),
            CPPAL2 => self.copy(16 * literal(3) + banked(0, 5), 16 * literal(4) + banked(1, 6), banked(3, 7) + 1),
            RTPAL => self.rotate([banked(0, 3), banked(1, 4)], 0, banked(3, 5), literal(6) + 1),
            RTPAL2 => self.rotate([literal(3), literal(4)], banked(0, 5), banked(1, 6), banked(3, 7) + 1),
            opcode @ (ADPAL | MPPAL2) => {
                self.tint(opcode == ADPAL, [banked(0, 4), banked(1, 5)], 0, factors(2, 6), literal(9) + 1)
            }
            opcode @ (ADPAL2 | MPPAL) => {
                self.tint(opcode == ADPAL2, [literal(4), literal(5)], banked(0, 6), factors(1, 7), banked(5, 10) + 1)
            }
            _ => {}
        }
    }

    fn store(&mut self, row: usize, palette: usize, first: usize, count: usize) {
        self.buffer[16 * palette + first..][..count].copy_from_slice(&self.rows[row % ROWS][first..first + count]);
    }

    fn load(&mut self, palette: usize, row: usize, first: usize, count: usize, offset: usize) {
        self.rows[row % ROWS][first..first + count].copy_from_slice(&self.buffer[16 * palette + first..][..count]);
        let (columns, _) = self.changes.remove(&(row % ROWS)).unwrap_or((first..first + count, offset));
        self.changes.insert(row % ROWS, (columns.start.min(first)..columns.end.max(first + count), offset));
    }

    /// Entry by entry, upwards, as the game does it.
    fn copy(&mut self, from: usize, to: usize, count: usize) {
        (0..count).for_each(|n| self.buffer[to + n] = self.buffer[from + n]);
    }

    /// The game's ranges are inclusive, so it touches one entry more than a true rotation would.
    fn rotate(&mut self, [source, target]: [usize; 2], first: usize, to: usize, count: usize) {
        let end = first + count;
        self.copy(16 * source + first, 16 * target + to, (end + 1).saturating_sub(to));
        // A rotation beyond the end would read from before the buffer.
        if let Some(from) = (16 * source + end).checked_sub(to) {
            self.copy(from, 16 * target + first, to + 1);
        }
    }

    /// Adds signed amounts to red, green and blue, or multiplies them by 64ths. Neither makes a colour transparent.
    fn tint(&mut self, adds: bool, [source, target]: [usize; 2], first: usize, factors: [u8; 3], count: usize) {
        for n in first..first + count {
            let old = Color(self.buffer[16 * source + n]);
            let channels = std::array::from_fn(|channel| match adds {
                true => old.channels()[channel].saturating_add_signed(factors[channel] as i8).min(31),
                // The game takes six bits, so green and blue drag in the top bit of the channel below.
                false => {
                    ((u32::from(factors[channel]) * (u32::from(old.0) << 1 >> (5 * channel) & 63)) >> 7).min(31) as u8
                }
            });
            let new = Color::from_channels(channels).with_mask_bit(old.mask_bit());
            if old != Color::TRANSPARENT {
                self.buffer[16 * target + n] = if new == Color::TRANSPARENT { 0x8000 } else { new.0 };
            } else if adds {
                self.buffer[16 * target + n] = new.0;
            }
        }
    }
}
