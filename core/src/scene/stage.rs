//! An asset that can move: what it uploads once, and what it draws or changes on each frame.

use psxscope_vram::VramRect;

use super::builder::SCREEN;
use super::{Builder, Camera, Field, Role, Scene, SceneOptions, StateGroup, WorldMap, load, world};
use crate::formats::wmset;
use crate::{Asset, Kind, Result, limits};

/// The part of FF7 that an asset belongs to. Each divides VRAM up in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Module {
    /// Walking about in front of a painted background.
    Field,
    /// The world map.
    World,
    /// Battles.
    Battle,
}

/// A loaded asset at some moment. [`Stage::advance`] moves it on by a thirtieth of a second.
#[derive(Clone, Debug)]
pub struct Stage {
    asset: Asset,
    module: Option<Module>,
    uploads: Scene,
    field: Option<Box<Field>>,
    map: Option<WorldMap>,
    /// A TXZ or wmset that has animations.
    animated: Option<Asset>,
    /// None until animation is asked for.
    vblank: Option<u32>,
}

impl Stage {
    /// Loads `asset` and whatever it needs, and moves on to the frame that `options` ask for.
    pub fn load(asset: &Asset, options: &SceneOptions) -> Result<Self> {
        let kind = asset.kind()?;
        let module = match kind {
            Kind::Field | Kind::Mim | Kind::Bsx | Kind::Faces | Kind::Placeholder => Some(Module::Field),
            Kind::Txz | Kind::Pre | Kind::Bsz | Kind::WorldMap => Some(Module::World),
            Kind::BattleStage | Kind::BattleModel => Some(Module::Battle),
            _ => None,
        };
        let (asset, uploads, vblank) = (asset.clone(), Scene::default(), options.frame);
        let mut stage = Self { asset, module, uploads, field: None, map: None, animated: None, vblank };
        let asset = &stage.asset;
        match kind {
            Kind::Field => {
                let (mut field, uploads) = Field::load(asset, options)?;
                let frame = asset.attribute(|_| limits::FIELD_FRAME.check(options.frame.unwrap_or(1) as usize, 0))?;
                (1..frame).for_each(|_| field.advance(options));
                (stage.field, stage.uploads) = (Some(Box::new(field)), uploads);
            }
            Kind::WorldMap => {
                let (map, uploads) = WorldMap::load(asset, options)?;
                stage.animated = world::has_animations(&map.textures).then(|| map.textures.clone());
                (stage.map, stage.uploads) = (Some(map), uploads);
            }
            _ => {
                stage.uploads = load::uploads(asset, options)?;
                let is_animated = kind == Kind::Wmset || (kind == Kind::Txz && world::has_animations(asset));
                stage.animated = is_animated.then(|| asset.clone());
            }
        }
        stage.scene(options).check_limits(asset, options)?;
        Ok(stage)
    }

    /// What was loaded.
    pub fn asset(&self) -> &Asset {
        &self.asset
    }

    /// Which part of the game it belongs to.
    pub fn module(&self) -> Option<Module> {
        self.module
    }

    /// What is sent once. For a dump or a trace, that is all of it.
    pub fn uploads(&self) -> &Scene {
        &self.uploads
    }

    /// All that this moment adds to [`Stage::uploads`]: animated texels and palettes, then the drawing.
    pub fn frame(&self, options: &SceneOptions) -> Scene {
        let mut scene = Scene::default();
        if let Some((asset, vblank)) = self.animated.as_ref().zip(self.vblank) {
            let mut out = Builder::new(asset.shared_path());
            if let Err(error) = upload_animations(&mut out, asset, vblank) {
                asset.warn(error);
            }
            scene = out.into();
        }
        if let Some(field) = &self.field {
            scene.append(&field.frame(options));
        }
        if let Some(map) = &self.map {
            scene.append(&map.frame(options));
        }
        scene
    }

    /// The uploads, then the frame.
    pub fn scene(&self, options: &SceneOptions) -> Scene {
        let mut scene = self.uploads.clone();
        scene.append(&self.frame(options));
        scene
    }

    /// Whether [`Stage::advance`] can change anything.
    pub fn can_move(&self) -> bool {
        self.animated.is_some() || self.field.as_ref().is_some_and(|field| field.can_move())
    }

    /// Moves on by one of the game's frames, which is two vblanks.
    pub fn advance(&mut self, options: &SceneOptions) {
        if let Some(field) = &mut self.field {
            field.advance(options);
        }
        self.vblank = Some(self.vblank.map_or(0, |vblank| vblank.wrapping_add(2)));
    }

    /// Where in VRAM it draws its picture, if it draws one.
    pub fn screen(&self) -> Option<VramRect> {
        (self.field.is_some() || self.map.is_some()).then_some(SCREEN)
    }

    /// Where the camera is, and the corners of the box that it can usefully move in.
    pub fn camera(&self, options: &SceneOptions) -> Option<(Camera, [Camera; 2])> {
        let field = self.field.as_ref().map(|field| (field.camera(options), field.camera_range()));
        field.or(self.map.as_ref().map(|map| (options.camera.unwrap_or_default(), map.camera_range(options))))
    }

    /// How many tiles each of a field's four layers has.
    pub fn tile_counts(&self) -> Option<[usize; 4]> {
        self.field.as_ref().map(|field| field.tile_counts())
    }

    /// The groups of a field's tiles that can be switched.
    pub fn state_groups(&self, options: &SceneOptions) -> Vec<StateGroup> {
        self.field.as_ref().map(|field| field.state_groups(options)).unwrap_or_default()
    }

    /// A map's world units to a pixel.
    pub fn scale(&self, options: &SceneOptions) -> Option<u32> {
        self.map.as_ref().map(|map| map.scale(options))
    }

    pub(crate) fn field(&self) -> Option<&Field> {
        self.field.as_deref()
    }

    pub(crate) fn map(&self) -> Option<&WorldMap> {
        self.map.as_ref()
    }

    /// The animated texels alone.
    pub(crate) fn without_drawing(&self) -> Self {
        Self { field: None, map: None, ..self.clone() }
    }
}

fn upload_animations(out: &mut Builder, asset: &Asset, vblank: u32) -> Result<()> {
    if asset.kind()? == Kind::Txz {
        let animations = world::animations(asset)?;
        animations.iter().for_each(|animation| out.upload(animation.frame_at(vblank), Role::Animation));
        return Ok(());
    }
    for section in [wmset::PIXEL_ANIMATIONS, wmset::PALETTE_ANIMATIONS] {
        let animations = asset.parse(|bytes, _| wmset::animations(bytes, &wmset::parse(bytes)?, section))?;
        animations.iter().for_each(|animation| out.upload(animation.frame_at(vblank), Role::Animation));
    }
    Ok(())
}
