//! The open discs and folders, searchable.

use eframe::egui::{FontId, Rect, Sense, TextEdit, Ui, pos2, vec2};
use psxscope_core::source::View;

use super::widgets::{self, Icon};
use crate::viewer::action::{Actions, FileAction};
use crate::viewer::model::{Model, Row};
use crate::viewer::theme;

const INDENT: f32 = 11.0;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let mut search = model.tree.search.clone();
    let entry = ui
        .add(TextEdit::singleline(&mut search).hint_text("Search").desired_width(f32::INFINITY))
        .accessible_name("Search");
    actions.push_if(entry.changed(), FileAction::Search(search));
    let rows = model.tree.visible();
    let chosen = model.chosen.as_ref().map(|chosen| chosen.asset.path());
    // What was opened from elsewhere is scrolled into view; what was clicked here already is.
    let position = rows.iter().position(|row| Some(row.path.as_str()) == chosen);
    let is_new = widgets::has_changed(ui, "chosen", eframe::egui::Id::unique(chosen).value());
    let centred = position.filter(|_| is_new && !ui.ui_contains_pointer() && !ui.rect_contains_pointer(ui.max_rect()));
    widgets::list(ui, "tree", rows.len(), centred, |ui, n| {
        row(ui, rows[n], position == Some(n), !model.tree.search.is_empty(), actions)
    });
}

fn row(ui: &mut Ui, row: &Row, is_chosen: bool, is_searching: bool, actions: &mut Actions) {
    let (response, painter) = widgets::list_row(ui, &row.path, is_chosen);
    let rect = response.rect;
    let left = rect.left() + if is_searching { 0.0 } else { INDENT * row.depth as f32 };
    let button = |x: f32, icon: Icon, name: &str| {
        let area = Rect::from_center_size(pos2(x, rect.center().y), vec2(15.0, rect.height()));
        let button = ui.interact(area, response.id.with(name), Sense::CLICK);
        button.widget_info(|| {
            eframe::egui::WidgetInfo::labeled(eframe::egui::Role::Button, true, format!("{name} {}", row.path))
        });
        widgets::paint_icon(
            &painter,
            icon,
            area.center(),
            3.5,
            if button.hovered() { theme::ACCENT } else { theme::FAINT },
        );
        button.on_hover_text(name).clicked()
    };
    let can_open = row.kind.is_container() && !is_searching;
    let toggled = can_open && button(left + 7.0, if row.is_open { Icon::Down } else { Icon::Play }, "Members of");

    let is_hovered = ui.rect_contains_pointer(rect);
    let is_sound = row.kind.is_sound();
    let right = rect.right() - if is_hovered { 16.0 } else { 2.0 };
    if is_hovered && row.depth == 0 {
        actions.push_if(button(right + 7.0, Icon::Cross, "Close"), FileAction::Close(row.path.clone()));
    } else if is_hovered && !is_sound && !row.kind.is_folder() && row.kind.is_known() {
        actions.push_if(button(right + 7.0, Icon::Plus, "Load on top"), FileAction::Open(vec![row.path.clone()], true));
    }
    let color = match row.kind {
        _ if row.error.is_some() => theme::BAD,
        kind if !kind.is_known() => theme::FAINT,
        _ if is_sound => theme::COOL,
        _ => theme::TEXT,
    };
    let name = if is_searching { widgets::short_name(&row.path) } else { &row.name };
    let end = widgets::cell(&painter, left + 15.0, right, name, FontId::proportional(12.5), color);
    widgets::cell(&painter, end + 6.0, right, &row.label, FontId::proportional(11.0), theme::FAINT);

    let response = response.on_hover_ui(|ui| {
        _ = ui
            .label(row.error.as_ref().map_or(format!("{} {}", row.kind.description(), row.label), ToString::to_string))
    });
    let only_holds = row.kind.view() == View::Members;
    actions.push_if(toggled || (response.clicked() && can_open && only_holds), FileAction::Toggle(row.path.clone()));
    actions.push_if(
        response.clicked() && !only_holds,
        FileAction::Open(vec![row.path.clone()], ui.input(|input| input.modifiers.command)),
    );
}
