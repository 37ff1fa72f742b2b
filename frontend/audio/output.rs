//! The thread that keeps the engine on the default device. The engine outlives each device, so the next one goes on from
//! the same place, with the same keys held. With none, the thread keeps time itself and plays to nobody.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rodio::MixerDeviceSink;

use super::convert::Converted;
use super::device;
use super::engine::{BLOCK, Engine, RATE};

/// A sound server that is restarting gets five seconds. ALSA prints a line or two at every try, so they are few.
const RETRIES: u32 = 11;
const RETRY_PAUSE: Duration = Duration::from_millis(500);
/// A device that is lost sooner than this counts as a failed try, so one that only ever fails is given up.
const STEADY: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connection {
    Open,
    /// The device has gone, and the sound is held while another is looked for.
    Waiting,
    /// The sound runs on unheard.
    Absent,
}

#[derive(Default)]
struct Orders {
    try_again: AtomicBool,
    quit: AtomicBool,
}

/// Dropping it stops the sound.
pub struct Output {
    orders: Arc<Orders>,
    changes: mpsc::Receiver<Connection>,
    connection: Connection,
    thread: Option<JoinHandle<()>>,
}

impl Output {
    /// Returns once the device has been tried, if one `is_wanted`. `on_change` is called for each later change too.
    pub fn start(engine: Engine, is_wanted: bool, on_change: impl Fn() + Send + 'static) -> Self {
        let (orders, (sender, changes)) = (Arc::<Orders>::default(), mpsc::channel());
        let theirs = orders.clone();
        let report = move |connection| {
            _ = sender.send(connection);
            on_change();
        };
        let thread = Some(thread::spawn(move || theirs.run(engine, is_wanted, report)));
        Self { orders, connection: changes.recv().unwrap_or(Connection::Absent), changes, thread }
    }

    pub fn connection(&mut self) -> Connection {
        self.connection = self.changes.try_iter().last().unwrap_or(self.connection);
        self.connection
    }

    /// Looks for a device once more, if there is none.
    pub fn try_again(&self) {
        self.give(&self.orders.try_again);
    }

    fn give(&self, order: &AtomicBool) {
        order.store(true, Ordering::Release);
        self.thread.iter().for_each(|running| running.thread().unpark());
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.give(&self.orders.quit);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

/// The engine while a device has it. It comes back when the device's stream is dropped.
struct Loan {
    engine: Option<Engine>,
    owner: mpsc::Sender<Engine>,
}

impl Iterator for Loan {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        self.engine.as_mut()?.next()
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        _ = self.engine.take().map(|engine| self.owner.send(engine).is_ok());
    }
}

impl Orders {
    fn goes_on(&self) -> bool {
        !self.quit.load(Ordering::Acquire)
    }

    fn run(&self, mut engine: Engine, is_wanted: bool, report: impl Fn(Connection)) {
        let mut retries = 0;
        while self.goes_on() {
            self.try_again.store(false, Ordering::Release);
            let (lost, this_thread) = (Arc::<AtomicBool>::default(), thread::current());
            let flag = lost.clone();
            let on_loss = move || {
                flag.store(true, Ordering::Release);
                this_thread.unpark();
            };
            let open = || device::open(on_loss).inspect_err(|error| log::debug!("opening the sound device: {error:?}"));
            if let Some(Ok(sink)) = is_wanted.then(open) {
                report(Connection::Open);
                let (opened, is_first_try) = (Instant::now(), retries == 0);
                let Some(returned) = self.lend(engine, sink, &lost) else { return };
                engine = returned;
                engine.fade_in();
                if is_first_try || opened.elapsed() > STEADY {
                    retries = RETRIES;
                    continue;
                }
            }
            retries = retries.saturating_sub(1);
            if retries > 0 {
                report(Connection::Waiting);
                thread::sleep(RETRY_PAUSE);
            } else {
                report(Connection::Absent);
                self.keep_time(&mut engine);
            }
        }
    }

    /// Until the device is `lost`. None if it is time to quit.
    fn lend(&self, engine: Engine, sink: MixerDeviceSink, lost: &AtomicBool) -> Option<Engine> {
        let ((owner, returned), format) = (mpsc::channel(), sink.config());
        let loan = Loan { engine: Some(engine), owner };
        sink.mixer().add(Converted::new(loan, format.channel_count(), format.sample_rate()));
        while self.goes_on() && !lost.load(Ordering::Acquire) {
            thread::park();
        }
        drop(sink);
        std::iter::from_fn(|| self.goes_on().then(|| returned.recv_timeout(RETRY_PAUSE))).find_map(Result::ok)
    }

    /// So that meters and the piano roll still move.
    fn keep_time(&self, engine: &mut Engine) {
        const FRAMES: usize = 4 * BLOCK;
        let mut due = Instant::now();
        while self.goes_on() && !self.try_again.load(Ordering::Acquire) {
            engine.nth(2 * FRAMES - 1);
            due += Duration::from_secs(FRAMES as u64) / RATE.get();
            thread::park_timeout(due.saturating_duration_since(Instant::now()));
        }
    }
}
