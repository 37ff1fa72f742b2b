//! Which game, release and disc a volume is.

use std::fmt;

use serde::Serialize;

use super::Asset;
use crate::formats::{psx::iso9660::SECTOR, text};

/// The programs that each release's three discs boot.
const RELEASES: [(&str, [&str; 3]); 7] = [
    ("US", ["SCUS_941.63", "SCUS_941.64", "SCUS_941.65"]),
    ("Europe, English", ["SCES_008.67", "SCES_108.67", "SCES_208.67"]),
    ("French", ["SCES_008.68", "SCES_108.68", "SCES_208.68"]),
    ("German", ["SCES_008.69", "SCES_108.69", "SCES_208.69"]),
    ("Spanish", ["SCES_009.00", "SCES_109.00", "SCES_209.00"]),
    ("Japan, original", ["SLPS_007.00", "SLPS_007.01", "SLPS_007.02"]),
    ("Japan, International", ["SLPS_010.57", "SLPS_010.58", "SLPS_010.59"]),
];

/// What a disc, or a folder extracted from one, says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Release {
    /// The program that SYSTEM.CNF boots.
    pub boot: Option<String>,
    /// Which release of Final Fantasy VII it is; none for an unknown release or another game.
    pub release: Option<&'static str>,
    /// Which of that game's discs it is; none for another game.
    pub disc: Option<u8>,
}

impl Asset {
    /// What the disc at this root is; none if nothing here says.
    pub fn release(&self) -> Option<Release> {
        let head = |file: Self| Some(text::decode(file.bytes().ok()?.chunks(SECTOR).next()?).to_uppercase());
        let read = |path: &str| head(self.member(path).ok()?);
        let boot = read("SYSTEM.CNF").and_then(|config| {
            let line = config.lines().find(|line| line.trim_start().starts_with("BOOT"))?;
            let path = line.rsplit(['\\', '/', ':', '=']).next()?;
            Some(path.trim().split([';', ' ', '\t']).next()?.to_owned())
        });
        let known = RELEASES.iter().find_map(|(release, programs)| {
            Some((*release, programs.iter().position(|&program| Some(program) == boot.as_deref())? as u8 + 1))
        });
        let marker = read("MINT/DISKINFO.CNF").or_else(|| read("MINT/DISKNUM.CNF"));
        let marked = marker.and_then(|marker| marker.strip_prefix("DISK")?.get(..4)?.parse().ok());
        let disc = marked.or(known.map(|(_, disc)| disc));
        (boot.is_some() || disc.is_some()).then(|| Release { boot, release: known.map(|(release, _)| release), disc })
    }

    /// Whether it is a disc image, or a sheet or playlist that leads to one.
    pub fn is_disc(&self) -> bool {
        self.disc().is_ok_and(|disc| disc.is_some())
    }

    /// How a disc image is stored, and its volume's name.
    pub(crate) fn image_details(&self) -> Option<(String, String)> {
        self.disc().ok()?.map(|disc| (disc.description(), disc.volume.clone()))
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.disc {
            Some(disc) => write!(f, "Final Fantasy VII ({}), disc {disc}", self.release.unwrap_or("unknown release"))?,
            None => f.write_str("a PlayStation disc")?,
        }
        self.boot.as_ref().map_or(Ok(()), |boot| write!(f, ", {boot}"))
    }
}
