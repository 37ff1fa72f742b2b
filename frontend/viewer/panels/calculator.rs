//! The page and CLUT calculator: the words, their bit fields, the working, and the page itself.

use eframe::egui::{Align2, Color32, Rect, RichText, Sense, TextEdit, TextStyle, Ui, Vec2, vec2};
use psxscope_core::inspect;
use psxscope_core::scene::Format;
use psxscope_core::vram::Depth;

use super::widgets::{self, Icon};
use crate::viewer::action::{Action, Actions, PictureAction};
use crate::viewer::model::{Purpose, Word, Workspace};
use crate::viewer::surface::{Slot, Surface};
use crate::viewer::theme;

/// Each field's name and width in bits, from the top bit down.
const PAGE_FIELDS: [(&str, u32); 5] = [("", 7), ("depth", 2), ("blend", 2), ("y", 1), ("x / 64", 4)];
const CLUT_FIELDS: [(&str, u32); 3] = [("", 1), ("y", 9), ("x / 16", 6)];

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let calculator = &workspace.calculator;
    let entry = |ui: &mut Ui, actions: &mut Actions, word: Word, name: &str, width: f32| {
        let (label, mut text) = (ui.label(RichText::new(name).weak()), calculator.text(word).to_owned());
        let edit = ui
            .add(TextEdit::singleline(&mut text).font(TextStyle::Monospace).desired_width(width))
            .labelled_by(label.id);
        actions.push_if(edit.changed(), PictureAction::Type(word, text));
    };
    ui.horizontal(|ui| {
        entry(ui, actions, Word::Page, "Page", 54.0);
        entry(ui, actions, Word::Clut, "CLUT", 54.0);
        actions.push_if(widgets::icon_button(ui, Icon::Back, "Previous palette"), PictureAction::StepPalette(-1));
        actions.push_if(widgets::icon_button(ui, Icon::Play, "Next palette"), PictureAction::StepPalette(1));
    });
    ui.horizontal(|ui| {
        entry(ui, actions, Word::U, "U", 34.0);
        entry(ui, actions, Word::V, "V", 34.0);
        entry(ui, actions, Word::Window, "Window", 62.0);
    });
    if let Some(complaint) = &calculator.complaint {
        ui.colored_label(theme::BAD, complaint);
    }
    bits(ui, "Page bits", calculator.page.0, &PAGE_FIELDS);
    bits(ui, "CLUT bits", calculator.clut.0, &CLUT_FIELDS);

    let working = inspect::work_texel(
        Some(workspace.gpu.vram()),
        calculator.page,
        calculator.clut,
        calculator.window,
        calculator.uv,
    );
    page(ui, workspace, working.lookup.uv, actions);
    palette(ui, workspace, working.lookup.index);
    working.steps.iter().for_each(|(name, arithmetic)| widgets::field(ui, name, arithmetic));
    actions.push_if(ui.button("Save the page…").clicked(), Action::ask_for_path(Purpose::SavePage));
}

fn bits(ui: &mut Ui, name: &str, word: u16, fields: &[(&str, u32)]) {
    let (response, painter) = widgets::well(ui, name, vec2(ui.available_width(), 28.0), Sense::hover());
    let (width, mut done) = (response.rect.width() / 16.0, 0);
    for (n, &(name, count)) in fields.iter().enumerate() {
        let color = if name.is_empty() { theme::FAINT } else { theme::series(n) };
        let field =
            Rect::from_min_size(response.rect.min + vec2(width * done as f32, 0.0), vec2(width * count as f32, 28.0));
        painter.rect_filled(field.shrink(1.0), 2, color.gamma_multiply(0.12));
        widgets::caption(&painter, field.center_bottom() - vec2(0.0, 1.0), Align2::CENTER_BOTTOM, name, color);
        for bit in 0..count {
            widgets::caption(
                &painter,
                field.min + vec2(width * (bit as f32 + 0.5), 2.0),
                Align2::CENTER_TOP,
                word >> (15 - done - bit) & 1,
                theme::TEXT,
            );
        }
        done += count;
    }
}

fn page(ui: &mut Ui, workspace: &Workspace, uv: psxscope_core::vram::Uv, actions: &mut Actions) {
    let (page, side) = (workspace.calculator.page, ui.available_width().min(256.0));
    let (response, painter) = widgets::well(ui, "The page", Vec2::splat(side), Sense::CLICK);
    Surface::filling(
        Slot::Page,
        &workspace.gpu,
        page.rect(),
        Format::through(page.depth(), workspace.calculator.clut),
        response.rect,
    )
    .paint(&painter);
    let texel = response.rect.min + vec2(uv.u.into(), uv.v.into()) * side / 256.0;
    widgets::outline(&painter, Rect::from_min_size(texel, Vec2::splat(1.0)).expand(2.0), Color32::WHITE);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let clicked = (pointer - response.rect.min) * 256.0 / side;
        actions.push(PictureAction::Type(Word::U, (clicked.x as u8).to_string()));
        actions.push(PictureAction::Type(Word::V, (clicked.y as u8).to_string()));
    }
}

fn palette(ui: &mut Ui, workspace: &Workspace, chosen: Option<u8>) {
    let (depth, clut) = (workspace.calculator.page.depth(), workspace.calculator.clut);
    let (columns, rows) = if depth == Depth::Four { (16, 1) } else { (64, 4) };
    let Some(chosen) = chosen else { return };
    let size = vec2(ui.available_width().min(256.0), 20.0);
    let (response, painter) = widgets::well(ui, "The palette", size, Sense::hover());
    let cell = size / vec2(columns.into(), f32::from(rows as u8));
    let place = |index: u8| {
        Rect::from_min_size(response.rect.min + vec2((index % columns).into(), (index / columns).into()) * cell, cell)
    };
    for index in 0..=(depth.clut_entries() - 1) as u8 {
        painter.rect_filled(place(index), 0, widgets::rgb(workspace.gpu.vram().get(clut.entry(index)).to_rgb()));
    }
    widgets::outline(&painter, place(chosen), Color32::WHITE);
}
