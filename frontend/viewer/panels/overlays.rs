//! What is drawn over VRAM.

use eframe::egui::{Color32, Painter, Rect, Stroke, StrokeKind, vec2};
use psxscope_core::inspect::{self, Problem};
use psxscope_core::printable;
use psxscope_core::scene::Format;
use psxscope_core::vram::{Depth, TexPage, VramRect};

use super::mapping::Mapping;
use super::widgets;
use crate::viewer::model::{InspectorTab, Model, Overlay, Spot, Workspace};
use crate::viewer::theme;

pub const NAMES: [(Overlay, &str); 8] = [
    (Overlay::Uploads, "Uploads and their files"),
    (Overlay::Pages, "Texture pages"),
    (Overlay::Cluts, "CLUT rows"),
    (Overlay::Areas, "Frame buffers and the game's areas"),
    (Overlay::Free, "Free space"),
    (Overlay::Overlaps, "Overlaps"),
    (Overlay::MaskBit, "Mask bit"),
    (Overlay::Access, "What this frame read (blue) and wrote (orange)"),
];

/// A dump can upload thousands of times; the latest are what VRAM shows.
const MAX_UPLOADS: usize = 400;

/// Outlines rectangles at once, and names them last, where a name hides no other.
struct Annotator<'a> {
    painter: &'a Painter,
    mapping: Mapping,
    names: Vec<(Rect, Vec<String>, Color32)>,
}

impl Annotator<'_> {
    fn tint(&self, rect: VramRect, color: Color32) {
        rect.pieces().for_each(|piece| _ = self.painter.rect_filled(self.mapping.rect(piece), 0, color));
    }

    /// `names` go from the fullest to the shortest, and the first that fits is used.
    fn outline(&mut self, rect: VramRect, color: Color32, names: Vec<String>) {
        for piece in rect.pieces().map(|piece| self.mapping.rect(piece)) {
            widgets::outline(self.painter, piece, color.gamma_multiply(0.8));
            self.names.push((piece, names.clone(), color));
        }
    }

    fn finish(self) {
        let mut taken: Vec<Rect> = Vec::new();
        for (rect, names, color) in
            self.names.into_iter().filter(|(rect, ..)| rect.intersects(self.painter.clip_rect()))
        {
            let visible = rect.intersect(self.painter.clip_rect());
            let placed = names.iter().find_map(|name| {
                let galley = self.painter.layout_no_wrap(printable(name).into(), theme::SMALL_MONO, color);
                let size = galley.size() + vec2(4.0, 1.0);
                // A thin rectangle is named above itself, so that it can still be seen.
                let backing = Rect::from_min_size(
                    visible.min - vec2(0.0, if rect.height() < 2.0 * size.y { size.y + 1.0 } else { 0.0 }),
                    size,
                );
                let fits =
                    size.x <= visible.width() + 4.0 && !taken.iter().any(|other| other.intersects(backing.shrink(0.5)));
                fits.then_some((galley, backing))
            });
            if let Some((galley, backing)) = placed {
                self.painter.rect_filled(backing, 0, Color32::from_black_alpha(200));
                self.painter.galley(backing.min + vec2(2.0, 0.0), galley, color);
                taken.push(backing);
            }
        }
    }
}

pub fn paint(painter: &Painter, mapping: Mapping, model: &Model) {
    let (workspace, mut annotator) = (model.workspace(), Annotator { painter, mapping, names: Vec::new() });
    let (loaded, is_on) = (&workspace.loaded, |overlay| model.overlays.contains(&overlay));
    if is_on(Overlay::Free) {
        loaded.free.iter().for_each(|&rect| annotator.tint(rect, theme::GOOD.gamma_multiply(0.16)));
    }
    if is_on(Overlay::Pages) {
        for page in (0..32).map(TexPage) {
            annotator.outline(page.rect(), theme::FAINT, vec![page.number().to_string()]);
        }
    }
    if is_on(Overlay::Areas) {
        for area in loaded.module.map(inspect::areas).unwrap_or_default() {
            annotator.outline(
                area.rect,
                theme::COOL,
                vec![area.name.into(), area.name.split(' ').next().unwrap_or_default().into()],
            );
        }
        if loaded.module.is_none() {
            if let Some((rect, _)) = workspace.screen() {
                annotator.outline(rect, theme::COOL, vec!["displayed".into()]);
            }
            annotator.outline(workspace.gpu.draw_state().area(), theme::GOOD, vec!["drawing area".into()]);
        }
    }
    if is_on(Overlay::Uploads) {
        let mut files: Vec<&str> = Vec::new();
        for upload in loaded.uploads.iter().rev().take(MAX_UPLOADS).rev() {
            let file = widgets::short_name(&upload.origin.source);
            let container = file.split('/').next().unwrap_or(file);
            if !files.contains(&container) {
                files.push(container);
            }
            let color = theme::series(files.iter().position(|&other| other == container).unwrap_or(0));
            let stem = file.split('.').next().unwrap_or(file);
            annotator.outline(upload.rect, color, vec![format!("{file} {}", upload.role), file.into(), stem.into()]);
        }
    }
    if is_on(Overlay::Cluts) {
        loaded.palettes.iter().for_each(|&palette| annotator.outline(palette, theme::GOOD, Vec::new()));
    }
    for finding in loaded.findings.iter().filter(|_| is_on(Overlay::Overlaps)) {
        if matches!(finding.problem, Problem::Overwrites(_) | Problem::InFrameBuffer) {
            annotator.tint(finding.rect, theme::BAD.gamma_multiply(0.45));
            annotator.outline(finding.rect, theme::BAD, vec!["overlap".into()]);
        }
    }
    for found in model.sources.iter().flatten().take(MAX_UPLOADS) {
        annotator.outline(found.rect, theme::GOOD, vec![widgets::short_name(&found.origin.source).into()]);
    }
    if model.inspector == InspectorTab::Texture {
        let (page, clut) = (workspace.calculator.page, workspace.calculator.clut);
        annotator.outline(page.rect(), Color32::WHITE, vec![format!("page {}", page.number())]);
        annotator.outline(clut.rect(page.depth()), Color32::WHITE, Vec::new());
    }
    if let Some(rect) = workspace.selection {
        annotator.outline(rect, Color32::WHITE, Vec::new());
    }
    if workspace.cursor < workspace.timeline.len() {
        annotator.outline(workspace.timeline.reach(workspace.cursor.wrapping_sub(1)), theme::ACCENT, Vec::new());
    }
    annotator.finish();
}

/// The pick, and for what is pointed at, the tiles, texels and palette entries that belong together.
pub fn paint_pointing(painter: &Painter, mapping: Mapping, workspace: &Workspace) {
    let highlight = |rect: Rect, color: Color32| {
        painter.rect_stroke(rect, 0, Stroke::new(3.0, Color32::from_black_alpha(170)), StrokeKind::Outside);
        painter.rect_stroke(rect.expand(0.5), 0, Stroke::new(1.5, color), StrokeKind::Outside);
    };
    if let Some((access, spot)) = workspace.access.as_ref().zip(workspace.hover.or(workspace.pick)) {
        for link in access.links(spot.at) {
            let parts = link
                .into_iter()
                .zip([theme::ACCENT, theme::COOL, theme::GOOD])
                .filter(|(rect, _)| rect.overlaps(mapping.shown));
            parts.for_each(|(rect, color)| highlight(mapping.rect(rect), color));
        }
    }
    if let Some(spot) = workspace.pick.filter(|spot| mapping.shown.contains(spot.at)) {
        highlight(texel_rect(mapping, workspace, spot), Color32::WHITE);
    }
}

/// The part of its halfword that the texel at `spot` takes.
pub fn texel_rect(mapping: Mapping, workspace: &Workspace, spot: Spot) -> Rect {
    let depth = if let Format::Texels(depth, _) = workspace.format_at(spot.at) { depth } else { Depth::Fifteen };
    let (whole, texels) =
        (mapping.rect(VramRect { corner: spot.at, width: 1, height: 1 }), depth.texels_per_halfword());
    let width = whole.width() / f32::from(texels);
    Rect::from_min_size(
        whole.min + vec2(width * f32::from(u16::from(spot.quarter) * texels / 4), 0.0),
        vec2(width, whole.height()),
    )
}
