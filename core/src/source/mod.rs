//! Folders, disc images and containers as one lazy tree of assets.

mod asset;
mod companions;
mod disc;
mod entry;
mod host;
mod release;
mod survey;
mod walk;

pub use asset::Asset;
pub use disc::is_catching_panics;
pub use release::Release;
pub use walk::{Reach, Walk};
pub(crate) use {survey::Progress, survey::in_parallel, walk::Found};

pub use crate::formats::{Kind, spec::View};

/// The path of the disc that is built in.
pub const DEMO: &str = "demo:";
/// The field of it that is shown first.
pub const DEMO_FIELD: &str = "demo:/FIELD/QUAY.DAT";
