//! Register addresses.

/// A 16-bit register, by its offset from 1F801C00h.
///
/// Pairs are `[left, right]` for volumes, and `[voices 0-15, voices 16-23]` for masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u16);

/// The eight registers that each voice has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoiceRegister {
    /// Half the left volume, or with bit 15 a sweep.
    VolumeLeft,
    /// Half the right volume, or with bit 15 a sweep.
    VolumeRight,
    /// 1000h plays at 44.1 kHz.
    Pitch,
    /// Where a key-on starts.
    Start,
    /// The low half of an [`Adsr`](crate::Adsr).
    Adsr1,
    /// The high half of an [`Adsr`](crate::Adsr): sustain and release.
    Adsr2,
    /// The envelope's level now.
    Level,
    /// Where an end flag jumps to.
    Repeat,
}

impl Register {
    /// Applied last, to everything.
    pub const MAIN_VOLUME: [Self; 2] = Self::pair(0x180);
    /// The volume of the reverb's output.
    pub const REVERB_DEPTH: [Self; 2] = Self::pair(0x184);
    /// A set bit restarts that voice from its start address, in its attack.
    pub const KEY_ON: [Self; 2] = Self::pair(0x188);
    /// A set bit moves that voice's envelope to its release.
    pub const KEY_OFF: [Self; 2] = Self::pair(0x18C);
    /// Voices whose pitch follows the output of the voice before.
    pub const MODULATION: [Self; 2] = Self::pair(0x190);
    /// Voices that play noise.
    pub const NOISE: [Self; 2] = Self::pair(0x194);
    /// Voices that feed the reverb.
    pub const REVERB_SEND: [Self; 2] = Self::pair(0x198);
    /// ENDX: voices that have passed an end flag since their key-on. Read only.
    pub const ENDED: [Self; 2] = Self::pair(0x19C);
    /// The start of the reverb's work area.
    pub const REVERB_BASE: Self = Self(0x1A2);
    /// Where transfers go.
    pub const TRANSFER_ADDRESS: Self = Self(0x1A6);
    /// The transfer FIFO.
    pub const TRANSFER_DATA: Self = Self(0x1A8);
    /// Bit 15: enable. 14: unmute. 8-13: noise clock. 7: reverb writes. 4-5: transfer mode. 2: CD reverb. 0: CD on.
    pub const CONTROL: Self = Self(0x1AA);
    /// Bits 0-5 follow the control register; bit 11 says which half of the capture buffers is in use. Read only.
    pub const STATUS: Self = Self(0x1AE);
    /// The volume of the CD input.
    pub const CD_VOLUME: [Self; 2] = Self::pair(0x1B0);

    /// One of a voice's registers.
    pub const fn voice(voice: usize, which: VoiceRegister) -> Self {
        Self(voice as u16 * 16 + which as u16 * 2)
    }

    /// Reverb parameter `n` of 32.
    pub const fn reverb(n: usize) -> Self {
        Self(0x1C0 + 2 * n as u16)
    }

    /// Which voice's register this is, if any.
    pub const fn as_voice(self) -> Option<(usize, VoiceRegister)> {
        use VoiceRegister::{Adsr1, Adsr2, Level, Pitch, Repeat, Start, VolumeLeft, VolumeRight};
        let which = [VolumeLeft, VolumeRight, Pitch, Start, Adsr1, Adsr2, Level, Repeat][self.0 as usize / 2 % 8];
        if self.0 < 0x180 { Some((self.0 as usize / 16, which)) } else { None }
    }

    const fn pair(first: u16) -> [Self; 2] {
        [Self(first), Self(first + 2)]
    }
}

/// The last value written to each register.
#[derive(Clone, Debug)]
pub(crate) struct Latches([u16; 256]);

impl Latches {
    pub const ZERO: Self = Self([0; 256]);

    pub fn get(&self, register: Register) -> u16 {
        self.0.get(usize::from(register.0 / 2)).copied().unwrap_or(0)
    }

    pub fn set(&mut self, register: Register, value: u16) {
        if let Some(latch) = self.0.get_mut(usize::from(register.0 / 2)) {
            *latch = value;
        }
    }

    pub fn mask(&self, [low, high]: [Register; 2]) -> u32 {
        u32::from(self.get(low)) | u32::from(self.get(high)) << 16
    }

    pub fn signed(&self, pair: [Register; 2]) -> [i16; 2] {
        pair.map(|register| self.get(register) as i16)
    }

    pub fn control(&self) -> Control {
        Control(self.get(Register::CONTROL))
    }

    pub fn clear_keys(&mut self) {
        Register::KEY_ON.into_iter().chain(Register::KEY_OFF).for_each(|register| self.set(register, 0));
    }
}

/// SPUCNT: the switches for the whole chip, the noise clock and the transfer mode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Control(pub u16);

impl Control {
    pub fn is_enabled(self) -> bool {
        self.0 & 0x8000 != 0
    }

    pub fn is_unmuted(self) -> bool {
        self.0 & 0x4000 != 0
    }

    pub fn noise_clock(self) -> u16 {
        self.0 >> 8 & 63
    }

    pub fn reverb_writes(self) -> bool {
        self.0 & 0x80 != 0
    }

    pub fn is_manual_write(self) -> bool {
        self.0 >> 4 & 3 == 1
    }

    pub fn cd_feeds_reverb(self) -> bool {
        self.0 & 4 != 0
    }

    pub fn cd_is_on(self) -> bool {
        self.0 & 1 != 0
    }
}
