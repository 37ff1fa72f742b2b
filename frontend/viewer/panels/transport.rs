//! Play, pause, seek, loop and volume, at the foot of every tab.

use eframe::egui::{Align, ComboBox, Label, Layout, RichText, Slider, Ui};
use psxscope_core::sound::Frames;

use super::widgets::{self, Icon};
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::{Bench, Model, Transport};
use crate::viewer::theme;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let bench = &model.bench;
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        ui.add_enabled_ui(bench.track.is_some(), |ui| {
            let (icon, name) =
                if bench.transport == Transport::Playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
            actions.push_if(widgets::icon_button(ui, icon, name), SoundAction::PlayOrPause);
            actions.push_if(widgets::icon_button(ui, Icon::Stop, "Stop"), SoundAction::Stop);
        });
        title(ui, bench, actions);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mut volume = model.settings.volume;
            ui.spacing_mut().slider_width = 70.0;
            actions.push_if(
                ui.add(Slider::new(&mut volume, 0.0..=1.0).show_value(false)).accessible_name("Volume").changed(),
                SoundAction::SetVolume(volume),
            );
            match &bench.silence {
                Some(why) => ui.colored_label(theme::ACCENT, "No sound device").on_hover_text(why),
                None => ui.weak("volume"),
            };
            actions.push_if(
                ui.selectable_label(bench.is_looping, "Loop").clicked(),
                SoundAction::SetLooping(!bench.is_looping),
            );
            ui.monospace(format!("{} / {}", bench.position().min(bench.length()), bench.length()));
            match &bench.complaint {
                Some(error) => _ = ui.add(Label::new(RichText::new(error.cause()).color(theme::ACCENT)).truncate()),
                None => seek_bar(ui, bench, actions),
            }
        });
    });
}

fn title(ui: &mut Ui, bench: &Bench, actions: &mut Actions) {
    let title = bench.track.as_ref().map_or("No song", |(_, track)| widgets::short_name(track.title()));
    if bench.offered.is_empty() {
        ui.label(title);
    } else {
        let list = ComboBox::from_id_salt("offered").selected_text(title).width(190.0).show_ui(ui, |ui| {
            for (path, label) in &bench.offered {
                actions.push_if(ui.selectable_label(label == title, label).clicked(), SoundAction::Play(path.clone()));
            }
        });
        list.response.accessible_name("This file's songs");
    }
    if bench.track.as_ref().is_some_and(|(_, track)| track.is_approximate()) {
        ui.colored_label(theme::ACCENT, "approximate")
            .on_hover_text("FF8's driver is known only from FF9's and from a decompilation");
    }
}

fn seek_bar(ui: &mut Ui, bench: &Bench, actions: &mut Actions) {
    let mut position = bench.position().min(bench.length()).0;
    ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(10.0);
    let slider = ui.add_enabled(
        bench.track.is_some(),
        Slider::new(&mut position, 0..=bench.length().0.max(1)).show_value(false).smart_aim(false),
    );
    actions.push_if(slider.accessible_name("Position").changed(), SoundAction::Seek(Frames(position)));
}
