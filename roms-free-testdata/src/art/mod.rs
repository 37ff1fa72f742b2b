//! The pictures. Each is a function from a position to a colour.

pub mod crowded;
pub mod grotto;
pub mod interface;
pub mod isles;
pub mod quay;
mod script;
