//! Questions about assets and scenes: layout, texel maths, blame, checks. Nothing here changes a scene.

mod areas;
mod blame;
mod check;
mod describe;
mod layout;
mod lessons;
mod matching;
mod provenance;
mod texel;
mod timeline;
mod usage;

pub use areas::{Area, areas};
pub use blame::{Blame, Contribution};
pub use check::{Check, check};
pub use describe::describe;
pub use layout::{Finding, Problem, findings, free_space};
pub use lessons::{LESSONS, Lesson};
pub use matching::{Match, find_sources};
pub use texel::{Working, work_texel};
pub use timeline::{FrameCost, Timeline, frame_costs};
pub use usage::{Access, FormatMap};

pub use crate::formats::report::Report;
