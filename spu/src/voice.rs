//! One voice, one frame at a time.

use crate::decoder::Decoder;
use crate::ram::Ram;
use crate::register::Latches;
use crate::sample::scale;
use crate::tables::GAUSS;
use crate::volume::Volume;
use crate::{Adsr, Envelope, RamAddress, Register, VoiceRegister};

/// How many voices the chip mixes. Voice `n` is bit `n` of each voice mask.
pub const VOICES: usize = 24;

pub(crate) const MAX_STEP: u32 = 0x3FFF;

/// A look at one voice, for meters and debuggers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceStatus {
    /// Its stage and level.
    pub envelope: Envelope,
    /// The pitch register; 1000h is 44.1 kHz.
    pub pitch: u16,
    /// Left and right, as they are now; 7FFFh is full.
    pub volume: [i16; 2],
    /// Where it reads next.
    pub position: RamAddress,
}

/// The registers that hold one bit for each voice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switches {
    pub key_on: u32,
    pub key_off: u32,
    pub modulation: u32,
    pub noise: u32,
    pub reverb_send: u32,
    pub enabled: bool,
}

impl Switches {
    pub fn read(latches: &Latches) -> Self {
        Self {
            key_on: latches.mask(Register::KEY_ON),
            key_off: latches.mask(Register::KEY_OFF),
            // Voice 0 has no voice before it.
            modulation: latches.mask(Register::MODULATION) & !1,
            noise: latches.mask(Register::NOISE),
            reverb_send: latches.mask(Register::REVERB_SEND),
            enabled: latches.control().is_enabled(),
        }
    }

    /// What voice `n` is given in a frame with this noise sample, after the voice before it gave `previous`.
    #[inline]
    pub fn inputs(&self, n: usize, noise: i16, previous: i16) -> Inputs {
        let has = |mask: u32| mask >> n & 1 != 0;
        Inputs {
            noise: has(self.noise).then_some(noise),
            modulator: has(self.modulation).then_some(previous),
            key_on: has(self.key_on),
            key_off: has(self.key_off),
            enabled: self.enabled,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Inputs {
    pub noise: Option<i16>,
    pub modulator: Option<i16>,
    pub key_on: bool,
    pub key_off: bool,
    pub enabled: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Voice {
    pub volume: [Volume; 2],
    pub pitch: u16,
    start: u16,
    pub adsr: Adsr,
    pub envelope: Envelope,
    pub decoder: Decoder,
    /// 12 bits: how far it is from the oldest queued sample to the next.
    pub phase: u32,
    /// Counts down from a key-on while the queue fills.
    pub wait: u8,
    /// A voice that has never had a key-on or a level does not read RAM. The console's does, unheard, from wherever
    /// it powered on; doing so here would keep every unused voice in the capture buffers, which forces frame order.
    pub awake: bool,
}

impl Voice {
    pub fn write(&mut self, register: VoiceRegister, value: u16) {
        let [adsr1, adsr2] = self.adsr.registers();
        match register {
            VoiceRegister::VolumeLeft => self.volume[0].register = value,
            VoiceRegister::VolumeRight => self.volume[1].register = value,
            VoiceRegister::Pitch => self.pitch = value,
            VoiceRegister::Start => self.start = value,
            VoiceRegister::Adsr1 => self.adsr = Adsr::from_registers(value, adsr2),
            VoiceRegister::Adsr2 => self.adsr = Adsr::from_registers(adsr1, value),
            VoiceRegister::Level => {
                self.envelope.level = i32::from(value & 0x7FFF);
                self.awake |= self.envelope.level > 0;
            }
            VoiceRegister::Repeat => (self.decoder.repeat, self.decoder.repeat_locked) = (value, true),
        }
    }

    pub fn status(&self) -> VoiceStatus {
        VoiceStatus {
            envelope: self.envelope,
            pitch: self.pitch,
            volume: self.volume.map(|volume| volume.current),
            position: RamAddress(2 * self.decoder.position as u32),
        }
    }

    /// Returns its output before the volumes, and what each side receives.
    #[inline]
    pub fn frame(&mut self, ram: &Ram, inputs: Inputs) -> (i16, [i32; 2]) {
        if self.wait >= 2 {
            self.decoder.repeat_locked = false;
        }
        // The end of a one-shot cuts off the samples that are still queued.
        if self.awake && self.decoder.refill(ram) && inputs.noise.is_none() {
            self.envelope.cut();
        }
        let sample = inputs.noise.map_or_else(|| self.interpolate(), i32::from);
        let out = scale(sample, self.envelope.level());
        let sides = self.volume.map(|volume| scale(out, volume.current));
        self.volume.iter_mut().for_each(Volume::update);

        if self.wait == 0 {
            self.envelope.tick(self.adsr);
        }
        if self.awake && self.wait <= 1 {
            self.advance(inputs.modulator);
        }
        self.wait = self.wait.saturating_sub(1);

        if inputs.key_off && self.wait <= 3 {
            self.envelope.key_off();
        }
        if inputs.key_on {
            self.decoder.restart(self.start);
            (self.envelope, self.phase, self.wait, self.awake) = (Envelope::keyed_on(), 0, 5, true);
        }
        if !inputs.enabled {
            self.envelope.cut();
        }
        (out as i16, sides)
    }

    /// Each product is rounded by itself (console captures).
    #[inline]
    fn interpolate(&self) -> i32 {
        let products = weights(self.phase as usize >> 4).into_iter().zip(self.decoder.queue);
        products.map(|(weight, sample)| (i32::from(weight) * i32::from(sample)) >> 14).sum::<i32>() >> 1
    }

    #[inline]
    fn advance(&mut self, modulator: Option<i16>) {
        let bend = modulator.map_or(0, |level| scale(i32::from(self.pitch as i16), level));
        self.phase += ((i32::from(self.pitch) + bend) as u32).min(MAX_STEP);
        self.decoder.drop_samples(self.phase as usize >> 12);
        self.phase &= 0xFFF;
    }
}

/// The weights of the four oldest queued samples, by the top 8 bits of the phase.
pub(crate) const fn weights(i: usize) -> [i16; 4] {
    [GAUSS[255 - i], GAUSS[511 - i], GAUSS[256 + i], GAUSS[i]]
}
