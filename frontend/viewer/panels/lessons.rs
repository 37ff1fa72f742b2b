//! A lesson: what it teaches, and its trace to edit.

use eframe::egui::{
    Align2, ComboBox, Frame, Label, Panel, Rect, RichText, ScrollArea, TextEdit, Ui, pos2, text::LayoutJob,
};
use psxscope_core::inspect::LESSONS;

use super::widgets::{self, Icon};
use crate::viewer::action::{Action, Actions, FileAction};
use crate::viewer::model::{Model, OpenLesson, Purpose};
use crate::viewer::theme;

const GUTTER: i8 = 28;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let Some(open) = &model.lesson else { return };
    let number = LESSONS.iter().position(|lesson| *lesson == open.lesson);
    ui.horizontal(|ui| {
        let step = |by: usize| FileAction::OpenLesson(number.map_or(0, |n| (n + by) % LESSONS.len()));
        actions.push_if(widgets::icon_button(ui, Icon::Back, "Previous lesson"), step(LESSONS.len() - 1));
        actions.push_if(widgets::icon_button(ui, Icon::Play, "Next lesson"), step(1));
        let shown = number.map_or("Your own".into(), |n| format!("Lesson {} of {}", n + 1, LESSONS.len()));
        let list = ComboBox::from_id_salt("lessons").selected_text(shown).height(400.0).show_ui(ui, |ui| {
            for (n, lesson) in LESSONS.iter().enumerate() {
                actions.push_if(
                    ui.selectable_label(number == Some(n), lesson.title()).clicked(),
                    FileAction::OpenLesson(n),
                );
            }
        });
        list.response.accessible_name("Lesson");
        actions.push_if(ui.button("Start again").clicked(), FileAction::EditLesson(open.lesson.split().1.into()));
        actions.push_if(ui.button("Save…").clicked(), Action::ask_for_path(Purpose::SaveLesson));
    });
    ui.add_space(4.0);
    ui.heading(open.lesson.title());
    ui.add(Label::new(open.lesson.paragraph()).wrap());
    ui.add(Label::new(RichText::new(open.lesson.exercise()).color(theme::ACCENT)).wrap());
    if let Some(problem) = &open.problem {
        let place = problem.line().map(|line| format!("Line {line}: ")).unwrap_or_default();
        Panel::bottom("problem")
            .frame(Frame::NONE)
            .resizable(false)
            .show(ui, |ui| ui.colored_label(theme::BAD, format!("{place}{}", problem.cause())));
    }
    ScrollArea::both().auto_shrink(false).show(ui, |ui| editor(ui, open, actions));
}

fn editor(ui: &mut Ui, open: &OpenLesson, actions: &mut Actions) {
    let mut text = open.text.clone();
    let mut layouter =
        |ui: &Ui, text: &dyn eframe::egui::TextBuffer, _: f32| ui.painter().layout_job(highlighted(text.as_str()));
    let frame = Frame::new()
        .fill(theme::WELL)
        .inner_margin(eframe::egui::Margin { left: GUTTER, ..eframe::egui::Margin::same(4) });
    let edit = TextEdit::multiline(&mut text)
        .code_editor()
        .desired_width(f32::INFINITY)
        .frame(frame)
        .layouter(&mut layouter)
        .show(ui);
    let wrong_line = open.problem.as_ref().and_then(|problem| problem.line());
    for (row, line) in edit.galley.rows.iter().zip(1..) {
        let top = edit.galley_pos.y + row.rect().top();
        let color = if wrong_line == Some(line) { theme::BAD } else { theme::LINE.lerp_to_gamma(theme::FAINT, 0.5) };
        if ui.clip_rect().y_range().expand(20.0).contains(top) {
            widgets::caption(ui.painter(), pos2(edit.galley_pos.x - 6.0, top + 1.0), Align2::RIGHT_TOP, line, color);
        }
        if wrong_line == Some(line) {
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(edit.response.rect.x_range(), top..=top + row.rect().height()),
                0,
                color.gamma_multiply(0.15),
            );
        }
    }
    let response = edit.response.response.accessible_name("Trace");
    actions.push_if(response.changed(), FileAction::EditLesson(text));
}

/// Comments are dimmed, and lines do not wrap, so that rows and line numbers agree.
fn highlighted(text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    for line in text.split_inclusive('\n') {
        let (code, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
        for (part, color) in [(code, theme::TEXT), (comment, theme::COOL.gamma_multiply(0.75))] {
            job.append(part, 0.0, eframe::egui::TextFormat::simple(eframe::egui::FontId::monospace(11.5), color));
        }
    }
    job
}
