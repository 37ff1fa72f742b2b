//! What is in VRAM, at which moment, and where the user is looking.

use std::sync::Arc;

use eframe::egui::Vec2;
use psxscope_core::inspect::{self, Access, Blame, Finding, FormatMap, Timeline};
use psxscope_core::scene::{Format, Module, Role, Scene, SceneOptions, Stage, Upload};
use psxscope_core::vram::{Clut, Depth, Gpu, VramPoint, VramRect};
use psxscope_core::{Asset, Error};

use super::Calculator;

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

/// One of the assets that are loaded together.
#[derive(Clone)]
pub struct Layer {
    pub asset: Asset,
    pub is_enabled: bool,
    pub error: Option<Error>,
}

impl Layer {
    pub fn new(asset: Asset) -> Self {
        Self { asset, is_enabled: true, error: None }
    }
}

/// The enabled layers, loaded. All their uploads come first, in order, and then all their frames.
pub struct Loaded {
    pub stages: Vec<Stage>,
    uploaded: Arc<Timeline>,
    pub formats: Arc<FormatMap>,
    pub uploads: Vec<Upload>,
    pub findings: Vec<Finding>,
    pub free: Vec<VramRect>,
    pub module: Option<Module>,
    /// Every palette that is known to be in use, in order of address.
    pub palettes: Vec<VramRect>,
}

impl Loaded {
    /// A layer that fails is left out, with its error.
    pub fn new(layers: &mut [Layer], options: &SceneOptions) -> Self {
        let mut stages = Vec::new();
        for layer in layers.iter_mut().filter(|layer| layer.is_enabled) {
            layer.error = Stage::load(&layer.asset, options).map(|stage| stages.push(stage)).err();
        }
        let mut scene = Scene::default();
        stages.iter().for_each(|stage| scene.append(stage.uploads()));
        let (uploaded, uploads) = (Arc::new(Timeline::new(&scene)), scene.uploads());
        let module = stages.iter().find_map(Stage::module);
        let (findings, free) = (inspect::findings(&scene, module), inspect::free_space(&uploads, module));
        stages.iter().for_each(|stage| scene.append(&stage.frame(options)));
        let formats = Arc::new(FormatMap::of(&scene));
        Self { stages, uploaded, palettes: palettes(&formats, &uploads), formats, uploads, findings, free, module }
    }
}

/// The ones that something reads through, and every further one in the CLUT blocks that were uploaded.
fn palettes(formats: &FormatMap, uploads: &[Upload]) -> Vec<VramRect> {
    let mut used: Vec<Format> = VramRect::ALL.points().map(|at| formats.get(at)).collect();
    used.dedup();
    let mut palettes: Vec<VramRect> = used
        .into_iter()
        .filter_map(|format| match format {
            Format::Texels(depth, corner) if depth != Depth::Fifteen => {
                Some(VramRect { corner, width: depth.clut_entries(), height: 1 })
            }
            _ => None,
        })
        .collect();
    palettes.sort_by_key(|palette| (palette.corner.y(), palette.corner.x()));
    palettes.dedup();
    for upload in uploads.iter().filter(|upload| upload.role == Role::Clut).take(500) {
        let width = palettes
            .iter()
            .find(|palette| palette.overlaps(upload.rect))
            .map_or(upload.rect.width.min(256), |palette| palette.width);
        let corners = upload.rect.points().step_by(usize::from(width).max(16)).take(512);
        palettes.extend(corners.map(|corner| VramRect { corner, width, height: 1 }));
    }
    palettes.sort_by_key(|palette| (palette.corner.y(), palette.corner.x()));
    palettes.dedup_by_key(|palette| palette.corner);
    palettes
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
    pub blame: Vec<Blame>,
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
            blame: Vec::new(),
            access: None,
        }
    }
}

impl Workspace {
    /// Runs the stages' frames as they are now, and shows the end.
    pub fn redraw(&mut self) {
        self.timeline = self.loaded.uploaded.clone();
        for stage in self.loaded.stages.iter().filter(|stage| stage.screen().is_some() || stage.can_move()) {
            Arc::make_mut(&mut self.timeline).append(&stage.frame(&self.options));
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
