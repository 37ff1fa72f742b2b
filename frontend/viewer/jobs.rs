//! Work that must not hold the window up.

use std::collections::{HashMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};

use eframe::egui;

/// Of the jobs on one topic only one runs at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Open,
    Members,
    Scene,
    Lesson,
    Blame,
    Access,
    Track,
    Seek,
    Bank,
    Catalogue,
    Survey,
    Save,
    Dialog,
}

impl Topic {
    /// Whether each job is wanted for itself. Otherwise a newer one makes those that wait pointless.
    fn keeps_every_job(self) -> bool {
        matches!(self, Self::Open | Self::Members | Self::Survey | Self::Save)
    }
}

/// What a job does to the program once it has its result.
pub type Finish<App> = Box<dyn FnOnce(&mut App) + Send>;
type Job<App> = Box<dyn FnOnce() -> Finish<App> + Send>;

pub struct Jobs<App> {
    /// Tells the user that a job has panicked.
    apologise: fn(&mut App, Topic),
    context: egui::Context,
    sender: Sender<(Topic, Finish<App>)>,
    results: Receiver<(Topic, Finish<App>)>,
    /// The topics that are running, and the jobs that wait behind each.
    running: HashMap<Topic, VecDeque<Job<App>>>,
}

impl<App: 'static> Jobs<App> {
    pub fn new(context: &egui::Context, apologise: fn(&mut App, Topic)) -> Self {
        let (sender, results) = mpsc::channel();
        Self { apologise, context: context.clone(), sender, results, running: HashMap::new() }
    }

    pub fn start<T: Send + 'static>(
        &mut self,
        topic: Topic,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        let job: Job<App> = Box::new(|| {
            let result = work();
            Box::new(|app| finish(app, result))
        });
        match self.running.get_mut(&topic) {
            Some(waiting) if topic.keeps_every_job() => waiting.push_back(job),
            Some(waiting) => *waiting = [job].into(),
            None => self.spawn(topic, job, VecDeque::new()),
        }
    }

    fn spawn(&mut self, topic: Topic, job: Job<App>, waiting: VecDeque<Job<App>>) {
        self.running.insert(topic, waiting);
        let (sender, context, apologise) = (self.sender.clone(), self.context.clone(), self.apologise);
        std::thread::spawn(move || {
            let apologise = move |app: &mut App| apologise(app, topic);
            _ = sender
                .send((topic, panic::catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Box::new(apologise))));
            context.request_repaint();
        });
    }

    /// A result, if one is in; with `wait`, if any job is running.
    pub fn next_result(&mut self, wait: bool) -> Option<Finish<App>> {
        let (topic, finish) =
            if wait && !self.running.is_empty() { self.results.recv().ok() } else { self.results.try_recv().ok() }?;
        let mut waiting = self.running.remove(&topic).unwrap_or_default();
        if let Some(next) = waiting.pop_front() {
            self.spawn(topic, next, waiting);
        }
        Some(finish)
    }

    pub fn is_running(&self, topic: Topic) -> bool {
        self.running.contains_key(&topic)
    }

    /// Whether something that the user is waiting for is under way.
    pub fn is_busy(&self) -> bool {
        self.running.keys().any(|topic| !matches!(topic, Topic::Blame | Topic::Access | Topic::Lesson | Topic::Dialog))
    }
}
