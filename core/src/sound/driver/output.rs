//! The output phase: sounding channels' marked registers go to their voices.

use psxscope_spu::{Adsr, Register, VOICES, VoiceRegister};

use super::channel::{Marks, Timbre};
use super::group::{Group, each_bit};
use crate::formats::akao::op::Switch;
use crate::sound::SpuPort;

/// Who last wrote a voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceUse {
    /// The channel of the song or effect, if one did.
    pub channel: Option<u8>,
    /// The instrument.
    pub slot: u8,
}

/// What the driver remembers of each voice.
#[derive(Clone, Debug, Default)]
pub struct Voices {
    /// A write changes only its own fields of the envelope registers.
    adsr: [Adsr; VOICES],
    pub uses: [Option<VoiceUse>; VOICES],
    /// Counts key-ons, so that FF8 can take the voice that has rested longest.
    keyed_at: [u32; VOICES],
    key_ons: u32,
}

struct Values {
    marks: Marks,
    pitch: u16,
    volumes: [i32; 2],
    timbre: Timbre,
    channel: Option<u8>,
}

impl Voices {
    /// Writes a group's sounding channels, except onto `reserved` voices. Returns the voices to key on.
    pub fn output(&mut self, group: &mut Group, reserved: u32, port: &mut impl SpuPort) -> u32 {
        let mut key_on = 0;
        for n in each_bit(group.sounding) {
            let is_keyed = group.keyed_on >> n & 1 != 0;
            if is_keyed && group.hands_out_voices() {
                self.hand_out(group, n);
            }
            if reserved >> group.channels[n].voice & 1 == 0 {
                let written = self.output_channel(group, n, is_keyed, reserved, port);
                key_on |= if is_keyed { written } else { 0 };
            }
        }
        group.keyed_on = 0;
        key_on
    }

    /// FF8 gives each note the voice that has rested longest, or with all sounding, the oldest note's.
    fn hand_out(&mut self, group: &mut Group, n: usize) {
        let busy = group.voices_of(group.held);
        let idlest = (0..VOICES).min_by_key(|&voice| (busy >> voice & 1, self.keyed_at[voice])).unwrap_or(0);
        // A note that was never released is replaced by its channel's next.
        let voice = if group.held >> n & 1 != 0 { group.channels[n].voice } else { idlest };
        self.key_ons += 1;
        self.keyed_at[voice] = self.key_ons;
        for other in each_bit(group.held & !(1 << n)).filter(|&other| group.channels[other].voice == voice) {
            group.sounding &= !(1 << other);
            group.held &= !(1 << other);
        }
        group.held |= 1 << n;
        (group.channels[n].voice, group.channels[n].marks) = (voice, Marks::ALL);
        for switch in Switch::ALL.map(|switch| switch as usize) {
            let on = group.switched_on[switch] >> n & 1;
            group.switched_voices[switch] = group.switched_voices[switch] & !(1 << voice) | on << voice;
            group.switch_touched[switch] = true;
        }
    }

    /// Returns the voices written.
    fn output_channel(
        &mut self,
        group: &mut Group,
        n: usize,
        is_keyed: bool,
        reserved: u32,
        port: &mut impl SpuPort,
    ) -> u32 {
        let previous_pitch = n.checked_sub(1).map_or(0, |previous| group.channels[previous].pitch_register);
        let channel = &mut group.channels[n];
        channel.prepare_output(previous_pitch);
        if is_keyed && channel.overlay.is_none() && channel.alternate.is_some() {
            (channel.alternate_has_turn, channel.marks) = (!channel.alternate_has_turn, Marks::ALL);
        }
        let values = Values {
            marks: std::mem::take(&mut channel.marks),
            pitch: channel.pitch_register,
            volumes: channel.volumes(group.sequence.dialect, previous_pitch),
            timbre: channel.timbre,
            channel: (reserved == 0 || !group.sequence.is_effect).then_some(n as u8),
        };
        let mut write = |voice: usize, values: Values| {
            let is_free = reserved >> voice & 1 == 0;
            if is_free {
                self.write(voice, &values, port);
            }
            u32::from(is_free) << voice
        };
        match (channel.overlay, channel.alternate) {
            (Some((borrowed, timbre)), _) => {
                let own = values.volumes.map(|volume| (volume * (127 - channel.balance.whole())) >> 8);
                let other = values.volumes.map(|volume| volume.wrapping_mul(channel.balance.raw) >> 16);
                write(channel.voice, Values { volumes: own, ..values })
                    | write(borrowed, Values { volumes: other, timbre, ..values })
            }
            (None, Some(borrowed)) if channel.alternate_has_turn => write(borrowed, values),
            _ => write(channel.voice, values),
        }
    }

    fn write(&mut self, voice: usize, values: &Values, port: &mut impl SpuPort) {
        let mut write = |which: VoiceRegister, value: u16| port.write(Register::voice(voice, which), value);
        let Values { marks, timbre, .. } = values;
        if marks.pitch {
            write(VoiceRegister::Pitch, values.pitch);
        }
        if marks.volume {
            write(VoiceRegister::VolumeLeft, values.volumes[0] as u16 & 0x7FFF);
            write(VoiceRegister::VolumeRight, values.volumes[1] as u16 & 0x7FFF);
        }
        if marks.addresses {
            write(VoiceRegister::Start, timbre.start.to_register());
            write(VoiceRegister::Repeat, timbre.repeat.to_register());
        }
        self.adsr[voice].0 = self.adsr[voice].0 & !marks.adsr | timbre.adsr.0 & marks.adsr;
        let [adsr1, adsr2] = self.adsr[voice].registers();
        if marks.adsr >> 16 != 0 {
            write(VoiceRegister::Adsr2, adsr2);
        }
        if marks.adsr & 0xFFFF != 0 {
            write(VoiceRegister::Adsr1, adsr1);
        }
        self.uses[voice] = Some(VoiceUse { channel: values.channel, slot: timbre.slot });
    }
}
