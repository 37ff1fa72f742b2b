//! The SPU's 24 voices, and a map of its RAM.

use eframe::egui::{Align2, Color32, Rect, Sense, Stroke, Ui, Vec2, pos2, vec2};
use psxscope_core::spu::{RamAddress, Stage, VOICES};

use super::widgets;
use crate::viewer::model::Bench;
use crate::viewer::theme;

const ROWS: usize = 8;
const MAP_HEIGHT: f32 = 34.0;

pub fn stage_name(stage: Stage) -> &'static str {
    ["attack", "decay", "sustain", "release"][stage as usize]
}

pub fn show(ui: &mut Ui, bench: &Bench) {
    widgets::heading(ui, "Voices: instrument, pitch register, envelope");
    let (room, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), (ui.available_height() - MAP_HEIGHT - 26.0).max(40.0)),
        Sense::hover(),
    );
    let size = room.size() / vec2((VOICES / ROWS) as f32, ROWS as f32);
    for (n, (voice, using)) in bench.status.voices.iter().zip(bench.status.uses).enumerate() {
        let rect =
            Rect::from_min_size(room.min + vec2((n / ROWS) as f32, (n % ROWS) as f32) * size, size - vec2(4.0, 2.0));
        let instrument = using.map_or("  -".into(), |using| format!("{:3}", using.slot));
        let text = if voice.envelope.is_silent() {
            format!("{n:2}")
        } else {
            format!("{n:2}  i{instrument}  {:04X}  {}", voice.pitch, stage_name(voice.envelope.stage()))
        };
        let (_, painter) = widgets::well(
            &mut ui.new_child(eframe::egui::UiBuilder::new().max_rect(rect)),
            &format!("Voice {text}"),
            rect.size(),
            Sense::hover(),
        );
        let color = theme::series(using.and_then(|using| using.channel).map_or(n, usize::from));
        // The faint bar is the envelope, and the two bright ones are what each side hears of it.
        let level = f32::from(voice.envelope.level()) / 32767.0;
        painter.rect_filled(rect.with_max_x(rect.left() + rect.width() * level), 0, color.gamma_multiply(0.16));
        for (volume, y) in voice.volume.into_iter().zip([rect.top(), rect.bottom() - 2.0]) {
            let heard = (level * f32::from(volume).abs() / 32767.0).sqrt();
            painter.rect_filled(Rect::from_min_size(pos2(rect.left(), y), vec2(rect.width() * heard, 2.0)), 0, color);
        }
        widgets::caption(
            &painter,
            rect.left_center() + vec2(4.0, 0.0),
            Align2::LEFT_CENTER,
            text,
            if level > 0.0 { theme::TEXT } else { theme::FAINT },
        );
    }
    widgets::heading(ui, "Sound RAM, 512 KiB");
    ram_map(ui, bench);
}

fn ram_map(ui: &mut Ui, bench: &Bench) {
    let (response, painter) =
        widgets::well(ui, "Sound RAM", Vec2::new(ui.available_width(), MAP_HEIGHT), Sense::hover());
    let room = response.rect;
    let x = |address: RamAddress| room.left() + room.width() * address.0 as f32 / RamAddress::END.0 as f32;
    let mut pointed = None;
    for (n, (name, addresses)) in bench.ram_map.iter().enumerate() {
        let part = Rect::from_x_y_ranges(x(addresses.start)..=x(addresses.end), room.y_range());
        let color = if name.starts_with("instrument") {
            theme::COOL.gamma_multiply(0.22 + 0.12 * (n % 2) as f32)
        } else {
            theme::GOOD.gamma_multiply(0.25)
        };
        painter.rect_filled(part, 0, color);
        if part.width() > 40.0 && !name.starts_with("instrument") {
            widgets::caption(&painter, part.center(), Align2::CENTER_CENTER, name, theme::TEXT);
        }
        if response.hover_pos().is_some_and(|pointer| part.contains(pointer)) {
            pointed = Some(format!("{name}: {} to {}", addresses.start, addresses.end));
        }
    }
    for (voice, using) in
        bench.status.voices.iter().zip(bench.status.uses).filter(|(voice, _)| !voice.envelope.is_silent())
    {
        let color =
            using.and_then(|using| using.channel).map_or(Color32::WHITE, |channel| theme::series(channel.into()));
        painter.vline(x(voice.position), room.y_range(), Stroke::new(1.5, color));
    }
    if let Some(text) = pointed {
        response.on_hover_text_at_pointer(text);
    }
}
