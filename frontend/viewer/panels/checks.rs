//! What is wrong or odd about what is loaded, and the facts of the chosen file.

use eframe::egui::{Color32, Label, RichText, Sense, Ui};

use super::widgets;
use crate::viewer::action::{Action, Actions, FileAction, PictureAction};
use crate::viewer::model::{Model, Purpose};
use crate::viewer::theme;

const MAX_SHOWN: usize = 200;

/// Says whether it was clicked.
fn item(ui: &mut Ui, text: impl ToString, color: Color32) -> bool {
    ui.add_space(2.0);
    ui.add(Label::new(RichText::new(text.to_string()).size(12.0).color(color)).wrap().sense(Sense::CLICK)).clicked()
}

pub fn show(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let findings = &model.workspace().loaded.findings;
    widgets::heading(ui, "Layout");
    if findings.is_empty() {
        ui.weak("No overlap, wrap, stray CLUT or tile without texels.");
    }
    for finding in findings {
        actions.push_if(item(ui, finding, theme::ACCENT), PictureAction::Reveal(finding.rect));
    }
    if let Some(chosen) = model.chosen.as_ref().filter(|chosen| !chosen.warnings.is_empty()) {
        widgets::heading(ui, "Warnings");
        chosen.warnings.iter().take(MAX_SHOWN).for_each(|warning| _ = item(ui, warning, theme::TEXT));
    }

    widgets::heading(ui, "The whole disc");
    actions.push_if(ui.button("Check everything").clicked(), FileAction::CheckEverything);
    if let Some(check) = &model.check {
        let (assets, errors, warnings) =
            (check.counts.values().sum::<usize>(), check.errors.len(), check.warnings.len());
        ui.label(format!(
            "{assets} assets: {errors} errors, {warnings} warnings, {} layout findings",
            check.findings.len()
        ));
        let problems = check
            .errors
            .iter()
            .map(|error| (error, theme::BAD))
            .chain(check.warnings.iter().map(|warning| (warning, theme::TEXT)));
        let problems = problems.map(|(problem, color)| (problem.to_string(), problem.asset(), color));
        let layouts =
            check.findings.iter().map(|finding| (finding.to_string(), &*finding.origin.source, theme::ACCENT));
        for (text, path, color) in problems.chain(layouts).take(MAX_SHOWN) {
            actions.push_if(item(ui, text, color), FileAction::Open(vec![path.into()], false));
        }
    }

    widgets::heading(ui, "For a dump or save state");
    actions.push_if(ui.button("Find its files on the open discs").clicked(), FileAction::FindSources);
    if model.sources.as_ref().is_some_and(Vec::is_empty) {
        ui.weak("Nothing in VRAM is from an open disc or folder.");
    }
    for found in model.sources.iter().flatten().take(MAX_SHOWN) {
        let text =
            format!("{}: {:.0}% of {}", found.rect, 100.0 * found.share, widgets::short_name(&found.origin.source));
        actions.push_if(item(ui, text, theme::GOOD), PictureAction::Reveal(found.rect));
    }
}

pub fn show_file(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    let Some(chosen) = &model.chosen else { return };
    ui.horizontal(|ui| {
        actions.push_if(ui.button("Export…").clicked(), Action::ask_for_path(Purpose::Export));
        actions.push_if(ui.button("Extract…").clicked(), Action::ask_for_path(Purpose::Extract));
    });
    chosen.summary.iter().for_each(|(name, value)| widgets::field(ui, name, value));
}
