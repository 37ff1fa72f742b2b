//! The corpus, and the real binary and window, as one test program.

mod akao;
mod bounded_work;
mod command_line;
mod containers;
mod damage;
mod disc_forms;
mod discs;
mod emulators;
#[path = "../fuzz/exercise.rs"]
mod exercise;
mod fields;
mod gpu;
mod inspection;
mod limits;
mod manual;
mod music_export;
mod options;
mod partial_damage;
mod real_files;
mod recognition;
mod released;
mod samples;
mod scripts;
mod simd;
mod sound_rules;
mod specimens;
mod spu;
mod support;
mod tims;
mod whole_trees;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
