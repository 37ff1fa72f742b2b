//! What runs in the audio callback. It takes no lock, allocates nothing and touches no file: requests arrive and
//! spent players leave through ring buffers.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use psxscope_core::sound::{Key, Keyboard, Player, Status};
use psxscope_core::spu::{Adsr, Frame, SAMPLE_RATE};
use rtrb::{Consumer, Producer};

/// Requests are taken between blocks, and every change of level is spread over one: 6 ms.
pub const BLOCK: usize = 256;
pub const STEREO: NonZero<u16> = NonZero::new(2).unwrap();
pub const RATE: NonZero<u32> = NonZero::new(SAMPLE_RATE).unwrap();

pub enum Request {
    /// With the number to report when it ends.
    Play(Box<Player>, u32),
    Stop,
    Pause(bool),
    Mute(u32),
    Endless(bool),
    Volume(f32),
    Instrument(Box<Keyboard>),
    Press(Key),
    Release(Key),
    Envelope(Adsr),
}

#[derive(Clone, Copy, Default)]
pub struct Snapshot {
    /// The number of the track that `track` is about.
    pub serial: u32,
    pub track: Status,
    pub keyboard: Status,
}

pub enum Voice {
    Track(Box<Player>),
    Keys(Box<Keyboard>),
}

/// One thing that sounds, and the level at which its last block ended.
struct Lane {
    voice: Voice,
    level: f32,
}

impl Lane {
    /// Adds a block that glides to `level`. Says whether the voice has more.
    fn mix(&mut self, level: f32, block: &mut [[f32; 2]; BLOCK]) -> bool {
        let mut frames: [Frame; BLOCK] = [[0; 2]; BLOCK];
        let has_more = match &mut self.voice {
            Voice::Track(_) if level == 0.0 && self.level == 0.0 => return true,
            Voice::Track(player) => player.render(&mut frames) == BLOCK,
            Voice::Keys(keyboard) => {
                keyboard.render(&mut frames);
                true
            }
        };
        for (n, (sum, frame)) in block.iter_mut().zip(frames).enumerate() {
            let gain = self.level + (level - self.level) * n as f32 / BLOCK as f32;
            sum.iter_mut().zip(frame).for_each(|(sum, sample)| *sum += gain * f32::from(sample) / 32768.0);
        }
        self.level = level;
        has_more
    }
}

/// The other ends of the [`Audio`](super::Audio)'s channels.
pub struct Link {
    pub requests: Consumer<Request>,
    pub spent: Producer<Voice>,
    pub snapshots: Producer<Snapshot>,
    pub finished: Arc<AtomicU32>,
}

/// An endless source of interleaved samples. At full volume they are exactly the SPU's.
pub struct Engine {
    link: Link,
    track: Option<Lane>,
    keys: Option<Lane>,
    serial: u32,
    is_paused: bool,
    /// The volume asked for, and the one that the last block ended on.
    volume: [f32; 2],
    block: [[f32; 2]; BLOCK],
    next: usize,
}

impl Engine {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            track: None,
            keys: None,
            serial: 0,
            is_paused: false,
            volume: [1.0; 2],
            block: [[0.0; 2]; BLOCK],
            next: 2 * BLOCK,
        }
    }

    /// For going on after a break, without a click.
    pub fn fade_in(&mut self) {
        (self.volume[1], self.next) = (0.0, 2 * BLOCK);
    }

    fn fill_block(&mut self) {
        self.block = [[0.0; 2]; BLOCK];
        // A request may retire a voice, which must not be dropped here.
        while !self.link.spent.is_full() {
            let Ok(request) = self.link.requests.pop() else { break };
            self.apply(request);
        }
        if let Some(keys) = &mut self.keys {
            keys.mix(1.0, &mut self.block);
        }
        let level = if self.is_paused { 0.0 } else { 1.0 };
        let has_ended = self.track.as_mut().is_some_and(|track| !track.mix(level, &mut self.block));

        let [wanted, last] = self.volume;
        for (n, frame) in self.block.iter_mut().enumerate() {
            *frame = frame.map(|sample| (sample * (last + (wanted - last) * n as f32 / BLOCK as f32)).clamp(-1.0, 1.0));
        }
        self.volume = [wanted; 2];
        let status = |lane: &Option<Lane>| match lane.as_ref().map(|lane| &lane.voice) {
            Some(Voice::Track(player)) => player.status(),
            Some(Voice::Keys(keyboard)) => keyboard.status(),
            None => Status::default(),
        };
        if !self.link.snapshots.is_full() {
            _ = self.link.snapshots.push(Snapshot {
                serial: self.serial,
                track: status(&self.track),
                keyboard: status(&self.keys),
            });
        }
        if has_ended {
            self.link.finished.store(self.serial, Ordering::Release);
        }
    }

    fn apply(&mut self, request: Request) {
        let (track, keys) =
            (self.track.as_mut().map(|lane| &mut lane.voice), self.keys.as_mut().map(|lane| &mut lane.voice));
        match (request, track, keys) {
            (Request::Play(player, serial), ..) => {
                // From its start a track is exact; from anywhere else it fades in.
                let level = if player.status().position.0 == 0 && !self.is_paused { 1.0 } else { 0.0 };
                self.serial = serial;
                let replaced = self.track.replace(Lane { voice: Voice::Track(player), level });
                self.retire(replaced);
            }
            (Request::Stop, ..) => {
                let stopped = self.track.take();
                self.retire(stopped);
            }
            (Request::Instrument(keyboard), ..) => {
                let replaced = self.keys.replace(Lane { voice: Voice::Keys(keyboard), level: 1.0 });
                self.retire(replaced);
            }
            (Request::Pause(is_paused), ..) => self.is_paused = is_paused,
            (Request::Volume(volume), ..) => self.volume[0] = volume,
            (Request::Mute(channels), Some(Voice::Track(player)), _) => player.set_muted(channels),
            (Request::Endless(endless), Some(Voice::Track(player)), _) => player.set_endless(endless),
            (Request::Press(key), _, Some(Voice::Keys(keyboard))) => keyboard.press(key),
            (Request::Release(key), _, Some(Voice::Keys(keyboard))) => keyboard.release(key),
            (Request::Envelope(adsr), _, Some(Voice::Keys(keyboard))) => keyboard.set_adsr(adsr),
            _ => {}
        }
    }

    /// Fades it out over this block, and hands it back to be dropped.
    fn retire(&mut self, lane: Option<Lane>) {
        if let Some(mut lane) = lane {
            lane.mix(0.0, &mut self.block);
            _ = self.link.spent.push(lane.voice);
        }
    }
}

impl Iterator for Engine {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.next == 2 * BLOCK {
            self.fill_block();
            self.next = 0;
        }
        self.next += 1;
        Some(self.block.as_flattened()[self.next - 1])
    }
}
