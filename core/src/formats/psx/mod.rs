//! The console's own formats, and those of its emulators.

pub mod adpcm;
pub mod cue;
pub mod gpu_dump;
pub mod gpu_trace;
pub mod iso9660;
pub mod psf;
pub mod sectors;
pub mod snapshot;
pub mod spu_trace;
pub mod state;
pub mod tim;
pub mod vab;
pub mod vag;
pub mod xa;
