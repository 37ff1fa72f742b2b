//! FF7's fields.

pub mod dat;
pub mod mim;
pub mod models;
pub mod opcodes;
pub mod script;
pub mod sections;
pub mod tiles;
pub mod triggers;
