//! Writing files from the window, with the same calls that the command line makes.

use std::path::{Path, PathBuf};

use psxscope_core::export::{self, Destination, ExportOptions, FileType, Picture, Summary};
use psxscope_core::inspect::FormatMap;
use psxscope_core::scene::{Format, Scene};
use psxscope_core::vram::VramPoint;
use psxscope_core::{Asset, Result};

use super::App;
use super::jobs::Topic;
use super::model::{Message, Purpose, Tab, ViewMode};
use super::opening::MAP_OVERVIEW;

type Work = Box<dyn FnOnce(&Path, Destination) -> Result<Summary> + Send>;

/// Work that writes exactly the file asked for.
fn one_file(write: impl FnOnce(&Path, &Destination) -> Result<()> + Send + 'static) -> Work {
    Box::new(|path, to| {
        let mut summary = Summary::default();
        summary.written.push(path.into());
        write(path, &to).map(|()| summary)
    })
}

impl App {
    pub fn save(&mut self, purpose: Purpose, path: PathBuf) {
        let Some(work) = self.work_for(purpose) else { return };
        let model = &self.model;
        let inputs = model
            .workspace()
            .layers
            .iter()
            .map(|layer| &layer.asset)
            .chain(model.tree.roots.iter().map(|root| &root.asset));
        let to = Destination::new(&path, inputs);
        if !self.jobs.is_running(Topic::Save) {
            self.model.messages.clear();
        }
        self.jobs.start(
            Topic::Save,
            move || (work(&path, to), path),
            |app, (outcome, path)| match outcome {
                Ok(summary) => {
                    let what = if summary.written.len() == 1 {
                        String::new()
                    } else {
                        format!("{} files in ", summary.written.len())
                    };
                    app.model.messages.push(Message::Note(format!("Wrote {what}{}", path.display())));
                    app.model.messages.extend(summary.errors.into_iter().map(Message::Error));
                }
                Err(error) => app.model.messages.push(Message::Error(error)),
            },
        );
    }

    /// What Export and Extract act on: what the tab shows, or else what was opened last.
    pub fn subject(&self) -> Option<Asset> {
        let bench = &self.model.bench;
        let shown = match self.model.tab {
            Tab::Songs => bench.track.as_ref().map(|(asset, _)| asset),
            Tab::Instruments => bench.audition.as_ref().map(|audition| &audition.source),
            _ => None,
        };
        shown.or(self.model.chosen.as_ref().map(|chosen| &chosen.asset)).cloned()
    }

    fn work_for(&self, purpose: Purpose) -> Option<Work> {
        let workspace = self.model.workspace();
        let gpu = workspace.gpu.clone();
        Some(match purpose {
            Purpose::Open => return None,
            Purpose::Export => {
                let (asset, mut options) = (self.subject()?, ExportOptions::default());
                (options.scene, options.play.bank) = (workspace.options.clone(), self.model.bench.bank.clone());
                options.scene.scale.take_if(|scale| *scale == MAP_OVERVIEW);
                Box::new(move |path, to| match FileType::of(path) {
                    None => export::export_all(&asset, path, &options, |_, _| {}),
                    Some(_) => one_file(move |path, _| export::export(&asset, path, &options).map(drop))(path, to),
                })
            }
            Purpose::Extract => {
                let asset = self.subject()?;
                Box::new(move |path, _| export::extract(&asset, path, false, |_, _| {}))
            }
            Purpose::SaveVram => {
                let scene: Scene = Scene::of_stages(&workspace.loaded.stages, &workspace.options).into_iter().collect();
                let uniform = || FormatMap::uniform(workspace.format_at(VramPoint::default())).into();
                let formats =
                    if workspace.mode == ViewMode::TrueColor { workspace.loaded.formats.clone() } else { uniform() };
                one_file(move |path, to| match FileType::of(path) {
                    Some(FileType::Png) => Picture::of_vram(gpu.vram(), &formats, 1).save(to),
                    Some(FileType::GpuDump) => scene.save(to),
                    _ => to.write_vram(gpu.vram()),
                })
            }
            Purpose::SaveSelection | Purpose::SavePage => {
                let page = workspace.calculator.page;
                let (rect, format) = match purpose {
                    Purpose::SavePage => (page.rect(), Format::through(page.depth(), workspace.calculator.clut)),
                    _ => workspace.selection.map(|rect| (rect, workspace.format_at(rect.corner)))?,
                };
                one_file(move |_, to| Picture::of_region(gpu.vram(), rect, format).save(to))
            }
            Purpose::SaveLesson => {
                let text = self.model.lesson.as_ref().map(|open| format!("{}{}", open.lesson.split().0, open.text))?;
                one_file(move |_, to| to.write_bytes(text.as_bytes()))
            }
        })
    }
}
