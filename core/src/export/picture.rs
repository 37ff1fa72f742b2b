//! Pictures: straight decodes of one image, and anything larger drawn through the GPU a screenful at a time.

use psxscope_vram::{Color, Depth, Gpu, Vram, VramPoint, VramRect};

use crate::formats::tex::Tex;
use crate::inspect::FormatMap;
use crate::scene::{Builder, Format, PcField, SCREEN, Scene, SceneOptions, Stage, screen_area};
use crate::{Asset, Kind, Result, limits};

/// Rows of pixels, top first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    height: usize,
    pub(super) pixels: Pixels,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pixels {
    Rgba(Vec<[u8; 4]>),
    Indexed { indices: Vec<u8>, palette: Vec<[u8; 4]> },
}

/// Only 0x0000 is transparent; 0x8000 is opaque black.
fn texel_rgba(color: Color) -> [u8; 4] {
    let [r, g, b] = color.to_rgb().0;
    [r, g, b, if color == Color::TRANSPARENT { 0 } else { 255 }]
}

fn opaque([r, g, b]: [u8; 3]) -> [u8; 4] {
    [r, g, b, 255]
}

impl Picture {
    /// `pixels` holds `width` pixels of red, green, blue and alpha for each row.
    pub fn from_rgba(width: usize, pixels: Vec<[u8; 4]>) -> Self {
        Self { width, height: pixels.len() / width.max(1), pixels: Pixels::Rgba(pixels) }
    }

    /// A TIM or TEX through one of its palettes; a field's whole background; a map from above; or else VRAM with the
    /// asset loaded.
    pub fn of(asset: &Asset, options: &SceneOptions, palette: usize) -> Result<Self> {
        let kind = asset.kind()?;
        let tims = || {
            asset
                .members()
                .map(|members| members.into_iter().filter(|member| member.kind() == Ok(Kind::Tim)).collect::<Vec<_>>())
        };
        match kind {
            Kind::Tim => tim(asset, palette),
            Kind::Tex => {
                let tex = asset.parse(|bytes, _| Tex::parse(bytes))?;
                check_palette(asset, palette, tex.palette_count)?;
                Ok(Self::from_rgba(tex.width, tex.rgba(palette)))
            }
            Kind::Field | Kind::PcField | Kind::WorldMap => drawn(asset, options),
            Kind::Archive | Kind::BattleStage | Kind::BattleModel | Kind::BinGzip | Kind::PlainBin | Kind::TimList
                if !tims()?.is_empty() =>
            {
                let tims = tims()?;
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

    /// All of VRAM, each halfword read in its format and `zoom` pixels across.
    pub fn of_vram(vram: &Vram, formats: &FormatMap, zoom: u8) -> Self {
        let zoom = usize::from(zoom.clamp(1, 8));
        let width = usize::from(Vram::WIDTH) * zoom;
        let mut pixels = Vec::with_capacity(VramRect::ALL.area() * zoom * zoom);
        for y in 0..Vram::HEIGHT {
            let start = pixels.len();
            pixels.extend((0..width).map(|x| {
                let at = VramPoint::new((x / zoom) as u16, y);
                opaque(formats.get(at).color(vram, at, ((x % zoom * 4 + 2) / zoom) as u8).0)
            }));
            (1..zoom).for_each(|_| pixels.extend_from_within(start..start + width));
        }
        Self::from_rgba(width, pixels)
    }

    /// Some halfwords read in one format, a pixel to a texel. Indexed texels stay indexed, with the palette in order.
    pub fn of_region(vram: &Vram, rect: VramRect, format: Format) -> Self {
        let halfwords = rect.points().map(|at| vram.get(at).0);
        match format {
            Format::Texels(depth, clut) => {
                let palette =
                    (0..depth.clut_entries()).map(|entry| vram.get(clut.offset(entry, 0))).collect::<Vec<_>>();
                decode(halfwords, rect.width.into(), Some(depth), &palette)
            }
            Format::Rgb24(_) => decode(halfwords, rect.width.into(), None, &[]),
        }
    }

    /// In pixels.
    pub fn width(&self) -> usize {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Red, green, blue and alpha for every pixel.
    pub fn into_rgba(self) -> Vec<[u8; 4]> {
        match self.pixels {
            Pixels::Rgba(pixels) => pixels,
            Pixels::Indexed { indices, palette } => {
                indices.into_iter().map(|index| palette[usize::from(index)]).collect()
            }
        }
    }
}

/// Rows of `width` halfwords. Entries that the palette lacks are transparent.
fn decode(halfwords: impl Iterator<Item = u16>, width: usize, depth: Option<Depth>, palette: &[Color]) -> Picture {
    match depth {
        None => {
            let bytes: Vec<u8> = halfwords.flat_map(u16::to_le_bytes).collect();
            let pixels = bytes.chunks((2 * width).max(1)).flat_map(|row| row.as_chunks().0).map(|&rgb| opaque(rgb));
            Picture::from_rgba(2 * width / 3, pixels.collect())
        }
        Some(Depth::Fifteen) => Picture::from_rgba(width, halfwords.map(Color).map(texel_rgba).collect()),
        Some(depth) => {
            let per_halfword = depth.texels_per_halfword() as u8;
            let indices: Vec<u8> = halfwords
                .flat_map(|halfword| (0..per_halfword).filter_map(move |u| depth.index(halfword, u)))
                .collect();
            let entries = (0..usize::from(depth.clut_entries()))
                .map(|entry| texel_rgba(palette.get(entry).copied().unwrap_or_default()));
            let width = width * usize::from(per_halfword);
            Picture {
                width,
                height: indices.len() / width.max(1),
                pixels: Pixels::Indexed { indices, palette: entries.collect() },
            }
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
    let mut palettes = tim.palettes();
    check_palette(asset, palette, palettes.len())?;
    if let Some(entries @ 1..) = tim.depth().map(Depth::clut_entries).filter(|_| palettes.is_empty()) {
        asset.warn(asset.error("the TIM has no CLUT of its own, so its indices are shown as shades of grey"));
        palettes.push(
            (0..entries)
                .map(|entry| Color::from_channels([(entry * 31 / (entries - 1)) as u8; 3]).with_mask_bit(true))
                .collect(),
        );
    }
    let picture =
        decode(image.halfwords(), image.width.into(), tim.depth(), palettes.get(palette).map_or(&[], Vec::as_slice));
    Ok(Picture::from_rgba(picture.width, picture.into_rgba()))
}

fn drawn(asset: &Asset, options: &SceneOptions) -> Result<Picture> {
    if asset.kind()? == Kind::PcField {
        let field = PcField::load(asset)?;
        return compose(asset, Gpu::new(), field.canvas(), |out, corner| field.draw(out, corner, options));
    }
    let stage = Stage::load(asset, options)?;
    let mut gpu = Gpu::new();
    stage.without_drawing().scene(options).run(&mut gpu);
    match (stage.field(), stage.map()) {
        (Some(field), _) => {
            Scene::from(field.begin()).run(&mut gpu);
            compose(asset, gpu, field.canvas(), |out, corner| field.draw_canvas(out, corner, options))
        }
        (_, Some(map)) => {
            compose(asset, gpu, ([0, 0], map.size(options)), |out, corner| map.draw(out, corner, options))
        }
        _ => Err(asset.error("it has nothing to draw")),
    }
}

/// Draws a canvas a screenful at a time. The mask bit is set on every pixel drawn, which tells them from the rest.
fn compose(
    asset: &Asset,
    mut gpu: Gpu,
    canvas: ([i32; 2], [i32; 2]),
    draw: impl Fn(&mut Builder, [i32; 2]),
) -> Result<Picture> {
    let ([left, top], [width, height]) = (canvas.0, canvas.1.map(|pixels| pixels as usize));
    let mut pixels = vec![[0; 4]; asset.attribute(|_| limits::PICTURE_SIZE.check(width * height, 0))?];
    for (band, rows) in pixels.chunks_mut(width.max(1) * usize::from(SCREEN.height)).enumerate() {
        for x in (0..width).step_by(SCREEN.width.into()) {
            let mut out = Builder::new(asset.shared_path());
            out.begin_frame(0);
            out.gp0(screen_area(0, SCREEN.corner.y().into()).into_iter().chain([0xE600_0001]), 0);
            draw(&mut out, [left + x as i32, top + band as i32 * i32::from(SCREEN.height)]);
            Scene::from(out).run(&mut gpu);
            for (row, y) in rows.chunks_mut(width).zip(SCREEN.corner.y()..) {
                let drawn = &gpu.vram().row(y)[..SCREEN.width.into()];
                row[x..].iter_mut().zip(drawn).for_each(|(pixel, &halfword)| *pixel = texel_rgba(Color(halfword)));
            }
        }
    }
    Ok(Picture::from_rgba(width, pixels))
}
