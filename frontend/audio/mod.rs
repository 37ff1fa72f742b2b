//! Sound out: rodio on cpal, on whichever device is the default at the time.

mod convert;
mod device;
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window uses all of it"))]
mod engine;
mod output;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use psxscope_core::sound::Player;
use rtrb::{Consumer, Producer, PushError, RingBuffer};

use self::engine::{Engine, Link, Voice};
pub use self::engine::{Request, Snapshot};
pub use self::output::Connection;
use self::output::Output;

/// Why there is no sound, if there never was any.
pub const NO_DEVICE: &str = "the system offers none that opens";

/// The program's side of the audio thread.
pub struct Audio {
    requests: Producer<Request>,
    /// Requests that found the ring full.
    waiting: VecDeque<Request>,
    spent: Consumer<Voice>,
    snapshots: Consumer<Snapshot>,
    latest: Snapshot,
    serial: u32,
    finished: Arc<AtomicU32>,
    output: Option<Output>,
}

impl Audio {
    fn unconnected() -> (Self, Engine) {
        let ((requests, engine_requests), (engine_spent, spent)) = (RingBuffer::new(256), RingBuffer::new(16));
        let (engine_snapshots, snapshots) = RingBuffer::new(32);
        let (waiting, latest, finished): (_, _, Arc<AtomicU32>) = Default::default();
        let link = Link {
            requests: engine_requests,
            spent: engine_spent,
            snapshots: engine_snapshots,
            finished: finished.clone(),
        };
        (Self { requests, waiting, spent, snapshots, latest, serial: 0, finished, output: None }, Engine::new(link))
    }

    /// Plays on the default device; with none, or if none `is_wanted`, in real time to nobody. `on_change` is called from
    /// another thread when the [`Connection`] may have changed.
    pub fn start(is_wanted: bool, on_change: impl Fn() + Send + 'static) -> Self {
        let (audio, engine) = Self::unconnected();
        Self { output: Some(Output::start(engine, is_wanted, on_change)), ..audio }
    }

    pub fn send(&mut self, request: Request) {
        if matches!(request, Request::Play(..) | Request::Pause(false) | Request::Press(_)) {
            self.output.iter().for_each(Output::try_again);
        }
        if matches!(request, Request::Stop) {
            self.finished.store(self.serial, Ordering::Release);
        }
        self.waiting.push_back(request);
        self.poll();
    }

    /// Starts `player` in place of whatever is playing.
    pub fn play(&mut self, player: Box<Player>) {
        self.serial += 1;
        self.latest.track = player.status();
        self.send(Request::Play(player, self.serial));
    }

    /// Does the housekeeping that the callback cannot, and returns the latest news from it.
    pub fn poll(&mut self) -> &Snapshot {
        while self.spent.pop().is_ok() {}
        while let Some(request) = self.waiting.pop_front() {
            if let Err(PushError::Full(request)) = self.requests.push(request) {
                self.waiting.push_front(request);
                break;
            }
        }
        while let Ok(snapshot) = self.snapshots.pop() {
            let track = if snapshot.serial == self.serial { snapshot.track } else { self.latest.track };
            self.latest = Snapshot { track, ..snapshot };
        }
        &self.latest
    }

    /// Whether the last track that was started has yet to end.
    pub fn is_playing(&self) -> bool {
        self.finished.load(Ordering::Acquire) != self.serial
    }

    pub fn connection(&mut self) -> Connection {
        self.output.as_mut().map_or(Connection::Absent, Output::connection)
    }
}
