//! `vram`, `texel` and `blame`.

use std::io::{self, Write};
use std::path::Path;

use psxscope_core::export::Picture;
use psxscope_core::inspect::{self, Contribution, FormatMap, Timeline};
use psxscope_core::scene::{Format, Origin, Scene, SceneOptions, Stage, Upload};
use psxscope_core::vram::{Clut, Gpu, TexPage, TexWindow, VramPoint, VramRect};
use psxscope_core::{Asset, Error, printable};
use serde_json::json;

use super::arguments::{Blame, Texel, Vram};
use super::json::{self, Streamed};
use super::session::{Failure, Outcome, Session, has_extension, require_png};
use super::unused;
use crate::terminal::counted;

/// A dump can upload thousands of times; `--json` has them all.
const MAX_UPLOADS_SHOWN: usize = 500;

fn load(assets: &[Asset], options: &SceneOptions) -> Result<Scene, Error> {
    let stages = assets.iter().map(|asset| Stage::load(asset, options)).collect::<Result<Vec<_>, _>>()?;
    unused::warn(assets, None);
    Ok(Scene::of_stages(&stages, options).into_iter().collect())
}

fn print_row(out: &mut impl Write, rect: VramRect, what: &str, origin: &Origin) -> io::Result<()> {
    writeln!(out, "{:5}{:5}{:6}{:5}  {what:31} {origin}", rect.corner.x(), rect.corner.y(), rect.width, rect.height)
}

const HEADINGS: &str = "    x    y     w    h  what                            source";

pub fn print_layout(out: &mut impl Write, uploads: &[Upload]) -> io::Result<()> {
    writeln!(out, "{HEADINGS}")?;
    uploads
        .iter()
        .take(MAX_UPLOADS_SHOWN)
        .try_for_each(|upload| print_row(out, upload.rect, &upload.role.to_string(), &upload.origin))?;
    let shown = if uploads.len() > MAX_UPLOADS_SHOWN {
        format!(", the first {MAX_UPLOADS_SHOWN} shown")
    } else {
        String::new()
    };
    writeln!(out, "{}{shown}; x and w are in halfwords", counted(uploads.len(), "upload"))
}

pub fn require_dump(is_for_duckstation: bool, output: &Path) -> Outcome {
    match is_for_duckstation && (output.is_dir() || !has_extension(output, &["psxgpu"])) {
        true => Err(Failure::Usage("--duckstation is for an output that ends in .psxgpu".into())),
        false => Ok(()),
    }
}

pub fn vram(session: &mut Session, arguments: &Vram) -> Outcome {
    if arguments.output.as_ref().is_some_and(|path| !has_extension(path, &["bin", "raw", "png", "psxgpu"])) {
        return Err(Failure::Usage("the output must end in .bin, .png or .psxgpu".into()));
    }
    let is_png = arguments.output.as_ref().is_some_and(|path| has_extension(path, &["png"]));
    if !is_png && (arguments.labels || arguments.true_color || arguments.zoom != 1) {
        return Err(Failure::Usage("--labels, --true-color and --zoom are for an output that ends in .png".into()));
    }
    arguments.output.as_deref().map(|path| require_dump(arguments.duckstation, path)).transpose()?;
    let (assets, mut options) = (session.open_all(&arguments.assets)?, session.scene_options(&arguments.scene)?);
    options.find_palettes = arguments.true_color;
    let saves_commands = arguments.output.as_ref().is_some_and(|path| has_extension(path, &["psxgpu"]));
    let (mut scene, mut gpu, mut uploads) = (Scene::default(), Gpu::new(), Vec::new());
    if saves_commands || arguments.true_color || arguments.json || arguments.cycles {
        scene = load(&assets, &options)?;
        uploads = if arguments.output.is_some() { scene.run(&mut gpu) } else { scene.uploads() };
    } else {
        for asset in &assets {
            uploads.extend(Scene::load_and_run(asset, &options, &mut gpu)?);
        }
        unused::warn(&assets, None);
    }

    if let Some(path) = &arguments.output {
        let to = session.destination(path);
        if arguments.duckstation {
            scene.save_for_duckstation(&to)?;
        } else if saves_commands {
            scene.save(&to)?;
        } else if is_png {
            let formats = if arguments.true_color { FormatMap::of(&scene) } else { FormatMap::uniform(Format::DIRECT) };
            let picture = Picture::of_vram(gpu.vram(), &formats, arguments.zoom);
            if arguments.labels { picture.with_labels(&uploads) } else { picture }.save(&to)?;
        } else {
            to.write_vram(gpu.vram())?;
        }
    }

    if arguments.json {
        return session.print_json(&json::vram(&uploads, &inspect::frame_costs(&scene)));
    }
    print_layout(&mut session.out, &uploads)?;
    for (cost, n) in arguments.cycles.then(|| inspect::frame_costs(&scene)).into_iter().flatten().zip(1..) {
        writeln!(
            session.out,
            "frame {n}: {} cycles, {:.1}% of a 60 Hz frame",
            cost.cpu_cycles().0,
            100.0 * cost.share_of_frame()
        )?;
    }
    Ok(())
}

pub fn texel(session: &mut Session, arguments: &Texel) -> Outcome {
    require_png(arguments.output.as_ref())?;
    let options = session.scene_options(&arguments.scene)?;
    let mut gpu = Gpu::new();
    load(&session.open_all(&arguments.assets)?, &options)?.run(&mut gpu);
    let vram = (!arguments.assets.is_empty()).then(|| gpu.vram());
    let (page, clut) = (TexPage(arguments.tpage), Clut(arguments.clut));
    let working = inspect::work_texel(vram, page, clut, TexWindow(arguments.window), arguments.uv);
    if let Some(path) = &arguments.output {
        Picture::of_region(gpu.vram(), page.rect(), Format::through(page.depth(), clut))
            .save(&session.destination(path))?;
    }
    if !arguments.json {
        return Ok(working
            .steps
            .iter()
            .try_for_each(|(name, arithmetic)| writeln!(session.out, "{name:9} {arithmetic}"))?);
    }
    let (lookup, entry) = (working.lookup, working.lookup.clut_entry());
    session.print_json(&json!({
        "x": lookup.at.x(),
        "y": lookup.at.y(),
        "index": vram.and(lookup.index),
        "clut_x": entry.map(VramPoint::x),
        "clut_y": entry.map(VramPoint::y),
        "color": vram.map(|_| lookup.color.0),
        "bits": page.depth().bits(),
        "u": lookup.uv.u,
        "v": lookup.uv.v,
    }))
}

pub fn blame(session: &mut Session, arguments: &Blame) -> Outcome {
    let options = session.scene_options(&arguments.scene)?;
    let scene = load(&session.open_all(&arguments.assets)?, &options)?;
    let (None, Some(at)) = (&arguments.disc, arguments.at) else { return blame_disc(session, &scene, arguments) };
    let timeline = Timeline::new(&scene);
    if timeline.is_cut_short() {
        return Err(Error::new(arguments.assets[0].display(), "it has more than the limit of 1,000,000 commands")
            .with_advice("Stop it sooner with --frame")
            .into());
    }
    let writes = match options.no_work_limit {
        true => timeline.blame(at, timeline.len()),
        false => timeline.blame_within_limit(at, timeline.len())?,
    };
    if arguments.json {
        return session.print_json(&Streamed(writes.iter().map(json::blame)));
    }
    let out = &mut session.out;
    writeln!(out, "{at}: {}, oldest first", counted(writes.len(), "write"))?;
    for blame in &writes {
        writeln!(out, "{:#06x} by {} from {}", blame.write.after.0, blame.kind, blame.origin)?;
        for (name, Contribution { at, origin, .. }) in blame.contributions() {
            writeln!(
                out,
                "    {name} {at} from {}",
                origin.as_ref().map_or("nothing that was loaded".into(), Origin::to_string)
            )?;
        }
        blame.arithmetic().iter().try_for_each(|line| writeln!(out, "    {line}"))?;
    }
    Ok(())
}

fn blame_disc(session: &mut Session, scene: &Scene, arguments: &Blame) -> Outcome {
    let Some(disc) = session.open_optional(arguments.disc.as_ref())? else { return Ok(()) };
    disc.known_kind()?;
    let mut gpu = Gpu::new();
    scene.run(&mut gpu);
    let matches = inspect::find_sources(gpu.vram(), &disc);
    // Every file's warnings would drown the answer.
    disc.take_warnings();
    let found = matches
        .iter()
        .filter_map(|found| Some((found, arguments.at.map_or(Some(found.origin.clone()), |at| found.origin_of(at))?)));
    if arguments.json {
        return session.print_json(&Streamed(found.map(|(found, origin)| json::found(found, &origin))));
    }
    writeln!(session.out, "{HEADINGS}")?;
    let mut count = 0;
    for (found, origin) in found {
        let what = format!("{:.0}% {}{}", 100.0 * found.share, if found.is_moved { "moved " } else { "" }, found.role);
        print_row(&mut session.out, found.rect, &what, &origin)?;
        count += 1;
    }
    Ok(writeln!(session.out, "{} found on {}", counted(count, "region"), printable(disc.path()))?)
}
