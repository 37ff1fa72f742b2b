//! The on-screen piano.

use eframe::egui::{Align2, Color32, ComboBox, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use psxscope_core::sound::Key;
use psxscope_core::spu::ReverbPreset;

use super::widgets::{self, Icon};
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::keys::PIANO_KEYS;
use crate::viewer::model::Audition;
use crate::viewer::theme;

const OCTAVES: u8 = 5;

pub fn is_black(key: Key) -> bool {
    matches!(key.0 % 12, 1 | 3 | 6 | 8 | 10)
}

pub fn show(ui: &mut Ui, audition: &Audition, actions: &mut Actions) {
    ui.horizontal(|ui| {
        actions.push_if(widgets::icon_button(ui, Icon::Back, "Octave down (Z)"), SoundAction::ShiftOctave(-1));
        actions.push_if(widgets::icon_button(ui, Icon::Play, "Octave up (X)"), SoundAction::ShiftOctave(1));
        let list = ComboBox::from_id_salt("reverb")
            .selected_text(format!("reverb: {}", audition.reverb.name()))
            .height(400.0)
            .show_ui(ui, |ui| {
                let presets = ReverbPreset::ALL.map(|preset| (preset, preset.name()));
                actions.0.extend(
                    widgets::choice(ui, audition.reverb, &presets).map(|preset| SoundAction::SetReverb(preset).into()),
                );
            });
        list.response.accessible_name("Reverb");
        ui.weak(
            "Play with the mouse or the lettered keys. Grey keys overflow the pitch register and wrap, as in the game.",
        );
    });

    let (room, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let (first, width) = (audition.base_key.0.saturating_sub(24), room.width() / f32::from(7 * OCTAVES + 1));
    let mut keys: Vec<Key> = (first..=first + 12 * OCTAVES).map(Key).collect();
    keys.sort_by_key(|&key| is_black(key));
    for key in keys {
        let whites_before = (first..key.0).filter(|&below| !is_black(Key(below))).count() as f32;
        let (offset, size) = if is_black(key) {
            (-0.32, vec2(0.64 * width, 0.6 * room.height()))
        } else {
            (0.0, vec2(width - 1.0, room.height()))
        };
        piano_key(
            ui,
            audition,
            key,
            Rect::from_min_size(room.min + vec2((whites_before + offset) * width, 0.0), size),
            actions,
        );
    }
}

fn piano_key(ui: &mut Ui, audition: &Audition, key: Key, rect: Rect, actions: &mut Actions) {
    let response = ui.interact(rect, ui.scope_id().with(key), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Key {key}")));
    actions.push_if(response.drag_started(), SoundAction::Key(key, true));
    actions.push_if(response.drag_stopped(), SoundAction::Key(key, false));
    let (fill, ink) = match (is_black(key), audition.slot().instrument.can_play(key)) {
        _ if audition.held.contains(&key) => (theme::ACCENT, theme::WELL),
        (true, _) => (theme::WELL, theme::FAINT),
        (false, true) => (theme::TEXT, theme::RAISED),
        (false, false) => (Color32::from_gray(95), theme::WELL),
    };
    ui.painter().rect_filled(rect, 2, fill);
    if let Some(letter) =
        key.0.checked_sub(audition.base_key.0).and_then(|semitones| PIANO_KEYS.get(usize::from(semitones)))
    {
        widgets::caption(
            ui.painter(),
            rect.center_bottom() - vec2(0.0, if is_black(key) { 2.0 } else { 16.0 }),
            Align2::CENTER_BOTTOM,
            letter.name(),
            ink,
        );
    }
    if key.0.is_multiple_of(12) {
        widgets::caption(
            ui.painter(),
            rect.center_bottom() - vec2(0.0, 2.0),
            Align2::CENTER_BOTTOM,
            key,
            ink.gamma_multiply(0.7),
        );
    }
}
