//! Final Fantasy VIII.

pub mod wmset;
