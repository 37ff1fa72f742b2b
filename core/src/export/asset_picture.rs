//! An asset's picture: a straight decode of one image, or anything larger drawn through the GPU a screenful at a time.

use psxscope_vram::{Color, Depth, Gpu};

use super::Picture;
use super::picture::{decode, texel_rgba};
use crate::formats::tex::Tex;
use crate::inspect::FormatMap;
use crate::scene::{Budget, Builder, Format, PcField, SCREEN, Scene, SceneOptions, Stage, screen_area};
use crate::{Asset, Kind, Result, limits};

impl Picture {
    /// A TIM or TEX through one of its palettes; a field's whole background; a map from above; or else VRAM with the
    /// asset loaded.
    pub fn of(asset: &Asset, options: &SceneOptions, palette: usize) -> Result<Self> {
        let kind = asset.kind()?;
        let tims = match kind {
            Kind::Archive | Kind::BattleStage | Kind::BattleModel | Kind::BinGzip | Kind::PlainBin | Kind::TimList => {
                asset.members()?.into_iter().filter(|member| member.kind() == Ok(Kind::Tim)).collect()
            }
            _ => Vec::new(),
        };
        match kind {
            Kind::Tim => tim(asset, palette),
            Kind::Tex => {
                let tex = asset.parse(|bytes, _| Tex::parse(bytes))?;
                check_palette(asset, palette, tex.palette_count)?;
                Ok(Self::from_rgba(tex.width, tex.rgba(palette)))
            }
            Kind::Field | Kind::PcField | Kind::WorldMap => drawn(asset, options),
            _ if !tims.is_empty() => {
                if tims.len() > 1 {
                    asset.warn(asset.error(format!("this is the first of its {} TIMs; each is a member", tims.len())));
                }
                tim(&tims[0], palette)
            }
            _ if asset.has_vram() || kind == Kind::Placeholder => {
                let mut gpu = Gpu::new();
                Scene::load(asset, options)?.run(&mut gpu);
                Ok(Self::of_vram(gpu.vram(), &FormatMap::uniform(Format::DIRECT), 1))
            }
            _ => Err(asset.unsuitable(kind, "has no picture")),
        }
    }
}

fn check_palette(asset: &Asset, wanted: usize, count: usize) -> Result<()> {
    if wanted < count.max(1) {
        Ok(())
    } else {
        Err(asset.error(format!("there is no palette {wanted}: it has {count}, numbered from 0")))
    }
}

fn tim(asset: &Asset, palette: usize) -> Result<Picture> {
    let tim = asset.tim()?;
    let image =
        tim.image.filter(|_| tim.size().0 * tim.size().1 > 0).ok_or_else(|| asset.error("the TIM has no pixels"))?;
    asset.attribute(|_| limits::PICTURE_SIZE.check(tim.size().0 * tim.size().1, image.header_offset))?;
    check_palette(asset, palette, tim.palette_count())?;
    let colors = match (tim.palette(palette), tim.depth().map_or(0, Depth::clut_entries)) {
        (None, entries @ 1..) => {
            asset.warn(asset.error("the TIM has no CLUT of its own, so its indices are shown as shades of grey"));
            let grey = |entry: u16| Color::from_channels([(entry * 31 / (entries - 1)) as u8; 3]).with_mask_bit(true);
            (0..entries).map(grey).collect()
        }
        (colors, _) => colors.unwrap_or_default(),
    };
    let picture = decode(image.halfwords(), image.width.into(), tim.depth(), &colors);
    Ok(Picture::from_rgba(picture.width(), picture.into_rgba()))
}

fn drawn(asset: &Asset, options: &SceneOptions) -> Result<Picture> {
    if asset.kind()? == Kind::PcField {
        let field = PcField::load(asset)?;
        return compose(asset, options, Gpu::new(), field.canvas(), |out, corner| field.draw(out, corner, options));
    }
    let stage = Stage::load(asset, options)?;
    let mut gpu = Gpu::new();
    stage.without_drawing().scene(options).run(&mut gpu);
    match (stage.field(), stage.map()) {
        (Some(field), _) => {
            Scene::from(field.begin()).run(&mut gpu);
            compose(asset, options, gpu, field.canvas(), |out, corner| field.draw_canvas(out, corner, options))
        }
        (_, Some(map)) => {
            compose(asset, options, gpu, ([0, 0], map.size(options)), |out, corner| map.draw(out, corner, options))
        }
        _ => Err(asset.error("it has nothing to draw")),
    }
}

/// Draws a canvas a screenful at a time. The mask bit is set on every pixel drawn, which tells them from the rest.
fn compose(
    asset: &Asset,
    options: &SceneOptions,
    mut gpu: Gpu,
    canvas: ([i32; 2], [i32; 2]),
    draw: impl Fn(&mut Builder, [i32; 2]),
) -> Result<Picture> {
    let ([left, top], [width, height]) = (canvas.0, canvas.1.map(|pixels| pixels as usize));
    let mut pixels = vec![[0; 4]; asset.attribute(|_| limits::PICTURE_SIZE.check(width * height, 0))?];
    let mut budget = Budget::default();
    for (band, rows) in pixels.chunks_mut(width.max(1) * usize::from(SCREEN.height)).enumerate() {
        for x in (0..width).step_by(SCREEN.width.into()) {
            let mut out = Builder::new(asset.shared_path());
            out.begin_frame(0);
            out.gp0(screen_area(0, SCREEN.corner.y().into()).into_iter().chain([0xE600_0001]), 0);
            draw(&mut out, [left + x as i32, top + band as i32 * i32::from(SCREEN.height)]);
            let screenful = Scene::from(out);
            if !options.no_work_limit {
                budget.spend_on_scene(&screenful)?;
            }
            screenful.run(&mut gpu);
            for (row, y) in rows.chunks_mut(width).zip(SCREEN.corner.y()..) {
                let drawn = &gpu.vram().row(y)[..SCREEN.width.into()];
                row[x..].iter_mut().zip(drawn).for_each(|(pixel, &halfword)| *pixel = texel_rgba(Color(halfword)));
            }
        }
    }
    Ok(Picture::from_rgba(width, pixels))
}
