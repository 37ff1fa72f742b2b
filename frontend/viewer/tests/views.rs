//! What the shader and the overlays put on the screen.

use eframe::egui::{Key, Pos2, Rect, pos2, vec2};
use egui_kittest::kittest::Queryable;
use psxscope_core::export::Picture;
use psxscope_core::vram::{Clut, VramPoint};

use super::{Window, plain_tim, write};
use crate::viewer::action::PictureAction;
use crate::viewer::panels::OVERLAY_NAMES;

fn rgb(halfword: u16) -> [u8; 3] {
    [0, 5, 10].map(|shift| (halfword >> shift & 31) as u8).map(|channel| channel << 3 | channel >> 2)
}

impl Window {
    /// Compares every pixel of the panel that VRAM covers with `expected`, which gets x in quarters of a halfword.
    #[track_caller]
    fn assert_view(&mut self, [x, y]: [u16; 2], zoom: usize, expected: impl Fn(usize, usize) -> [u8; 3]) {
        let corner = self.look_at(x, y, zoom as f32);
        let covered = self.rect("VRAM view").intersect(Rect::from_min_size(corner, vec2(1024.0, 512.0) * zoom as f32));
        let (image, inside) = (self.0.render().unwrap(), covered.shrink(0.49));
        assert!(covered.area() > 50_000.0);
        for (x, y, pixel) in image.enumerate_pixels() {
            let place = pos2(x as f32 + 0.5, y as f32 + 0.5);
            if inside.contains(place) {
                let from_corner = (place - corner) / zoom as f32;
                assert_eq!(pixel.0[..3], expected((4.0 * from_corner.x) as usize, from_corner.y as usize), "{place}");
            }
        }
    }

    fn pixels_in(&mut self, label: &str) -> Vec<[u8; 4]> {
        let (rect, image) = (self.rect(label), self.0.render().unwrap());
        let is_inside = |x: u32, y: u32| rect.contains(Pos2::new(x as f32, y as f32));
        image.enumerate_pixels().filter(|(x, y, _)| is_inside(*x, *y)).map(|(.., pixel)| pixel.0).collect()
    }
}

#[test]
fn every_depth_shows_exactly_what_vram_holds_even_off_an_edge() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(5));
    let bytes: Vec<u8> = (0..1 << 20).map(|_| random.u8(..)).collect();
    let halfword = |x: usize, y: usize| u16::from_le_bytes(bytes.as_chunks().0[1024 * y + x]);
    let mut window = Window::rendered(&[&write(&folder, "vram.bin", &bytes)]);
    window.press(Key::U);
    window.app().apply(PictureAction::SetClut(Clut::at(VramPoint::new(960, 300))).into());
    let entry = |index: u16| rgb(halfword((960 + usize::from(index)) % 1024, 300));

    for (place, zoom) in [([512, 256], 1), ([3, 5], 4), ([1020, 509], 12)] {
        window.click("Raw");
        window.assert_view(place, zoom, |x, y| rgb(halfword(x / 4, y)));
    }
    for (place, zoom) in [([0, 0], 4), ([1000, 500], 8)] {
        window.click("4-bit");
        window.assert_view(place, zoom, |x, y| entry(halfword(x / 4, y) >> (4 * (x % 4)) & 15));
        window.click("8-bit");
        window.assert_view(place, zoom, |x, y| entry(halfword(x / 4, y) >> (8 * (x / 2 % 2)) & 255));
        window.click("24-bit");
        window.assert_view(place, zoom, |x, y| [0, 1, 2].map(|n| bytes[2048 * y + (x / 2 / 3 * 3 + n) % 2048]));
    }
}

#[test]
fn true_colour_is_the_default_and_is_what_the_command_line_saves() {
    let mut window = Window::rendered(&[]);
    window.press(Key::U);
    let workspace = window.model().workspace();
    let saved = Picture::of_vram(workspace.gpu.vram(), &workspace.loaded.formats, 4).into_rgba();
    for place in [[720, 60], [1000, 280], [0, 490]] {
        window.assert_view(place, 4, |x, y| *saved[4096 * 4 * y + x].first_chunk().unwrap());
    }
    let vram = window.model().workspace().gpu.clone();
    window.press(Key::T);
    window.assert_view([720, 60], 4, |x, y| rgb(vram.vram().get(VramPoint::new(x as u16 / 4, y as u16)).0));
}

#[test]
fn each_overlay_draws_something_and_takes_it_away_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::rendered(&["demo:/FIELD/QUAY.DAT", &write(&folder, "a.tim", plain_tim(400, 100, 0x8000))]);
    for (_, name) in OVERLAY_NAMES {
        let mut toggle = || {
            window.click("Overlays");
            window.click(name);
            window.press(Key::Escape);
            window.0.remove_cursor();
            window.0.run_steps(4);
            window.pixels_in("VRAM view")
        };
        let [switched, back, again, _] = [(); 4].map(|()| toggle());
        assert!(switched != back && switched == again, "{name}");
    }
}

#[test]
fn pointing_at_the_screen_lights_its_texels_and_the_reverse() {
    let mut window = Window::rendered(&[]);
    window.look_at(550, 158, 1.0);
    let (vram, screen) = (window.pixels_in("VRAM view"), window.pixels_in("Screen"));
    window.0.hover_at(window.rect("Screen").center());
    window.settle();
    assert!(window.model().workspace().hover.is_some_and(|spot| spot.at.x().abs_diff(160) < 2));
    assert!(window.pixels_in("VRAM view") != vram);

    window.hover(550, 158);
    assert!(window.pixels_in("Screen") != screen);
}

#[test]
fn the_wheel_zooms_about_the_pointer_and_dragging_pans() {
    let mut window = Window::open(&[]);
    let place = window.hover(500, 200) + vec2(80.0, 40.0);
    window.0.hover_at(place);
    let (unit, phase) = (eframe::egui::MouseWheelUnit::Line, eframe::egui::TouchPhase::Move);
    window.0.event(eframe::egui::Event::MouseWheel {
        unit,
        phase,
        delta: vec2(0.0, 1.0),
        modifiers: Default::default(),
        source: eframe::egui::MouseWheelSource::Unknown,
    });
    window.settle();
    window.assert_shows("1200%");
    window.assert_shows("(510, 205) = ");

    window.drag(place, place - vec2(120.0, 0.0));
    window.0.hover_at(place);
    window.settle();
    window.assert_shows("(520, 205) = ");
}

#[test]
fn the_screen_has_switches_for_layers_states_and_camera_and_can_run() {
    let mut window = Window::open(&[]);
    let mut seen = vec![window.vram()];
    let mut assert_new = |window: &Window, what: &str| {
        assert!(!seen.contains(&window.vram()), "{what}");
        seen.push(window.vram());
    };
    window.click("Layer 4");
    assert_new(&window, "layer");
    window.type_into("Camera x", "40");
    window.press(Key::Enter);
    assert_new(&window, "camera");
    window.click("States");
    window.0.get_all_by_label_contains(" state 1").next().unwrap().click();
    window.settle();
    assert_new(&window, "state");

    window.press(Key::Escape);
    let still = window.vram();
    window.click("Live");
    window.wait_until(|window| window.vram() != still);
}

#[test]
fn every_video_mode_fills_a_screen_of_the_same_shape() {
    let folder = tempfile::tempdir().unwrap();
    // GP1(08h): 256, 320, 512, 640 and 368 pixels at 240 lines, then 320 and 640 at 480.
    for mode in [0x00, 0x01, 0x02, 0x03, 0x40, 0x25, 0x27] {
        let trace = format!("020000FF 00000000 01FF03F0\ngp1 03000000\ngp1 080000{mode:02X}\n");
        let mut window = Window::rendered(&[&write(&folder, "a.gputrace", trace)]);
        let (panel, image) = (window.rect("Screen"), window.0.render().unwrap());
        let red = image.enumerate_pixels().filter(|(.., pixel)| pixel.0[..3] == [255, 0, 0]);
        let places: Vec<Pos2> =
            red.map(|(x, y, _)| pos2(x as f32, y as f32)).filter(|&at| panel.contains(at)).collect();
        let shape = Rect::from_points(&places).aspect_ratio();
        assert!((shape - 4.0 / 3.0).abs() < 0.03, "mode {mode:02X} is shown at {shape}");
    }
}
