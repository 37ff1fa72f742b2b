//! The pixel pointed at: its value, a magnifier, and who wrote it.

use eframe::egui::{Color32, Label, RichText, Sense, Ui, vec2};
use psxscope_core::inspect::Blame;
use psxscope_core::scene::{Format, Origin};
use psxscope_core::vram::{TexPage, VramRect};

use super::mapping::Mapping;
use super::{overlays, widgets};
use crate::viewer::action::{Actions, PictureAction};
use crate::viewer::model::{Spot, ViewMode, Workspace};
use crate::viewer::surface::{Slot, Surface};
use crate::viewer::theme;

/// Points to a magnified texel, and how many rows are shown.
const MAGNIFICATION: f32 = 10.0;
const ROWS: u16 = 9;
const MAX_WRITES_SHOWN: usize = 40;

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let Some(spot) = workspace.hover.or(workspace.pick) else {
        ui.weak("Point at VRAM or the screen to read a pixel. Click it to learn which command wrote it, and which file its texel and palette came from.");
        return uploads(ui, workspace, actions);
    };
    magnifier(ui, workspace, spot);
    values(ui, workspace, spot);

    let Some(pick) = workspace.pick else {
        ui.add_space(4.0);
        ui.weak("Click to see where it came from.");
        return;
    };
    widgets::heading(ui, &format!("Who wrote {}, newest first", pick.at));
    let writes = match &workspace.blame {
        Ok(writes) => writes,
        Err(error) => {
            ui.colored_label(theme::BAD, error.to_string());
            return;
        }
    };
    if writes.is_empty() {
        ui.weak("Nothing has.");
    }
    writes.iter().rev().take(MAX_WRITES_SHOWN).for_each(|blame| write(ui, blame, actions));
    if let Some(more @ 1..) = writes.len().checked_sub(MAX_WRITES_SHOWN) {
        ui.weak(format!("and {more} earlier, which `psxscope blame` lists"));
    }
}

/// The layout, while there is no pixel to tell of.
fn uploads(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let uploads = &workspace.loaded.uploads;
    widgets::heading(ui, &format!("Uploads: {}", uploads.len()));
    widgets::list(ui, "uploads", uploads.len(), None, |ui, n| {
        let (place, name) = (uploads[n].rect.to_string(), widgets::short_name(&uploads[n].origin.source));
        let (response, painter) = widgets::list_row(ui, &format!("Upload {place}"), false);
        let (left, right) = (response.rect.left(), response.rect.right());
        widgets::cell(&painter, left + 2.0, right, &place, theme::SMALL_MONO, theme::FAINT);
        widgets::cell(&painter, left + 150.0, right, name, theme::SMALL_MONO, theme::TEXT);
        actions.push_if(response.clicked(), PictureAction::Reveal(uploads[n].rect));
    });
}

fn magnifier(ui: &mut Ui, workspace: &Workspace, spot: Spot) {
    let (response, painter) =
        widgets::well(ui, "Magnifier", vec2(ui.available_width(), MAGNIFICATION * f32::from(ROWS)), Sense::hover());
    let format = workspace.format_at(spot.at);
    let halfword_width =
        MAGNIFICATION * if let Format::Texels(depth, _) = format { depth.texels_per_halfword().into() } else { 1.0 };
    let reach = (response.rect.width() / halfword_width / 2.0).ceil() as u16;
    let shown = VramRect {
        corner: spot.at.offset(reach.wrapping_neg(), (ROWS / 2).wrapping_neg()),
        width: 2 * reach + 1,
        height: ROWS,
    };
    let onto = eframe::egui::Rect::from_center_size(
        response.rect.center().round(),
        vec2(halfword_width * f32::from(shown.width), response.rect.height()),
    );
    let formats = (workspace.mode == ViewMode::TrueColor).then(|| workspace.loaded.formats.clone());
    Surface { formats, ..Surface::filling(Slot::Magnifier, &workspace.gpu, shown, format, onto) }.paint(&painter);
    let middle = Mapping {
        shown: VramRect { corner: spot.at, width: 1, height: 1 },
        onto: eframe::egui::Rect::from_center_size(onto.center(), vec2(halfword_width, MAGNIFICATION)),
    };
    let texel = overlays::texel_rect(middle, workspace, spot);
    widgets::outline(&painter, texel.expand(1.0), Color32::BLACK);
    widgets::outline(&painter, texel, Color32::WHITE);
}

fn values(ui: &mut Ui, workspace: &Workspace, Spot { at, quarter }: Spot) {
    let vram = workspace.gpu.vram();
    let (raw, format) = (vram.get(at), workspace.format_at(at));
    widgets::field(ui, "halfword", format!("{at} = {:#06x}", raw.0));
    let Format::Texels(depth, clut) = format else {
        return widgets::field(ui, "24-bit", format.color(vram, at, quarter).to_string());
    };
    let per_halfword = depth.texels_per_halfword();
    let u = (at.x() % 64 * per_halfword + u16::from(quarter) * per_halfword / 4) as u8;
    widgets::field(
        ui,
        "texel",
        format!("{u}, {} of page {}, {}-bit", at.y() % 256, TexPage::containing(at, depth).number(), depth.bits()),
    );
    let entry = depth.index(raw.0, u).map(|index| (index, clut.offset(index.into(), 0)));
    let color = entry.map_or(raw, |(_, entry)| vram.get(entry));
    widgets::field(
        ui,
        "index",
        entry.map_or("none: direct colour".into(), |(index, entry)| format!("{index}: {entry} = {:#06x}", color.0)),
    );
    let [r, g, b] = color.channels();
    widgets::field(ui, "colour", format!("R {r} G {g} B {b}, mask bit {}", u8::from(color.mask_bit())));
}

fn write(ui: &mut Ui, blame: &Blame, actions: &mut Actions) {
    let place = |origin: &Origin| format!("{} +{:#x}", widgets::short_name(&origin.source), origin.offset);
    ui.separator();
    ui.horizontal(|ui| {
        widgets::swatch(ui, blame.write.after);
        let link =
            ui.link(format!("{} #{}", blame.kind, blame.step + 1)).on_hover_text("Show VRAM just after this command");
        actions.push_if(link.clicked(), PictureAction::Scrub(blame.step + 1));
        ui.add(Label::new(RichText::new(place(&blame.origin)).monospace()).truncate())
            .on_hover_text(blame.origin.to_string());
    });
    for ((name, part), color) in blame.contributions().zip([theme::COOL, theme::GOOD]) {
        ui.horizontal(|ui| {
            let link = ui.link(RichText::new(format!("{name} {}", part.at)).color(color)).on_hover_text("Pick it");
            actions.push_if(link.clicked(), PictureAction::Follow(part.at));
            ui.add(
                Label::new(RichText::new(part.origin.as_ref().map_or("never loaded".into(), place)).monospace())
                    .truncate(),
            );
        });
    }
    for line in blame.arithmetic() {
        ui.add(Label::new(RichText::new(line).font(theme::SMALL_MONO).color(theme::FAINT)).wrap());
    }
}
