//! Folders, disc images and containers as one lazy tree of assets.

mod asset;
mod bytes;
mod companions;
mod disc;
mod entry;
mod host;
mod kind;
mod members;
mod recognise;
mod release;
mod walk;

pub use asset::Asset;
pub(crate) use bytes::Bytes;
pub use kind::Kind;
pub use release::Release;
pub(crate) use walk::each_in_parallel;
pub use walk::{Reach, Walk};

/// The path of the disc that is built in.
pub const DEMO: &str = "demo:";
/// The field of it that is shown first.
pub const DEMO_FIELD: &str = "demo:/FIELD/QUAY.DAT";
