//! The sound: a synthesised bank, and music written for it.

mod adpcm;
pub mod bank;
mod part;
pub mod songs;
