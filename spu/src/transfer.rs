//! The port through which the CPU and DMA reach sound RAM. Transfers take no time here.

use crate::RamAddress;
use crate::ram::{HALFWORDS, Ram};

#[derive(Clone, Debug, Default)]
pub(crate) struct Transfer {
    /// In halfwords. It moves on; the address register does not.
    position: usize,
    fifo: [u16; 32],
    queued: usize,
}

impl Transfer {
    pub fn seek(&mut self, register: u16) {
        self.position = RamAddress::from_register(register).halfword();
    }

    /// A halfword that finds the FIFO full is lost.
    pub fn enqueue(&mut self, value: u16) {
        if let Some(slot) = self.fifo.get_mut(self.queued) {
            *slot = value;
            self.queued += 1;
        }
    }

    pub fn flush(&mut self, ram: &mut Ram) {
        for n in 0..std::mem::take(&mut self.queued) {
            ram[self.next_position()] = self.fifo[n];
        }
    }

    pub fn next_position(&mut self) -> usize {
        let position = self.position;
        self.position = (position + 1) % HALFWORDS;
        position
    }
}
