//! The ADSR envelope as the SPU runs it, and its fields to change.

use eframe::egui::{Align2, DragValue, Sense, Shape, Stroke, Ui, pos2, vec2};
use psxscope_core::sound::Status;
use psxscope_core::spu::Adsr;

use super::{voices, widgets};
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::Audition;
use crate::viewer::theme;

/// Each field's name, lowest bit and width in the two registers.
const FIELDS: [(&str, u32, u32); 9] = [
    ("attack", 8, 7),
    ("exponential attack", 15, 1),
    ("decay", 4, 4),
    ("level", 0, 4),
    ("sustain", 22, 7),
    ("falling", 30, 1),
    ("exponential sustain", 31, 1),
    ("release", 16, 5),
    ("exponential release", 21, 1),
];

pub fn show(ui: &mut Ui, audition: &Audition, playing: &Status, actions: &mut Actions) {
    let [adsr1, adsr2] = audition.adsr.registers();
    widgets::heading(
        ui,
        &format!("Envelope {adsr1:04X} {adsr2:04X}: held for 2 s, then released. In rates, 0 is fastest"),
    );
    ui.horizontal_wrapped(|ui| {
        for (name, lowest, width) in FIELDS {
            let most = (1 << width) - 1;
            let mut value = audition.adsr.0 >> lowest & most;
            let response = if width == 1 {
                let mut is_set = value != 0;
                let response =
                    ui.checkbox(&mut is_set, name.replace("exponential", "exp.").split(' ').next().unwrap_or(name));
                value = is_set.into();
                response
            } else {
                ui.add(DragValue::new(&mut value).range(0..=most).speed(0.2).prefix(format!("{name} ")))
            };
            actions.push_if(
                response.accessible_name(name).changed(),
                SoundAction::SetEnvelope(Adsr(audition.adsr.0 & !(most << lowest) | value << lowest)),
            );
        }
        actions.push_if(ui.button("Reset").clicked(), SoundAction::SetEnvelope(audition.slot().instrument.adsr()));
    });

    let (response, painter) = widgets::well(
        ui,
        "Envelope curve",
        vec2(ui.available_width(), ui.available_height().clamp(70.0, 260.0)),
        Sense::hover(),
    );
    let plot = response.rect.shrink(4.0);
    let y = |level: i16| plot.bottom() - plot.height() * f32::from(level) / 32767.0;
    let point =
        |n: usize| pos2(plot.left() + plot.width() * n as f32 / audition.curve.len() as f32, y(audition.curve[n].1));
    let mut first = 0;
    for run in audition.curve.chunk_by(|a, b| a.0 == b.0) {
        let (color, end) = (theme::series(run[0].0 as usize), first + run.len());
        painter.add(Shape::line(
            (first..(end + 1).min(audition.curve.len())).map(point).collect(),
            Stroke::new(1.5, color),
        ));
        if point(end - 1).x - point(first).x > 50.0 {
            widgets::caption(
                &painter,
                pos2(
                    point(end - 1).x - 6.0,
                    if point(end - 1).y < plot.center().y { plot.bottom() - 12.0 } else { plot.top() },
                ),
                Align2::RIGHT_TOP,
                voices::stage_name(run[0].0),
                color,
            );
        }
        first = end;
    }
    for voice in playing.voices.iter().filter(|voice| !voice.envelope.is_silent()) {
        painter.hline(
            plot.x_range(),
            y(voice.envelope.level()),
            Stroke::new(1.0, theme::series(voice.envelope.stage() as usize).gamma_multiply(0.5)),
        );
    }
}
