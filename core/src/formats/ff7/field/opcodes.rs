//! The field script's instruction set: every size, and the game's own names for the opcodes that are run.

macro_rules! opcodes {
    ($($code:literal $name:ident)*) => { $(pub const $name: u8 = $code;)* };
}

// A 2 marks a second form, such as the one for words, an L a long jump, and SAT (the game's `!`) one that saturates.
opcodes! {
    0x00 RET  0x01 REQ  0x02 REQSW  0x03 REQEW  0x07 RETTO  0x0F SPECIAL  0x10 JMPF  0x11 JMPFL  0x12 JMPB  0x13 JMPBL
    0x14 IFUB  0x15 IFUBL  0x16 IFSW  0x17 IFSWL  0x19 IFUWL  0x24 WAIT  0x28 KAWAI  0x2C BGPDH  0x2D BGSCR
    0x5F NOP  0x30 IFKEY  0x32 IFKEYOFF  0xCB IFPRTYQ  0xCC IFMEMBQ  0xD4 SIN  0xD5 COS
    0x76 PLUS_SAT  0x77 PLUS2_SAT  0x78 MINUS_SAT  0x79 MINUS2_SAT  0x7A INC_SAT  0x7B INC2_SAT  0x7D DEC2_SAT
    0x7F RDMSD  0x80 SETBYTE  0x81 SETWORD  0x82 BITON  0x83 BITOFF  0x84 BITXOR  0x85 PLUS  0x86 PLUS2
    0x87 MINUS  0x88 MINUS2  0x89 MUL  0x8A MUL2  0x8B DIV  0x8C DIV2  0x8D MOD  0x8E MOD2  0x8F AND  0x90 AND2
    0x91 OR  0x92 OR2  0x94 XOR2  0x95 INC  0x96 INC2  0x98 DEC2  0x99 RANDOM  0x9A LBYTE  0x9B HBYTE  0x9C TWO_BYTES
    0xE0 BGON  0xE1 BGOFF  0xE2 BGROL  0xE4 BGCLR  0xE5 STPAL  0xE6 LDPAL  0xE7 CPPAL  0xE8 RTPAL  0xE9 ADPAL
    0xEA MPPAL2  0xEB STPLS  0xEC LDPLS  0xED CPPAL2  0xEE RTPAL2  0xEF ADPAL2  0xDF MPPAL
}

/// Bytes in each instruction, the opcode included; 0 where undefined or variable.
#[rustfmt::skip]
const INSTRUCTION_SIZES: [u8; 256] = [
     1,  3,  3,  3,  3,  3,  3,  2,  2, 15,  6,  6,  0,  0,  2,  0,
     2,  3,  2,  3,  6,  7,  8,  9,  8,  9,  0,  0,  0,  0,  0,  0,
    11,  2,  5,  3,  3,  9,  2,  2,  0,  1,  2,  2,  5,  7,  2, 10,
     4,  4,  4,  2,  2,  4,  5,  8,  6,  6,  6,  4,  1,  1,  1,  1,
     3,  5,  6,  2,  0,  5,  0,  5,  7,  4,  2,  2,  0,  5,  0,  5,
    10,  6,  4,  2,  2,  3,  7,  7,  5,  5,  5,  7,  8, 10,  8,  1,
    10,  2,  5,  6,  6,  1,  9,  1,  9,  2,  7,  9,  1,  4,  3,  6,
     4,  2,  3,  4,  4,  8,  4,  5,  4,  5,  3,  3,  3,  3,  2,  3,
     4,  5,  4,  4,  4,  4,  5,  4,  5,  4,  5,  4,  5,  4,  5,  4,
     5,  4,  5,  4,  5,  3,  3,  3,  3,  3,  4,  5,  6,  7,  7, 11,
     2,  2,  3,  3,  2, 11,  9,  9,  6,  6,  2,  4,  1,  6,  3,  3,
     5,  5,  4,  3,  6,  6,  2,  4,  5,  4,  3,  5,  5,  4,  0,  2,
    11,  8, 15, 12,  1,  3,  3,  2,  2,  2,  4,  3,  3,  3,  2,  2,
    13,  2,  2, 16, 10, 10,  4,  4,  3,  1, 15,  2,  4,  1,  1, 11,
     4,  4,  3,  3,  3,  5,  5,  5,  7, 10, 10,  5,  5,  8,  8, 11,
     2,  5, 14,  2,  2,  2,  2,  4,  2,  1,  3,  2,  2,  8,  3,  1,
];

/// The instruction that `code` starts with; none if it is undefined or cut off.
pub fn instruction(code: &[u8]) -> Option<&[u8]> {
    let size = match code {
        [KAWAI, size, ..] => *size,
        [SPECIAL, 0xF5 | 0xFB | 0xFC, ..] => 3,
        [SPECIAL, 0xF7 | 0xF8 | 0xFD, ..] => 4,
        [SPECIAL, 0xF6, ..] => 6,
        [SPECIAL, 0xF9..=0xFF, ..] => 2,
        _ => INSTRUCTION_SIZES[usize::from(*code.first()?)],
    };
    code.get(..usize::from(size)).filter(|bytes| !bytes.is_empty())
}

#[test]
fn an_instruction_has_its_own_size_or_is_none() {
    let codes: [&[u8]; 4] = [&[0x24, 1, 0, 9], &[0x28, 2, 9], &[0x24, 1], &[0x0C]];
    assert_eq!(codes.map(|code| instruction(code).map(<[u8]>::len)), [Some(3), Some(2), None, None]);
}
