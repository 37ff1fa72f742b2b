//! The notes going by, and each channel's mute and solo.

use eframe::egui::{Align2, Button, Color32, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};
use psxscope_core::sound::{Key, Score, Tick};

use super::widgets;
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::Bench;
use crate::viewer::theme;

const POINTS_PER_TICK: f32 = 0.8;
/// How far across the panel the present is.
const PRESENT: f32 = 0.25;

pub fn show(ui: &mut Ui, bench: &Bench, actions: &mut Actions) {
    let Some(score) = bench.track.as_ref().and_then(|(_, track)| track.score()) else {
        return widgets::hint(
            ui,
            if bench.track.is_some() {
                "This has no notes to show."
            } else {
                "Choose a song or an effect, on the right or in the tree."
            },
        );
    };
    switches(ui, bench, score, actions);
    let (response, painter) = widgets::well(ui, "Piano roll", ui.available_size(), Sense::CLICK);
    let room = response.rect;
    let keys = || score.notes.iter().map(|note| f32::from(note.key.0));
    let (lowest, highest) = (keys().fold(60.0, f32::min) - 2.0, keys().fold(72.0, f32::max) + 3.0);
    let row_height = room.height() / (highest - lowest);
    let y = |key: u8| room.bottom() - (f32::from(key) - lowest + 1.0) * row_height;
    let now = score.fold(bench.status.tick).min(score.end).0 as f32;
    let first = (now - PRESENT * room.width() / POINTS_PER_TICK).max(0.0);
    let x = |tick: u32| room.left() + 28.0 + (tick as f32 - first) * POINTS_PER_TICK;

    for key in lowest as u8..highest as u8 {
        if super::piano::is_black(Key(key)) {
            painter.rect_filled(
                Rect::from_min_size(pos2(room.left(), y(key)), vec2(room.width(), row_height)),
                0,
                Color32::from_black_alpha(50),
            );
        }
    }
    for beat in
        (first as u32 / Tick::QUARTER.0..).map(|beat| beat * Tick::QUARTER.0).take_while(|&tick| x(tick) < room.right())
    {
        painter.vline(x(beat), room.y_range(), Stroke::new(1.0, theme::LINE.gamma_multiply(0.4)));
    }
    for note in score
        .notes
        .iter()
        .take_while(|note| x(note.tick.0) < room.right())
        .filter(|note| x(note.tick.0 + note.held.0) > room.left())
    {
        let is_sounding = (note.tick.0..note.tick.0 + note.held.0).contains(&(now as u32));
        let strength = if bench.silenced() >> note.channel & 1 != 0 {
            0.12
        } else if is_sounding {
            1.0
        } else {
            0.6
        };
        let bar = Rect::from_min_max(
            pos2(x(note.tick.0), y(note.key.0)),
            pos2(x(note.tick.0 + note.held.0), y(note.key.0) + (row_height - 1.0).max(1.5)),
        );
        painter.rect_filled(bar, 1, theme::series(note.channel.into()).gamma_multiply(strength));
    }
    for (tick, name) in score.repeat.iter().flat_map(|repeat| [(repeat.start, "loop start"), (repeat.end, "loop end")])
    {
        painter.vline(x(tick.0), room.y_range(), Stroke::new(1.0, theme::GOOD));
        widgets::caption(&painter, pos2(x(tick.0) + 4.0, room.top() + 2.0), Align2::LEFT_TOP, name, theme::GOOD);
    }
    painter.vline(x(now as u32), room.y_range(), Stroke::new(1.5, theme::ACCENT));
    painter.rect_filled(room.with_max_x(room.left() + 26.0), 0, theme::PANEL);
    for key in (lowest as u8..highest as u8).filter(|key| key.is_multiple_of(12)) {
        widgets::caption(
            &painter,
            pos2(room.left() + 3.0, y(key) + row_height / 2.0),
            Align2::LEFT_CENTER,
            Key(key),
            theme::FAINT,
        );
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        actions.push(SoundAction::Seek(score.time_of(Tick(((pointer.x - x(0)) / POINTS_PER_TICK) as u32))));
    }
}

fn switches(ui: &mut Ui, bench: &Bench, score: &Score, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding.x = 3.0;
        for channel in score.channels() {
            ui.allocate_ui(vec2(58.0, 18.0), |ui| {
                ui.spacing_mut().item_spacing.x = 1.0;
                ui.label(RichText::new(format!("{channel:2}")).monospace().color(theme::series(channel.into())));
                let mut switch = |letter: &str, name: &str, mask: u32| {
                    let button =
                        ui.add(Button::selectable(mask >> channel & 1 != 0, letter).frame_when_inactive(true).small());
                    button.accessible_name(format!("{name} channel {channel}")).on_hover_text(name).clicked()
                };
                actions.push_if(switch("M", "Mute", bench.muted), SoundAction::ToggleMute(channel));
                actions.push_if(switch("S", "Solo", bench.soloed), SoundAction::ToggleSolo(channel));
            });
        }
    });
}
