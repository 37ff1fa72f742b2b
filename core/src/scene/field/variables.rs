//! Script variables, and the instructions that compute with them.

use crate::formats::ff7::field::opcodes::*;

/// Six banks of 256 bytes, all zero at first as in a new game. Each has one number for byte access and one for word
/// access; bank 0 means that an operand is a literal.
#[derive(Clone, Debug)]
pub(super) struct Variables {
    memory: [[u8; 257]; 6],
    random: u32,
}

/// The memory that a bank number names, and whether it is read by words.
fn locate(bank: u8) -> Option<(usize, bool)> {
    let banks = [(1, 2), (3, 4), (5, 6), (11, 12), (13, 14), (15, 7)];
    let n = banks.iter().position(|&(bytes, words)| bank == bytes || bank == words)?;
    Some((n, bank == banks[n].1))
}

/// An instruction's operands. Its bank nibbles follow the opcode, high one first.
#[derive(Clone, Copy)]
pub(super) struct Operands<'a> {
    pub bytes: &'a [u8],
    pub variables: &'a Variables,
}

impl Operands<'_> {
    pub fn bank(&self, nibble: usize) -> u8 {
        self.bytes[1 + nibble / 2] >> (4 * (1 - nibble % 2)) & 15
    }

    pub fn literal_word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]])
    }

    pub fn byte(&self, nibble: usize, at: usize) -> u8 {
        self.variables.read(self.bank(nibble), self.bytes[at]).map_or(self.bytes[at], |value| value as u8)
    }

    pub fn word(&self, nibble: usize, at: usize) -> i16 {
        self.variables.read(self.bank(nibble), self.bytes[at]).unwrap_or_else(|| self.literal_word(at)) as i16
    }

    /// Whether the condition of IFUB, IFSW, IFUW or one of their long forms holds.
    pub fn condition(&self) -> bool {
        let (a, b, test): (i32, i32, u8) = match self.bytes[0] {
            IFUB | IFUBL => (self.byte(0, 2).into(), self.byte(1, 3).into(), self.bytes[4]),
            IFSW | IFSWL => (self.word(0, 2).into(), self.word(1, 4).into(), self.bytes[6]),
            _ => ((self.word(0, 2) as u16).into(), (self.word(1, 4) as u16).into(), self.bytes[6]),
        };
        // The tests on bits see only the low byte of their result.
        let [and, xor, or, bit] = [a & b, a ^ b, a | b, a & 1 << (b & 31)].map(|result| result as u8 != 0);
        let results = [a == b, a != b, a > b, a < b, a >= b, a <= b, and, xor, or, bit, !bit];
        results.get(usize::from(test)) == Some(&true)
    }
}

impl Variables {
    pub const ZERO: Self = Self { memory: [[0; 257]; 6], random: 0 };

    fn read(&self, bank: u8, address: u8) -> Option<u16> {
        let (bank, is_word) = locate(bank)?;
        let bytes = &self.memory[bank][usize::from(address)..];
        Some(u16::from_le_bytes([bytes[0], if is_word { bytes[1] } else { 0 }]))
    }

    fn write(&mut self, bank: u8, address: u8, value: i32, is_word: bool) {
        let Some((bank, has_words)) = locate(bank) else { return };
        let size = 1 + usize::from(is_word && has_words);
        self.memory[bank][usize::from(address)..][..size].copy_from_slice(&value.to_le_bytes()[..size]);
    }

    /// Executes `bytes` if it is an arithmetic instruction.
    pub fn compute(&mut self, bytes: &[u8]) {
        if matches!(bytes[0], RDMSD | RANDOM) {
            // The game steps through a table of its own; any sequence will do for a flicker.
            let next = self.random.wrapping_mul(1_103_515_245).wrapping_add(12_345);
            self.random = if bytes[0] == RDMSD { bytes[2].into() } else { next };
        }
        let operands = Operands { bytes, variables: self };
        let byte = |nibble, at| i32::from(operands.byte(nibble, at));
        let (target_nibble, target_at, value, is_word) = match bytes[0] {
            opcode @ (PLUS_SAT..=MINUS2_SAT | SETBYTE..=XOR2) => {
                let is_word = bytes.len() == 5;
                let word = |nibble, at| i32::from(operands.word(nibble, at));
                let (a, b) = if is_word { (word(0, 2), word(1, 3)) } else { (byte(0, 2), byte(1, 3)) };
                (0, 2, combine(opcode, a, b), is_word)
            }
            opcode @ (INC_SAT..=DEC2_SAT | INC..=DEC2) => {
                let is_word = matches!(opcode, INC2_SAT | DEC2_SAT | INC2 | DEC2);
                let old = self
                    .read(operands.bank(1), bytes[2])
                    .map_or(0, |old| if is_word { i32::from(old as i16) } else { i32::from(old as u8) });
                let new = old + if matches!(opcode, INC_SAT | INC2_SAT | INC | INC2) { 1 } else { -1 };
                let as_sum = [PLUS_SAT, PLUS2_SAT, MINUS_SAT, MINUS2_SAT].get(usize::from(opcode - INC_SAT));
                (
                    1,
                    2,
                    if opcode == DEC2_SAT { 0x8000 } else { as_sum.map_or(new, |&opcode| combine(opcode, old, 1)) },
                    is_word,
                )
            }
            RANDOM => (1, 2, (self.random >> 16) as i32, false),
            LBYTE => (0, 2, byte(1, 3), false),
            HBYTE => (0, 2, i32::from(operands.word(1, 3) >> 8), false),
            TWO_BYTES => (0, 3, byte(1, 4) | byte(3, 5) << 8, true),
            // SIN and COS: an angle of 4096 to the turn, a factor, and an offset.
            opcode @ (SIN | COS) => {
                let angle = f64::from(operands.word(0, 3)) * std::f64::consts::TAU / 4096.0;
                let wave = (4096.0 * if opcode == SIN { angle.sin() } else { angle.cos() }).round() as i32;
                (3, 9, (wave * i32::from(operands.word(1, 5)) + i32::from(operands.word(2, 7))) >> 12, true)
            }
            _ => return,
        };
        self.write(operands.bank(target_nibble), bytes[target_at], value, is_word);
    }
}

fn combine(opcode: u8, a: i32, b: i32) -> i32 {
    match opcode {
        PLUS_SAT => (a + b).min(0xFF),
        MINUS_SAT => (a - b).max(0),
        // The game tests a word against the wrong end: a sum wraps below, and a difference is nearly always 8000h.
        PLUS2_SAT => (a + b).min(0x7FFF),
        MINUS2_SAT => {
            if a - b > 0x7FFF {
                a - b
            } else {
                0x8000
            }
        }
        SETBYTE | SETWORD => b,
        BITON => a | 1 << (b & 31),
        BITOFF => a & !(1 << (b & 31)),
        BITXOR => a ^ 1 << (b & 31),
        PLUS | PLUS2 => a + b,
        MINUS | MINUS2 => a - b,
        MUL | MUL2 => a * b,
        DIV | DIV2 => a.checked_div(b).unwrap_or(0),
        MOD | MOD2 => a.checked_rem(b).unwrap_or(0),
        AND | AND2 => a & b,
        OR | OR2 => a | b,
        _ => a ^ b,
    }
}
