//! An asset that can move: what it uploads once, and what it draws or changes on each frame.

use std::sync::Arc;

use psxscope_vram::VramRect;

use super::field::Field;
use super::pc_field::PcField;
use super::world::WorldMap;
use super::{Budget, Builder, Camera, Module, SCREEN, Scene, SceneOptions, StateGroup};
use crate::formats::spec::Backdrop;
use crate::formats::uploads::{Animation, Placement, Uploads};
use crate::{Asset, Result, limits};

/// A loaded asset at some moment. [`Stage::advance`] moves it on by a thirtieth of a second.
#[derive(Clone, Debug)]
pub struct Stage {
    asset: Asset,
    module: Option<Module>,
    uploads: Scene,
    animations: Arc<[Animation]>,
    pub(super) actor: Option<Actor>,
    /// None until animation is asked for.
    vblank: Option<u32>,
}

/// What draws a stage's picture.
#[derive(Clone, Debug)]
pub(super) enum Actor {
    Field(Box<Field>),
    PcField(Box<PcField>),
    Map(WorldMap),
}

impl Actor {
    fn can_move(&self) -> bool {
        match self {
            Self::Field(field) => field.can_move(),
            Self::PcField(field) => field.runner.is_busy(),
            Self::Map(_) => false,
        }
    }

    fn advance(&mut self, options: &SceneOptions) {
        match self {
            Self::Field(field) => field.advance(options),
            Self::PcField(field) => field.runner.run_frame(),
            Self::Map(_) => {}
        }
    }
}

impl Asset {
    /// Whether it has anything for VRAM. This reads it.
    pub fn has_vram(&self) -> bool {
        self.spec().is_ok_and(|spec| {
            let has_uploads = || spec.uploads.is_some() && self.input().is_ok_and(|input| (spec.has_uploads)(&input));
            spec.backdrop.is_some() || spec.commands.is_some() || has_uploads()
        })
    }
}

impl Stage {
    /// Loads `asset` and whatever it needs, and moves on to the frame that `options` ask for.
    pub fn load(asset: &Asset, options: &SceneOptions) -> Result<Self> {
        let (kind, textures) = (asset.kind()?, options.textures.as_ref().map(Asset::input).transpose()?);
        let SceneOptions { slot, whole, find_palettes, frame, .. } = *options;
        let placement = Placement { slot, whole, find_palettes, textures: textures.as_ref(), is_alone: false };
        let (spec, source, out) = (kind.spec(), asset.source(), &mut Uploads::default());
        let mut actor = match spec.backdrop {
            Some(Backdrop::Field(load)) => {
                Some(Actor::Field(Box::new(asset.read(|it| Ok(Field::new(it, load(it, placement, out)?)))?)))
            }
            Some(Backdrop::PcField(load)) => Some(Actor::PcField(Box::new(PcField::new(source, asset.read(load)?)))),
            Some(Backdrop::Map(load)) => {
                Some(Actor::Map(WorldMap::new(source, asset.read(|it| load(it, placement, out))?)))
            }
            None => None,
        };
        let display = match spec.display {
            Some(load) => asset.read(|input| load(input, placement, out))?,
            None if actor.is_none() && spec.uploads.is_some() => {
                out.include(&asset.input()?, placement).map(|()| None)?
            }
            None => None,
        };
        if let Some(field @ (Actor::Field(_) | Actor::PcField(_))) = &mut actor {
            let last = asset.check_option("--frame", limits::FIELD_FRAME, frame.unwrap_or(1) as usize)?;
            (1..last).for_each(|_| field.advance(options));
        }
        let has_nothing = out.transfers.is_empty() && !asset.has_vram();
        let uploads = match spec.commands {
            Some(replay) => Scene::recorded(asset, replay, frame)?,
            None if has_nothing => return Err(asset.unsuitable(kind, "puts nothing in VRAM")),
            None => {
                let mut built = Builder::new(source);
                out.transfers.iter().for_each(|transfer| built.transfer(transfer));
                display.inspect(|display| built.gp1(display.words(), 0));
                built.readings = std::mem::take(&mut out.readings);
                built.into()
            }
        };
        let animations = std::mem::take(&mut out.animations).into();
        let stage = Self { asset: asset.clone(), module: spec.module, uploads, animations, actor, vblank: frame };
        if !options.no_work_limit {
            stage.scene(options).charge(&mut Budget::for_packed(asset.size(), asset.bytes()?.len()))?;
        }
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

    pub(super) fn has_frames(&self) -> bool {
        self.actor.is_some() || !self.animations.is_empty()
    }

    /// The animated texels and palettes of this moment.
    pub(super) fn animated(&self) -> Scene {
        let mut out = Builder::new(self.asset.source());
        let frames = self.animations.iter().filter_map(|animation| Some(animation.frame_at(self.vblank?)));
        frames.for_each(|frame| out.transfer(frame));
        out.into()
    }

    /// All that this moment adds to [`Stage::uploads`]: animated texels and palettes, then the drawing.
    pub fn frame(&self, options: &SceneOptions) -> Scene {
        let drawn = self.actor.iter().map(|actor| match actor {
            Actor::Field(field) => field.frame(options),
            Actor::PcField(field) => field.frame(options),
            Actor::Map(map) => map.frame(options),
        });
        [self.animated()].into_iter().chain(drawn).collect()
    }

    /// The uploads, then the frame.
    pub fn scene(&self, options: &SceneOptions) -> Scene {
        [self.uploads.clone(), self.frame(options)].into_iter().collect()
    }

    /// Whether [`Stage::advance`] can change anything.
    pub fn can_move(&self) -> bool {
        !self.animations.is_empty() || self.actor.as_ref().is_some_and(Actor::can_move)
    }

    /// Moves on by one of the game's frames, which is two vblanks.
    pub fn advance(&mut self, options: &SceneOptions) {
        self.actor.iter_mut().for_each(|actor| actor.advance(options));
        self.vblank = Some(self.vblank.map_or(0, |vblank| vblank.wrapping_add(2)));
    }

    /// Where in VRAM it draws its picture, if it draws one.
    pub fn screen(&self) -> Option<VramRect> {
        self.actor.as_ref().map(|_| SCREEN)
    }

    /// Where the camera is, and the corners of the box that it can usefully move in.
    pub fn camera(&self, options: &SceneOptions) -> Option<(Camera, [Camera; 2])> {
        self.actor.as_ref().map(|actor| match actor {
            Actor::Field(field) => (field.camera(options), Camera::range_over(field.canvas())),
            Actor::PcField(field) => (options.camera.unwrap_or_default(), Camera::range_over(field.canvas())),
            Actor::Map(map) => (options.camera.unwrap_or_default(), map.camera_range(options)),
        })
    }

    /// How many tiles each of a field's four layers has.
    pub fn tile_counts(&self) -> Option<[usize; 4]> {
        if let Some(Actor::Field(field)) = &self.actor { Some(field.tile_counts()) } else { None }
    }

    /// The groups of a field's tiles that can be switched.
    pub fn state_groups(&self, options: &SceneOptions) -> Vec<StateGroup> {
        match &self.actor {
            Some(Actor::Field(field)) => field.state_groups(options),
            Some(Actor::PcField(field)) => field.state_groups(options),
            _ => Vec::new(),
        }
    }

    /// A map's world units to a pixel.
    pub fn scale(&self, options: &SceneOptions) -> Option<u32> {
        if let Some(Actor::Map(map)) = &self.actor { Some(map.scale(options)) } else { None }
    }
}
