//! Colours and spacing: a quiet frame, so that the pictures are the brightest thing in it.

use eframe::egui::{self, Color32, CornerRadius, FontId, Stroke, TextStyle};

pub const WELL: Color32 = Color32::from_rgb(0x10, 0x12, 0x17);
pub const PANEL: Color32 = Color32::from_rgb(0x1B, 0x1E, 0x25);
pub const RAISED: Color32 = Color32::from_rgb(0x2A, 0x2F, 0x3A);
pub const LINE: Color32 = Color32::from_rgb(0x33, 0x38, 0x45);
pub const TEXT: Color32 = Color32::from_rgb(0xDC, 0xE0, 0xE8);
pub const FAINT: Color32 = Color32::from_rgb(0x92, 0x9A, 0xAB);
pub const ACCENT: Color32 = Color32::from_rgb(0xFF, 0xC4, 0x57);
pub const COOL: Color32 = Color32::from_rgb(0x6E, 0xCB, 0xFF);
pub const GOOD: Color32 = Color32::from_rgb(0x94, 0xE6, 0x8C);
pub const BAD: Color32 = Color32::from_rgb(0xFF, 0x7A, 0x7A);

pub const SMALL_MONO: FontId = FontId::monospace(10.5);

/// A colour for item `n` that differs clearly from its neighbours'.
pub fn series(n: usize) -> Color32 {
    egui::ecolor::Hsva::new((0.09 + 0.382 * n as f32).fract(), 0.72, 0.95, 1.0).into()
}

pub fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
        style.spacing.item_spacing = egui::vec2(6.0, 3.0);
        style.spacing.button_padding = egui::vec2(6.0, 2.0);
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        (visuals.weak_text_color, visuals.error_fg_color, visuals.warn_fg_color) = (Some(FAINT), BAD, ACCENT);
        visuals.selection.bg_fill = Color32::from_rgb(0x2F, 0x4A, 0x6B);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        // A blinking cursor would keep the window repainting.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
        (widgets.inactive.bg_fill, widgets.inactive.weak_bg_fill) = (RAISED, RAISED);
        for widget in [&mut widgets.noninteractive, &mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            (widget.fg_stroke.color, widget.corner_radius) = (TEXT, CornerRadius::same(3));
        }
    });
}
