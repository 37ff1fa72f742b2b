//! The panels, one a file, and how each tab lays them out. A panel changes nothing: it emits actions.

mod calculator;
mod checks;
mod commands;
mod dialogs;
mod envelope;
mod instruments;
mod layers;
mod lessons;
mod mapping;
mod overlays;
mod piano;
mod piano_roll;
mod pixel;
mod screen;
mod songs;
mod top_bar;
mod transport;
mod tree;
mod voices;
mod vram;
mod waveform;
mod widgets;

use eframe::egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};

#[cfg(test)]
pub use self::overlays::NAMES as OVERLAY_NAMES;
use super::action::{Action, Actions};
use super::model::{InspectorTab, Model, Tab};
use super::theme;

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
    Bottom,
}

/// What every panel needs, and a way to lay resizable ones out.
struct Layout<'a> {
    model: &'a Model,
    actions: &'a mut Actions,
}

impl Layout<'_> {
    /// A panel that remembers its size, and leaves room for what is beside it.
    fn panel(
        &mut self,
        ui: &mut Ui,
        name: &'static str,
        side: Side,
        default: f32,
        content: impl FnOnce(&mut Ui, &mut Self),
    ) {
        let (panel, axis) = match side {
            Side::Left => (Panel::left(name), 0),
            Side::Right => (Panel::right(name), 0),
            Side::Bottom => (Panel::bottom(name), 1),
        };
        let saved = self.model.settings.panels.get(name).copied().unwrap_or(default);
        let panel =
            panel.resizable(true).default_size(saved).size_range(60.0..=(0.7 * ui.available_size()[axis]).max(60.0));
        let shown = panel.frame(Frame::new().fill(theme::PANEL).inner_margin(6)).show(ui, |ui| {
            // The content gets the panel's room and cannot widen it.
            let (room, _) = ui.allocate_exact_size(ui.available_size(), eframe::egui::Sense::hover());
            content(&mut ui.new_child(eframe::egui::UiBuilder::new().max_rect(room)), self);
        });
        let size = shown.response.rect.size()[axis];
        self.actions.push_if(
            (size - saved).abs() > 1.0 && ui.input(|input| input.pointer.any_down()),
            Action::Resize(name, size),
        );
    }

    fn tree(&mut self, ui: &mut Ui) {
        self.panel(ui, "tree", Side::Left, 190.0, |ui, layout| {
            if layout.model.tab == Tab::Vram {
                Panel::bottom("layers")
                    .frame(Frame::NONE)
                    .resizable(false)
                    .show(ui, |ui| layers::show(ui, layout.model, layout.actions));
            }
            tree::show(ui, layout.model, layout.actions);
        });
    }

    /// VRAM above the screen and the command list.
    fn picture(&mut self, ui: &mut Ui) {
        let height = (0.39 * ui.available_height()).clamp(200.0, 500.0);
        self.panel(ui, "frame", Side::Bottom, height, |ui, layout| {
            let width =
                ((ui.available_height() - screen::CONTROLS_HEIGHT) * 320.0 / 224.0).min(0.5 * ui.available_width());
            layout.panel(ui, "screen", Side::Left, width + 12.0, |ui, layout| {
                screen::show(ui, layout.model, layout.actions)
            });
            CentralPanel::no_frame()
                .frame(Frame::new().inner_margin(6))
                .show(ui, |ui| commands::show(ui, layout.model.workspace(), layout.actions));
        });
        CentralPanel::no_frame().show(ui, |ui| vram::show(ui, self.model, self.actions));
    }

    fn inspector(&mut self, ui: &mut Ui) {
        let Self { model, actions } = self;
        let count =
            model.workspace().loaded.findings.len() + model.chosen.as_ref().map_or(0, |chosen| chosen.warnings.len());
        let checks = if count > 0 { format!("Checks ({count})") } else { "Checks".into() };
        let tabs = [
            (InspectorTab::Pixel, "Pixel"),
            (InspectorTab::Texture, "Texture"),
            (InspectorTab::Checks, &checks),
            (InspectorTab::File, "File"),
        ];
        ui.horizontal(|ui| actions.0.extend(widgets::choice(ui, model.inspector, &tabs).map(Action::ShowInspector)));
        ui.separator();
        ScrollArea::vertical().id_salt(model.inspector as u8).auto_shrink(false).show(ui, |ui| match model.inspector {
            InspectorTab::Pixel => pixel::show(ui, model.workspace(), actions),
            InspectorTab::Texture => calculator::show(ui, model.workspace(), actions),
            InspectorTab::Checks => checks::show(ui, model, actions),
            InspectorTab::File => checks::show_file(ui, model, actions),
        });
    }
}

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    Panel::top("menu").show(ui, |ui| top_bar::show(ui, model, actions));
    Panel::bottom("transport").show(ui, |ui| transport::show(ui, model, actions));
    if !model.messages.is_empty() {
        Panel::top("messages").show(ui, |ui| top_bar::show_messages(ui, model, actions));
    }
    dialogs::show(ui, model, actions);

    let mut layout = Layout { model, actions };
    let centre = CentralPanel::default().frame(Frame::new().fill(theme::PANEL).inner_margin(6));
    match model.tab {
        Tab::Vram => {
            layout.tree(ui);
            layout.panel(ui, "inspector", Side::Right, 306.0, |ui, layout| layout.inspector(ui));
            layout.picture(ui);
        }
        Tab::Songs => {
            layout.tree(ui);
            layout.panel(ui, "songs", Side::Right, 306.0, |ui, layout| {
                layout.panel(ui, "code", Side::Bottom, 0.55 * ui.available_height(), |ui, layout| {
                    songs::show_code(ui, &model.bench, layout.actions)
                });
                songs::show_list(ui, &model.bench, layout.actions);
            });
            layout.panel(ui, "voices", Side::Bottom, 250.0, |ui, _| voices::show(ui, &model.bench));
            centre.show(ui, |ui| piano_roll::show(ui, &model.bench, layout.actions));
        }
        Tab::Instruments => {
            layout.tree(ui);
            let Some(audition) = &model.bench.audition else {
                centre.show(ui, |ui| {
                    widgets::hint(ui, "No bank is open. Choose SOUND/INSTR.ALL, a VAB or a VAG in the tree.")
                });
                return;
            };
            layout.panel(ui, "piano", Side::Bottom, 140.0, |ui, layout| piano::show(ui, audition, layout.actions));
            layout.panel(ui, "slots", Side::Left, 270.0, |ui, layout| {
                instruments::show_list(ui, audition, layout.actions)
            });
            centre.show(ui, |ui| instruments::show(ui, &model.bench, audition, layout.actions));
        }
        Tab::Lessons => {
            layout.panel(ui, "lesson", Side::Left, 430.0, |ui, layout| lessons::show(ui, model, layout.actions));
            if model.workspace().pick.is_some() {
                layout.panel(ui, "lesson inspector", Side::Right, 270.0, |ui, layout| layout.inspector(ui));
            }
            layout.picture(ui);
        }
    }
}
