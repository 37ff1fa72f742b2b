//! PlayStation and Final Fantasy VII assets, seen and heard through exact models of the hardware.
//!
//! Data flows one way:
//!
//! ```text
//! path -> Asset -> parsed format -> GPU words / SPU writes -> hardware model -> pictures, sound, files
//!         source                    scene, sound              vram, spu         export
//! ```
//!
//! - [`source`] opens folders, disc images and containers as one lazy tree of [`Asset`]s.
//! - [`scene`] turns an asset into GPU commands that remember the file and offset they came from.
//! - [`sound`] turns one into timed SPU writes, and plays them.
//! - [`inspect`] answers questions about either: layout, texel maths, blame, checks.
//! - [`export`] writes files.
//!
//! Bad input gives an [`Error`] naming the asset, the offset and the cause. Odd but usable input loads, and leaves a
//! warning to collect with [`Asset::take_warnings`].
//!
//! ```
//! use psxscope_core::scene::{Scene, SceneOptions};
//! use psxscope_core::vram::{Gpu, VramRect};
//! use psxscope_core::Asset;
//!
//! let asset = Asset::open("demo:/FIELD/QUAY.MIM")?;
//! let mut gpu = Gpu::new();
//! let uploads = Scene::load(&asset, &SceneOptions::default())?.run(&mut gpu);
//! assert_eq!(uploads[0].rect, VramRect::new(0, 480, 256, 16));
//! # Ok::<(), psxscope_core::Error>(())
//! ```

mod error;
pub mod export;
mod formats;
pub mod inspect;
mod limits;
pub mod scene;
pub mod sound;
pub mod source;

use std::borrow::Cow;

pub use error::{Error, Result};
pub use formats::Kind;
pub use psxscope_spu as spu;
pub use psxscope_vram as vram;
pub use source::Asset;

/// `text` with control and direction-changing characters replaced, so that a name from a disc is safe to show.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if text.contains(is_unsafe) { text.replace(is_unsafe, "?").into() } else { text.into() }
}
