//! What the window remembers between runs, in `psxscope/settings.json` under the user's configuration folder.

use std::path::PathBuf;

use psxscope_core::export::Destination;
use serde::{Deserialize, Serialize};

const MAX_RECENT: usize = 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    version: u32,
    /// In points.
    pub window: [f32; 2],
    /// The sizes of the panels that have been resized, by name.
    pub panels: std::collections::BTreeMap<String, f32>,
    /// Newest first.
    pub recent: Vec<String>,
    pub volume: f32,
    /// Keys from a later version are kept as they are.
    #[serde(flatten)]
    unknown: serde_json::Map<String, serde_json::Value>,
    #[serde(skip)]
    path: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        let (panels, recent, unknown) = Default::default();
        Self { version: 1, window: [1280.0, 720.0], panels, recent, volume: 1.0, unknown, path: None }
    }
}

pub fn default_path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("psxscope").join("settings.json"))
}

/// Text as an editor may have saved it. JSON starts with ASCII, so UTF-16 shows even with no byte order mark.
fn decode(bytes: &[u8]) -> String {
    let unit = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into(),
    };
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
}

impl Settings {
    /// A damaged file is set aside under another name, and the message says so.
    pub fn load(path: Option<PathBuf>) -> (Self, Option<String>) {
        let Some((file, bytes)) = path.as_ref().and_then(|file| Some((file, std::fs::read(file).ok()?))) else {
            return (Self { path, ..Self::default() }, None);
        };
        match serde_json::from_str::<Self>(decode(&bytes).trim_start_matches('\u{FEFF}')) {
            Ok(read) => {
                let window = [read.window[0].clamp(640.0, 8192.0), read.window[1].clamp(400.0, 8192.0)];
                (Self { path, window, volume: read.volume.clamp(0.0, 1.0), ..read }, None)
            }
            Err(error) => {
                let aside = file.with_extension("json.damaged");
                let path = std::fs::rename(file, &aside).is_ok().then(|| file.clone());
                let note =
                    format!("The settings were damaged ({error}) and have been set aside as {}", aside.display());
                (Self { path, ..Self::default() }, Some(note))
            }
        }
    }

    /// Settings that cannot be saved are not worth an interruption.
    pub fn save(&self) {
        if let (Some(path), Ok(json)) = (&self.path, serde_json::to_vec_pretty(self)) {
            Destination::new(path, []).write_bytes(&json).unwrap_or_else(|error| log::warn!("{error}"));
        }
    }

    pub fn remember(&mut self, path: String) {
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
        self.save();
    }
}
