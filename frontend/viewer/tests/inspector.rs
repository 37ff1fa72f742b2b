//! Picking, blame, the calculator, the command list, checks and lessons.

use eframe::egui::{Event, Key, Modifiers, vec2};
use psxscope_core::inspect::LESSONS;
use psxscope_core::vram::Color;

use super::{Window, plain_tim, write};

/// The lesson on CLUTs, whose trace says what every pixel must be.
fn hearts() -> Window {
    let mut window = Window::open(&[]);
    window.click("Lessons");
    window.click("Lesson");
    window.click("CLUTs");
    window
}

#[test]
fn a_pick_shows_the_texel_and_arrows_move_it() {
    let mut window = hearts();
    window.pick(320, 1);
    for text in
        ["(320, 1) = 0x1221", "0, 1 of page 5, 4-bit", "1: (1, 257) = 0x1100", "R 0 G 8 B 4, mask bit 0", "Magnifier"]
    {
        window.assert_shows(text);
    }
    window.press(Key::ArrowRight);
    window.assert_shows("1, 1 of page 5, 4-bit");
    window.press(Key::ArrowDown);
    window.assert_shows("(320, 2) = 0x2231");
}

#[test]
fn blame_leads_from_a_drawn_pixel_to_its_texel_and_palette() {
    let mut window = hearts();
    window.pick(56, 96);
    for text in ["quad #", "fill #", "texel (320, 2)", "CLUT (2, 256)"] {
        window.assert_shows(text);
    }
    window.click("CLUT (2, 256)");
    window.assert_shows("(2, 256) = 0x1c9f");
    window.assert_shows("upload #");
}

#[test]
fn the_calculator_works_typed_words_and_steps_through_palettes() {
    let mut window = hearts();
    window.pick(0, 0);
    window.click("Texture");
    for (name, text) in [("Page", "5"), ("CLUT", "0x4000"), ("U", "6"), ("V", "1")] {
        window.type_into(name, text);
    }
    window.assert_shows("VRAM (321, 1) = 0x1221");
    window.assert_shows("0x1c9f");
    window.click("Next palette");
    window.assert_shows("0x2b88");
    window.type_into("Page", "five");
    window.assert_shows("five");
}

#[test]
fn a_selection_is_saved_with_its_indices_and_palette() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), hearts());
    let from = window.hover(320, 0);
    window.0.event(Event::ModifiersChanged(Modifiers::SHIFT));
    window.drag(from, from + vec2(8.0, 56.0));
    window.0.event(Event::ModifiersChanged(Modifiers::NONE));
    window.click("Save 2x8 at (320, 0)…");
    window.give_path(folder.path().join("heart.png"));

    let file = std::io::BufReader::new(std::fs::File::open(folder.path().join("heart.png")).unwrap());
    let reader = png::Decoder::new(file).read_info().unwrap();
    let info = reader.info();
    assert_eq!((info.width, info.height, info.color_type), (8, 8, png::ColorType::Indexed));
    assert_eq!(info.palette.as_deref().unwrap()[9..12], [255; 3]);
    assert_eq!(info.trns.as_deref().unwrap()[..2], [0, 255]);
}

#[test]
fn the_command_list_scrubs_both_ways() {
    let mut window = hearts();
    window.assert_shows("% of a 60 Hz frame");
    let (background, green) = (window.halfword(0, 0), Color(0x2B88));
    assert_eq!(window.halfword(204, 104), green);
    window.click("One command back");
    window.click("One command back");
    assert_eq!(window.halfword(204, 104), background);
    window.press(Key::Period);
    assert_eq!(window.halfword(204, 104), green);
    window.press(Key::Home);
    assert!(window.vram().iter().all(|&byte| byte == 0));
    window.click("fill 320x240 at (0, 0) #304060");
    assert_eq!(window.halfword(204, 104), background);
}

#[test]
fn checks_name_an_overlap_and_a_wrap() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b] = [("a.tim", 1022), ("b.tim", 1020)].map(|(name, x)| write(&folder, name, plain_tim(x, 0, 1)));
    let mut window = Window::open(&[&a, &b]);
    window.click("Checks (2)");
    window.assert_shows("wraps");
    window.assert_shows("overwrites");
}

#[test]
fn a_dump_is_traced_to_the_files_of_an_open_disc() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open(&[]));
    let dump = write(&folder, "vram.bin", window.vram());
    window.click("Open…");
    window.give_path(dump);
    window.click("Checks");
    window.click("Find its files on the open discs");
    window.assert_shows("100% of QUAY.MIM");
    assert!(!window.shows("of GROTTO.MIM"));
}

#[test]
fn a_lesson_redraws_as_it_is_edited_and_shows_errors_by_line() {
    let mut window = hearts();
    window.type_into("Trace", "020000F8 00000000 00100010");
    assert_eq!(window.halfword(15, 15), Color(0x001F));
    window.type_into("Trace", "020000F8 00000000 00100010\n\noops");
    window.assert_shows("Line 3: ");
    assert_eq!(window.halfword(15, 15), Color(0x001F));
    window.click("Start again");
    assert!(!window.shows("Line 3: "));
}

#[test]
fn every_lesson_draws_and_has_something_to_try() {
    let mut window = Window::open(&[]);
    window.click("Lessons");
    for lesson in &LESSONS {
        window.assert_shows(lesson.title());
        window.assert_shows("Try: ");
        assert!(window.model().lesson.as_ref().unwrap().problem.is_none());
        assert!(window.vram().iter().any(|&byte| byte != 0));
        window.click("Next lesson");
    }
}

#[test]
fn a_teachers_own_file_opens_as_a_lesson() {
    let folder = tempfile::tempdir().unwrap();
    let text = "# Green\n# It is the middle byte.\n# Try: blue.\n\n0200F800 00000000 00100010\n";
    let window = Window::open(&[&write(&folder, "green.gputrace", text)]);
    window.assert_shows("It is the middle byte.");
    assert_eq!(window.halfword(0, 0), Color(0x03E0));
}

#[test]
fn a_trace_too_long_to_edit_opens_as_a_dump() {
    let folder = tempfile::tempdir().unwrap();
    let window = Window::open(&[&write(&folder, "long.gputrace", "0200F800 00000000 00100010\n".repeat(20_000))]);
    window.assert_shows("Load long.gputrace");
    assert_eq!(window.halfword(0, 0), Color(0x03E0));
}
