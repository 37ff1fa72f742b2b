//! The PC release of Final Fantasy VII.

pub mod field;
pub mod lgp;
pub mod tex;
