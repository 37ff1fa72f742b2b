//! Final Fantasy VII on the PlayStation.

pub mod battle;
pub mod charset;
pub mod field;
pub mod kernel;
pub mod placeholder;
pub mod scene_bin;
pub mod world;
