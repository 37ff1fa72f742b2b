//! Opening things, and deciding where each goes: the tree, VRAM, the player, the piano or the lessons.

use std::path::Path;

use psxscope_core::inspect::{self, LESSONS};
use psxscope_core::source::{DEMO, DEMO_FIELD, View};
use psxscope_core::{Asset, Error, Kind};

use super::App;
use super::jobs::Topic;
use super::model::{Chosen, InspectorTab, Layer, Message, Root, Row, Tab};

/// FF7's first field.
const OPENING_FIELD: &str = "FIELD/MD1STIN.DAT";

/// World units to a pixel at which the screen first shows a map: enough for an island or two.
pub const MAP_OVERVIEW: u32 = 256;

/// In bytes. The editor lays all of a trace out at every key, so a longer one opens as a dump does.
const MAX_LESSON_SIZE: usize = 256 << 10;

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
            let first = |view: View| {
                let rows = root.rows.iter().filter(move |row| row.kind.view() == view);
                rows.filter_map(|row| find(&row.path, Some(&asset)).ok()).find(Asset::has_vram)
            };
            let shown =
                asset.member(OPENING_FIELD).ok().or_else(|| [View::Backdrop, View::Vram].into_iter().find_map(first));
            asset = shown.filter(|shown| shown.kind().is_ok()).unwrap_or(asset);
        }
        let kind = asset.known_kind()?;
        let is_slow_to_describe = matches!(kind.view(), View::Dump | View::Trace);
        let report = (!is_slow_to_describe).then(|| inspect::describe(&asset).ok()).flatten();
        let summary = report.map(|report| report.summary().collect()).unwrap_or_default();
        // A placeholder is loaded too, for the error that explains it.
        let has_vram = asset.has_vram() || (kind.view() == View::Vram && !kind.is_container());
        let songs = if kind.is_folder() { Vec::new() } else { asset.songs() };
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
            if let Some(number) = lesson {
                app.open_lesson(LESSONS[number].clone(), None);
            }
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
            if let Some(root) = root {
                self.add_root(root);
            }
            self.model.tree.reveal(asset.path());
            self.model.chosen = Some(chosen);
            match kind.view() {
                View::Trace if !on_top && asset.bytes().is_ok_and(|text| text.len() <= MAX_LESSON_SIZE) => {
                    self.open_lesson_file(asset)
                }
                _ if has_vram => layers.push(Layer::new(asset)),
                View::Instruments => {
                    self.open_instruments(asset);
                    tab = Some(Tab::Instruments);
                }
                View::Player if kind.is_playable() || !songs.is_empty() => {
                    self.load_track(asset, true);
                    tab = Some(Tab::Songs);
                }
                _ => self.model.inspector = InspectorTab::File,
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
        let workspace = &mut self.model.asset_space;
        // The command line's choices are for the first thing opened, and the screen's switches for what they were set on.
        if !on_top && !workspace.layers.is_empty() {
            let old = std::mem::take(&mut workspace.options);
            let new = &mut workspace.options;
            (new.whole, new.find_palettes, new.no_work_limit) = (old.whole, old.find_palettes, old.no_work_limit);
            (workspace.layers, workspace.selection) = (Vec::new(), None);
            (workspace.viewport, workspace.pick) = (None, None);
        }
        workspace.options.scale.get_or_insert(MAP_OVERVIEW);
        workspace.layers.extend(layers);
        (workspace.is_animating, self.model.sources) = (self.is_live && workspace.options.frame.is_none(), None);
        self.load_layers();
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
}
