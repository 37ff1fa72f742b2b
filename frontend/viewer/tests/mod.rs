//! The window, used as a person would use it: by clicking, typing and reading.

mod files;
mod inspector;
mod released;
mod settings;
mod sound;
mod views;

use std::time::{Duration, Instant};

use eframe::egui::{self, Key, Modifiers, Pos2, Rect, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, HarnessBuilder};
use psxscope_core::Asset;
use psxscope_core::vram::{Color, VramPoint};

use super::action::PictureAction;
use super::model::{Model, Viewport};
use super::settings::Settings;
use super::{App, Start, offscreen};

struct Window(Harness<'static, Option<App>>);

impl Window {
    fn with(builder: HarnessBuilder<Option<App>>, paths: &[&str], settings: Settings) -> Self {
        let assets = paths.iter().map(|path| Asset::open(path).unwrap()).collect();
        let mut start = Some((Start { assets, ..Start::default() }, settings));
        let frame = move |ui: &mut egui::Ui, app: &mut Option<App>| match start.take() {
            Some((start, settings)) => *app = Some(App::new(ui.ctx(), start, settings, false)),
            None => app.as_mut().unwrap().frame(ui),
        };
        let mut window = Self(builder.with_size([1280.0, 720.0]).with_render_cursor(false).build_ui_state(frame, None));
        window.settle();
        window
    }

    /// With no paths, the demo.
    fn open(paths: &[&str]) -> Self {
        Self::with(Harness::builder(), paths, Settings::default())
    }

    /// One that can be looked at, which needs a graphics adapter.
    fn rendered(paths: &[&str]) -> Self {
        let renderer = egui_kittest::wgpu::WgpuTestRenderer::from_render_state(offscreen::render_state().unwrap());
        Self::with(Harness::builder().renderer(renderer), paths, Settings::default())
    }

    fn app(&mut self) -> &mut App {
        self.0.state_mut().as_mut().unwrap()
    }

    fn model(&self) -> &Model {
        &self.0.state().as_ref().unwrap().model
    }

    fn settle(&mut self) {
        self.0.run_steps(2);
        while self.app().finish_jobs() {
            self.0.run_steps(1);
        }
        self.0.run_steps(2);
    }

    /// For what another thread does in its own time.
    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(30);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(10));
            self.settle();
        }
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    /// Replaces what is in a text box.
    #[track_caller]
    fn type_into(&mut self, label: &str, text: &str) {
        let is_entry = |node: &egui_kittest::Node<'_>| {
            use egui_kittest::kittest::NodeT;
            node.accesskit_node().role() != egui::Role::Label
        };
        self.0.get_all_by_label(label).find(is_entry).unwrap().focus();
        self.settle();
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(egui::Event::Text(text.into()));
        self.settle();
    }

    /// Answers the dialog that is open.
    fn give_path(&mut self, path: impl AsRef<std::path::Path>) {
        self.type_into("Path", &path.as_ref().display().to_string());
        self.press(Key::Enter);
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn assert_shows(&self, text: &str) {
        assert!(self.shows(text), "no {text:?} in {:#?}", self.0.root());
    }

    fn rect(&self, label: &str) -> Rect {
        self.0.get_by_label(label).rect()
    }

    /// Looks at VRAM round this halfword's corner. Returns where VRAM's own corner then is.
    fn look_at(&mut self, x: u16, y: u16, zoom: f32) -> Pos2 {
        let centre = vec2(x.into(), y.into());
        self.app().apply(PictureAction::SetViewport(Some(Viewport { centre, zoom })).into());
        self.settle();
        (self.rect("VRAM view").center() - centre * zoom).round()
    }

    /// Points at the first quarter of a halfword.
    fn hover(&mut self, x: u16, y: u16) -> Pos2 {
        let place = self.look_at(x, y, 8.0) + 8.0 * vec2(x.into(), y.into()) + vec2(1.0, 4.0);
        self.0.hover_at(place);
        self.settle();
        place
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = Modifiers::NONE;
        self.0.event(egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed, modifiers });
    }

    fn click_at(&mut self, place: Pos2) {
        self.0.hover_at(place);
        self.button(place, true);
        self.button(place, false);
        self.settle();
    }

    fn pick(&mut self, x: u16, y: u16) {
        let place = self.hover(x, y);
        self.click_at(place);
        self.0.remove_cursor();
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.button(from, true);
        [from.lerp(to, 0.5), to].into_iter().for_each(|place| self.0.hover_at(place));
        self.button(to, false);
        self.settle();
    }

    fn halfword(&self, x: u16, y: u16) -> Color {
        self.model().workspace().gpu.vram().get(VramPoint::new(x, y))
    }

    fn vram(&self) -> Vec<u8> {
        self.model().workspace().gpu.vram().to_le_bytes()
    }
}

/// A 15-bit TIM of one colour, 4 by 4, at this place.
fn plain_tim(x: u16, y: u16, color: u16) -> Vec<u8> {
    [0x10, 0, 2, 0, 44, 0, x, y, 4, 4].into_iter().chain([color; 16]).flat_map(u16::to_le_bytes).collect()
}

/// Writes a file, and returns its path.
fn write(folder: &tempfile::TempDir, name: &str, bytes: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path.display().to_string()
}
