//! An asset's picture: a straight decode of one image, or anything else through the GPU.

use psxscope_vram::Gpu;

use super::picture::{Picture, decode, texel_rgba};
use crate::error::Warnings;
use crate::formats::spec::{Image, Picture as Source, Pixels, View};
use crate::inspect::FormatMap;
use crate::scene::{Format, Scene, SceneOptions, Stage};
use crate::{Asset, Result};

/// With how many palettes it had to choose from, if it is an image.
type Counted = (Picture, Option<usize>);

impl Picture {
    /// A TIM or TEX through one of its palettes; a field's whole background; a map from above; or else VRAM with the
    /// asset loaded.
    pub fn of(asset: &Asset, options: &SceneOptions, palette: usize) -> Result<Self> {
        match Self::of_any_palette(asset, options, palette)? {
            (_, Some(count)) if palette >= count.max(1) => {
                Err(asset.error(format!("there is no palette {palette}: it has {count}, numbered from 0")))
            }
            (picture, _) => Ok(picture),
        }
    }

    /// An image that lacks the palette asked for uses its first.
    pub(super) fn of_any_palette(asset: &Asset, options: &SceneOptions, palette: usize) -> Result<Counted> {
        let kind = asset.kind()?;
        let is_image = |member: &Asset| member.spec().is_ok_and(|spec| matches!(spec.picture, Some(Source::Image(_))));
        let images: Vec<Asset> = match kind.spec().picture {
            Some(Source::Image(read)) => {
                let Image { pixels, palettes } = asset.read(|input| read(input, palette))?;
                let picture = match pixels {
                    Pixels::Rgba(width, pixels) => Self::from_rgba(width, pixels),
                    Pixels::Halfwords { width, data, depth, palette } => {
                        decode(data.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)), width, depth, &palette)
                    }
                };
                return Ok((Self::from_rgba(picture.width(), picture.into_rgba()), Some(palettes)));
            }
            Some(Source::FirstMember) => asset.members()?.into_iter().filter(is_image).collect(),
            _ => Vec::new(),
        };
        if let Some(first) = images.first() {
            if images.len() > 1 {
                asset.caution(format!("this is the first of its {} TIMs; each is a member", images.len()));
            }
            return Self::of_any_palette(first, options, palette);
        }
        let picture = match kind.view() {
            View::Backdrop => {
                let (width, pixels) = Stage::load(asset, options)?.canvas(options, texel_rgba)?;
                Self::from_rgba(width, pixels)
            }
            view if asset.has_vram() || (view == View::Vram && !kind.is_container()) => {
                let mut gpu = Gpu::new();
                Scene::load(asset, options)?.run(&mut gpu);
                Self::of_vram(gpu.vram(), &FormatMap::uniform(Format::DIRECT), 1)
            }
            _ => return Err(asset.unsuitable(kind, "has no picture")),
        };
        Ok((picture, None))
    }
}
