//! Exit codes, messages, and what happens to outputs when things go wrong.

use std::process::Stdio;

use crate::specimens;
use crate::support::*;

#[test]
fn bad_input_exits_1_with_the_cause_and_what_to_do() {
    let scratch = Scratch::new();
    scratch.write("noise.xyz", b"nothing that is known");
    scratch.write("lone/a/b/song.snd", read(fixture("akao/01_notes.SND")));
    for name in ["field/GLASS.MIM", "containers/WORLD/WM0.TXZ", "containers/WORLD/WM.PRE", "akao/19_ensemble.SND"] {
        let (whole, cut) = (read(fixture(name)), name.rsplit('/').next().unwrap());
        scratch.write(cut, &whole[..whole.len() / 2]);
        let message = scratch.fails(&["info", cut]);
        assert!(
            [&format!("error: {cut}: offset 0x"), "truncated", "copy it from the disc again"]
                .iter()
                .all(|part| message.contains(part)),
            "{message}"
        );
    }
    for command in ["info", "vram", "ls", "check", "play", "view"] {
        assert!(scratch.fails(&[command, "noise.xyz"]).contains("noise.xyz: offset 0x0: unknown format"), "{command}");
    }
    let message = scratch.fails(&["export", "lone/a/b/song.snd", "-o", "song.wav"]);
    assert!(message.contains("no instrument bank") && message.contains("--bank"), "{message}");
    assert!(scratch.fails(&["info", "missing.tim"]).contains("missing.tim: no such file"));
    assert!(scratch.fails(&["info", "demo:/FIELD/NOWHERE.DAT"]).contains("no member `NOWHERE.DAT`"));
    assert!(!scratch.path("song.wav").exists());
}

#[test]
fn an_empty_trace_is_usable_but_odd() {
    let scratch = Scratch::new();
    for name in ["empty.gputrace", "empty.sputrace"] {
        scratch.write(name, "");
        assert!(scratch.warnings(&["info", name]).contains("the trace has no commands"), "{name}");
    }
}

#[test]
fn bad_usage_exits_2() {
    let tim = "demo:/MENU/GEM4.TIM";
    for arguments in [
        &["vram"][..],
        &["export", tim, "-o", "x.gif"],
        &["vram", tim, "-o", "x.gif"],
        &["blame", tim, "--at", "1024,0"],
        &["ls", tim, "--nope"],
    ] {
        assert_eq!(Scratch::new().run(arguments).status.code(), Some(2), "{arguments:?}");
    }
}

#[test]
fn with_no_display_the_demo_becomes_files() {
    let printed = Scratch::new();
    let said = printed.ok(&[]);
    let files: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("wrote ")).collect();
    assert!(said.contains("demo:/FIELD/QUAY.MIM") && files.len() == 3, "{said}");
    assert_eq!(Png::decode(&read(files[1])).width, 640);
    assert!(Wav::decode(&read(files[2])).samples.iter().any(|sample| sample.abs() > 4000));
}

#[test]
fn an_output_replaces_an_earlier_output_but_never_an_input() {
    let scratch = Scratch::new();
    let vram = scratch.vram(&["demo:/MENU/GEM4.TIM"]);
    assert!(
        scratch.fails(&["vram", "out.bin", "demo:/MENU/PLANET8.TIM", "-o", "./out.bin"]).contains("never overwritten")
    );
    assert!(read(scratch.path("out.bin")) == vram);
    assert!(scratch.vram(&["demo:/MENU/PLANET8.TIM"]) != vram);

    scratch.write("disc.bin", read(fixture("quirks/disc/sampler.bin")));
    scratch.write("disc.cue", "FILE disc.bin BINARY\nTRACK 01 MODE2/2352\n");
    assert!(scratch.fails(&["vram", "disc.cue/TITLE.TIM", "-o", "disc.bin"]).contains("never overwritten"));
}

#[test]
fn nor_an_input_that_is_streamed_or_has_yet_to_be_read() {
    let (scratch, dump) = (Scratch::new(), specimens::dump(&[0]));
    scratch.write("dump.bin", &dump);
    assert!(scratch.fails(&["vram", "dump.bin", "-o", "dump.bin"]).contains("never overwritten"));
    assert!(read(scratch.path("dump.bin")) == dump);
    scratch.write("A/A/x", "inner");
    scratch.write("A/x", "outer");
    assert!(scratch.fails(&["extract", "A", "-o", "."]).contains("never overwritten"));
    assert_eq!([read_text(scratch.path("A/x")), read_text(scratch.path("x"))], ["outer"; 2]);
}

#[test]
fn a_folder_is_exported_into_itself_again_and_again() {
    let scratch = Scratch::new();
    scratch.ok(&["extract", "demo:/MENU", "-o", "menu"]);
    for output in ["menu/.converted", "menu/.converted", "menu", "menu"] {
        std::fs::create_dir_all(scratch.path(output)).unwrap();
        assert_eq!(items(&scratch.json(&["export", "menu", "-o", output])["written"]).len(), 4, "{output}");
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_an_interrupt_leaves_the_earlier_output_and_nothing_else() {
    let scratch = Scratch::new();
    scratch.write("song.wav", "earlier");
    let files = || std::fs::read_dir(scratch.path("")).unwrap().count();
    let limited = format!("trap '' XFSZ; ulimit -f 100; exec '{BINARY}' export demo:/MINI/QUAY.SND -o song.wav");
    let output = scratch.command("sh").args(["-c", &limited]).output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
        "{output:?}"
    );

    let mut child = scratch
        .command(BINARY)
        .args(["export", "demo:/MINI/QUAY.SND", "--seconds", "3000", "-o", "song.wav"])
        .spawn()
        .unwrap();
    while files() < 2 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    scratch.tool("sh", &["-c", &format!("kill -INT {}", child.id())]);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((files(), read_text(scratch.path("song.wav"))), (1, "earlier".to_owned()));
}

#[test]
fn a_closed_pipe_exits_quietly() {
    let scratch = Scratch::new();
    let arguments = ["info", &fixture("gpu/generated/mixed-a.psxgpu")];
    let mut child =
        scratch.command(BINARY).args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn there_are_completions_and_a_manual_page() {
    let scratch = Scratch::new();
    assert!(scratch.ok(&["completions", "bash"]).contains("--true-color"));
    let manual = scratch.ok(&["man"]);
    assert!(manual.contains(".TH psxscope") && manual.contains("PSXSCOPE EXPORT") && manual.contains("\\-\\-loops"));
}
