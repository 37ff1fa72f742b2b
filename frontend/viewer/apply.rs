//! Carrying actions out.

use eframe::egui::{Vec2, ViewportCommand};

use super::App;
use super::action::{Action, FileAction, PictureAction, SoundAction};
use super::model::{Purpose, Spot, Tab, Viewport};

impl App {
    pub fn apply(&mut self, action: Action) {
        match action {
            Action::ShowTab(tab) => self.show_tab(tab),
            Action::ShowInspector(tab) => self.model.inspector = tab,
            Action::ShowDialog(dialog) => self.model.dialog = dialog,
            Action::Browse(purpose, wanted) => self.browse(purpose, wanted),
            Action::UsePath(purpose, path) => {
                self.model.dialog = None;
                match purpose {
                    Purpose::Open => self.open(vec![path], false),
                    _ => self.save(purpose, path.into()),
                }
            }
            Action::DismissMessages => self.model.messages.clear(),
            Action::Resize(panel, size) => _ = self.model.settings.panels.insert(panel.into(), size),
            Action::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
            Action::Files(action) => self.apply_to_files(action),
            Action::Picture(action) => self.apply_to_picture(action),
            Action::Sound(action) => self.apply_to_sound(action),
        }
    }

    pub fn show_tab(&mut self, tab: Tab) {
        self.apply_to_sound(SoundAction::ReleaseAll);
        self.model.tab = tab;
        match tab {
            Tab::Lessons if self.model.lesson.is_none() => self.apply_to_files(FileAction::OpenLesson(0)),
            Tab::Instruments if self.model.bench.audition.is_none() => self.open_nearest_bank(),
            _ => {}
        }
    }

    fn apply_to_files(&mut self, action: FileAction) {
        let layers = &mut self.model.asset_space.layers;
        match action {
            FileAction::Open(paths, on_top) => return self.open(paths, on_top),
            FileAction::Search(text) => return self.model.tree.search = text,
            FileAction::Toggle(path) => return self.toggle_row(path),
            FileAction::Close(path) => return self.model.tree.roots.retain(|root| root.asset.path() != path),
            FileAction::OpenLesson(number) => {
                return self.open_lesson(psxscope_core::inspect::LESSONS[number].clone(), None);
            }
            FileAction::EditLesson(text) => return self.edit_lesson(text),
            FileAction::CheckEverything => return self.check_everything(),
            FileAction::FindSources => return self.find_sources(),
            FileAction::EnableLayer(n, is_enabled) => {
                if let Some(layer) = layers.get_mut(n) {
                    layer.is_enabled = is_enabled;
                }
            }
            FileAction::RaiseLayer(n) if (1..layers.len()).contains(&n) => layers.swap(n - 1, n),
            FileAction::RemoveLayer(n) if n < layers.len() => _ = layers.remove(n),
            FileAction::RaiseLayer(_) | FileAction::RemoveLayer(_) => {}
        }
        self.load_layers();
    }

    fn apply_to_picture(&mut self, action: PictureAction) {
        let workspace = self.model.workspace_mut();
        match action {
            PictureAction::SetMode(mode) => workspace.mode = mode,
            PictureAction::ToggleOverlay(overlay) => {
                if !self.model.overlays.remove(&overlay) {
                    self.model.overlays.insert(overlay);
                }
            }
            PictureAction::SetViewport(viewport) => workspace.viewport = viewport,
            PictureAction::Hover(spot) => workspace.hover = spot,
            PictureAction::Pick(spot) => workspace.pick(spot),
            PictureAction::MovePick(right, down) => workspace.move_pick(right, down),
            PictureAction::Select(rect) => workspace.selection = rect,
            PictureAction::Reveal(rect) => {
                workspace.selection = Some(rect);
                self.apply_to_picture(PictureAction::Follow(rect.corner));
            }
            PictureAction::Follow(at) => {
                workspace.pick(Spot { at, quarter: 0 });
                workspace.viewport = workspace
                    .viewport
                    .map(|viewport| Viewport { centre: Vec2::new(at.x().into(), at.y().into()), ..viewport });
            }
            PictureAction::Type(word, text) => workspace.calculator.type_in(word, text),
            PictureAction::SetClut(clut) => workspace.calculator.set_clut(clut),
            PictureAction::StepPalette(by) => workspace.step_palette(by),
            PictureAction::SetOptions(options) => {
                let needs_loading = (options.whole, options.slot) != (workspace.options.whole, workspace.options.slot);
                workspace.options = options;
                if needs_loading { self.load_layers() } else { workspace.redraw() }
            }
            PictureAction::Animate(is_animating) => workspace.is_animating = is_animating && workspace.can_animate(),
            PictureAction::Scrub(cursor) => {
                workspace.is_animating = false;
                workspace.scrub(cursor);
            }
            PictureAction::StepBy(steps) => {
                let cursor = workspace.cursor.saturating_add_signed(steps);
                self.apply_to_picture(PictureAction::Scrub(cursor));
            }
        }
    }
}
