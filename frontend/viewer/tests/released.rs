//! Settings that a release's window wrote. See `tests/released/README.md`.

use eframe::egui::{Shape, Vec2};
use egui_kittest::Harness;
use serde_json::{Value, json};

use super::{Window, write};
use crate::viewer::settings::Settings;

const WRITTEN_BY_0_1_0: &str = include_str!("../../../tests/released/0.1.0/settings.json");
/// The panels that a height is kept for. For the rest it is a width.
const BOTTOM_PANELS: [&str; 4] = ["frame", "code", "voices", "piano"];

fn painted_sizes(shape: &Shape) -> Vec<Vec2> {
    match shape {
        Shape::Rect(painted) => vec![painted.rect.size()],
        Shape::Vec(shapes) => shapes.iter().flat_map(painted_sizes).collect(),
        _ => Vec::new(),
    }
}

/// Opens the window on `text`, and names what it lacks of the settings that were written.
fn lost(text: &str) -> Vec<String> {
    let (folder, written) = (tempfile::tempdir().unwrap(), serde_json::from_str::<Value>(WRITTEN_BY_0_1_0).unwrap());
    let (settings, complaint) = Settings::load(Some(write(&folder, "settings.json", text).into()));
    assert_eq!(complaint, None);
    let values = [
        ("window", json!(settings.window) == written["window"]),
        ("recent", json!(settings.recent) == written["recent"]),
        ("volume", settings.volume == written["volume"].as_f64().unwrap() as f32),
    ];

    let (mut window, mut sizes) = (Window::with(Harness::builder(), &[], settings), Vec::new());
    for tab in ["VRAM", "Songs", "Instruments", "Lessons"] {
        window.click(tab);
        if tab == "Lessons" {
            // Its inspector comes with a pick.
            window.pick(8, 8);
        }
        sizes.extend(window.0.output().shapes.iter().flat_map(|clipped| painted_sizes(&clipped.shape)));
    }
    let panels = written["panels"].as_object().unwrap().iter().map(|(name, saved)| {
        let axis = usize::from(BOTTOM_PANELS.contains(&name.as_str()));
        // One point of a panel is the line at its edge.
        (name.as_str(), sizes.iter().any(|size| *saved == size[axis] + 1.0 && size[1 - axis] > 200.0))
    });
    values.into_iter().chain(panels).filter(|(_, is_kept)| !is_kept).map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn settings_that_0_1_0_wrote_open_whole() {
    assert_eq!(lost(WRITTEN_BY_0_1_0), [""; 0]);
}

#[test]
fn a_key_that_is_no_longer_read_is_caught() {
    assert_eq!(lost(&WRITTEN_BY_0_1_0.replace("\"slots\"", "\"old slots\"")), ["slots"]);
    let all = lost("{}");
    assert_eq!(all.len(), 3 + 11, "{all:?}");
}
