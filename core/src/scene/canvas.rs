//! A picture larger than the frame buffer, drawn through the GPU a screenful at a time.

use psxscope_vram::{Color, Gpu, words::SET_MASK};

use super::stage::Actor;
use super::{Budget, Builder, SCREEN, Scene, SceneOptions, Stage};
use crate::{Result, limits};

impl Stage {
    /// The width and the pixels of all that it draws, each made by `convert`. The mask bit is set on every pixel drawn,
    /// which tells them from the rest.
    pub(crate) fn canvas<T: Copy>(&self, options: &SceneOptions, convert: fn(Color) -> T) -> Result<(usize, Vec<T>)> {
        let (asset, mut gpu, mut budget) = (self.asset(), Gpu::new(), Budget::default());
        [self.uploads().clone(), self.animated()].into_iter().collect::<Scene>().run(&mut gpu);
        let actor = self.actor.as_ref().ok_or_else(|| asset.error("it has nothing to draw"))?;
        let ([left, top], size) = match actor {
            Actor::Field(field) => {
                Scene::from(field.begin()).run(&mut gpu);
                field.canvas()
            }
            Actor::PcField(field) => field.canvas(),
            Actor::Map(map) => ([0, 0], map.size(options)),
        };
        let [width, height] = size.map(|pixels| pixels as usize);
        let area = match options.scale {
            Some(_) => asset.check_option("--scale", limits::PICTURE_SIZE, width * height),
            None => asset.named(limits::PICTURE_SIZE.check(width * height, 0)),
        }?;
        let mut pixels = vec![convert(Color::TRANSPARENT); area];
        for (band, rows) in pixels.chunks_mut(width.max(1) * usize::from(SCREEN.height)).enumerate() {
            for x in (0..width).step_by(SCREEN.width.into()) {
                let corner = [left + x as i32, top + band as i32 * i32::from(SCREEN.height)];
                let screenful = Scene::from(Builder::screenful(asset.source(), SET_MASK, |out| match actor {
                    Actor::Field(field) => field.draw_canvas(out, corner, options),
                    Actor::PcField(field) => field.draw(out, corner, options),
                    Actor::Map(map) => map.draw(out, corner, options),
                }));
                if !options.no_work_limit {
                    screenful.charge(&mut budget)?;
                }
                screenful.run(&mut gpu);
                for (row, y) in rows.chunks_mut(width).zip(SCREEN.corner.y()..) {
                    let drawn = &gpu.vram().row(y)[..SCREEN.width.into()];
                    row[x..].iter_mut().zip(drawn).for_each(|(pixel, &halfword)| *pixel = convert(Color(halfword)));
                }
            }
        }
        Ok((width, pixels))
    }
}
