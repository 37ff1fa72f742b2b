//! Running a track on an SPU.

use psxscope_spu::{Engine, Frame, RamAddress, Register, Spu, VOICES, VoiceRegister, VoiceStatus};

use super::driver::{CHANNELS, VoiceUse};
use super::port::{FULL_VOLUME, SpuPort};
use super::track::Program;
use super::{Frames, Tick, Track};
use crate::formats::psx::spu_trace::SpuCommand;

/// A voice is muted in this many steps, so many frames apart: 12 ms in all.
const MUTE_STEPS: u8 = 32;
const MUTE_STEP_FRAMES: usize = 16;
/// Frames between two steps of a fade, for programs that have no interrupt of their own.
const FADE_STEP_FRAMES: usize = 192;

/// A moment of playback, for meters and for following the music.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Status {
    /// Frames rendered so far.
    pub position: Frames,
    /// A sequence's last tick. It goes on counting through loops.
    pub tick: Tick,
    /// The chip's voices.
    pub voices: [VoiceStatus; VOICES],
    /// Who is using each.
    pub uses: [Option<VoiceUse>; VOICES],
    /// Where each running channel will read next.
    pub offsets: [Option<u32>; CHANNELS],
}

/// A track's writes in order of time, for any port.
#[derive(Clone, Debug)]
pub(crate) struct Writes {
    track: Track,
    now: Frames,
    endless: bool,
    is_faded: bool,
    /// What is left of a `run` that a fade has cut into pieces.
    run_left: usize,
}

impl Track {
    /// Sends the set-up to `port`, and returns what follows it.
    pub(crate) fn start(&self, port: &mut impl SpuPort) -> Writes {
        self.setup.iter().for_each(|step| _ = send(step, port));
        Writes { track: self.clone(), now: Frames(0), endless: false, is_faded: false, run_left: 0 }
    }

    pub(crate) fn uses_cd_input(&self) -> bool {
        matches!(self.program, Program::Cd(_))
    }
}

/// Returns the frames that the step waits.
fn send(step: &SpuCommand, port: &mut impl SpuPort) -> usize {
    match step {
        SpuCommand::Store(store) => port.store(store.0, &store.1),
        SpuCommand::Write(register, value) => port.write(*register, *value),
        SpuCommand::Run(frames) => return *frames,
    }
    0
}

impl Writes {
    /// Sends what is due, and returns the frames until more is; 0 at the end.
    pub fn advance(&mut self, port: &mut impl SpuPort) -> usize {
        let left = if self.endless { u64::MAX } else { self.track.length().0.saturating_sub(self.now.0) };
        if left == 0 {
            return 0;
        }
        let fade = self.track.fade_volume(self.now).filter(|_| !self.endless);
        if fade.is_some() || self.is_faded {
            port.write_both(Register::MAIN_VOLUME, fade.unwrap_or(FULL_VOLUME));
        }
        self.is_faded = fade.is_some();

        let longest = if self.track.fade_volume(self.track.length()).is_some() { FADE_STEP_FRAMES } else { 1 << 30 };
        let frames = match &mut self.track.program {
            Program::Driver(driver) => {
                driver.interrupt(port);
                driver.now().0.saturating_sub(self.now.0) as usize
            }
            Program::Steps(steps, next) => {
                while self.run_left == 0 {
                    self.run_left = steps.get(*next).map_or(usize::MAX, |step| send(step, port));
                    *next += 1;
                }
                let frames = self.run_left.min(longest);
                self.run_left -= frames;
                frames
            }
            Program::Cd(_) => longest,
        };
        let frames = (frames as u64).min(left);
        self.now.0 += frames;
        frames as usize
    }
}

/// The chip behind a fader on each voice's volume registers. A muted voice still modulates its neighbour.
#[derive(Clone, Debug)]
struct Faders {
    spu: Spu,
    volumes: [[u16; 2]; VOICES],
    /// 0 is as written, and `MUTE_STEPS` silent.
    cuts: [u8; VOICES],
}

impl Faders {
    fn set_cut(&mut self, voice: usize, cut: u8) {
        if std::mem::replace(&mut self.cuts[voice], cut) != cut {
            self.write(Register::voice(voice, VoiceRegister::VolumeLeft), self.volumes[voice][0]);
            self.write(Register::voice(voice, VoiceRegister::VolumeRight), self.volumes[voice][1]);
        }
    }
}

impl SpuPort for Faders {
    #[inline]
    fn write(&mut self, register: Register, mut value: u16) {
        if let Some((voice, side @ (VoiceRegister::VolumeLeft | VoiceRegister::VolumeRight))) = register.as_voice() {
            self.volumes[voice][side as usize] = value;
            if self.cuts[voice] > 0 {
                let level = if value & 0x8000 == 0 { i32::from((value << 1) as i16) / 2 } else { 0 };
                value = (level * i32::from(MUTE_STEPS - self.cuts[voice]) / i32::from(MUTE_STEPS)) as u16 & 0x7FFF;
            }
        }
        self.spu.write(register, value);
    }

    fn store(&mut self, address: RamAddress, bytes: &[u8]) {
        self.spu.store(address, bytes);
    }
}

/// Renders a [`Track`]. Once made, it allocates nothing, so it can run inside an audio callback.
#[derive(Clone, Debug)]
pub struct Player {
    faders: Faders,
    writes: Writes,
    position: Frames,
    muted: u32,
    /// The channel that each voice's fader was last set for.
    owners: [Option<u8>; VOICES],
}

impl Player {
    /// At the start of `track`.
    pub fn new(track: &Track) -> Self {
        Self::with_engine(track, Engine::fastest())
    }

    /// The same, with a chosen renderer.
    pub fn with_engine(track: &Track, engine: Engine) -> Self {
        let mut faders = Faders { spu: Spu::with_engine(engine), volumes: [[0; 2]; VOICES], cuts: [0; VOICES] };
        let writes = track.start(&mut faders);
        Self { faders, writes, position: Frames(0), muted: 0, owners: [None; VOICES] }
    }

    /// Silences the channels whose bits are set, without a click. In a trace, each voice is a channel.
    pub fn set_muted(&mut self, channels: u32) {
        self.muted = channels;
    }

    /// Makes a track that loops go on for ever, in place of fading out.
    pub fn set_endless(&mut self, endless: bool) {
        let (track, was_endless) = (&mut self.writes.track, self.writes.endless);
        if was_endless && !endless {
            track.leave_room_to_fade(self.position);
        }
        self.writes.endless = endless && track.repeat().is_some();
    }

    /// Renders up to `position` and discards it, so that what follows is exactly what playing through would give.
    pub fn skip_to(&mut self, position: Frames) {
        let mut scratch = [[0; 2]; 1024];
        while self.position < position {
            let count = (position.0 - self.position.0).min(scratch.len() as u64) as usize;
            if self.render(&mut scratch[..count]) < count {
                break;
            }
        }
    }

    /// Fills `frames`, and says how many it filled: fewer only at the end of the track.
    pub fn render(&mut self, frames: &mut [Frame]) -> usize {
        let mut filled = 0;
        while filled < frames.len() {
            if self.position == self.writes.now && self.writes.advance(&mut self.faders) == 0 {
                break;
            }
            let longest = if self.move_faders() { MUTE_STEP_FRAMES } else { usize::MAX };
            let count = ((self.writes.now.0 - self.position.0) as usize).min(frames.len() - filled).min(longest);
            let run = &mut frames[filled..filled + count];
            if let Program::Cd(stream) = &self.writes.track.program {
                let mut input = stream.iter().skip(self.position.0 as usize);
                run.fill_with(|| input.next().copied().unwrap_or_default());
                self.faders.spu.render_over_cd(run);
            } else {
                self.faders.spu.render(run);
            }
            (filled, self.position.0) = (filled + count, self.position.0 + count as u64);
        }
        filled
    }

    /// Takes each fader a step towards where it should be, and says whether any has further to go.
    fn move_faders(&mut self) -> bool {
        if self.muted == 0 && self.faders.cuts == [0; VOICES] && self.position.0 > 0 {
            self.owners = self.current_owners();
            return false;
        }
        let mut is_moving = false;
        for (voice, owner) in self.current_owners().into_iter().enumerate() {
            let target = if owner.is_some_and(|channel| self.muted >> channel & 1 != 0) { MUTE_STEPS } else { 0 };
            let cut = self.faders.cuts[voice];
            // A voice that has just changed hands is starting a note, and can jump.
            let jumps = std::mem::replace(&mut self.owners[voice], owner) != owner;
            self.faders.set_cut(voice, if jumps { target } else { target.clamp(cut.saturating_sub(1), cut + 1) });
            is_moving |= self.faders.cuts[voice] != target;
        }
        is_moving
    }

    fn current_owners(&self) -> [Option<u8>; VOICES] {
        match &self.writes.track.program {
            Program::Driver(driver) => driver.voice_uses().map(|using| using?.channel),
            _ => std::array::from_fn(|voice| Some(voice as u8)),
        }
    }

    /// Where it is and what its voices are doing.
    pub fn status(&self) -> Status {
        let mut status = Status { position: self.position, voices: self.faders.spu.voices(), ..Status::default() };
        if let Program::Driver(driver) = &self.writes.track.program {
            let group = &driver.main;
            status.tick = Tick(group.ticks.saturating_sub(group.sequence.lead_in().0));
            status.uses = driver.voice_uses();
            status.offsets =
                std::array::from_fn(|n| (group.running >> n & 1 != 0).then(|| group.channels[n].pc as u32));
        }
        status
    }

    /// The chip that it plays on.
    pub fn spu(&self) -> &Spu {
        &self.faders.spu
    }
}
