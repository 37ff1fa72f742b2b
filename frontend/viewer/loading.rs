//! Opening things, and deciding where each goes: the tree, VRAM, the player, the piano or the lessons.

use std::path::Path;

use psxscope_core::inspect::{self, LESSONS, Lesson};
use psxscope_core::scene::SceneOptions;
use psxscope_core::source::{DEMO, DEMO_FIELD};
use psxscope_core::{Asset, Error, Kind};

use super::App;
use super::jobs::Topic;
use super::model::{Chosen, Layer, Loaded, Message, OpenLesson, Root, Row, Tab};

/// FF7's first field.
const OPENING_FIELD: &str = "FIELD/MD1STIN.DAT";

/// World units to a pixel at which the screen first shows a map: enough for an island or two.
pub const MAP_OVERVIEW: u32 = 256;

/// An asset that has been read, so that asking about it no longer takes time.
struct Opened {
    chosen: Chosen,
    kind: Kind,
    has_vram: bool,
    songs: Vec<Asset>,
    /// Its disc or folder, if that is not in the tree yet.
    root: Option<Root>,
}

impl Opened {
    /// For a disc, its first field or picture is what is opened.
    fn read(mut asset: Asset, is_listed: bool) -> Result<Self, Error> {
        let root = (!is_listed).then(|| Root::list(asset.root()));
        if let Some(root) =
            root.as_ref().filter(|root| root.asset.path() == asset.path() && root.rows[0].kind.is_folder())
        {
            asset.members()?;
            let first = |kind: Kind| {
                root.rows.iter().filter(move |row| row.kind == kind).find_map(|row| find(&row.path, Some(&asset)).ok())
            };
            let shown = asset
                .member(OPENING_FIELD)
                .ok()
                .or_else(|| [Kind::Field, Kind::Txz, Kind::Tim].into_iter().find_map(first));
            asset = shown.filter(|shown| shown.kind().is_ok()).unwrap_or(asset);
        }
        let kind = asset.known_kind()?;
        let is_slow_to_describe = matches!(kind, Kind::GpuDump | Kind::GpuTrace);
        let report = (!is_slow_to_describe).then(|| inspect::describe(&asset).ok()).flatten();
        let summary = report.map(|report| report.summary().collect()).unwrap_or_default();
        let (has_vram, songs) =
            (asset.has_vram() || kind == Kind::Placeholder, if kind.is_folder() { Vec::new() } else { asset.songs() });
        Ok(Self { chosen: Chosen { warnings: asset.take_warnings(), asset, summary }, kind, has_vram, songs, root })
    }
}

/// Through an open disc if it leads into one, which saves opening that again.
pub fn find(path: &str, root: Option<&Asset>) -> Result<Asset, Error> {
    match root.and_then(|root| Some((root, path.strip_prefix(root.path())?))) {
        Some((root, below)) => root.member(below),
        None => Asset::open(path),
    }
}

impl App {
    pub fn open_at_start(&mut self, assets: Vec<Asset>, lesson: Option<usize>) {
        let is_demo = assets.is_empty();
        let assets = if is_demo { Asset::open(DEMO_FIELD).into_iter().collect() } else { assets };
        let read = move || assets.into_iter().map(|asset| Opened::read(asset, false)).collect();
        self.jobs.start(Topic::Open, read, move |app, opened| {
            app.show_opened(opened, false, is_demo && lesson.is_none());
            lesson.into_iter().for_each(|number| app.open_lesson(LESSONS[number].clone(), None));
        });
    }

    pub fn open(&mut self, paths: Vec<String>, on_top: bool) {
        let tree = &self.model.tree;
        let wanted: Vec<_> = paths.into_iter().map(|path| (tree.root_of(&path).cloned(), path)).collect();
        let read = move || {
            wanted.into_iter().map(|(root, path)| Opened::read(find(&path, root.as_ref())?, root.is_some())).collect()
        };
        self.jobs.start(Topic::Open, read, move |app, opened| app.show_opened(opened, on_top, false));
    }

    fn show_opened(&mut self, opened: Vec<Result<Opened, Error>>, on_top: bool, plays_its_song: bool) {
        self.model.messages.retain(|message| matches!(message, Message::Note(_)));
        let (mut layers, mut tab) = (Vec::new(), None);
        for opened in opened {
            let Ok(Opened { chosen, kind, has_vram, songs, root }) =
                opened.map_err(|error| self.model.messages.push(Message::Error(error)))
            else {
                continue;
            };
            let asset = chosen.asset.clone();
            root.into_iter().for_each(|root| self.add_root(root));
            self.model.tree.reveal(asset.path());
            self.model.chosen = Some(chosen);
            match kind {
                Kind::GpuTrace if !on_top => {
                    self.open_lesson(Lesson::from_bytes(asset.bytes().unwrap_or_default()), Some(asset))
                }
                _ if has_vram => layers.push(Layer::new(asset)),
                Kind::Bank
                | Kind::BankTable
                | Kind::Instrument
                | Kind::Vab
                | Kind::VabBody
                | Kind::VabWave
                | Kind::Vag => {
                    self.open_instruments(asset);
                    tab = Some(Tab::Instruments);
                }
                _ if kind.is_playable() => {
                    self.load_track(asset, true);
                    tab = Some(Tab::Songs);
                }
                _ => self.model.inspector = super::model::InspectorTab::File,
            }
            self.offer_songs(&songs, plays_its_song);
        }
        if !layers.is_empty() {
            tab = Some(Tab::Vram);
            self.show_layers(layers, on_top);
        }
        self.model.tab = tab.unwrap_or(self.model.tab);
    }

    fn add_root(&mut self, root: Root) {
        let path = root.asset.path();
        if path != DEMO {
            self.model.settings.remember(
                std::path::absolute(Path::new(path)).map_or(path.into(), |whole| whole.display().to_string()),
            );
        }
        self.model.tree.add(root);
    }

    fn show_layers(&mut self, layers: Vec<Layer>, on_top: bool) {
        let workspace = &mut self.model.workspaces[0];
        // The command line's choices are for the first thing opened, and the screen's switches for what they were set on.
        if !on_top && !workspace.layers.is_empty() {
            let (whole, find_palettes) = (workspace.options.whole, workspace.options.find_palettes);
            (workspace.layers, workspace.selection, workspace.options) = (Vec::new(), None, SceneOptions::default());
            (workspace.options.whole, workspace.options.find_palettes) = (whole, find_palettes);
            (workspace.viewport, workspace.pick) = (None, None);
        }
        workspace.options.scale.get_or_insert(MAP_OVERVIEW);
        workspace.layers.extend(layers);
        (workspace.is_animating, self.model.sources) = (self.is_live && workspace.options.frame.is_none(), None);
        self.load_layers();
    }

    pub fn load_layers(&mut self) {
        let (mut layers, options) = (self.model.workspaces[0].layers.clone(), self.model.workspaces[0].options.clone());
        self.jobs.start(
            Topic::Scene,
            move || (Loaded::new(&mut layers, &options), layers),
            |app, (loaded, layers)| {
                let workspace = &mut app.model.workspaces[0];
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
                workspace.pick.into_iter().for_each(|spot| workspace.pick(spot));
                let warnings = layers.iter().flat_map(|layer| layer.asset.take_warnings());
                app.model
                    .chosen
                    .iter_mut()
                    .zip([warnings])
                    .for_each(|(chosen, warnings)| chosen.warnings.extend(warnings));
                app.model.chosen.iter_mut().for_each(|chosen| {
                    chosen.warnings.sort();
                    chosen.warnings.dedup();
                });
                app.watch_files();
            },
        );
    }

    pub fn toggle_row(&mut self, path: String) {
        let root = self.model.tree.root_of(&path).cloned();
        let Some(row) = self.model.tree.row_mut(&path) else { return };
        row.is_open = !row.is_open;
        if !row.is_listed {
            let depth = row.depth;
            let list = move || (find(&path, root.as_ref()).and_then(|container| Row::members(&container, depth)), path);
            self.jobs.start(Topic::Members, list, |app, (members, path)| app.model.tree.insert_members(&path, members));
        }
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
        self.model.lesson.iter_mut().for_each(|lesson| lesson.text.clone_from(&text));
        self.jobs.start(
            Topic::Lesson,
            move || (Loaded::new(&mut layers, &SceneOptions::default()), layers),
            |app, (loaded, [layer])| {
                let problem = layer.error.clone().or(layer.asset.take_warnings().pop());
                app.model.lesson.iter_mut().for_each(|lesson| lesson.problem.clone_from(&problem));
                if layer.error.is_none() {
                    app.model.workspaces[1].loaded = loaded;
                    app.model.workspaces[1].redraw();
                }
            },
        );
    }

    pub fn watch_files(&self) {
        let model = &self.model;
        let layers = model.workspaces[0].layers.iter().map(|layer| &layer.asset);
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
        model.workspaces[0].layers.iter_mut().for_each(|layer| layer.asset = again(&layer.asset));
        model.tree.roots.iter_mut().for_each(|root| root.asset = again(&root.asset));
        let (tab, lesson) = (model.tab, model.lesson.as_ref().and_then(|lesson| lesson.file.as_ref()).map(again));
        if let Some(track) = model.bench.track.as_ref().map(|(asset, _)| again(asset)) {
            let is_playing = model.bench.transport == super::model::Transport::Playing;
            self.load_track(track, is_playing);
        }
        lesson
            .into_iter()
            .for_each(|file| self.open_lesson(Lesson::from_bytes(file.bytes().unwrap_or_default()), Some(file)));
        self.model.tab = tab;
        self.load_layers();
    }

    /// The disc or folder of what was opened last.
    pub fn current_root(&self) -> Option<Asset> {
        self.model.chosen.as_ref().map(|chosen| chosen.asset.root())
    }

    pub fn check_everything(&mut self) {
        let Some(root) = self.current_root() else { return };
        self.jobs.start(
            Topic::Survey,
            move || inspect::check(&root, |_, _| {}),
            |app, check| app.model.check = Some(check),
        );
    }

    /// Looks for what is in VRAM on every open disc and folder.
    pub fn find_sources(&mut self) {
        let gpu = self.model.workspace().gpu.clone();
        let discs: Vec<Asset> = self
            .model
            .tree
            .roots
            .iter()
            .filter(|root| root.rows[0].kind.is_folder())
            .map(|root| root.asset.clone())
            .collect();
        let search = move || {
            discs.iter().flat_map(|disc| (inspect::find_sources(gpu.vram(), disc), disc.take_warnings()).0).collect()
        };
        self.jobs.start(Topic::Survey, search, |app, matches| app.model.sources = Some(matches));
    }
}
