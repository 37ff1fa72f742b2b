//! A bank's slots, and all about the chosen one.

use eframe::egui::{ScrollArea, Ui};
use psxscope_core::sound::Key;

use super::{envelope, waveform, widgets};
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::{Audition, Bench, Slot};
use crate::viewer::theme;

/// Its number in its bank; a VAB's waves have only their order.
fn number(audition: &Audition, index: usize) -> usize {
    usize::from(audition.slots[index].instrument.slot()).max(index)
}

pub fn show_list(ui: &mut Ui, audition: &Audition, actions: &mut Actions) {
    widgets::heading(ui, widgets::short_name(audition.source.path()));
    widgets::list(ui, "slots", audition.slots.len(), None, |ui, n| {
        let Slot { sample, hertz, .. } = &audition.slots[n];
        let (response, painter) =
            widgets::list_row(ui, &format!("Instrument {}", number(audition, n)), n == audition.chosen);
        let rect = response.rect;
        let pitch = hertz.map_or(String::new(), |hertz| format!("{hertz:.0} Hz"));
        let text = format!(
            "{:3} {:8} {pitch}",
            number(audition, n),
            if sample.repeat.is_some() { "looped" } else { "one-shot" }
        );
        widgets::cell(&painter, rect.left() + 2.0, rect.right(), &text, theme::SMALL_MONO, theme::TEXT);
        waveform::paint(&painter, rect.with_min_x(rect.left() + 140.0).shrink(1.0), sample);
        actions.push_if(response.clicked(), SoundAction::ChooseInstrument(n));
    });
}

pub fn show(ui: &mut Ui, bench: &Bench, audition: &Audition, actions: &mut Actions) {
    let Slot { instrument, sample, hertz } = audition.slot();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.heading(format!("Instrument {}", number(audition, audition.chosen)));
        let (addresses, key) = (instrument.addresses(), instrument.default_key());
        let repeat = sample.repeat.as_ref().map_or("one-shot".into(), |repeat| {
            format!("loops from {} (sample {})", instrument.repeat_address(), repeat.start)
        });
        widgets::field(
            ui,
            "sample",
            format!("{} to {}, {} samples, {repeat}", addresses.start, addresses.end, sample.frames()),
        );
        widgets::field(
            ui,
            "pitch",
            hertz.map_or("none detected".into(), |hertz| format!("key {} ({key}) sounds {hertz:.1} Hz", key.0)),
        );
        widgets::field(
            ui,
            "C5 to B5",
            (72..84).map(|key| format!("{:04X}", instrument.pitch(Key(key)))).collect::<Vec<_>>().join(" "),
        );
        let uses_it = |listed: &&psxscope_core::sound::Listed| {
            !listed.is_effect
                && listed.slots.contains(&instrument.slot())
                && listed.bank.is_some_and(|bank| audition.source.name().eq_ignore_ascii_case(bank))
        };
        ui.horizontal_wrapped(|ui| {
            widgets::field_name(ui, "used by");
            for listed in bench.catalogue.iter().filter(uses_it) {
                actions.push_if(ui.link(&listed.title).clicked(), SoundAction::Play(listed.path.clone()));
            }
            if !bench.catalogue.iter().any(|listed| uses_it(&listed)) {
                ui.weak("no song that is open");
            }
        });
        waveform::show(ui, audition, actions);
        envelope::show(ui, audition, &bench.keyboard_status, actions);
    });
}
