//! An asset's parsed header and contents.

mod graphics;
mod sound;

use super::Report;
use super::report::row;
use crate::formats::reader::u32_at;
use crate::{Asset, Kind, Result};

/// Everything that can be said about `asset`; for a sequence or a GPU dump, its disassembly too.
pub fn describe(asset: &Asset) -> Result<Report> {
    let kind = asset.known_kind()?;
    let mut report = Report::default();
    report.field("path", asset.path());
    report.field("kind", kind.name());
    report.field("description", kind.description());
    report.field("label", asset.label());
    if kind.is_folder() {
        describe_disc(&mut report, asset);
    } else {
        report.field("size", asset.size());
        report.field("packing", asset.packing()?);
        report.field("unpacked_size", (!asset.packing()?.is_empty()).then_some(asset.bytes()?.len()));
    }
    if kind == Kind::Overlay {
        report.field("zeroed_size", u32_at(asset.bytes()?, 4));
    }
    graphics::describe(&mut report, asset, kind)?;
    sound::describe(&mut report, asset, kind)?;
    if kind.is_container() && kind != Kind::Bank {
        let members = asset
            .members()?
            .into_iter()
            .map(|member| row![member.name(), member.listed_kind().name(), member.size(), member.label()]);
        report.table("members", ["name", "kind", "size", "label"], members);
    }
    Ok(report)
}

fn describe_disc(report: &mut Report, asset: &Asset) {
    if let Some((image, volume)) = asset.image_details() {
        report.field("image", image);
        report.field("volume", volume);
    }
    if let Some(release) = asset.release() {
        report.field("game", release.to_string());
        report.field("release", release.release);
        report.field("disc", release.disc);
        report.field("boot", release.boot);
    }
    report.table("playlist", ["name", "file"], asset.playlist().iter().map(|disc| row![disc.name(), disc.label()]));
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

fn hex_bytes(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
