//! FF7's world map.

pub mod map;
pub mod terrain;
pub mod txz;
