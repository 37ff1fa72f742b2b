//! Between places in VRAM and places in a panel.

use eframe::egui::{Pos2, Rect, Response, Ui, Vec2, vec2};
use psxscope_core::vram::VramRect;

use super::widgets;
use crate::viewer::action::{Actions, PictureAction};
use crate::viewer::model::{Spot, Workspace};

/// Where a rectangle of VRAM is on the screen.
#[derive(Clone, Copy)]
pub struct Mapping {
    pub shown: VramRect,
    pub onto: Rect,
}

impl Mapping {
    pub fn scale(&self) -> Vec2 {
        self.onto.size() / vec2(self.shown.width.into(), self.shown.height.into())
    }

    pub fn rect(&self, rect: VramRect) -> Rect {
        let from_corner = |own: u16, shown: u16| f32::from(own) - f32::from(shown);
        let corner = vec2(
            from_corner(rect.corner.x(), self.shown.corner.x()),
            from_corner(rect.corner.y(), self.shown.corner.y()),
        );
        Rect::from_min_size(
            self.onto.min + corner * self.scale(),
            vec2(rect.width.into(), rect.height.into()) * self.scale(),
        )
    }

    /// The nearest, for a position outside.
    pub fn nearest(&self, position: Pos2) -> Spot {
        let place = (position.clamp(self.onto.min, self.onto.max - Vec2::splat(0.01)) - self.onto.min) / self.scale();
        Spot { at: self.shown.corner.offset(place.x as u16, place.y as u16), quarter: (place.x.fract() * 4.0) as u8 }
    }

    pub fn spot(&self, position: Option<Pos2>) -> Option<Spot> {
        position.filter(|&position| self.onto.contains(position)).map(|position| self.nearest(position))
    }

    /// Hovering and picking, which the screen shares. Only the view that the pointer has just left clears the hover.
    pub fn point(&self, ui: &Ui, response: &Response, workspace: &Workspace, actions: &mut Actions) {
        let hover = self.spot(response.hover_pos());
        let has_left = widgets::has_changed(ui, "hovered", hover.is_some().into()) && hover.is_none();
        actions.push_if((hover.is_some() || has_left) && hover != workspace.hover, PictureAction::Hover(hover));
        let clicked = self.spot(response.interact_pointer_pos());
        actions.0.extend(clicked.filter(|_| response.clicked()).map(|spot| PictureAction::Pick(spot).into()));
    }
}
