//! Small parts that several panels use.

use eframe::egui::{
    self, Align2, Color32, FontId, Painter, Pos2, Rect, Response, RichText, Sense, Shape, Stroke, StrokeKind, Ui, Vec2,
    pos2, vec2,
};
use psxscope_core::printable;
use psxscope_core::vram::{Color, Rgb};

use crate::viewer::theme;

pub const ROW_HEIGHT: f32 = 17.0;

/// The font has none of these, so they are painted.
#[derive(Clone, Copy)]
pub enum Icon {
    Play,
    Pause,
    Stop,
    Back,
    Up,
    Down,
    Cross,
    Plus,
}

pub fn paint_icon(painter: &Painter, icon: Icon, centre: Pos2, radius: f32, color: Color32) {
    let at = |x: f32, y: f32| centre + radius * vec2(x, y);
    let triangle = |corners: [Pos2; 3]| _ = painter.add(Shape::convex_polygon(corners.into(), color, Stroke::NONE));
    let bar =
        |left: f32, right: f32| _ = painter.rect_filled(Rect::from_min_max(at(left, -0.9), at(right, 0.9)), 0, color);
    let lines = |ends: [[Pos2; 2]; 2]| {
        ends.into_iter().for_each(|ends| _ = painter.line_segment(ends, Stroke::new(1.4, color)))
    };
    match icon {
        Icon::Play => triangle([at(-0.7, -1.0), at(1.0, 0.0), at(-0.7, 1.0)]),
        Icon::Back => triangle([at(0.7, 1.0), at(-1.0, 0.0), at(0.7, -1.0)]),
        Icon::Up => triangle([at(-1.0, 0.7), at(0.0, -1.0), at(1.0, 0.7)]),
        Icon::Down => triangle([at(1.0, -0.7), at(0.0, 1.0), at(-1.0, -0.7)]),
        Icon::Pause => [(-0.8, -0.2), (0.2, 0.8)].into_iter().for_each(|(left, right)| bar(left, right)),
        Icon::Stop => bar(-0.9, 0.9),
        Icon::Cross => lines([[at(-0.8, -0.8), at(0.8, 0.8)], [at(-0.8, 0.8), at(0.8, -0.8)]]),
        Icon::Plus => lines([[at(-1.0, 0.0), at(1.0, 0.0)], [at(0.0, -1.0), at(0.0, 1.0)]]),
    }
}

pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> bool {
    let response = ui.add(egui::Button::new("").min_size(vec2(22.0, 18.0))).accessible_name(name).on_hover_text(name);
    paint_icon(ui.painter(), icon, response.rect.center(), 4.5, theme::TEXT);
    response.clicked()
}

/// One of several, side by side. Returns the one that was clicked.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, current: T, options: &[(T, &str)]) -> Option<T> {
    options.iter().fold(None, |chosen, &(value, name)| {
        ui.selectable_label(value == current, name).clicked().then_some(value).or(chosen)
    })
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(text.to_uppercase()).small().color(theme::FAINT));
}

/// What an empty panel says instead.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.add(egui::Label::new(RichText::new(text).weak()).wrap()));
}

pub fn field_name(ui: &mut Ui, name: &str) {
    ui.allocate_ui(vec2(62.0, 0.0), |ui| {
        ui.set_width(62.0);
        ui.add(egui::Label::new(RichText::new(name).weak().size(12.0)).wrap());
    });
}

/// A name and its value, which wraps under itself.
pub fn field(ui: &mut Ui, name: &str, value: impl AsRef<str>) {
    ui.horizontal_top(|ui| {
        field_name(ui, name);
        ui.add(egui::Label::new(RichText::new(printable(value.as_ref())).monospace()).wrap().selectable(true));
    });
}

/// A full-width row of a list, named for screen readers and tests. The caller paints what is in it.
pub fn list_row(ui: &mut Ui, name: &str, is_selected: bool) -> (Response, Painter) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_selected, name));
    if is_selected || response.hovered() {
        ui.painter().rect_filled(rect, 2, if is_selected { ui.visuals().selection.bg_fill } else { theme::RAISED });
    }
    (response, ui.painter_at(rect))
}

/// A long list that lays out only the rows in view. With `centred`, it scrolls to put that row in the middle.
pub fn list(ui: &mut Ui, name: &str, count: usize, centred: Option<usize>, mut row: impl FnMut(&mut Ui, usize)) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.0);
        if let Some(centred) = centred {
            let (whole, room) = (count as f32 * ROW_HEIGHT, ui.available_height());
            area = area.vertical_scroll_offset((centred as f32 * ROW_HEIGHT - room / 2.0).min(whole - room).max(0.0));
        }
        area.show_rows(ui, ROW_HEIGHT, count, |ui, rows| rows.for_each(|n| row(ui, n)));
    });
}

/// Whether `value` differs from what this was last asked about under `name`.
pub fn has_changed(ui: &Ui, name: &str, value: u64) -> bool {
    let id = ui.scope_id().with(name);
    ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, u64::MAX), value)) != value
}

/// Text on one line from `x`, cut with an ellipsis at `right`. Returns where it ends.
pub fn cell(painter: &Painter, x: f32, right: f32, text: &str, font: FontId, color: Color32) -> f32 {
    let mut job = egui::text::LayoutJob::simple_singleline(printable(text).into(), font, color);
    job.wrap = egui::text::TextWrapping::truncate_at_width((right - x).max(0.0));
    let galley = painter.layout_job(job);
    let size = galley.size();
    if size.x <= right - x {
        painter.galley(pos2(x, painter.clip_rect().center().y - size.y / 2.0), galley, color);
    }
    x + size.x
}

/// A dark box to plot in.
pub fn well(ui: &mut Ui, name: &str, size: Vec2, sense: Sense) -> (Response, Painter) {
    let (response, painter) = ui.allocate_painter(size.max(Vec2::splat(1.0)), sense);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, name));
    painter.rect_filled(response.rect, 0, theme::WELL);
    (response, painter)
}

pub fn outline(painter: &Painter, rect: Rect, color: Color32) {
    painter.rect_stroke(rect, 0, Stroke::new(1.0, color), StrokeKind::Outside);
}

pub fn caption(painter: &Painter, at: Pos2, anchor: Align2, text: impl ToString, color: Color32) {
    painter.text(at, anchor, text, theme::SMALL_MONO, color);
}

pub fn rgb(Rgb([r, g, b]): Rgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub fn swatch(ui: &mut Ui, color: Color) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(12.0), Sense::hover());
    ui.painter().rect(rect, 2, rgb(color.to_rgb()), Stroke::new(1.0, theme::LINE), StrokeKind::Outside);
}

/// The end of a path, back to the last name that is not only a number.
pub fn short_name(path: &str) -> &str {
    let mut starts = path.rmatch_indices(['/', '\\']).map(|(at, _)| &path[at + 1..]);
    starts.find(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()) || rest.contains('.')).unwrap_or(path)
}
