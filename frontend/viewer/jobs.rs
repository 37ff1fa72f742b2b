//! Work that must not hold the window up.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};

use eframe::egui;

use super::App;
use super::model::Message;

/// Of the jobs on one topic only one runs at a time, and only the newest waits behind it.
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

/// What a job does to the program once it has its result.
pub type Finish = Box<dyn FnOnce(&mut App) + Send>;
type Job = Box<dyn FnOnce() -> Finish + Send>;

pub struct Jobs {
    context: egui::Context,
    sender: Sender<(Topic, Finish)>,
    results: Receiver<(Topic, Finish)>,
    /// The topics that are running, and the job that waits behind each.
    running: HashMap<Topic, Option<Job>>,
}

impl Jobs {
    pub fn new(context: &egui::Context) -> Self {
        let (sender, results) = mpsc::channel();
        Self { context: context.clone(), sender, results, running: HashMap::new() }
    }

    pub fn start<T: Send + 'static>(
        &mut self,
        topic: Topic,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        let job: Job = Box::new(|| {
            let result = work();
            Box::new(|app| finish(app, result))
        });
        match self.running.get_mut(&topic) {
            Some(waiting) => *waiting = Some(job),
            None => self.spawn(topic, job),
        }
    }

    fn spawn(&mut self, topic: Topic, job: Job) {
        self.running.insert(topic, None);
        let (sender, context) = (self.sender.clone(), self.context.clone());
        std::thread::spawn(move || {
            let apologise = move |app: &mut App| {
                app.model.messages.push(Message::Note(format!("{topic:?} failed: this is a bug in psxscope")))
            };
            _ = sender
                .send((topic, panic::catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Box::new(apologise))));
            context.request_repaint();
        });
    }

    /// A result, if one is in; with `wait`, if any job is running.
    pub fn next_result(&mut self, wait: bool) -> Option<Finish> {
        let (topic, finish) =
            if wait && !self.running.is_empty() { self.results.recv().ok() } else { self.results.try_recv().ok() }?;
        if let Some(waiting) = self.running.remove(&topic).flatten() {
            self.spawn(topic, waiting);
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
