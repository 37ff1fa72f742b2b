//! Where SPU writes go, and the set-up that every sound starts with.

use psxscope_spu::{RamAddress, Register, ReverbPreset, Spu};

use crate::formats::psx::spu_trace::SpuCommand;

pub(super) const FULL_VOLUME: u16 = 0x3FFF;
/// What most of FF7's songs set.
pub(super) const USUAL_REVERB_DEPTH: u16 = 0x2800;

/// The chip, or a recording of what was sent to it.
pub(crate) trait SpuPort {
    fn write(&mut self, register: Register, value: u16);

    fn store(&mut self, address: RamAddress, bytes: &[u8]);

    fn write_both(&mut self, sides: [Register; 2], value: u16) {
        sides.into_iter().for_each(|side| self.write(side, value));
    }

    fn write_mask(&mut self, [low, high]: [Register; 2], voices: u32) {
        self.write(low, voices as u16);
        self.write(high, (voices >> 16) as u16);
    }
}

impl SpuPort for Spu {
    fn write(&mut self, register: Register, value: u16) {
        Spu::write(self, register, value);
    }

    fn store(&mut self, address: RamAddress, bytes: &[u8]) {
        Spu::store(self, address, bytes);
    }
}

impl SpuPort for Vec<SpuCommand> {
    fn write(&mut self, register: Register, value: u16) {
        self.push(SpuCommand::Write(register, value));
    }

    fn store(&mut self, address: RamAddress, bytes: &[u8]) {
        self.push(SpuCommand::Store(Box::new((address, bytes.into()))));
    }
}

/// For running a driver only to learn what it does.
pub(super) struct Nowhere;

impl SpuPort for Nowhere {
    fn write(&mut self, _: Register, _: u16) {}

    fn store(&mut self, _: RamAddress, _: &[u8]) {}
}

/// The control register as FF7 keeps it: enabled, unmuted, DMA mode, CD on.
pub(super) fn control(reverb: ReverbPreset) -> u16 {
    if reverb == ReverbPreset::Off { 0xC021 } else { 0xC0A1 }
}

/// Takes a chip from power-on to where the game has it. The reverb's work area is still clear then.
pub(super) fn boot(port: &mut impl SpuPort, reverb: ReverbPreset) {
    port.write_both(Register::MAIN_VOLUME, FULL_VOLUME);
    port.write_both(Register::CD_VOLUME, 0x7FFF);
    if reverb != ReverbPreset::Off {
        reverb.parameters().for_each(|(register, value)| port.write(register, value));
    }
    port.write(Register::REVERB_BASE, reverb.base().to_register());
    port.write(Register::CONTROL, control(reverb));
}
