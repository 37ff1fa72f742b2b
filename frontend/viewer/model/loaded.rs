//! The assets that are in VRAM together, and all that is worked out once when they are loaded.

use std::sync::Arc;

use psxscope_core::inspect::{self, Finding, FormatMap, Timeline};
use psxscope_core::scene::{Format, Module, Role, Scene, SceneOptions, Stage, Upload};
use psxscope_core::vram::{Depth, VramRect};
use psxscope_core::{Asset, Error};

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

/// The enabled layers, loaded.
pub struct Loaded {
    pub stages: Vec<Stage>,
    /// All that comes before the first frame.
    pub uploaded: Arc<Timeline>,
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
        let scene: Scene = stages.iter().map(|stage| stage.uploads().clone()).collect();
        let (scenes, uploads) = (Scene::of_stages(&stages, options), scene.uploads());
        let uploaded = Arc::new(Timeline::new(&scenes[0]));
        let module = stages.iter().find_map(Stage::module);
        let (findings, free) = (inspect::findings(&scene, module), inspect::free_space(&uploads, module));
        let formats = Arc::new(FormatMap::of(&scenes.into_iter().collect()));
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
