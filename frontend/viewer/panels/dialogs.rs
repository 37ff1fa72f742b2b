//! Asking for a path, and the list of shortcuts.

use eframe::egui::{Grid, Key, Modal, RichText, ScrollArea, TextEdit, Ui};

use crate::viewer::action::{Action, Actions, Wanted};
use crate::viewer::keys::SHORTCUTS;
use crate::viewer::model::{Dialog, Model, Purpose};
use crate::viewer::theme;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let Some(dialog) = &model.dialog else { return };
    let room = ui.available_height();
    let modal = Modal::new(ui.scope_id().with("dialog")).show(ui.ctx(), |ui| match dialog {
        Dialog::Shortcuts => shortcuts(ui, room),
        Dialog::Path(purpose, path) => ask_for_path(ui, *purpose, path, actions),
    });
    actions.push_if(modal.should_close(), Action::ShowDialog(None));
}

fn shortcuts(ui: &mut Ui, room: f32) {
    ui.heading("Keys and mouse");
    ScrollArea::vertical().max_height(room - 40.0).show(ui, |ui| {
        Grid::new("shortcuts").spacing([18.0, 3.0]).show(ui, |ui| {
            for (keys, effect) in SHORTCUTS {
                ui.label(RichText::new(keys).monospace().color(theme::ACCENT));
                ui.label(effect);
                ui.end_row();
            }
        });
    });
}

fn ask_for_path(ui: &mut Ui, purpose: Purpose, path: &str, actions: &mut Actions) {
    let (title, help) = match purpose {
        Purpose::Open => {
            ("Open", "A disc image, a folder, a file or a save state. You can also drop one on the window.")
        }
        Purpose::Export => {
            ("Export", "A .png, .wav, .flac, .mid, .sf2 or .sputrace file; or a folder, for all that is in it.")
        }
        Purpose::Extract => ("Extract", "The file or folder to copy its bytes to."),
        Purpose::SaveVram => ("Save VRAM", "A raw .bin, a .png as it is shown, or the commands as .psxgpu."),
        Purpose::SaveSelection => {
            ("Save the selection", "A .png; indexed texels stay indexed, in the palette's order.")
        }
        Purpose::SavePage => ("Save the page", "A .png; indexed texels stay indexed, in the palette's order."),
        Purpose::SaveLesson => ("Save the lesson", "A .gputrace file."),
    };
    ui.set_width(480.0);
    ui.heading(title);
    ui.weak(help);
    let mut text = path.to_owned();
    let entry = ui.add(TextEdit::singleline(&mut text).desired_width(f32::INFINITY)).accessible_name("Path");
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        entry.request_focus();
    }
    actions.push_if(entry.changed(), Action::ShowDialog(Some(Dialog::Path(purpose, text.clone()))));
    ui.horizontal(|ui| {
        let path = text.trim().trim_matches(['"', '\'']);
        actions.push_if(
            (ui.button("OK").clicked() || is_entered) && !path.is_empty(),
            Action::UsePath(purpose, path.into()),
        );
        let mut browse = |label: &str, wanted: Wanted| {
            let button = ui.button(label).on_hover_text("Needs a desktop portal or zenity on Linux");
            actions.push_if(button.clicked(), Action::Browse(purpose, wanted));
        };
        browse("Browse…", Wanted::File);
        if matches!(purpose, Purpose::Open | Purpose::Export | Purpose::Extract) {
            browse("Choose a folder…", Wanted::Folder);
        }
        actions.push_if(ui.button("Cancel").clicked(), Action::ShowDialog(None));
    });
}
