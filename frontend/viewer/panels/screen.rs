//! What the television shows, with the camera, layer and state switches.

use eframe::egui::{self, Align2, Button, DragValue, Rect, Sense, Ui, Vec2, vec2};
use psxscope_core::scene::{Camera, Format, SceneOptions, Stage};
use psxscope_core::vram::Gpu;

use super::mapping::Mapping;
use super::{overlays, widgets};
use crate::viewer::action::{Actions, PictureAction};
use crate::viewer::model::Model;
use crate::viewer::surface::{Slot, Surface};
use crate::viewer::theme;

/// With the margins round the picture.
pub const CONTROLS_HEIGHT: f32 = 34.0;

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let workspace = model.workspace();
    let (stage, mut options) = (workspace.drawing_stage(), workspace.options.clone());
    let mut has_changed = ui
        .horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let run = ui.add_enabled(
                workspace.can_animate(),
                Button::selectable(workspace.is_animating, "Live").frame_when_inactive(true),
            );
            actions.push_if(
                run.on_hover_text("Run the animation (P)").clicked(),
                PictureAction::Animate(!workspace.is_animating),
            );
            stage.is_some_and(|stage| switches(ui, stage, &mut options))
        })
        .inner;

    let (response, painter) = widgets::well(ui, "Screen", ui.available_size(), Sense::CLICK | Sense::DRAG);
    let Some((shown, format)) = workspace.screen() else {
        return widgets::caption(
            &painter,
            response.rect.center(),
            Align2::CENTER_CENTER,
            "Nothing is displayed",
            theme::FAINT,
        );
    };
    let columns = f32::from(shown.width) * if format == Format::DIRECT { 1.0 } else { 2.0 / 3.0 };
    // A stage is shown in FF7's own mode, whose pixels are square.
    let pixels = vec2(columns * if stage.is_some() { 1.0 } else { pixel_aspect(&workspace.gpu) }, shown.height.into());
    let density = ui.pixels_per_point();
    let zoom = (response.rect.size() / pixels).min_elem() * density;
    let size = pixels * if zoom > 1.0 && zoom.fract() < 0.2 { zoom.floor() } else { zoom } / density;
    let mapping = Mapping {
        shown,
        onto: Rect::from_min_size(((response.rect.center() - size / 2.0) * density).round() / density, size),
    };
    Surface::filling(Slot::Screen, &workspace.gpu, shown, format, mapping.onto).paint(&painter);
    overlays::paint_pointing(&painter, mapping, workspace);
    mapping.point(ui, &response, workspace, actions);

    if let Some((camera, [least, most])) = stage.and_then(|stage| stage.camera(&options)).filter(|_| response.dragged())
    {
        // Slow drags move less than a pixel a pass, so the remainder is carried.
        let moved = ui.data_mut(|data| {
            let total = data.get_temp_mut_or(response.id, Vec2::ZERO);
            *total += response.drag_delta() / mapping.scale();
            let whole = total.round();
            *total -= whole;
            whole
        });
        let axis = |now: i16, by: f32, least: i16, most: i16| {
            now.saturating_sub(by as i16).clamp(least.min(now), most.max(now))
        };
        options.camera =
            Some(Camera { x: axis(camera.x, moved.x, least.x, most.x), y: axis(camera.y, moved.y, least.y, most.y) });
        has_changed = true;
    }
    actions.push_if(has_changed, PictureAction::SetOptions(options));
}

/// A pixel's width over its height. Every mode fills the same line of 2,560 clocks, so at 240 lines a pixel of 8 is square.
fn pixel_aspect(gpu: &Gpu) -> f32 {
    const WIDTH_368: u32 = 1 << 16;
    const WIDTH_SHIFT: u32 = 17;
    const INTERLACED_480: u32 = 1 << 19 | 1 << 22;
    let status = gpu.status();
    let clocks =
        if status & WIDTH_368 != 0 { 7.0 } else { [10.0, 8.0, 5.0, 4.0][(status >> WIDTH_SHIFT & 3) as usize] };
    clocks / if status & INTERLACED_480 == INTERLACED_480 { 4.0 } else { 8.0 }
}

/// Says whether any was changed.
fn switches(ui: &mut Ui, stage: &Stage, options: &mut SceneOptions) -> bool {
    let mut has_changed = false;
    if let Some(counts) = stage.tile_counts() {
        for (layer, count) in (1..=4).zip(counts) {
            let is_on = options.layers.is_empty() || options.layers.contains(&layer);
            let button = ui
                .add_enabled(count > 0, Button::selectable(is_on && count > 0, layer.to_string()))
                .accessible_name(format!("Layer {layer}"));
            if button.on_hover_text(format!("Layer {layer}: {count} tiles")).clicked() {
                // No layer is number 0, which keeps the list from being empty and so meaning all.
                let shown = (0..=4).filter(|other| {
                    *other == 0 || (options.layers.is_empty() || options.layers.contains(other)) != (*other == layer)
                });
                (options.layers, has_changed) = (shown.collect(), true);
            }
        }
        let menu = egui::containers::menu::MenuButton::new("States");
        menu.config(
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside),
        )
        .ui(ui, |ui| has_changed |= states(ui, stage, options));
    }
    if let Some(mut scale) = stage.scale(options) {
        let zoom = ui
            .add(DragValue::new(&mut scale).range(32..=4096).prefix("1:"))
            .accessible_name("Scale")
            .on_hover_text("World units to a pixel");
        options.scale = Some(scale);
        has_changed |= zoom.changed()
            | ui.add(DragValue::new(&mut options.progress).range(0..=4).prefix("story "))
                .accessible_name("Story progress")
                .changed();
    }
    if let Some((mut camera, _)) = stage.camera(options) {
        let x = ui
            .add(DragValue::new(&mut camera.x).prefix("x "))
            .accessible_name("Camera x")
            .on_hover_text("The camera; or drag the picture");
        if x.changed() | ui.add(DragValue::new(&mut camera.y).prefix("y ")).accessible_name("Camera y").changed() {
            (options.camera, has_changed) = (Some(camera), true);
        }
    }
    has_changed
}

fn states(ui: &mut Ui, stage: &Stage, options: &mut SceneOptions) -> bool {
    let groups = stage.state_groups(options);
    let before = options.states.clone();
    ui.weak(if groups.is_empty() {
        "No tile of this field is switched"
    } else {
        "A group that you switch stops following the script"
    });
    egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
        for group in groups {
            ui.horizontal(|ui| {
                ui.monospace(format!("group {:2}", group.group));
                for bit in (0..8).filter(|bit| group.used >> bit & 1 != 0) {
                    let switch = ui.selectable_label(group.state >> bit & 1 != 0, bit.to_string());
                    if switch.accessible_name(format!("Group {} state {bit}", group.group)).clicked() {
                        options.states.retain(|(other, _)| *other != group.group);
                        options.states.push((group.group, group.state ^ 1 << bit));
                    }
                }
            });
        }
    });
    if !options.states.is_empty() && ui.button("Follow the script").clicked() {
        options.states.clear();
    }
    options.states != before
}
