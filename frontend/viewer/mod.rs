//! The window. Panels read the [`model`] and emit [`action::Action`]s; [`app::App`] alone applies them, so clicks, keys
//! and tests share one path. Anything slow runs as a [`jobs`] job.

mod action;
mod app;
mod apply;
mod auditioning;
mod browsing;
mod jobs;
mod keys;
mod loading;
mod model;
mod offscreen;
mod opening;
mod panels;
mod playback;
mod saving;
mod settings;
mod surface;
mod surveys;
#[cfg(test)]
mod tests;
mod theme;
mod unpacking;
mod watch;

use eframe::egui;
use psxscope_core::Asset;
use psxscope_core::scene::SceneOptions;
use psxscope_core::vram::VramPoint;

use self::app::App;
use self::model::Message;
pub use self::offscreen::screenshot;
use self::settings::Settings;
pub use self::unpacking::unpacking_progress;

/// What the command line asks the window to start with.
#[derive(Default)]
pub struct Start {
    pub assets: Vec<Asset>,
    pub options: SceneOptions,
    pub bank: Option<Asset>,
    pub pick: Option<VramPoint>,
    pub lesson: Option<usize>,
    pub size: Option<[u16; 2]>,
}

/// Runs until the window is closed. The error says why none could open.
pub fn run(start: Start) -> Result<(), String> {
    let (settings, complaint) = Settings::load(settings::default_path());
    let size = start.size.map_or(settings.window, |size| size.map(f32::from));
    let viewport = egui::ViewportBuilder::default()
        .with_title("psxscope")
        .with_app_id("psxscope")
        .with_inner_size(size)
        .with_min_inner_size([640.0, 400.0]);
    let options = eframe::NativeOptions {
        viewport,
        wgpu_options: surface::configuration(),
        dithering: false,
        ..Default::default()
    };
    let create: eframe::AppCreator<'_> = Box::new(|context| {
        surface::install(context.wgpu_render_state.as_ref().ok_or("no renderer")?);
        unpacking::wake(&context.egui_ctx);
        let mut app = App::new(&context.egui_ctx, start, settings, true);
        app.window = context.winit_window().cloned();
        app.model.messages.extend(complaint.map(Message::Note));
        Ok(Box::new(app))
    });
    eframe::run_native("psxscope", options, create).map_err(|error| {
        log::debug!("{error}");
        match error {
            eframe::Error::WinitEventLoop(winit::error::EventLoopError::Os(_)) => {
                "there is no display to open one on".into()
            }
            eframe::Error::Wgpu(_) => offscreen::NO_ADAPTER.into(),
            other => other.to_string(),
        }
    })
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn on_exit(&mut self) {
        self.model.settings.save();
    }
}
