//! Loading layers and lessons into their workspaces, and again when their files change.

use psxscope_core::Asset;
use psxscope_core::inspect::Lesson;
use psxscope_core::scene::SceneOptions;

use super::App;
use super::jobs::Topic;
use super::model::{Layer, Loaded, OpenLesson, Tab, Transport};

impl App {
    pub fn load_layers(&mut self) {
        let (mut layers, options) = (self.model.asset_space.layers.clone(), self.model.asset_space.options.clone());
        self.jobs.start(
            Topic::Scene,
            move || (Loaded::new(&mut layers, &options), layers),
            |app, (loaded, layers)| {
                let workspace = &mut app.model.asset_space;
                for layer in &mut workspace.layers {
                    layer.error = layers
                        .iter()
                        .find(|done| done.asset.path() == layer.asset.path())
                        .and_then(|done| done.error.clone());
                }
                // A dump is shown at its end, and plays only when asked to.
                workspace.is_animating &= loaded.stages.iter().any(|stage| stage.can_move());
                workspace.loaded = loaded;
                workspace.redraw();
                if let Some(spot) = workspace.pick {
                    workspace.pick(spot);
                }
                if let Some(chosen) = &mut app.model.chosen {
                    chosen.warnings.extend(layers.iter().flat_map(|layer| layer.asset.take_warnings()));
                    chosen.warnings.sort();
                    chosen.warnings.dedup();
                }
                app.watch_files();
            },
        );
    }

    pub fn open_lesson_file(&mut self, file: Asset) {
        self.open_lesson(Lesson::from_bytes(file.bytes().unwrap_or_default()), Some(file));
    }

    pub fn open_lesson(&mut self, lesson: Lesson, file: Option<Asset>) {
        let text = lesson.split().1.to_owned();
        (self.model.lesson, self.model.tab) =
            (Some(OpenLesson { lesson, text: String::new(), file, problem: None }), Tab::Lessons);
        self.edit_lesson(text);
        self.watch_files();
    }

    /// While the text has an error, the last picture stays.
    pub fn edit_lesson(&mut self, text: String) {
        let mut layers = [Layer::new(Asset::from_bytes("lesson.gputrace", text.clone().into_bytes()))];
        if let Some(lesson) = &mut self.model.lesson {
            lesson.text = text;
        }
        self.jobs.start(
            Topic::Lesson,
            move || (Loaded::new(&mut layers, &SceneOptions::default()), layers),
            |app, (loaded, [layer])| {
                let problem = layer.error.clone().or(layer.asset.take_warnings().pop());
                if let Some(lesson) = &mut app.model.lesson {
                    lesson.problem = problem;
                }
                if layer.error.is_none() {
                    app.model.lesson_space.loaded = loaded;
                    app.model.lesson_space.redraw();
                }
            },
        );
    }

    pub fn watch_files(&self) {
        let model = &self.model;
        let layers = model.asset_space.layers.iter().map(|layer| &layer.asset);
        let others = [
            model.lesson.as_ref().and_then(|lesson| lesson.file.as_ref()),
            model.bench.track.as_ref().map(|(asset, _)| asset),
        ];
        self.watch.set(layers.chain(others.into_iter().flatten()).flat_map(Asset::files_read));
    }

    /// Opens everything on show again, from scratch.
    pub fn reload(&mut self) {
        let model = &mut self.model;
        let again = |asset: &Asset| Asset::open(asset.path()).unwrap_or_else(|_| asset.clone());
        model.asset_space.layers.iter_mut().for_each(|layer| layer.asset = again(&layer.asset));
        model.tree.roots.iter_mut().for_each(|root| root.asset = again(&root.asset));
        let (tab, lesson) = (model.tab, model.lesson.as_ref().and_then(|lesson| lesson.file.as_ref()).map(again));
        if let Some(track) = model.bench.track.as_ref().map(|(asset, _)| again(asset)) {
            let is_playing = model.bench.transport == Transport::Playing;
            self.load_track(track, is_playing);
        }
        if let Some(file) = lesson {
            self.open_lesson_file(file);
        }
        self.model.tab = tab;
        self.load_layers();
    }
}
