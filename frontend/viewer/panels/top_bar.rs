//! The menu and tabs, and messages below them.

use eframe::egui::{Align, Label, Layout, MenuBar, RichText, Ui};
use psxscope_core::printable;
use psxscope_core::source::DEMO_FIELD;

use super::widgets::{self, Icon};
use crate::viewer::action::{Action, Actions, FileAction};
use crate::viewer::model::{Dialog, Message, Model, Purpose, Tab};
use crate::viewer::theme;

const MAX_MESSAGES: usize = 3;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    MenuBar::new().ui(ui, |ui| {
        ui.label(RichText::new("psxscope").monospace().size(14.0).color(theme::ACCENT));
        ui.menu_button("Menu", |ui| menu(ui, model, actions));
        actions.push_if(ui.button("Open…").clicked(), Action::ask_for_path(Purpose::Open));
        ui.separator();
        ui.spacing_mut().button_padding.x = 10.0;
        let tabs =
            [(Tab::Vram, "VRAM"), (Tab::Songs, "Songs"), (Tab::Instruments, "Instruments"), (Tab::Lessons, "Lessons")];
        actions.0.extend(widgets::choice(ui, model.tab, &tabs).map(Action::ShowTab));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            actions.push_if(ui.button("Shortcuts").clicked(), Action::ShowDialog(Some(Dialog::Shortcuts)));
            if model.is_busy {
                ui.colored_label(theme::ACCENT, model.unpacking.as_deref().unwrap_or("Working…"));
            }
            if let Some(chosen) = &model.chosen {
                ui.add(Label::new(RichText::new(printable(chosen.asset.path())).weak()).truncate());
            }
        });
    });
}

fn menu(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let open = |path: &str| FileAction::Open(vec![path.into()], false);
    actions.push_if(ui.button("Open the demo").clicked(), open(DEMO_FIELD));
    for path in &model.settings.recent {
        actions.push_if(ui.button(widgets::short_name(path)).on_hover_text(path).clicked(), open(path));
    }
    ui.separator();
    for (name, purpose) in
        [("Export…", Purpose::Export), ("Extract…", Purpose::Extract), ("Save VRAM…", Purpose::SaveVram)]
    {
        actions.push_if(ui.button(name).clicked(), Action::ask_for_path(purpose));
    }
    ui.separator();
    actions.push_if(ui.button("Quit").clicked(), Action::Quit);
}

pub fn show_messages(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    ui.horizontal_top(|ui| {
        actions.push_if(widgets::icon_button(ui, Icon::Cross, "Dismiss"), Action::DismissMessages);
        ui.vertical(|ui| {
            for message in model.messages.iter().take(MAX_MESSAGES) {
                let text = match message {
                    Message::Error(error) => RichText::new(error.to_string()).color(theme::BAD),
                    Message::Note(note) => RichText::new(note),
                };
                ui.add(Label::new(text).wrap().selectable(true));
            }
            if let Some(more @ 1..) = model.messages.len().checked_sub(MAX_MESSAGES) {
                ui.weak(format!("and {more} more"));
            }
        });
    });
}
