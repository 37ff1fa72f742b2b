//! Writing `.sputrace`.

use std::fmt::Write as _;
use std::io::Write;

use psxscope_spu::{RamAddress, Register};

use super::Destination;
use crate::sound::{SpuPort, Track};
use crate::{Asset, Result, printable};

const BYTES_PER_LINE: usize = 256;

/// Lines that have not been written out yet. Formatting into a string cannot fail.
struct Lines(String);

impl SpuPort for Lines {
    fn write(&mut self, register: Register, value: u16) {
        _ = writeln!(self.0, "write {:03X} {value:04X}", register.0);
    }

    fn store(&mut self, address: RamAddress, bytes: &[u8]) {
        for (line, at) in bytes.chunks(BYTES_PER_LINE).zip((address.0..).step_by(BYTES_PER_LINE)) {
            _ = write!(self.0, "ram {:05X} ", at % RamAddress::END.0);
            line.iter().for_each(|byte| _ = write!(self.0, "{byte:02X}"));
            self.0.push('\n');
        }
    }
}

pub(super) fn save(asset: &Asset, track: &Track, to: &Destination) -> Result<()> {
    if track.uses_cd_input() {
        let error = asset.error("it plays through the SPU's CD input, which a trace cannot hold");
        return Err(error.with_advice("Export it as .wav or .flac"));
    }
    to.write(|file| {
        let mut lines = Lines(format!("# {}\n", printable(track.title())));
        let mut writes = track.start(&mut lines);
        let mut waited = 0;
        loop {
            // Interrupts that write nothing join into one run.
            let before = lines.0.len();
            let frames = writes.advance(&mut lines);
            if waited > 0 && (lines.0.len() > before || frames == 0) {
                writeln!(file, "run {}", std::mem::take(&mut waited))?;
            }
            file.write_all(std::mem::take(&mut lines.0).as_bytes())?;
            if frames == 0 {
                return Ok(());
            }
            waited += frames;
        }
    })
}
