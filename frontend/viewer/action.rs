//! Everything that the user can ask for.

use psxscope_core::scene::SceneOptions;
use psxscope_core::sound::{Frames, Key};
use psxscope_core::spu::{Adsr, ReverbPreset};
use psxscope_core::vram::{Clut, VramPoint, VramRect};

use super::model::{Dialog, InspectorTab, Overlay, Purpose, Spot, Tab, ViewMode, Viewport, Word};

pub enum Action {
    ShowTab(Tab),
    ShowInspector(InspectorTab),
    ShowDialog(Option<Dialog>),
    /// Ask the system's own dialog for the path.
    Browse(Purpose, Wanted),
    /// The path that a dialog was for.
    UsePath(Purpose, String),
    DismissMessages,
    Resize(&'static str, f32),
    Quit,
    Files(FileAction),
    Picture(PictureAction),
    Sound(SoundAction),
}

impl Action {
    pub fn ask_for_path(purpose: Purpose) -> Self {
        Self::ShowDialog(Some(Dialog::Path(purpose, String::new())))
    }
}

/// What the system's dialog is to choose.
#[derive(Clone, Copy)]
pub enum Wanted {
    File,
    Folder,
}

pub enum FileAction {
    /// With `true`, they are loaded on top of what is in VRAM.
    Open(Vec<String>, bool),
    Search(String),
    Toggle(String),
    Close(String),
    EnableLayer(usize, bool),
    RaiseLayer(usize),
    RemoveLayer(usize),
    OpenLesson(usize),
    EditLesson(String),
    CheckEverything,
    FindSources,
}

pub enum PictureAction {
    SetMode(ViewMode),
    ToggleOverlay(Overlay),
    /// None fits all of VRAM in the panel.
    SetViewport(Option<Viewport>),
    Hover(Option<Spot>),
    Pick(Spot),
    MovePick(i16, i16),
    Select(Option<VramRect>),
    /// Pick its corner and select it.
    Reveal(VramRect),
    Type(Word, String),
    SetClut(Clut),
    StepPalette(i16),
    SetOptions(SceneOptions),
    Animate(bool),
    /// Show VRAM after this many steps.
    Scrub(usize),
    StepBy(isize),
    Follow(VramPoint),
}

pub enum SoundAction {
    /// Play this asset, without leaving the tab.
    Play(String),
    PlayOrPause,
    Stop,
    Seek(Frames),
    SetLooping(bool),
    SetVolume(f32),
    ToggleMute(u8),
    ToggleSolo(u8),
    FollowChannel(u8),
    ChooseInstrument(usize),
    SetEnvelope(Adsr),
    SetReverb(ReverbPreset),
    ChooseBlock(usize),
    ShiftOctave(i8),
    /// Down, or up.
    Key(Key, bool),
    ReleaseAll,
}

/// What the panels asked for in one pass.
#[derive(Default)]
pub struct Actions(pub Vec<Action>);

impl Actions {
    pub fn push(&mut self, action: impl Into<Action>) {
        self.0.push(action.into());
    }

    pub fn push_if(&mut self, condition: bool, action: impl Into<Action>) {
        if condition {
            self.push(action);
        }
    }
}

impl From<FileAction> for Action {
    fn from(action: FileAction) -> Self {
        Self::Files(action)
    }
}

impl From<PictureAction> for Action {
    fn from(action: PictureAction) -> Self {
        Self::Picture(action)
    }
}

impl From<SoundAction> for Action {
    fn from(action: SoundAction) -> Self {
        Self::Sound(action)
    }
}
