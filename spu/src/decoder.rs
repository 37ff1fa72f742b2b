//! A voice's way through sound RAM: block flags, looping, and the queue of decoded samples.

use crate::RamAddress;
use crate::adpcm::{Header, History};
use crate::ram::{HALFWORDS, Ram};

pub(crate) const BLOCK_HALFWORDS: usize = 8;
/// More is decoded while fewer samples than this are queued. Fitted to a console capture of a sample's end.
pub(crate) const QUEUE_TARGET: usize = 12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoder {
    /// The next halfword to read.
    pub position: usize,
    pub header: Header,
    pub history: History,
    /// Oldest first.
    pub queue: [i16; 16],
    pub queued: usize,
    /// The repeat address register.
    pub repeat: u16,
    /// The CPU has set the repeat address, so loop-start flags are ignored.
    pub repeat_locked: bool,
    /// This voice's bit of ENDX.
    pub ended: bool,
}

impl Decoder {
    /// The history is kept (console captures `predictor-1` to `predictor-4`).
    pub fn restart(&mut self, start: u16) {
        *self = Self { position: block_at(start), history: self.history, repeat: self.repeat, ..Self::default() };
    }

    /// Decodes four more samples if the queue is short. Returns true if it passed the end of a one-shot.
    #[inline]
    pub fn refill(&mut self, ram: &Ram) -> bool {
        if self.queued >= QUEUE_TARGET {
            return false;
        }
        let stops = self.position.is_multiple_of(BLOCK_HALFWORDS) && self.enter_block(ram);
        let four = self.history.decode_four(self.header, ram[self.position]);
        self.position = (self.position + 1) % HALFWORDS;
        self.queue[self.queued..self.queued + 4].copy_from_slice(&four);
        self.queued += 4;
        stops
    }

    /// Acts on the flags of the block just left, then reads the next one's header.
    #[inline]
    pub fn enter_block(&mut self, ram: &Ram) -> bool {
        let stops = self.header.is_end() && !self.header.repeats();
        if self.header.is_end() {
            (self.position, self.ended) = (block_at(self.repeat), true);
        }
        self.header = Header(ram[self.position % HALFWORDS]);
        if self.header.is_loop_start() && !self.repeat_locked {
            self.repeat = (self.position / 4) as u16;
        }
        self.position += 1;
        stops
    }

    #[inline]
    pub fn drop_samples(&mut self, count: usize) {
        self.queue.copy_within(count.., 0);
        self.queued -= count;
    }
}

fn block_at(register: u16) -> usize {
    RamAddress::from_register(register & !1).halfword()
}
