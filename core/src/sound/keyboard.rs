//! Auditioning: one instrument alone in sound RAM, played key by key.

use psxscope_spu::adpcm::BLOCK_BYTES;
use psxscope_spu::{Adsr, Frame, RamAddress, Register, ReverbPreset, Spu, VOICES, VoiceRegister};

use super::port::{self, SpuPort, USUAL_REVERB_DEPTH};
use super::{Instrument, Key, Status, VoiceUse};

/// Where the sample goes. Moving it here from its bank's address leaves room for the largest reverb.
const SAMPLE_AT: RamAddress = RamAddress(0x1010);
/// Four keys together cannot clip.
const CHORD_VOLUME: u16 = 0x1000;

/// Whether it fits below the reverb's work area, with a block to end on.
pub(super) fn fits(instrument: &Instrument, reverb: ReverbPreset) -> bool {
    SAMPLE_AT.0 as usize + size_of_val(instrument.blocks()) + BLOCK_BYTES <= reverb.base().0 as usize
}

pub(super) fn set_up(port: &mut impl SpuPort, instrument: &Instrument, reverb: ReverbPreset) {
    let room = (reverb.base().0 - SAMPLE_AT.0) as usize / BLOCK_BYTES - 1;
    let blocks = &instrument.blocks()[..instrument.blocks().len().min(room)];
    // A sample with no end flag would run on through RAM, so it gets a silent block that has one.
    let mut ending = [0; BLOCK_BYTES];
    ending[1] = 0x05;
    port.store(SAMPLE_AT, &[blocks.as_flattened(), &ending].concat());
    port::boot(port, reverb);
    if reverb != ReverbPreset::Off {
        port.write_both(Register::REVERB_DEPTH, USUAL_REVERB_DEPTH);
        port.write_mask(Register::REVERB_SEND, (1 << VOICES) - 1);
    }
}

/// Readies a voice for a key-on. The pitch is cut to 14 bits, as the driver cuts it.
pub(super) fn prepare_voice(port: &mut impl SpuPort, voice: usize, instrument: &Instrument, key: Key, volume: u16) {
    let repeat = RamAddress(SAMPLE_AT.0 + (BLOCK_BYTES * instrument.loop_block().unwrap_or(0)) as u32);
    let values = [
        (VoiceRegister::VolumeLeft, volume),
        (VoiceRegister::VolumeRight, volume),
        (VoiceRegister::Pitch, instrument.pitch(key) as u16 & 0x3FFF),
        (VoiceRegister::Start, SAMPLE_AT.to_register()),
        (VoiceRegister::Repeat, repeat.to_register()),
    ];
    values.into_iter().for_each(|(which, value)| port.write(Register::voice(voice, which), value));
}

pub(super) fn write_adsr(port: &mut impl SpuPort, voice: usize, adsr: Adsr) {
    let [adsr1, adsr2] = adsr.registers();
    port.write(Register::voice(voice, VoiceRegister::Adsr1), adsr1);
    port.write(Register::voice(voice, VoiceRegister::Adsr2), adsr2);
}

/// An SPU to play one instrument on, polyphonically. Once made, it allocates nothing.
#[derive(Clone, Debug)]
pub struct Keyboard {
    spu: Spu,
    instrument: Instrument,
    held: [Option<Key>; VOICES],
    next_voice: usize,
    key_on: u32,
    key_off: u32,
}

impl Keyboard {
    /// With no key down.
    pub fn new(instrument: Instrument, reverb: ReverbPreset) -> Self {
        let mut spu = Spu::new();
        set_up(&mut spu, &instrument, reverb);
        let adsr = instrument.adsr();
        let mut keyboard = Self { spu, instrument, held: [None; VOICES], next_voice: 0, key_on: 0, key_off: 0 };
        keyboard.set_adsr(adsr);
        keyboard
    }

    /// Changes the envelope, also of the notes that are sounding.
    pub fn set_adsr(&mut self, adsr: Adsr) {
        (0..VOICES).for_each(|voice| write_adsr(&mut self.spu, voice, adsr));
    }

    /// Starts a note on the voice that was used longest ago.
    pub fn press(&mut self, key: Key) {
        self.release(key);
        let mut turns = (0..VOICES).map(|turn| (self.next_voice + turn) % VOICES);
        let voice = turns.find(|&voice| self.held[voice].is_none()).unwrap_or(self.next_voice);
        prepare_voice(&mut self.spu, voice, &self.instrument, key, CHORD_VOLUME);
        (self.held[voice], self.next_voice) = (Some(key), (voice + 1) % VOICES);
        (self.key_on, self.key_off) = (self.key_on | 1 << voice, self.key_off & !(1 << voice));
    }

    /// Releases a note.
    pub fn release(&mut self, key: Key) {
        for (voice, held) in self.held.iter_mut().enumerate().filter(|(_, held)| **held == Some(key)) {
            *held = None;
            self.key_off |= 1 << voice;
        }
    }

    /// Produces the next frames. The chip loses a key-off that comes with its key-on, so such a one waits a call.
    pub fn render(&mut self, frames: &mut [Frame]) {
        self.spu.write_mask(Register::KEY_ON, self.key_on);
        self.spu.write_mask(Register::KEY_OFF, self.key_off & !self.key_on);
        self.key_off &= std::mem::take(&mut self.key_on);
        self.spu.render(frames);
    }

    /// What its voices are doing.
    pub fn status(&self) -> Status {
        let using = VoiceUse { channel: None, slot: self.instrument.slot() };
        Status { voices: self.spu.voices(), uses: [Some(using); VOICES], ..Status::default() }
    }
}
