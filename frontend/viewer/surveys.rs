//! Work that reads a whole disc.

use psxscope_core::{Asset, inspect};

use super::App;
use super::jobs::Topic;

impl App {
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
            let matches = discs.iter().flat_map(|disc| inspect::find_sources(gpu.vram(), disc)).collect();
            // Every file's warnings would drown those of the next one opened.
            discs.iter().for_each(|disc| _ = disc.take_warnings());
            matches
        };
        self.jobs.start(Topic::Survey, search, |app, matches| app.model.sources = Some(matches));
    }
}
