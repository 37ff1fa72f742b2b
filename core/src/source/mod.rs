//! Folders, disc images and containers as one lazy tree of assets.

mod archive;
mod asset;
mod blob;
mod companions;
mod disc;
mod entry;
mod guard;
mod host;
mod names;
mod place;
mod release;
mod survey;
mod walk;

pub use archive::{UnpackingWatcher, watch_unpacking};
pub use asset::Asset;
pub(crate) use disc::may_be_disc;
pub use guard::is_catching_panics;
pub use release::Release;
pub use walk::{Reach, Walk};
pub(crate) use {survey::Progress, survey::in_parallel, walk::Found};

pub use crate::formats::{Kind, spec::View};

/// The path of the disc that is built in.
pub const DEMO: &str = "demo:";
/// The field of it that is shown first.
pub const DEMO_FIELD: &str = "demo:/FIELD/QUAY.DAT";
