//! `view`, and what stands in for it where no window can open.

use std::io::Write;

use psxscope_core::export::{self, ExportOptions, Picture};
use psxscope_core::inspect::FormatMap;
use psxscope_core::scene::{Scene, SceneOptions};
use psxscope_core::sound::Frames;
use psxscope_core::source::DEMO_FIELD;
use psxscope_core::vram::Gpu;
use psxscope_core::{Asset, Error};

use super::arguments::View;
use super::graphics::print_layout;
use super::session::{Failure, Outcome, Session, require_png};
use crate::terminal::note;

pub fn view(session: &mut Session, arguments: &View) -> Outcome {
    require_png(arguments.screenshot.as_ref())?;
    let assets = session.open_all(&arguments.assets)?;
    assets.iter().try_for_each(|asset| asset.known_kind().map(drop))?;
    match open_window(session, arguments, assets) {
        Err(Failure::Unavailable(cause)) if arguments.assets.is_empty() && arguments.screenshot.is_none() => {
            note(format_args!("No window: {cause}. Here is the demo without one.\n"));
            demo_as_files(session)
        }
        Err(Failure::Unavailable(cause)) => Err(Failure::Unavailable(format!(
            "no window: {cause}. `psxscope vram`, `info` and `export` work without one"
        ))),
        outcome => outcome,
    }
}

#[cfg(not(feature = "viewer"))]
fn open_window(_: &mut Session, _: &View, _: Vec<Asset>) -> Outcome {
    Err(Failure::Unavailable("this build has no `viewer` feature".into()))
}

#[cfg(feature = "viewer")]
fn open_window(session: &mut Session, arguments: &View, assets: Vec<Asset>) -> Outcome {
    let start = crate::viewer::Start {
        assets,
        options: session.scene_options(&arguments.scene)?,
        bank: session.open_optional(arguments.bank.as_ref())?,
        pick: arguments.at,
        lesson: arguments.lesson.map(|number| usize::from(number) - 1),
        size: arguments.size,
    };
    let Some(path) = &arguments.screenshot else { return crate::viewer::run(start).map_err(Failure::Unavailable) };
    let (picture, errors) = crate::viewer::screenshot(start).map_err(Failure::Unavailable)?;
    picture.save(&session.destination(path))?;
    writeln!(session.out, "wrote {}", path.display())?;
    session.finish_with(&errors)
}

fn demo_as_files(session: &mut Session) -> Outcome {
    let field = session.open(DEMO_FIELD.as_ref())?;
    let mut options = SceneOptions::default();
    options.whole = true;
    let (scene, mut gpu) = (Scene::load(&field, &options)?, Gpu::new());
    let uploads = scene.run(&mut gpu);
    print_layout(&mut session.out, &uploads)?;

    let folder = tempfile::Builder::new().prefix("psxscope-demo-").tempdir();
    let folder = folder.map_err(|error| Error::new(std::env::temp_dir().display(), error))?.keep();
    let [vram, picture, song] = ["vram.png", "field.png", "song.wav"].map(|name| folder.join(name));
    Picture::of_vram(gpu.vram(), &FormatMap::of(&scene), 2).with_labels(&uploads).save(&session.destination(&vram))?;
    let mut options = ExportOptions::default();
    (options.play.loops, options.play.fade) = (Some(1), Some(Frames::from_seconds(4.0)));
    export::export(&field, &picture, &options)?;
    export::export(&field, &song, &options)?;
    writeln!(session.out)?;
    Ok([vram, picture, song].iter().try_for_each(|path| writeln!(session.out, "wrote {}", path.display()))?)
}
