//! The keyboard, and files dropped on the window.

use eframe::egui::{self, Event, Key, Modifiers};
use psxscope_core::sound;
use psxscope_core::vram::Depth;

use super::action::{Action, Actions, FileAction, PictureAction, SoundAction};
use super::model::{Dialog, Model, Overlay, Purpose, Tab, ViewMode};

/// As the window lists them.
pub const SHORTCUTS: [(&str, &str); 22] = [
    ("F1", "these shortcuts"),
    ("Ctrl+1 to 4", "VRAM, Songs, Instruments, Lessons"),
    ("Ctrl+O, Ctrl+E", "open, export"),
    ("Ctrl+Q", "quit"),
    ("Space", "play or pause the sound"),
    ("T", "true colour, or raw"),
    ("4, 8, 5, 2", "4, 8, 15 or 24 bits"),
    ("[ and ]", "the previous or next palette"),
    ("F, 1", "fit VRAM, or one pixel to a halfword"),
    ("Wheel, + and -", "zoom"),
    ("Drag", "pan VRAM, or move the screen's camera"),
    ("Click", "pick a pixel"),
    ("Right click", "use the palette there"),
    ("Shift+drag", "select; Escape lets go"),
    ("Arrows", "move the pick by a texel; with Shift, by 16"),
    ("U, G, C, M", "uploads, page grid, CLUTs, mask bit"),
    ("P", "run or hold the animation"),
    (", and .", "one command back or on"),
    ("Home, End", "before the first command, after the last"),
    ("Ctrl+click", "in the tree: load on top of what is there"),
    ("A W S E D F ... L", "the piano, from C"),
    ("Z, X", "the piano's octave down, up"),
];

/// From C upwards, in semitones.
pub const PIANO_KEYS: [Key; 15] = {
    use Key::*;
    [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L]
};

pub fn read(ui: &egui::Ui, model: &Model, actions: &mut Actions) {
    let is_typing = ui.ctx().text_edit_focused() || model.dialog.is_some();
    let (events, dropped) = ui.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
    let paths: Vec<String> = dropped.iter().map(|file| file.path().display().to_string()).collect();
    actions.push_if(!paths.is_empty(), FileAction::Open(paths, ui.input(|input| input.modifiers.command)));
    for event in events {
        let action = match event {
            Event::WindowFocused(false) => Some(SoundAction::ReleaseAll.into()),
            Event::Key { key, pressed: true, modifiers, .. } if modifiers.command || key == Key::F1 => anywhere(key),
            Event::Key { key: Key::Space, pressed: true, repeat: false, .. } if !is_typing => {
                Some(SoundAction::PlayOrPause.into())
            }
            Event::Key { key, physical_key, pressed, repeat: false, .. }
                if model.tab == Tab::Instruments && !(is_typing && pressed) =>
            {
                piano(physical_key.unwrap_or(key), pressed, model)
            }
            Event::Key { key, pressed: true, modifiers, .. }
                if !is_typing && matches!(model.tab, Tab::Vram | Tab::Lessons) =>
            {
                picture(key, modifiers, model).map(Action::from)
            }
            _ => None,
        };
        actions.0.extend(action);
    }
}

fn anywhere(key: Key) -> Option<Action> {
    Some(match key {
        Key::F1 => Action::ShowDialog(Some(Dialog::Shortcuts)),
        Key::Num1 => Action::ShowTab(Tab::Vram),
        Key::Num2 => Action::ShowTab(Tab::Songs),
        Key::Num3 => Action::ShowTab(Tab::Instruments),
        Key::Num4 => Action::ShowTab(Tab::Lessons),
        Key::O => Action::ask_for_path(Purpose::Open),
        Key::E => Action::ask_for_path(Purpose::Export),
        Key::Q => Action::Quit,
        _ => return None,
    })
}

fn piano(key: Key, is_down: bool, model: &Model) -> Option<Action> {
    let base = model.bench.audition.as_ref()?.base_key;
    Some(Action::Sound(match (key, PIANO_KEYS.iter().position(|&piano_key| piano_key == key)) {
        (_, Some(semitones)) => SoundAction::Key(sound::Key(base.0 + semitones as u8), is_down),
        (Key::Z, _) if is_down => SoundAction::ShiftOctave(-1),
        (Key::X, _) if is_down => SoundAction::ShiftOctave(1),
        _ => return None,
    }))
}

/// Zooming needs the panel's size, so the VRAM panel reads those keys itself.
fn picture(key: Key, modifiers: Modifiers, model: &Model) -> Option<PictureAction> {
    let (workspace, far) = (model.workspace(), if modifiers.shift { 16 } else { 1 });
    Some(match key {
        Key::T if workspace.mode != ViewMode::TrueColor => PictureAction::SetMode(ViewMode::TrueColor),
        Key::T | Key::Num5 => PictureAction::SetMode(ViewMode::Texels(Depth::Fifteen)),
        Key::Num4 => PictureAction::SetMode(ViewMode::Texels(Depth::Four)),
        Key::Num8 => PictureAction::SetMode(ViewMode::Texels(Depth::Eight)),
        Key::Num2 => PictureAction::SetMode(ViewMode::Rgb24),
        Key::OpenBracket => PictureAction::StepPalette(-1),
        Key::CloseBracket => PictureAction::StepPalette(1),
        Key::F => PictureAction::SetViewport(None),
        Key::Escape => PictureAction::Select(None),
        Key::ArrowLeft => PictureAction::MovePick(-far, 0),
        Key::ArrowRight => PictureAction::MovePick(far, 0),
        Key::ArrowUp => PictureAction::MovePick(0, -far),
        Key::ArrowDown => PictureAction::MovePick(0, far),
        Key::U => PictureAction::ToggleOverlay(Overlay::Uploads),
        Key::G => PictureAction::ToggleOverlay(Overlay::Pages),
        Key::C => PictureAction::ToggleOverlay(Overlay::Cluts),
        Key::M => PictureAction::ToggleOverlay(Overlay::MaskBit),
        Key::P => PictureAction::Animate(!workspace.is_animating),
        Key::Comma => PictureAction::StepBy(-1),
        Key::Period => PictureAction::StepBy(1),
        Key::Home => PictureAction::Scrub(0),
        Key::End => PictureAction::Scrub(usize::MAX),
        _ => return None,
    })
}
