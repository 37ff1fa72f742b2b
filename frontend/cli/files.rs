//! `ls`, `info`, `extract`, `export` and `check`.

use std::io::Write;

use psxscope_core::export::{self, ExportOptions, FileType, Summary};
use psxscope_core::source::Reach;
use psxscope_core::{Error, inspect, printable};
use serde_json::json;

use super::arguments::{Export, Extract, Ls, Single};
use super::json::{self, Streamed};
use super::session::{Failure, Outcome, Session};
use super::unused;
use crate::terminal::{counted, file_progress, note};

pub fn ls(session: &mut Session, arguments: &Ls) -> Outcome {
    let root = session.open(&arguments.input.asset)?;
    let kind = root.known_kind()?;
    root.members()?;
    let reach = match (arguments.deep, arguments.recursive) {
        (false, false) => Reach::Members,
        (false, true) if kind.is_folder() => Reach::Folders,
        _ => Reach::Everything,
    };
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for found in root.walk(reach) {
        let Ok(asset) = found.map_err(|error| errors.push(error)) else { continue };
        let by_content = arguments.deep.then(|| asset.kind().map_err(|error| errors.push(error)).ok()).flatten();
        rows.push((
            asset.path_from(&root).to_owned(),
            by_content.unwrap_or(asset.listed_kind()),
            asset.size(),
            asset.label().to_owned(),
        ));
    }

    if arguments.input.json {
        let objects = rows
            .iter()
            .map(|(path, kind, size, label)| json!({"path": path, "kind": kind.name(), "size": size, "label": label}));
        session.print_json(&Streamed(objects))?;
    } else {
        let width = rows.iter().map(|(path, ..)| path.chars().count()).max().unwrap_or(0).min(60);
        for (path, kind, size, label) in &rows {
            let size = if kind.is_folder() { String::new() } else { size.to_string() };
            writeln!(
                session.out,
                "{}",
                format!("{:width$}  {kind:12} {size:>10}  {}", printable(path), printable(label)).trim_end()
            )?;
        }
        if !kind.is_container() {
            note(format_args!("{} is {}, and has no members", printable(root.path()), kind.description()));
        }
    }
    if let discs @ 2.. = root.playlist().len() {
        note(format_args!("This is the first of {discs} discs. Add /DISC2 and so on to the path for the others."));
    }
    session.finish_with(&errors)
}

pub fn info(session: &mut Session, arguments: &Single) -> Outcome {
    let report = inspect::describe(&session.open(&arguments.asset)?)?;
    if arguments.json { session.print_json(&report) } else { Ok(write!(session.out, "{report}")?) }
}

pub fn extract(session: &mut Session, arguments: &Extract) -> Outcome {
    let asset = session.open(&arguments.input.asset)?;
    let summary = match arguments.members {
        true => export::extract_members(&asset, &arguments.output, file_progress()),
        false => export::extract(&asset, &arguments.output, arguments.unpack, file_progress()),
    }?;
    summarise(session, &summary, &arguments.output, arguments.input.json)
}

pub fn export(session: &mut Session, arguments: &Export) -> Outcome {
    let output = &arguments.output;
    super::graphics::require_dump(arguments.duckstation, output)?;
    let is_folder = output.is_dir() || FileType::of(output).is_none();
    let asset = session.open(&arguments.input.asset)?;
    let kind = asset.known_kind()?;
    if is_folder && !output.is_dir() && !kind.is_folder() && (output.extension().is_some() || !kind.is_container()) {
        return Err(Failure::Usage(
            "the output must end in .png, .wav, .flac, .mid, .sf2, .sputrace or .psxgpu, or be a folder".into(),
        ));
    }
    let mut options = ExportOptions::default();
    options.for_duckstation = arguments.duckstation;
    (options.scene, options.play) = (session.scene_options(&arguments.scene)?, session.play_options(&arguments.sound)?);
    (options.palette, options.stems, options.prefer_flac) = (arguments.palette, arguments.stems, arguments.flac);
    (options.kinds, options.opaque) =
        (arguments.only.iter().flat_map(|kinds| kinds.0.clone()).collect(), arguments.opaque);

    let mut summary = Summary::default();
    if is_folder {
        summary = export::export_all(&asset, output, &options, file_progress())?;
    } else {
        summary.written = export::export(&asset, output, &options)?;
        unused::warn(&[asset], FileType::of(output));
    }
    summarise(session, &summary, output, arguments.input.json)
}

fn summarise(session: &mut Session, summary: &Summary, output: &std::path::Path, as_json: bool) -> Outcome {
    let written: Vec<_> = summary.written.iter().map(|path| path.to_string_lossy()).collect();
    if as_json {
        session.print_json(
            &json!({"written": written, "errors": summary.errors, "repeated_songs": summary.repeated_songs, "stopped_effects": summary.stopped_effects}),
        )?;
    } else if !output.is_dir() {
        written.iter().try_for_each(|path| writeln!(session.out, "wrote {}", printable(path)))?;
    } else {
        write!(session.out, "wrote {} in {}", counted(written.len(), "file"), output.display())?;
        if summary.repeated_songs > 0 {
            write!(session.out, "; {} left out", counted(summary.repeated_songs, "repeated song"))?;
        }
        if summary.stopped_effects > 0 {
            write!(
                session.out,
                "; {} stopped at 30 s, which --seconds changes",
                counted(summary.stopped_effects, "effect")
            )?;
        }
        writeln!(session.out, "; {}", counted(summary.errors.len(), "error"))?;
    }
    session.finish_with(&summary.errors)
}

pub fn check(session: &mut Session, arguments: &Single) -> Outcome {
    let asset = session.open(&arguments.asset)?;
    let report = inspect::check(&asset, file_progress());
    if arguments.json {
        let counts: serde_json::Map<_, _> =
            report.counts.iter().map(|(kind, count)| (kind.name().into(), json!(count))).collect();
        session.print_json(&json!({
            "version": env!("CARGO_PKG_VERSION"),
            "path": asset.path(),
            "image": report.image,
            "release": report.release,
            "counts": counts,
            "errors": report.errors,
            "warnings": report.warnings,
            "findings": report.findings.iter().map(json::finding).collect::<Vec<_>>(),
        }))?;
    } else {
        let out = &mut session.out;
        writeln!(out, "psxscope {} check of {}", env!("CARGO_PKG_VERSION"), printable(asset.path()))?;
        if let Some(image) = &report.image {
            writeln!(out, "image: {image}")?;
        }
        if let Some(release) = &report.release {
            writeln!(out, "game: {}", printable(&release.to_string()))?;
        }
        report.counts.iter().try_for_each(|(kind, count)| writeln!(out, "{count:>8} {kind}"))?;
        let mut list =
            |heading: &str, items: &[Error]| items.iter().try_for_each(|item| writeln!(out, "{heading}: {item}"));
        list("error", &report.errors)?;
        list("warning", &report.warnings)?;
        report.findings.iter().try_for_each(|finding| writeln!(out, "layout: {finding}"))?;
        let totals = [
            (report.errors.len(), "error"),
            (report.warnings.len(), "warning"),
            (report.findings.len(), "layout finding"),
        ];
        writeln!(out, "{}", totals.map(|(count, noun)| counted(count, noun)).join(", "))?;
    }
    session.out.flush()?;
    // The report has them all; the first is repeated where errors are looked for.
    report.errors.into_iter().next().map_or(Ok(()), |first| Err(first.into()))
}
