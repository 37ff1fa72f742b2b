//! The list of commands, to scrub through, and the frame's budget.

use eframe::egui::{Align2, Rect, Sense, Slider, Ui, vec2};

use super::widgets::{self, Icon};
use crate::viewer::action::{Actions, PictureAction};
use crate::viewer::model::Workspace;
use crate::viewer::theme;

const MAX_WORDS_SHOWN: usize = 12;

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let (timeline, mut cursor) = (&workspace.timeline, workspace.cursor);
    ui.horizontal(|ui| {
        actions.push_if(widgets::icon_button(ui, Icon::Back, "One command back"), PictureAction::StepBy(-1));
        actions.push_if(widgets::icon_button(ui, Icon::Play, "One command on"), PictureAction::StepBy(1));
        let count = format!("{cursor:width$} of {}", timeline.len(), width = timeline.len().to_string().len());
        ui.spacing_mut().slider_width = (ui.available_width() - 7.2 * count.len() as f32 - 10.0).max(20.0);
        let slider = ui
            .add(Slider::new(&mut cursor, 0..=timeline.len()).show_value(false).smart_aim(false))
            .accessible_name("Commands run");
        actions.push_if(slider.changed(), PictureAction::Scrub(cursor));
        ui.monospace(count);
    });
    budget(ui, workspace);

    let current = workspace.cursor.checked_sub(1);
    let has_moved = widgets::has_changed(ui, "cursor", workspace.moment)
        && !ui.rect_contains_pointer(ui.available_rect_before_wrap());
    widgets::list(ui, "commands", timeline.len(), has_moved.then_some(current.unwrap_or(0)), |ui, index| {
        let Some((step, cost)) = timeline.step(index) else { return };
        let text = step.action.to_string();
        let (response, painter) = widgets::list_row(ui, &text, Some(index) == current);
        let (left, right) = (response.rect.left(), response.rect.right());
        let first = step.words.first().map(|word| format!("{word:08X}")).unwrap_or_default();
        widgets::cell(
            &painter,
            left + 2.0,
            right,
            &format!("{:>6} {first}", cost.cpu_cycles().0),
            theme::SMALL_MONO,
            theme::FAINT,
        );
        widgets::cell(
            &painter,
            left + 104.0,
            right,
            &text,
            theme::SMALL_MONO,
            if index < workspace.cursor { theme::TEXT } else { theme::FAINT },
        );
        let response = response.on_hover_ui(|ui| {
            let words: Vec<String> =
                step.words.iter().take(MAX_WORDS_SHOWN).map(|word| format!("{word:08X}")).collect();
            ui.monospace(format!(
                "{text}\n{}\n{} cycles, from {}",
                words.join(" "),
                cost.cpu_cycles().0,
                step.origin()
            ));
        });
        actions.push_if(response.clicked(), PictureAction::Scrub(index + 1));
    });
}

/// The frame's cost against a sixtieth of a second: bright as far as it has run.
fn budget(ui: &mut Ui, workspace: &Workspace) {
    let frame = workspace.timeline.frame_of(workspace.cursor.saturating_sub(1));
    let so_far = workspace.timeline.cost(frame.steps.start..workspace.cursor);
    let text =
        format!("{} cycles, {:.0}% of a 60 Hz frame", frame.cost.cpu_cycles().0, 100.0 * frame.cost.share_of_frame());
    let (response, painter) = widgets::well(ui, &text, vec2(ui.available_width(), 16.0), Sense::hover());
    let (color, full) = (
        if frame.cost.share_of_frame() > 1.0 { theme::BAD } else { theme::GOOD },
        frame.cost.share_of_frame().max(1.0),
    );
    for (cost, strength) in [(frame.cost, 0.15), (so_far, 0.25)] {
        let width = response.rect.width() * (cost.share_of_frame() / full) as f32;
        painter.rect_filled(
            Rect::from_min_size(response.rect.min, vec2(width, 16.0)),
            0,
            color.gamma_multiply(strength),
        );
    }
    widgets::caption(&painter, response.rect.left_center() + vec2(4.0, 0.0), Align2::LEFT_CENTER, text, theme::TEXT);
}
