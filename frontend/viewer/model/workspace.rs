//! What is in VRAM, at which moment, and where the user is looking.

use std::sync::Arc;

use eframe::egui::Vec2;
use psxscope_core::Error;
use psxscope_core::inspect::{Access, Blame, Timeline};
use psxscope_core::scene::{Format, Scene, SceneOptions, Stage};
use psxscope_core::vram::{Clut, Depth, Gpu, PixelSource, Shading, VramPoint, VramRect};

use super::{Calculator, Layer, Loaded};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewMode {
    #[default]
    TrueColor,
    /// Everything at one depth, through the calculator's CLUT.
    Texels(Depth),
    Rgb24,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The place in VRAM at the middle of the panel, in halfwords.
    pub centre: Vec2,
    /// Physical pixels to a halfword.
    pub zoom: f32,
}

/// A halfword, and which quarter of its width: a 4-bit page has a texel in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub at: VramPoint,
    pub quarter: u8,
}

pub struct Workspace {
    pub layers: Vec<Layer>,
    pub options: SceneOptions,
    pub loaded: Loaded,
    pub timeline: Arc<Timeline>,
    /// How many steps have run, and the GPU after them.
    pub cursor: usize,
    pub gpu: Arc<Gpu>,
    pub is_animating: bool,
    /// Counts the changes of `timeline` and `cursor`, so that what is worked out from them is known to be stale.
    pub moment: u64,

    pub mode: ViewMode,
    pub viewport: Option<Viewport>,
    pub hover: Option<Spot>,
    pub pick: Option<Spot>,
    pub selection: Option<VramRect>,
    pub calculator: Calculator,
    pub blame: Result<Vec<Blame>, Error>,
    pub access: Option<Arc<Access>>,
}

impl Default for Workspace {
    fn default() -> Self {
        let loaded = Loaded::new(&mut [], &SceneOptions::default());
        Self {
            layers: Vec::new(),
            options: SceneOptions::default(),
            timeline: loaded.uploaded.clone(),
            loaded,
            cursor: 0,
            gpu: Arc::default(),
            is_animating: false,
            moment: 0,
            mode: ViewMode::default(),
            viewport: None,
            hover: None,
            pick: None,
            selection: None,
            calculator: Calculator::default(),
            blame: Ok(Vec::new()),
            access: None,
        }
    }
}

impl Workspace {
    /// Runs the stages' frames as they are now, and shows the end.
    pub fn redraw(&mut self) {
        self.timeline = self.loaded.uploaded.clone();
        for scene in &Scene::of_stages(&self.loaded.stages, &self.options)[1..] {
            Arc::make_mut(&mut self.timeline).append(scene);
        }
        self.scrub(usize::MAX);
    }

    pub fn scrub(&mut self, cursor: usize) {
        self.cursor = cursor.min(self.timeline.len());
        self.gpu = Arc::new(self.timeline.gpu_after(self.cursor));
        self.moment += 1;
    }

    fn has_live_stage(&self) -> bool {
        self.loaded.stages.iter().any(Stage::can_move)
    }

    pub fn can_animate(&self) -> bool {
        self.has_live_stage() || (self.loaded.module.is_none() && self.timeline.frames().nth(1).is_some())
    }

    /// Moves on by some of the game's frames. A dump goes to its next vsync, and round again.
    pub fn advance(&mut self, frames: u32) {
        if self.has_live_stage() {
            (0..frames).for_each(|_| self.loaded.stages.iter_mut().for_each(|stage| stage.advance(&self.options)));
            self.redraw();
        } else {
            self.scrub(self.timeline.frame_of(self.cursor % self.timeline.len().max(1)).steps.end);
        }
    }

    /// The stage that the screen's switches act on.
    pub fn drawing_stage(&self) -> Option<&Stage> {
        self.loaded.stages.iter().rfind(|stage| stage.screen().is_some())
    }

    /// What a television would show, and how it reads it.
    pub fn screen(&self) -> Option<(VramRect, Format)> {
        let display = self.gpu.display();
        let format = if display.is_24_bit() { Format::Rgb24(display.rect().corner.x()) } else { Format::DIRECT };
        let shown = display.is_enabled().then(|| (display.rect(), format)).filter(|(rect, _)| rect.area() > 0);
        self.drawing_stage().and_then(Stage::screen).map(|rect| (rect, Format::DIRECT)).or(shown)
    }

    /// How the halfword at `at` is being shown.
    pub fn format_at(&self, at: VramPoint) -> Format {
        match self.mode {
            ViewMode::TrueColor => self.loaded.formats.get(at),
            ViewMode::Texels(depth) => Format::through(depth, self.calculator.clut),
            ViewMode::Rgb24 => Format::Rgb24(0),
        }
    }

    /// Picks a spot, and points the calculator at it.
    pub fn pick(&mut self, spot: Spot) {
        self.pick = Some(spot);
        if let Format::Texels(depth, clut) = self.format_at(spot.at) {
            if depth != Depth::Fifteen {
                self.calculator.set_clut(Clut::at(clut));
            }
            self.calculator.point_at(spot.at, spot.quarter, depth);
        }
    }

    /// For a pixel that was drawn, the look-up worth working is the one that coloured it.
    pub fn set_blame(&mut self, blame: Result<Vec<Blame>, Error>, is_new_pick: bool) {
        let newest = blame.iter().flatten().last().filter(|_| is_new_pick);
        if let Some(PixelSource::Drawn(Shading { texel: Some(texel), .. })) = newest.map(|last| last.write.source) {
            self.calculator.show(texel.page, texel.clut, texel.uv);
        }
        self.blame = blame;
    }

    /// Arrow keys move by a texel, whatever the depth.
    pub fn move_pick(&mut self, right: i16, down: i16) {
        let Spot { at, quarter } = self.pick.unwrap_or(Spot { at: VramPoint::default(), quarter: 0 });
        let per_halfword =
            if let Format::Texels(depth, _) = self.format_at(at) { depth.texels_per_halfword() } else { 1 };
        let quarters = (4 * at.x() + u16::from(quarter)).wrapping_add_signed(right * (4 / per_halfword) as i16);
        self.pick(Spot {
            at: VramPoint::new(quarters / 4, at.y().wrapping_add_signed(down)),
            quarter: (quarters % 4) as u8,
        });
    }

    /// To the next known palette or, with none known, the next row.
    pub fn step_palette(&mut self, by: i16) {
        let (palettes, current) = (&self.loaded.palettes, self.calculator.clut.entry(0));
        let before =
            palettes.partition_point(|palette| (palette.corner.y(), palette.corner.x()) < (current.y(), current.x()));
        let is_known = palettes.get(before).is_some_and(|palette| palette.corner == current);
        let next = before as isize + isize::from(by) - isize::from(by > 0 && !is_known);
        let corner = next
            .checked_rem_euclid(palettes.len() as isize)
            .map_or(current.offset(0, by as u16), |n| palettes[n as usize].corner);
        self.calculator.set_clut(Clut::at(corner));
    }
}
