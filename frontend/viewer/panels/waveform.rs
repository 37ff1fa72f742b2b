//! A sample's waveform with its loop, and one ADPCM block of it taken apart.

use eframe::egui::{Align2, DragValue, Painter, Rect, Sense, Stroke, Ui, pos2, vec2};
use psxscope_core::sound::Sample;
use psxscope_core::spu::adpcm::{BLOCK_SAMPLES, Header};

use super::widgets;
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::Audition;
use crate::viewer::theme;

/// Samples looked at for one column, at most.
const MAX_PER_COLUMN: usize = 64;

fn height_of(sample: i16, rect: Rect) -> f32 {
    rect.center().y - f32::from(sample) / 32768.0 * rect.height() / 2.0
}

/// The part that loops is green.
pub fn paint(painter: &Painter, rect: Rect, sample: &Sample) {
    let (columns, count) = (rect.width().max(0.0) as usize, sample.pcm.len());
    for column in 0..columns {
        let span = column * count / columns..((column + 1) * count / columns + 1).min(count);
        let samples = || sample.pcm[span.clone()].iter().step_by(span.len() / MAX_PER_COLUMN + 1).copied();
        let (low, high) = (samples().min().unwrap_or(0), samples().max().unwrap_or(0));
        let color = if sample.repeat.as_ref().is_some_and(|repeat| repeat.contains(&span.start)) {
            theme::GOOD
        } else {
            theme::COOL
        };
        painter.vline(
            rect.left() + column as f32 + 0.5,
            height_of(high, rect) - 0.5..=height_of(low, rect) + 0.5,
            Stroke::new(1.0, color.gamma_multiply(0.8)),
        );
    }
}

pub fn show(ui: &mut Ui, audition: &Audition, actions: &mut Actions) {
    let slot = audition.slot();
    let (response, painter) =
        widgets::well(ui, "Waveform", vec2(ui.available_width(), 84.0), Sense::CLICK | Sense::DRAG);
    let (room, blocks) = (response.rect, slot.instrument.blocks().len());
    let x = |block: usize| room.left() + room.width() * block as f32 / blocks.max(1) as f32;
    paint(&painter, room, &slot.sample);
    if let Some(block) = slot.instrument.loop_block() {
        painter.vline(x(block), room.y_range(), Stroke::new(1.0, theme::GOOD));
        let anchor = if x(block) > room.center().x { Align2::RIGHT_TOP } else { Align2::LEFT_TOP };
        widgets::caption(&painter, pos2(x(block), room.top()), anchor, " loop ", theme::GOOD);
    }
    widgets::outline(
        &painter,
        Rect::from_x_y_ranges(x(audition.block)..=x(audition.block + 1), room.shrink(1.0).y_range()),
        theme::ACCENT,
    );
    if let Some(pointer) = response.interact_pointer_pos() {
        actions.push(SoundAction::ChooseBlock(
            (((pointer.x - room.left()) / room.width() * blocks as f32) as usize).min(blocks.saturating_sub(1)),
        ));
    }
    block(ui, audition, actions);
}

fn block(ui: &mut Ui, audition: &Audition, actions: &mut Actions) {
    let (slot, mut number) = (audition.slot(), audition.block);
    let Some(bytes) = slot.instrument.blocks().get(number) else { return };
    let header = Header::of(bytes);
    let flags = [(header.is_end(), "end"), (header.repeats(), "repeat"), (header.is_loop_start(), "loop start")];
    let flags = flags.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect::<Vec<_>>().join(", ");
    let (k1, k2) = header.weights();
    ui.horizontal_wrapped(|ui| {
        let chooser = ui
            .add(DragValue::new(&mut number).range(0..=slot.instrument.blocks().len() - 1).prefix("ADPCM block "))
            .accessible_name("ADPCM block");
        actions.push_if(chooser.changed(), SoundAction::ChooseBlock(number));
        ui.monospace(format!(
            "shift {}, filter {}, flags {}",
            header.shift(),
            header.filter(),
            if flags.is_empty() { "none" } else { &flags }
        ));
        ui.weak(format!("sample = (nibble × 4096 >> {}) + ({k1} × last {k2:+} × the one before) / 64", header.shift()));
    });

    let (response, painter) = widgets::well(ui, "Decoded block", vec2(ui.available_width(), 70.0), Sense::hover());
    let (plot, width) =
        (response.rect.with_max_y(response.rect.bottom() - 16.0), response.rect.width() / BLOCK_SAMPLES as f32);
    let samples = &slot.sample.pcm[audition.block * BLOCK_SAMPLES..][..BLOCK_SAMPLES];
    let peak = samples.iter().map(|sample| f32::from(sample.unsigned_abs())).fold(1.0, f32::max);
    let mut pointed = None;
    for (n, &sample) in samples.iter().enumerate() {
        let (x, nibble) = (plot.left() + width * (n as f32 + 0.5), (bytes[2 + n / 2] << (4 - n % 2 * 4)) as i8 >> 4);
        let y = plot.center().y - f32::from(sample) / peak * (plot.height() / 2.0 - 4.0);
        painter.vline(
            x,
            plot.center().y.min(y)..=plot.center().y.max(y),
            Stroke::new(1.0, theme::COOL.gamma_multiply(0.5)),
        );
        painter.circle_filled(pos2(x, y), 2.0, theme::COOL);
        widgets::caption(&painter, pos2(x, plot.bottom()), Align2::CENTER_TOP, nibble, theme::FAINT);
        if response.hover_pos().is_some_and(|pointer| (pointer.x - x).abs() <= width / 2.0) {
            pointed = Some(format!("nibble {nibble} decodes to {sample}"));
        }
    }
    if let Some(text) = pointed {
        response.on_hover_text_at_pointer(text);
    }
}
