//! The sums that voices are mixed into, and the size of every buffer that holds a run.

/// The most frames in a run.
pub(super) const MAX_RUN: usize = 256;
/// Vector loops work in whole groups of this many frames, so buffers have that much room to spare.
pub(super) const GROUP: usize = 16;
pub(super) const PADDED: usize = MAX_RUN + GROUP;

/// Left and right sums.
pub(super) type Bus = [[i32; PADDED]; 2];
