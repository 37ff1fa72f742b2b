//! `PSXSCOPE_SIMD`, in the binary and in the libraries.

use std::process::Output;

use psxscope_core::{spu, vram};

use crate::support::{BINARY, Scratch, read};

const VARIABLE: &str = "PSXSCOPE_SIMD";
const LEVELS: [&str; 4] = ["none", "sse", "avx2", "avx512"];

fn run(scratch: &Scratch, level: &str, arguments: &[&str]) -> Output {
    scratch.command(BINARY).env(VARIABLE, level).args(arguments).output().unwrap()
}

/// What each of `LEVELS` must come to on this processor, by the standard library's detection.
#[cfg(target_arch = "x86_64")]
fn levels_in_use() -> [&'static str; 4] {
    let avx2 = if is_x86_feature_detected!("avx2") { "avx2" } else { "sse" };
    // The AVX-512 level needs Ice Lake's extensions.
    ["none", "sse", avx2, if is_x86_feature_detected!("avx512vbmi2") { "avx512" } else { avx2 }]
}

#[cfg(not(target_arch = "x86_64"))]
fn levels_in_use() -> [&'static str; 4] {
    let widest = vram::Engine::available()[1].name();
    ["none", widest, widest, widest]
}

#[test]
fn the_version_names_the_level_asked_for_or_the_widest_there_is() {
    let (scratch, in_use) = (Scratch::new(), levels_in_use());
    let version = |level: &str| format!("psxscope {}\nSIMD: {level}\n", env!("CARGO_PKG_VERSION"));
    for (asked, expected) in LEVELS.into_iter().zip(in_use).chain([("", in_use[3]), ("SSE", in_use[1])]) {
        assert_eq!(String::from_utf8(run(&scratch, asked, &["--version"]).stdout).unwrap(), version(expected));
    }
    let unset = scratch.command(BINARY).env_remove(VARIABLE).arg("--version").output().unwrap();
    assert_eq!(String::from_utf8(unset.stdout).unwrap(), version(in_use[3]));
}

#[test]
fn an_unknown_level_is_a_usage_error_and_nothing_is_done() {
    let scratch = Scratch::new();
    for arguments in [&["--version"][..], &["vram", "demo:/FIELD/QUAY.DAT", "-o", "out.bin"]] {
        let output = run(&scratch, "avx3", arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{message}");
        assert!([VARIABLE, "avx3"].iter().chain(&LEVELS).all(|word| message.contains(word)), "{message}");
    }
    assert!(!scratch.path("out.bin").exists());
}

#[test]
fn every_level_gives_the_same_pixels_and_samples() {
    let picture = ["vram", "demo:/FIELD/QUAY.DAT", "-o", "out.bin"];
    let song = ["export", "demo:/MINI/QUAY.SND", "--seconds", "2", "-o", "out.wav"];
    for arguments in [&picture[..], &song] {
        let outputs = LEVELS.map(|level| {
            let scratch = Scratch::new();
            assert!(run(&scratch, level, arguments).status.success(), "{level}: {arguments:?}");
            read(scratch.path(arguments.last().unwrap()))
        });
        assert!(outputs[0].iter().filter(|&&byte| byte != 0).count() > 10_000, "{arguments:?}");
        assert!(outputs.iter().all(|output| *output == outputs[0]), "{arguments:?}");
    }
}

/// A process reads the variable once, so this test runs itself again for each value.
#[test]
fn both_chips_obey_in_a_program_that_only_links_them() {
    const EXPECTED: &str = "PSXSCOPE_TEST_EXPECTED_LEVEL";
    if let Ok(expected) = std::env::var(EXPECTED) {
        assert_eq!([vram::Engine::fastest().name(), spu::Engine::fastest().name()], [expected.as_str(); 2]);
        let is_known = LEVELS.contains(&std::env::var(VARIABLE).unwrap().as_str());
        assert_eq!([vram::Engine::from_env().is_some(), spu::Engine::from_env().is_some()], [is_known; 2]);
        return;
    }
    let in_use = levels_in_use();
    for (asked, expected) in LEVELS.into_iter().zip(in_use).chain([("avx3", in_use[3])]) {
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "simd::both_chips_obey_in_a_program_that_only_links_them"]);
        let report = String::from_utf8(command.env(VARIABLE, asked).env(EXPECTED, expected).output().unwrap().stdout);
        assert!(report.as_ref().unwrap().contains("ok. 1 passed"), "{asked}: {report:?}");
    }
}
