//! The assets that are in VRAM together, in the order they are loaded.

use eframe::egui::{Align, Checkbox, Label, Layout, RichText, Ui};
use psxscope_core::scene::Module;

use super::widgets::{self, Icon};
use crate::viewer::action::{Actions, FileAction, PictureAction};
use crate::viewer::model::Model;
use crate::viewer::theme;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let workspace = model.workspace();
    widgets::heading(ui, "In VRAM, in order");
    for (n, layer) in workspace.layers.iter().enumerate() {
        let name = widgets::short_name(layer.asset.path());
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let mut is_enabled = layer.is_enabled;
            let switch = ui.add(Checkbox::without_text(&mut is_enabled)).accessible_name(format!("Load {name}"));
            actions.push_if(switch.changed(), FileAction::EnableLayer(n, is_enabled));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.push_if(
                    widgets::icon_button(ui, Icon::Cross, &format!("Remove {name}")),
                    FileAction::RemoveLayer(n),
                );
                actions.push_if(
                    n > 0 && widgets::icon_button(ui, Icon::Up, &format!("Load {name} earlier")),
                    FileAction::RaiseLayer(n),
                );
                let color = if layer.error.is_some() { theme::BAD } else { theme::TEXT };
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(name).color(color)).truncate())
                });
            });
        });
    }

    let mut options = workspace.options.clone();
    let has_changed = match workspace.loaded.module {
        Some(Module::Battle) => {
            ui.horizontal(|ui| {
                ui.weak("Slot");
                widgets::choice(ui, options.slot, &[(None, "none"), (Some(0), "0"), (Some(1), "1"), (Some(2), "2")])
                    .map(|slot| options.slot = slot)
                    .is_some()
            })
            .inner
        }
        _ => ui
            .checkbox(&mut options.whole, "Font, models and faces")
            .on_hover_text("What the game keeps in VRAM beside a field's MIM")
            .changed(),
    };
    actions.push_if(has_changed, PictureAction::SetOptions(options));
}
