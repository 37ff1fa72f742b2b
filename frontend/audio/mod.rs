//! Sound out: rodio on cpal, or with no device, a thread that keeps time and plays to nobody.

#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window uses all of it"))]
mod engine;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::{Duration, Instant};

use cpal::ErrorKind;
use psxscope_core::sound::Player;
use rodio::{DeviceSinkBuilder, MixerDeviceSink};
use rtrb::{Consumer, Producer, PushError, RingBuffer};

use self::engine::{Engine, Link, RATE, STEREO, Voice};
pub use self::engine::{Request, Snapshot};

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
    lost: Arc<AtomicBool>,
    /// Dropping it stops the sound.
    sink: Option<MixerDeviceSink>,
}

/// A device that has gone either says so or fails over and over. One that stumbles, as a busy sound server does, is
/// still there.
fn loss_detector(lost: Arc<AtomicBool>) -> impl FnMut(cpal::Error) + Clone {
    const PATIENCE: Duration = Duration::from_secs(1);
    let mut failing: Option<Range<Instant>> = None;
    move |error| {
        let now = Instant::now();
        let since = failing.take().filter(|run| now - run.end < PATIENCE / 4).map_or(now, |run| run.start);
        failing = (error.kind() != ErrorKind::Xrun).then_some(since..now);
        if now - since > PATIENCE
            || matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated)
        {
            lost.store(true, Ordering::Relaxed);
        }
    }
}

impl Audio {
    fn unconnected() -> (Self, Engine) {
        let ((requests, engine_requests), (engine_spent, spent)) = (RingBuffer::new(256), RingBuffer::new(16));
        let (engine_snapshots, snapshots) = RingBuffer::new(32);
        let (waiting, latest, finished, lost): (_, _, Arc<AtomicU32>, _) = Default::default();
        let link = Link {
            requests: engine_requests,
            spent: engine_spent,
            snapshots: engine_snapshots,
            finished: finished.clone(),
        };
        (Self { requests, waiting, spent, snapshots, latest, serial: 0, finished, lost, sink: None }, Engine::new(link))
    }

    /// Opens the default device at 44.1 kHz and 16 bits, which is exact, or else as it will have it, resampled.
    pub fn open() -> Result<Self, String> {
        let (mut audio, engine) = Self::unconnected();
        let on_error = loss_detector(audio.lost.clone());
        let builder =
            || DeviceSinkBuilder::from_default_device().map(|builder| builder.with_error_callback(on_error.clone()));
        let exact = builder().and_then(|builder| {
            builder
                .with_sample_rate(RATE)
                .with_channels(STEREO)
                .with_sample_format(cpal::SampleFormat::I16)
                .open_stream()
        });
        let mut sink = exact.or_else(|_| builder()?.open_sink_or_fallback()).map_err(|error| {
            log::debug!("opening the sound device: {error:?}");
            "the system offers none that opens".to_owned()
        })?;
        log::debug!("sound device: {:?}", sink.config());
        sink.log_on_drop(false);
        sink.mixer().add(engine);
        audio.sink = Some(sink);
        Ok(audio)
    }

    /// Plays in real time to nobody, so that meters and the piano roll still move.
    #[cfg(feature = "viewer")]
    pub fn silent() -> Self {
        let (audio, mut engine) = Self::unconnected();
        let alive = Arc::downgrade(&audio.lost);
        std::thread::spawn(move || {
            let mut due = Instant::now();
            while alive.strong_count() > 0 {
                engine.nth(4 * 2 * engine::BLOCK - 1);
                due += Duration::from_secs(4 * engine::BLOCK as u64) / RATE.get();
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
            }
        });
        audio
    }

    pub fn send(&mut self, request: Request) {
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

    /// Whether the device has stopped taking sound.
    pub fn is_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed)
    }
}
