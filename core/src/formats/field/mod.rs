//! FF7's fields.

pub mod dat;
pub mod mim;
pub mod models;
pub mod pc;
pub mod script;
pub mod tiles;
pub mod triggers;
