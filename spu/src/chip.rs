//! The chip as the CPU sees it: registers, RAM transfers, and frames out.

use std::fmt;

use crate::frame::State;
use crate::ram::{self, CAPTURE_LENGTH};
use crate::transfer::Transfer;
use crate::{Engine, Frame, RamAddress, Register, VoiceRegister, VoiceStatus, fast};

/// The sound processor. Once made, it allocates nothing, so it can run inside an audio callback.
#[derive(Clone)]
pub struct Spu {
    state: State,
    transfer: Transfer,
    fast: Option<fast::Renderer>,
}

impl Spu {
    /// A chip at power-on: RAM and registers zero.
    pub fn new() -> Self {
        Self::with_engine(Engine::fastest())
    }

    /// A chip at power-on that renders with `engine`, whatever `PSXSCOPE_SIMD` says.
    pub fn with_engine(engine: Engine) -> Self {
        Self { state: State::power_on(), transfer: Transfer::default(), fast: engine.0.map(fast::Renderer::new) }
    }

    /// Writes a register, between two frames.
    #[inline]
    pub fn write(&mut self, register: Register, value: u16) {
        let offset = register.0 & !1;
        if matches!(offset, 0x1A2..=0x1AA | 0x1C0..) {
            self.catch_up();
        }
        let state = &mut self.state;
        state.latches.set(register, value);
        if let Some((voice, which)) = register.as_voice() {
            return state.voices[voice].write(which, value);
        }
        match Register(offset) {
            Register(0x180 | 0x182) => state.main_volume[usize::from(offset / 2 % 2)].register = value,
            Register(0x1C0..0x200) => state.reverb.set_parameter(usize::from(offset - 0x1C0) / 2, value),
            Register::REVERB_BASE => state.reverb.set_base(value),
            Register::TRANSFER_ADDRESS => self.transfer.seek(value),
            Register::TRANSFER_DATA => self.transfer.enqueue(value),
            _ => {}
        }
        if state.latches.control().is_manual_write() {
            self.transfer.flush(&mut state.ram);
        }
    }

    /// Reads a register. Most give the last value written; the key masks read 0 once they have been acted on.
    pub fn read(&self, register: Register) -> u16 {
        let state = &self.state;
        let offset = usize::from(register.0 & !1);
        let side = offset / 2 % 2;
        match (register.as_voice(), offset) {
            (Some((voice, VoiceRegister::Level)), _) => state.voices[voice].envelope.level() as u16,
            (Some((voice, VoiceRegister::Repeat)), _) => state.voices[voice].decoder.repeat,
            (_, 0x19C | 0x19E) => {
                let ended = state.voices.iter().rev().fold(0, |mask, voice| mask << 1 | u32::from(voice.decoder.ended));
                (ended >> (16 * side)) as u16
            }
            (_, 0x1AE) => {
                let mode = state.latches.control().0 & 0x3F;
                mode | (mode & 0x20) << 2 | u16::from(state.clock >= CAPTURE_LENGTH / 2) << 11
            }
            (_, 0x1B8 | 0x1BA) => state.main_volume[side].current as u16,
            (_, 0x200..0x260) => state.voices[(offset - 0x200) / 4].volume[side].current as u16,
            _ => state.latches.get(register),
        }
    }

    /// Stores bytes in sound RAM at once, leaving the transfer port alone.
    pub fn store(&mut self, address: RamAddress, bytes: &[u8]) {
        self.catch_up();
        ram::store_bytes(&mut self.state.ram, address, bytes);
    }

    /// Writes halfwords at the transfer address, as DMA does.
    pub fn dma_write(&mut self, halfwords: &[u16]) {
        self.catch_up();
        halfwords.iter().for_each(|&value| self.state.ram[self.transfer.next_position()] = value);
    }

    /// Reads halfwords from the transfer address, as DMA does.
    pub fn dma_read(&mut self, halfwords: &mut [u16]) {
        halfwords.fill_with(|| self.state.ram[self.transfer.next_position()]);
    }

    /// Sound RAM, as halfwords.
    pub fn ram(&self) -> &[u16] {
        &self.state.ram[..]
    }

    /// A snapshot of every voice, by number.
    pub fn voices(&self) -> [VoiceStatus; crate::VOICES] {
        std::array::from_fn(|n| self.state.voices[n].status())
    }

    /// Produces the next frames.
    pub fn render(&mut self, frames: &mut [Frame]) {
        match &mut self.fast {
            Some(renderer) => renderer.render(&mut self.state, frames),
            None => frames.fill_with(|| self.state.frame([0; 2])),
        }
    }

    /// Produces the next frames, taking what `frames` holds on entry as the CD input.
    pub fn render_over_cd(&mut self, frames: &mut [Frame]) {
        self.catch_up();
        frames.iter_mut().for_each(|frame| *frame = self.state.frame(*frame));
    }

    /// The fast renderer puts off an unheard reverb's work until something that it depends on is about to change.
    fn catch_up(&mut self) {
        if let Some(renderer) = &mut self.fast {
            renderer.catch_up(&mut self.state);
        }
    }
}

impl Default for Spu {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Spu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spu").finish_non_exhaustive()
    }
}
