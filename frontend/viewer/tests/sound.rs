//! Songs and instruments.

use eframe::egui::{Key, vec2};
use psxscope_core::sound;
use psxscope_core::spu::ReverbPreset;

use super::Window;
use crate::viewer::model::Transport;

fn sounding(status: &sound::Status) -> Vec<u16> {
    status.voices.iter().filter(|voice| !voice.envelope.is_silent()).map(|voice| voice.pitch).collect()
}

#[test]
fn a_field_offers_its_song_which_plays_pauses_seeks_and_stops() {
    let mut window = Window::open(&[]);
    assert_eq!(window.model().bench.offered[0].1, "song 201: Lantern Quay");
    window.click("Songs");
    window.click("Play");
    window.wait_until(|window| window.shows("sustain"));
    window.press(Key::Space);
    assert_eq!(window.model().bench.transport, Transport::Paused);

    window.click_at(window.rect("Position").center());
    let bench = &window.model().bench;
    assert!(bench.position().0.abs_diff(bench.length().0 / 2) < 44_100);
    assert!(bench.status.offsets[0].is_some() && sounding(&bench.status).len() > 4);
    window.click("Stop");
    window.assert_shows("0:00.0 / ");
}

#[test]
fn channels_are_muted_and_soloed_and_their_code_is_listed() {
    let mut window = Window::open(&["demo:/MINI/QUAY.SND"]);
    for text in ["Piano roll", "Sound RAM", "Voice 23", "tempo "] {
        window.assert_shows(text);
    }
    window.click("Mute channel 2");
    assert_eq!(window.model().bench.silenced(), 0b100);
    window.click("Solo channel 0");
    assert_eq!(window.model().bench.silenced(), !1);
    window.click("Code of channel 2");
    assert!(!window.shows("tempo "));
}

#[test]
fn an_effect_is_listed_and_plays_to_its_end() {
    let mut window = Window::open(&[]);
    window.click("Songs");
    window.click("effect 1");
    window.click("Play");
    assert_eq!(window.model().bench.track.as_ref().unwrap().0.path(), "demo:/SOUND/EFFECT.ALL/1");
    assert_eq!(window.model().bench.transport, Transport::Playing);
    window.wait_until(|window| window.model().bench.transport == Transport::Stopped);
}

#[test]
fn an_instrument_shows_its_facts_and_its_blocks() {
    let mut window = Window::open(&[]);
    window.click("Instruments");
    window.click("Instrument 3");
    for text in ["loops from 0x", "key 72 (C5) sounds 523.", "song 201: Lantern Quay", "Envelope curve", "shift "] {
        window.assert_shows(text);
    }
    window.click_at(window.rect("Waveform").right_center() - vec2(0.5, 0.0));
    window.assert_shows("flags end");
}

#[test]
fn the_keyboard_and_the_mouse_play_a_chord() {
    let mut window = Window::open(&["demo:/SOUND/INSTR.ALL/2"]);
    window.click("Reverb");
    window.click("hall");
    [Key::A, Key::K].into_iter().for_each(|key| window.0.key_down(key));
    let place = window.rect("Key C3").center_bottom() - vec2(0.0, 4.0);
    window.0.hover_at(place);
    window.button(place, true);
    window.wait_until(|window| sounding(&window.model().bench.keyboard_status).len() == 3);
    let mut pitches = sounding(&window.model().bench.keyboard_status);
    pitches.sort_unstable();
    assert_eq!([pitches[0], pitches[1]], [pitches[2] / 4, pitches[2] / 2]);
    assert_eq!(window.model().bench.audition.as_ref().unwrap().reverb, ReverbPreset::Hall);

    [Key::A, Key::K].into_iter().for_each(|key| window.0.key_up(key));
    window.button(place, false);
    window.wait_until(|window| sounding(&window.model().bench.keyboard_status).is_empty());
}

#[test]
fn a_changed_envelope_is_what_the_voice_runs() {
    let mut window = Window::open(&["demo:/SOUND/INSTR.ALL/3"]);
    window.type_into("attack", "100");
    window.press(Key::Enter);
    window.assert_shows("ENVELOPE 64");
    window.0.key_down(Key::A);
    window.wait_until(|window| window.model().bench.keyboard_status.voices.iter().any(|voice| voice.pitch != 0));
    assert!(window.model().bench.keyboard_status.voices.iter().all(|voice| voice.envelope.level() < 1000));
}
