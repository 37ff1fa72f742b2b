//! Every fuzz target in one program. It works in the current folder, which holds one target's seeds.

#![no_main]

mod exercise;

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise::input(".".as_ref(), input));
