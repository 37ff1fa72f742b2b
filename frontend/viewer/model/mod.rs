//! All that the panels show.

mod bench;
mod calculator;
mod loaded;
mod tree;
mod workspace;

use std::collections::BTreeSet;

use psxscope_core::inspect::{Check, Lesson, Match};
use psxscope_core::{Asset, Error};

pub use self::bench::{Audition, Bench, Slot, Transport};
pub use self::calculator::{Calculator, Word};
pub use self::loaded::{Layer, Loaded};
pub use self::tree::{Root, Row, Tree};
pub use self::workspace::{Spot, ViewMode, Viewport, Workspace};
use super::settings::Settings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Vram,
    Songs,
    Instruments,
    Lessons,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InspectorTab {
    #[default]
    Pixel,
    Texture,
    Checks,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overlay {
    Uploads,
    Pages,
    Cluts,
    Areas,
    Free,
    Overlaps,
    MaskBit,
    Access,
}

/// What a path is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    Export,
    Extract,
    SaveVram,
    SaveSelection,
    SavePage,
    SaveLesson,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialog {
    Shortcuts,
    Path(Purpose, String),
}

pub enum Message {
    Error(Error),
    Note(String),
}

/// The asset last opened, and what there is to say about it.
pub struct Chosen {
    pub asset: Asset,
    pub summary: Vec<(String, String)>,
    pub warnings: Vec<Error>,
}

/// The lesson on show. The editor holds all but its opening comment.
pub struct OpenLesson {
    pub lesson: Lesson,
    pub text: String,
    /// A teacher's own file.
    pub file: Option<Asset>,
    pub problem: Option<Error>,
}

#[derive(Default)]
pub struct Model {
    pub settings: Settings,
    pub tab: Tab,
    pub inspector: InspectorTab,
    pub overlays: BTreeSet<Overlay>,
    pub dialog: Option<Dialog>,
    pub messages: Vec<Message>,
    pub is_busy: bool,
    pub unpacking: Option<String>,
    pub tree: Tree,
    pub chosen: Option<Chosen>,
    pub asset_space: Workspace,
    pub lesson_space: Workspace,
    pub lesson: Option<OpenLesson>,
    pub bench: Bench,
    pub check: Option<Check>,
    pub sources: Option<Vec<Match>>,
}

impl Model {
    pub fn workspace(&self) -> &Workspace {
        if self.tab == Tab::Lessons { &self.lesson_space } else { &self.asset_space }
    }

    pub fn workspace_mut(&mut self) -> &mut Workspace {
        self.workspace_of(self.tab)
    }

    pub fn workspace_of(&mut self, tab: Tab) -> &mut Workspace {
        if tab == Tab::Lessons { &mut self.lesson_space } else { &mut self.asset_space }
    }

    /// The errors on show.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        let messages = self
            .messages
            .iter()
            .filter_map(|message| if let Message::Error(error) = message { Some(error) } else { None });
        messages.chain(self.asset_space.layers.iter().filter_map(|layer| layer.error.as_ref()))
    }
}
