//! The disc's songs and effects, and the code of the one that is playing.

use eframe::egui::{FontId, Ui};

use super::widgets;
use crate::viewer::action::{Actions, SoundAction};
use crate::viewer::model::{Bench, Transport};
use crate::viewer::theme;

pub fn show_list(ui: &mut Ui, bench: &Bench, actions: &mut Actions) {
    widgets::heading(ui, "Songs and effects");
    let playing = bench.track.as_ref().map(|(_, track)| track.title());
    widgets::list(ui, "catalogue", bench.catalogue.len(), None, |ui, n| {
        let listed = &bench.catalogue[n];
        let (response, painter) = widgets::list_row(ui, &listed.title, playing == Some(&listed.title));
        let (left, right) = (response.rect.left(), response.rect.right());
        let end = widgets::cell(
            &painter,
            left + 3.0,
            right,
            &listed.title,
            FontId::proportional(12.5),
            if listed.is_effect { theme::TEXT } else { theme::COOL },
        );
        widgets::cell(
            &painter,
            end + 8.0,
            right,
            widgets::short_name(&listed.path),
            FontId::proportional(11.0),
            theme::FAINT,
        );
        actions.push_if(response.clicked(), SoundAction::Play(listed.path.clone()));
    });
}

/// The line lit is the one that the channel read last: the note, tie or rest that it is on.
pub fn show_code(ui: &mut Ui, bench: &Bench, actions: &mut Actions) {
    let mut channels: Vec<u8> = bench.code.iter().map(|line| line.channel).collect();
    channels.dedup();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding.x = 4.0;
        ui.weak("Code of ");
        for channel in channels {
            let button = ui
                .selectable_label(channel == bench.followed, channel.to_string())
                .accessible_name(format!("Code of channel {channel}"));
            actions.push_if(button.clicked(), SoundAction::FollowChannel(channel));
        }
    });
    let lines: Vec<_> = bench.code.iter().filter(|line| line.channel == bench.followed).collect();
    let next = bench.status.offsets[usize::from(bench.followed)];
    let current = lines.iter().position(|line| Some((line.offset + line.bytes.len()) as u32) == next);
    widgets::list(ui, "code", lines.len(), current.filter(|_| bench.transport == Transport::Playing), |ui, n| {
        let (response, painter) = widgets::list_row(ui, &lines[n].text, current == Some(n));
        let (left, right) = (response.rect.left(), response.rect.right());
        let bytes: String = lines[n].bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        widgets::cell(
            &painter,
            left + 2.0,
            right,
            &format!("{:04X} {bytes}", lines[n].offset),
            theme::SMALL_MONO,
            theme::FAINT,
        );
        widgets::cell(&painter, left + 92.0, right, &lines[n].text, theme::SMALL_MONO, theme::TEXT);
    });
}
