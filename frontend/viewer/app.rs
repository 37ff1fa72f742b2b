//! One pass of the window: take in what has happened, draw, and apply what was asked for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui;
use psxscope_core::inspect::Access;
use psxscope_core::vram::VramPoint;

use super::action::Actions;
use super::jobs::{Jobs, Topic};
use super::model::{Message, Model, Overlay, Spot, Tab};
use super::settings::Settings;
use super::watch::Watch;
use super::{Start, keys, panels, theme};
use crate::audio::Audio;

/// FF7's fields run at 30 frames a second.
pub const GAME_FRAME: Duration = Duration::from_nanos(1_000_000_000 / 30);
/// After a longer stall the animation is late rather than rushed.
const MAX_FRAMES_CAUGHT_UP: u32 = 4;

pub struct App {
    pub model: Model,
    pub jobs: Jobs<Self>,
    pub context: egui::Context,
    /// The parent of the system's dialogs. None off screen.
    pub window: Option<Arc<winit::window::Window>>,
    /// Opened when there is first something to hear.
    pub audio: Option<Audio>,
    pub watch: Watch,
    /// Whether there is someone to watch and listen: off screen nothing starts by itself, and no device is opened.
    pub is_live: bool,
    next_frame: Instant,
    /// What the latest blame and access jobs were for: the tab, its moment, and the halfword.
    blamed: Option<(Tab, u64, VramPoint)>,
    traced: Option<(Tab, u64)>,
}

impl App {
    pub fn new(context: &egui::Context, start: Start, settings: Settings, is_live: bool) -> Self {
        theme::install(context);
        let mut model = Model { settings, overlays: [Overlay::Uploads].into(), ..Model::default() };
        (model.bench.bank, model.bench.is_looping) = (start.bank, true);
        model.asset_space.options = start.options;
        for workspace in [&mut model.asset_space, &mut model.lesson_space] {
            (workspace.options.whole, workspace.options.find_palettes) = (true, true);
            workspace.pick = start.pick.map(|at| Spot { at, quarter: 0 });
        }
        let (jobs, watch, context) = (
            Jobs::new(context, |app: &mut Self, topic| {
                app.model.messages.push(Message::Note(format!("{topic:?} failed: this is a bug in psxscope")))
            }),
            Watch::new(context),
            context.clone(),
        );
        let mut app = Self {
            model,
            jobs,
            context,
            window: None,
            audio: None,
            watch,
            is_live,
            next_frame: Instant::now(),
            blamed: None,
            traced: None,
        };
        app.open_at_start(start.assets, start.lesson);
        app
    }

    pub fn frame(&mut self, ui: &mut egui::Ui) {
        while let Some(finish) = self.jobs.next_result(false) {
            finish(self);
        }
        if self.watch.take_change() {
            self.reload();
        }
        self.listen();
        self.animate();
        (self.model.is_busy, self.model.unpacking) = (self.jobs.is_busy(), super::unpacking::status());
        self.model.settings.window = (ui.ctx().content_rect().size() * ui.ctx().zoom_factor()).into();

        let mut actions = Actions::default();
        keys::read(ui, &self.model, &mut actions);
        panels::show(ui, &self.model, &mut actions);
        if !actions.0.is_empty() {
            ui.ctx().request_repaint();
        }
        actions.0.into_iter().for_each(|action| self.apply(action));
        self.keep_up();
    }

    /// Waits for every job, and says whether there was one.
    pub fn finish_jobs(&mut self) -> bool {
        let mut any = false;
        while let Some(finish) = self.jobs.next_result(true) {
            finish(self);
            any = true;
        }
        any
    }

    fn animate(&mut self) {
        let (now, is_shown) = (Instant::now(), matches!(self.model.tab, Tab::Vram | Tab::Lessons));
        let workspace = self.model.workspace_mut();
        if !(workspace.is_animating && is_shown) {
            self.next_frame = now;
            return;
        }
        if let Some(late) = now.checked_duration_since(self.next_frame) {
            let due = 1 + late.div_duration_f32(GAME_FRAME) as u32;
            workspace.advance(due.min(MAX_FRAMES_CAUGHT_UP));
            self.next_frame += GAME_FRAME * due;
        }
        self.context.request_repaint_after(self.next_frame - now);
    }

    /// Starts working out whatever is on show and has gone stale.
    fn keep_up(&mut self) {
        let (tab, workspace) = (self.model.tab, self.model.workspace());
        if matches!(tab, Tab::Songs | Tab::Instruments) {
            return self.catalogue_disc();
        }
        let (cursor, is_unlimited) = (workspace.cursor, workspace.options.no_work_limit);
        let wanted = workspace.pick.map(|spot| (tab, workspace.moment, spot.at));
        if let Some((.., at)) = wanted.filter(|_| wanted != self.blamed) {
            let is_new_pick = std::mem::replace(&mut self.blamed, wanted).is_none_or(|(.., before)| before != at);
            let timeline = workspace.timeline.clone();
            let find = move || {
                if is_unlimited { Ok(timeline.blame(at, cursor)) } else { timeline.blame_within_limit(at, cursor) }
            };
            self.jobs
                .start(Topic::Blame, find, move |app, blame| app.model.workspace_of(tab).set_blame(blame, is_new_pick));
        }
        let needs_access =
            workspace.hover.is_some() || workspace.pick.is_some() || self.model.overlays.contains(&Overlay::Access);
        if needs_access && self.traced.replace((tab, workspace.moment)) != Some((tab, workspace.moment)) {
            let timeline = workspace.timeline.clone();
            let trace = move || Access::of(&timeline, timeline.frame_of(cursor.saturating_sub(1)).steps.start..cursor);
            self.jobs.start(Topic::Access, trace, move |app, access| {
                app.model.workspace_of(tab).access = Some(access.into())
            });
        }
    }
}
