//! Opening, stacking, reloading and remembering.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{DroppedFile, Key, vec2};
use egui_kittest::Harness;
use psxscope_core::Asset;
use psxscope_core::scene::Format;
use psxscope_core::vram::{Color, VramRect};

use super::{Window, plain_tim, write};
use crate::viewer::model::Purpose;
use crate::viewer::settings::Settings;

#[test]
fn the_tree_is_searched_and_a_result_opens() {
    let mut window = Window::open(&[]);
    window.type_into("Search", "planet");
    assert!(!window.shows("demo:/FIELD/GROTTO.DAT"));
    window.click("demo:/MENU/PLANET8.TIM");
    window.assert_shows("Load PLANET8.TIM");
    assert!(!window.shows("Load QUAY.DAT"));
}

#[test]
fn a_disc_opens_on_its_first_field() {
    let window = Window::open(&[concat!(env!("CARGO_MANIFEST_DIR"), "/core/demo.iso")]);
    window.assert_shows("Load GROTTO.DAT");
}

fn drop_on(window: &mut Window, path: String) {
    #[derive(Debug)]
    struct Dropped(PathBuf);
    impl DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    window.0.input_mut().dropped_files.push(Arc::new(Dropped(path.into())));
    window.settle();
}

#[test]
fn a_dropped_file_opens() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open(&[]));
    drop_on(&mut window, write(&folder, "a.tim", plain_tim(8, 8, 77)));
    assert_eq!(window.halfword(8, 8), Color(77));
}

/// In PCSX-R's layout: FF7 playing the demo's song as number 47, with 320x240 on show from (0, 232).
fn save_state() -> Vec<u8> {
    const RAM: usize = 0x9025;
    const GPU: usize = 0x29_B341;
    const SPU: usize = GPU + 0x10_040C;
    let [song, table, samples] = ["MINI/ISLES.SND", "SOUND/INSTR.DAT", "SOUND/INSTR.ALL"]
        .map(|path| Asset::open(format!("demo:/{path}")).unwrap().bytes().unwrap().to_vec());
    let gpu = [1, 1 << 17, 0, 0, 0, 0, 0, 232 << 10, 0xC6_0260, 0x4_0010].map(u32::to_le_bytes);
    let parts: [(usize, &[u8]); 7] = [
        (0, b"STv4 PCSX"),
        (RAM + 0x7_5F28, &table),
        (RAM + 0x8_3580, &song[16..]),
        (RAM + 0x9_A14E, &[47]),
        (GPU, gpu.as_flattened()),
        (SPU, b"PBOSS"),
        (SPU + 0x210 + 0x1010, &samples[16..]),
    ];
    let mut state = vec![0; SPU + 0x8_0210];
    parts.iter().for_each(|(offset, part)| state[*offset..][..part.len()].copy_from_slice(part));
    state
}

#[test]
fn a_dropped_save_state_shows_its_screen_and_offers_its_song_and_instruments() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open(&[]));
    drop_on(&mut window, write(&folder, "a.000", save_state()));
    assert_eq!(window.model().workspace().screen(), Some((VramRect::new(0, 232, 320, 240), Format::DIRECT)));
    assert_eq!(window.model().bench.track.as_ref().unwrap().1.title(), "song 47: Fanfare");
    window.click("Instruments");
    assert!(window.model().bench.audition.as_ref().unwrap().source.path().ends_with("a.000"));
}

#[test]
fn assets_are_reordered_and_switched_off() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b] = [("a.tim", 1), ("b.tim", 2)].map(|(name, color)| write(&folder, name, plain_tim(0, 0, color)));
    let mut window = Window::open(&[&a, &b]);
    assert_eq!(window.halfword(0, 0), Color(2));
    window.click("Load b.tim earlier");
    assert_eq!(window.halfword(0, 0), Color(1));
    window.click("Load a.tim");
    assert_eq!(window.halfword(0, 0), Color(2));
    window.click("Remove b.tim");
    assert_eq!(window.halfword(0, 0), Color(0));
}

#[test]
fn a_field_starts_with_its_whole_vram() {
    let mut window = Window::open(&[]);
    let has_font = |window: &Window| {
        window.model().workspace().loaded.uploads.iter().any(|upload| upload.origin.source.contains("WINDOW.BIN"))
    };
    assert!(has_font(&window));
    window.click("Font, models and faces");
    assert!(!has_font(&window));
}

#[test]
fn a_file_reloads_when_it_changes_and_its_damage_is_shown_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(&[&write(&folder, "a.tim", plain_tim(0, 0, 1))]);
    write(&folder, "a.tim", &plain_tim(0, 0, 1)[..14]);
    window.wait_until(|window| window.shows("offset 0x"));
    write(&folder, "a.tim", plain_tim(0, 0, 2));
    window.wait_until(|window| window.halfword(0, 0) == Color(2));
    assert!(!window.shows("offset 0x"));
}

#[test]
fn a_bad_path_is_an_error_that_leaves_the_picture() {
    let mut window = Window::open(&[]);
    let before = window.vram();
    window.click("Open…");
    window.give_path("no/such.tim");
    window.assert_shows("no/such.tim: ");
    assert!(window.vram() == before);
    window.click("Dismiss");
    assert!(!window.shows("no/such.tim"));
}

#[test]
fn an_open_file_is_not_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(&folder, "vram.bin", vec![7; 1 << 20]);
    let mut window = Window::open(&[&path]);
    window.press(Key::Home);
    window.click("Menu");
    window.click("Save VRAM…");
    window.give_path(&path);
    window.assert_shows("input");
    assert!(std::fs::read(path).unwrap() == vec![7; 1 << 20]);
}

#[test]
fn panels_and_recent_files_are_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let (file, tim) = (folder.path().join("settings.json"), write(&folder, "a.tim", plain_tim(0, 0, 9)));
    let start = |paths: &[&str]| Window::with(Harness::builder(), paths, Settings::load(Some(file.clone())).0);
    let mut window = start(&[&tim]);
    let edge = window.rect("VRAM view").left_center() - vec2(1.0, 0.0);
    window.drag(edge, edge + vec2(100.0, 0.0));
    let moved = window.rect("VRAM view").left();
    assert!(moved > edge.x + 90.0);
    window.model().settings.save();

    let mut window = start(&[]);
    assert_eq!(window.rect("VRAM view").left(), moved);
    window.click("Menu");
    window.click("a.tim");
    assert_eq!(window.halfword(0, 0), Color(9));
}

#[test]
fn settings_of_version_1_open_whole_and_damaged_ones_are_set_aside() {
    let folder = tempfile::tempdir().unwrap();
    let json =
        r#"{"version":1,"window":[900.0,600.0],"panels":{"tree":250.0},"recent":["a.cue"],"volume":0.5,"later":7}"#;
    let path = write(&folder, "settings.json", json);
    let (settings, complaint) = Settings::load(Some(path.clone().into()));
    assert!(complaint.is_none());
    assert_eq!((settings.window, settings.panels["tree"], settings.volume), ([900.0, 600.0], 250.0, 0.5));
    assert_eq!(serde_json::to_string(&settings).unwrap(), json);

    write(&folder, "settings.json", &json[..20]);
    let (settings, complaint) = Settings::load(Some(path.clone().into()));
    assert!(complaint.is_some() && settings.recent.is_empty());
    assert_eq!(std::fs::read_to_string(path + ".damaged").unwrap(), json[..20]);
}

#[test]
fn shortcuts_are_listed_and_an_idle_window_asks_for_no_repaint() {
    let mut window = Window::open(&[]);
    window.press(Key::F1);
    window.assert_shows("true colour, or raw");
    window.press(Key::Escape);
    for tab in ["Songs", "Instruments", "Lessons", "VRAM"] {
        window.click(tab);
        window.0.remove_cursor();
        window.0.run_steps(8);
        let delay = window.0.output().viewport_output.values().map(|viewport| viewport.repaint_delay).min();
        assert_eq!(delay, Some(std::time::Duration::MAX), "{tab}");
    }
}

#[test]
fn a_field_is_drawn_before_the_asset_after_it_is_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let over_its_palette = write(&folder, "red.tim", plain_tim(0, 480, 0x001F));
    let (alone, both) =
        (Window::open(&["demo:/FIELD/QUAY.DAT"]), Window::open(&["demo:/FIELD/QUAY.DAT", &over_its_palette]));
    assert!(both.vram()[..480 * 2048] == alone.vram()[..480 * 2048]);
    assert_eq!(both.halfword(0, 480), Color(0x001F));
    let last = both.model().workspace().timeline.len() - 1;
    assert!(both.model().workspace().timeline.step(last).unwrap().0.origin().source.ends_with("red.tim"));
}

#[test]
fn none_of_three_quick_saves_is_dropped() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open(&[]));
    let paths = ["a.bin", "b.bin", "c.bin"].map(|name| folder.path().join(name));
    paths.iter().for_each(|path| window.app().save(Purpose::SaveVram, path.clone()));
    window.settle();
    assert!(paths.iter().all(|path| std::fs::read(path).unwrap() == window.vram()));
}
