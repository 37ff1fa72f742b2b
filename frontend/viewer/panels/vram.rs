//! All of VRAM: zoom, pan, pick and select.

use eframe::egui::{self, Align, Align2, Frame, Key, Layout, PointerButton, Rect, Response, Sense, Ui, Vec2, vec2};
use psxscope_core::vram::{Clut, Depth, VramPoint, VramRect};

use super::mapping::Mapping;
use super::overlays;
use super::widgets::{self, Icon};
use crate::viewer::action::{Action, Actions, PictureAction};
use crate::viewer::model::{Model, Overlay, Purpose, Spot, ViewMode, Viewport};
use crate::viewer::surface::{Slot, Surface};
use crate::viewer::theme;

const SIZE: Vec2 = vec2(1024.0, 512.0);
/// Whole numbers from 1 up, so that every halfword is the same size.
const ZOOMS: [f32; 14] = [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 24.0, 32.0, 48.0, 64.0];

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let workspace = model.workspace();
    let bar =
        egui::Panel::top("view").frame(Frame::new().fill(theme::PANEL).inner_margin(egui::Margin::symmetric(6, 3)));
    bar.resizable(false).show(ui, |ui| toolbar(ui, model, actions));
    let (response, painter) = widgets::well(ui, "VRAM view", ui.available_size(), Sense::CLICK | Sense::DRAG);
    let (room, density) = (response.rect, ui.pixels_per_point());
    let fitting = ((room.size() - Vec2::splat(8.0)) / SIZE).min_elem().max(0.1) * density;
    let fitting = if fitting.fract() < 0.2 && fitting > 1.0 { fitting.floor() } else { fitting };
    let viewport = workspace.viewport.unwrap_or(Viewport { centre: SIZE / 2.0, zoom: fitting });
    let corner = (room.center() * density - viewport.centre * viewport.zoom).round() / density;
    let mapping = Mapping { shown: VramRect::ALL, onto: Rect::from_min_size(corner, SIZE * viewport.zoom / density) };

    widgets::outline(&painter, mapping.onto, theme::LINE);
    let surface = Surface {
        formats: (workspace.mode == ViewMode::TrueColor).then(|| workspace.loaded.formats.clone()),
        shows_mask: model.overlays.contains(&Overlay::MaskBit),
        access: workspace.access.clone().filter(|_| model.overlays.contains(&Overlay::Access)),
        ..Surface::filling(
            Slot::Vram,
            &workspace.gpu,
            VramRect::ALL,
            workspace.format_at(VramPoint::default()),
            mapping.onto,
        )
    };
    surface.paint(&painter);
    overlays::paint(&painter, mapping, model);
    overlays::paint_pointing(&painter, mapping, workspace);
    if let Some(error) = workspace.layers.iter().find_map(|layer| layer.error.as_ref().filter(|_| layer.is_enabled)) {
        let place = Rect::from_min_size(room.min + vec2(12.0, 12.0), vec2(room.width() - 24.0, 0.0));
        ui.new_child(egui::UiBuilder::new().max_rect(place))
            .scope(|ui| Frame::popup(ui.style()).show(ui, |ui| ui.colored_label(theme::BAD, error.to_string())));
    } else if workspace.timeline.is_empty() && !model.is_busy {
        painter.text(
            room.center(),
            Align2::CENTER_CENTER,
            "VRAM is empty. Choose a field or a picture in the tree.",
            egui::FontId::proportional(13.0),
            theme::FAINT,
        );
    }

    mapping.point(ui, &response, workspace, actions);
    let right_clicked = mapping.spot(response.interact_pointer_pos()).filter(|_| response.secondary_clicked());
    actions.0.extend(right_clicked.map(|spot| PictureAction::SetClut(Clut::at(spot.at)).into()));
    if ui.input(|input| input.modifiers.shift) && response.dragged_by(PointerButton::Primary) {
        let ends = ui.input(|input| input.pointer.press_origin()).zip(response.interact_pointer_pos());
        actions.push(PictureAction::Select(
            ends.map(|(from, to)| between(mapping.nearest(from).at, mapping.nearest(to).at)),
        ));
    } else if let Some(moved) = navigate(ui, &response, model, viewport) {
        actions
            .push(PictureAction::SetViewport(Some(Viewport { centre: moved.centre.clamp(Vec2::ZERO, SIZE), ..moved })));
    }
}

fn between(a: VramPoint, b: VramPoint) -> VramRect {
    VramRect::new(a.x().min(b.x()), a.y().min(b.y()), a.x().abs_diff(b.x()) + 1, a.y().abs_diff(b.y()) + 1)
}

/// Zooming keeps what is under the pointer where it is.
fn navigate(ui: &Ui, response: &Response, model: &Model, viewport: Viewport) -> Option<Viewport> {
    let density = ui.pixels_per_point();
    if response.dragged() {
        return Some(Viewport {
            centre: viewport.centre - response.drag_delta() * density / viewport.zoom,
            ..viewport
        });
    }
    let takes_keys = !ui.ctx().text_edit_focused() && model.dialog.is_none();
    let pressed = |key: Key| takes_keys && ui.input(|input| input.key_pressed(key) && !input.modifiers.command);
    let steps = if response.hovered() { wheel_steps(ui) } else { 0.0 }
        + f32::from(pressed(Key::Plus) || pressed(Key::Equals))
        - f32::from(pressed(Key::Minus));
    let zoom = match steps {
        _ if pressed(Key::Num1) => Some(1.0),
        1.0.. => ZOOMS.into_iter().find(|&zoom| zoom > viewport.zoom),
        ..=-1.0 => ZOOMS.into_iter().rfind(|&zoom| zoom < viewport.zoom),
        _ => None,
    }?;
    let from_centre = response.hover_pos().map_or(Vec2::ZERO, |pointer| (pointer - response.rect.center()) * density);
    Some(Viewport { centre: viewport.centre + from_centre / viewport.zoom - from_centre / zoom, zoom })
}

/// Whole notches of the wheel. A touchpad's small movements add up to them.
fn wheel_steps(ui: &Ui) -> f32 {
    let notches = |event: &egui::Event| match event {
        egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 40.0,
        egui::Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    let moved: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let total = data.get_temp_mut_or(egui::Id::unique("wheel"), 0.0f32);
        let whole = (*total + moved).trunc();
        *total += moved - whole;
        whole
    })
}

fn toolbar(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let workspace = model.workspace();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let modes = [
            (ViewMode::TrueColor, "True colour"),
            (ViewMode::Texels(Depth::Fifteen), "Raw"),
            (ViewMode::Texels(Depth::Four), "4-bit"),
            (ViewMode::Texels(Depth::Eight), "8-bit"),
            (ViewMode::Rgb24, "24-bit"),
        ];
        actions.0.extend(widgets::choice(ui, workspace.mode, &modes).map(|mode| PictureAction::SetMode(mode).into()));
        if matches!(workspace.mode, ViewMode::Texels(Depth::Four | Depth::Eight)) {
            actions.push_if(widgets::icon_button(ui, Icon::Back, "Previous CLUT"), PictureAction::StepPalette(-1));
            ui.monospace(format!("CLUT {}", workspace.calculator.clut.entry(0)))
                .on_hover_text("Right-click a palette to use it");
            actions.push_if(widgets::icon_button(ui, Icon::Play, "Next CLUT"), PictureAction::StepPalette(1));
        }
        ui.separator();
        let menu = egui::containers::menu::MenuButton::new("Overlays");
        menu.config(
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside),
        )
        .ui(ui, |ui| {
            for (overlay, name) in overlays::NAMES {
                actions.push_if(
                    ui.checkbox(&mut model.overlays.contains(&overlay), name).changed(),
                    PictureAction::ToggleOverlay(overlay),
                );
            }
        });
        actions.push_if(
            ui.selectable_label(workspace.viewport.is_none(), "Fit").clicked(),
            PictureAction::SetViewport(None),
        );
        if let Some(viewport) = workspace.viewport {
            ui.weak(format!("{:.0}%", 100.0 * viewport.zoom));
        }
        if let Some(selection) = workspace.selection {
            actions.push_if(
                ui.button(format!("Save {selection}…")).clicked(),
                Action::ask_for_path(Purpose::SaveSelection),
            );
        }
        if let Some(Spot { at, .. }) = workspace.hover.filter(|_| ui.available_size_before_wrap().x > 150.0) {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.monospace(format!("{at} = {:#06x}", workspace.gpu.vram().get(at).0))
            });
        }
    });
}
