//! Sound RAM.

use std::fmt;

/// A byte address in sound RAM. It wraps at [`RamAddress::END`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RamAddress(pub u32);

impl RamAddress {
    /// The size of sound RAM: 512 KiB.
    pub const END: Self = Self(0x8_0000);
    /// The four capture buffers lie below this address.
    pub const CAPTURE_END: Self = Self(0x1000);

    /// Address registers count in units of 8 bytes.
    pub const fn from_register(value: u16) -> Self {
        Self(value as u32 * 8)
    }

    /// The value for an address register.
    pub const fn to_register(self) -> u16 {
        (self.0 / 8) as u16
    }

    pub(crate) const fn halfword(self) -> usize {
        self.0 as usize / 2 % HALFWORDS
    }
}

impl fmt::Display for RamAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#07x}", self.0)
    }
}

pub(crate) const HALFWORDS: usize = RamAddress::END.0 as usize / 2;

/// Indexed in halfwords.
pub(crate) type Ram = [u16; HALFWORDS];

/// Each capture buffer holds the last 512 samples of: CD left, CD right, voice 1, voice 3.
pub(crate) const CAPTURE_LENGTH: usize = 512;

pub(crate) fn zeroed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the vector has N elements"))
}

pub(crate) fn store_bytes(ram: &mut Ram, address: RamAddress, bytes: &[u8]) {
    for (n, &byte) in bytes.iter().enumerate() {
        let at = RamAddress(address.0.wrapping_add(n as u32));
        let mut pair = ram[at.halfword()].to_le_bytes();
        pair[at.0 as usize % 2] = byte;
        ram[at.halfword()] = u16::from_le_bytes(pair);
    }
}
