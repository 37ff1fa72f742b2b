//! The real window on a real X server, and real sound cards' ends of ALSA and PulseAudio.

use std::collections::HashMap;
use std::fs::{File, Permissions};
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{BINARY, Png, Scratch, cents_from, fixture, has_tools, read, read_json, read_text, rgb555, skip};

const X_TOOLS: [&str; 3] = ["Xvfb", "xdotool", "import"];
const PULSE_TOOLS: [&str; 3] = ["pulseaudio", "parec", "pactl"];

/// A process that does not outlive its test.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> Self {
        Self(command.stdin(Stdio::null()).spawn().unwrap())
    }

    fn exit_code(&mut self) -> Option<i32> {
        eventually("an exit", || self.0.try_wait().unwrap()).code()
    }

    fn signal(&self, name: &str) -> bool {
        Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]).status().unwrap().success()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            // An X server that is killed outright leaves its socket behind.
            self.signal("TERM");
            std::thread::sleep(Duration::from_millis(200));
            _ = (self.0.kill(), self.0.wait());
        }
    }
}

#[track_caller]
fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(90);
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(Instant::now() < deadline, "never saw {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// The binary, with the sound card that `alsa.conf` describes, and its messages in `log`.
fn psxscope(scratch: &Scratch, arguments: &[&str]) -> Command {
    let mut command = scratch.command(BINARY);
    command.args(arguments).env("ALSA_CONFIG_PATH", scratch.path("alsa.conf"));
    command.stderr(File::create(scratch.path("log")).unwrap());
    command
}

/// A sound server of the test's own, recorded as it plays.
struct Speakers<'a> {
    scratch: &'a Scratch,
    _recorder: Running,
    server: Running,
}

impl<'a> Speakers<'a> {
    /// With a `rate` other than 44100, the device opens at that rate alone, for ALSA is given no converter.
    fn new(scratch: &'a Scratch, rate: u32) -> Self {
        let socket = scratch.path("pulse.sock").display().to_string();
        let pulse = format!("type pulse; server \"unix:{socket}\"");
        let device = match rate {
            44_100 => pulse,
            _ => format!("type plug; slave {{ pcm {{ {pulse} }}; rate {rate} }}; rate_converter \"none\""),
        };
        scratch.write("alsa.conf", format!("pcm.!default {{ {device} }}"));
        let server = Running::start(scratch.command("pulseaudio").stderr(Stdio::null()).args([
            "-n",
            "--daemonize=no",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm",
            "-L",
            &format!("module-null-sink sink_name=cap format=s16le rate={rate} channels=2 norewinds=1"),
            "-L",
            &format!("module-native-protocol-unix socket={socket} auth-anonymous=1"),
        ]));
        eventually("the sound server", || scratch.path("pulse.sock").exists().then_some(()));
        let mut record = scratch.command("parec");
        record.args(["-s", &format!("unix:{socket}"), "-d", "cap.monitor", "--latency-msec=50"]);
        record.args(["--format=s16le", "--rate=44100", "--channels=2"]);
        record.stderr(Stdio::null());
        let recorder = Running::start(record.stdout(File::create(scratch.path("heard.raw")).unwrap()));
        eventually("the recording start", || (!read(scratch.path("heard.raw")).is_empty()).then_some(()));
        Self { scratch, _recorder: recorder, server }
    }

    /// Puts a new server in this one's place. `program` is held meanwhile, so that it cannot tire of waiting.
    fn restart(self, program: &Running) -> Self {
        let scratch = self.scratch;
        assert!(program.signal("STOP"));
        drop(self);
        _ = std::fs::remove_file(scratch.path("pulse.sock"));
        let speakers = Self::new(scratch, 44_100);
        assert!(program.signal("CONT"));
        speakers
    }

    /// Which of the frames of `sound` have been heard, once half a second of it has.
    fn part_heard(&self, sound: &[u8]) -> Range<usize> {
        const PIECE: usize = 4 * 32;
        let is_sound = |piece: &[u8]| piece.as_chunks::<4>().0.iter().all(|frame| *frame != [0; 4]);
        let pieces = sound.windows(PIECE).step_by(4).zip(0..sound.len() / 4).rev();
        let places: HashMap<&[u8], usize> = pieces.filter(|(piece, _)| is_sound(piece)).collect();
        eventually("the sound", || {
            let heard = read(self.scratch.path("heard.raw"));
            let found: Vec<usize> = heard.chunks(PIECE).filter_map(|piece| places.get(piece).copied()).collect();
            (found.len() > 700).then(|| found[0]..found[found.len() - 1])
        })
    }

    /// How far from `hertz` a quarter of a second of the first sound is, once it is under way.
    fn cents_from(&self, hertz: f64) -> Option<f64> {
        let samples = eventually("a sound", || {
            let heard = read(self.scratch.path("heard.raw"));
            let left = heard.as_chunks::<4>().0.iter().map(|frame| f64::from(i16::from_le_bytes([frame[0], frame[1]])));
            let sound: Vec<f64> = left.skip_while(|sample| sample.abs() < 50.0).skip(4410).take(11_025).collect();
            (sound.len() == 11_025).then_some(sound)
        });
        cents_from(hertz, &samples)
    }
}

/// The window, on an X server of its own.
struct Desktop<'a> {
    scratch: &'a Scratch,
    display: String,
    window: String,
    program: Running,
    _server: Running,
}

impl<'a> Desktop<'a> {
    fn new(scratch: &'a Scratch, arguments: &[&str]) -> Self {
        let options = ["-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"];
        let mut server =
            Running::start(scratch.command("Xvfb").args(options).stdout(Stdio::piped()).stderr(Stdio::null()));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        // With no session bus, file dialogs fall to zenity, which a test can stand in for in `bin`.
        let path = format!("{}:{}", scratch.path("bin").display(), std::env::var("PATH").unwrap());
        let no_bus = format!("unix:path={}", scratch.path("no-bus").display());
        let environment = [("DISPLAY", &display), ("PATH", &path), ("DBUS_SESSION_BUS_ADDRESS", &no_bus)];
        let program = Running::start(psxscope(scratch, arguments).envs(environment));
        let mut desktop = Self { scratch, display, window: String::new(), program, _server: server };
        desktop.window = eventually("the window", || {
            let found = String::from_utf8(desktop.run("xdotool", "search --onlyvisible --name ^psxscope$")).unwrap();
            found.lines().next().map(String::from)
        });
        desktop.send(&format!("windowfocus --sync {}", desktop.window));
        desktop
    }

    fn run(&self, program: &str, arguments: &str) -> Vec<u8> {
        self.scratch.command(program).env("DISPLAY", &self.display).args(arguments.split(' ')).output().unwrap().stdout
    }

    fn send(&self, input: &str) {
        self.run("xdotool", input);
    }

    fn picture(&self) -> Png {
        Png::decode(&self.run("import", &format!("-window {} png32:-", self.window)))
    }

    /// Waits until the input has made a difference to the window.
    fn send_and_see(&self, input: &str) {
        let before = self.picture().pixels;
        self.send(input);
        eventually(input, || (self.picture().pixels != before).then_some(()));
    }

    fn press(&self, key: &str) {
        self.send_and_see(&format!("key {key}"));
    }

    /// Types into a dialog until that has its effect. On a busy machine a key can come before the dialog has the focus.
    #[track_caller]
    fn type_until(&self, keys: &str, look: impl Fn() -> Option<()>) {
        assert!(look().is_none(), "it was so before {keys}");
        eventually(keys, || {
            self.send(&format!("key --delay 400 Escape {keys}"));
            (0..30).find_map(|_| {
                std::thread::sleep(Duration::from_millis(100));
                look()
            })
        });
    }

    /// Waits until the window holds this picture, pixel for pixel, and says where its corner is.
    #[track_caller]
    fn find(&self, width: usize, picture: &[u16]) -> [usize; 2] {
        eventually("the picture", || {
            let shot = self.picture();
            let is_exact = |(&pixel, &halfword): (&[u8; 4], &u16)| {
                rgb555(pixel) == halfword & 0x7FFF && pixel[..3].iter().all(|channel| channel & 7 == channel >> 5)
            };
            let is_row_at = |start: usize, row: &[u16]| {
                shot.pixels.get(start..start + width).is_some_and(|shown| shown.iter().zip(row).all(is_exact))
            };
            let is_at =
                |&start: &usize| picture.chunks(width).zip(0..).all(|(row, y)| is_row_at(start + y * shot.width, row));
            (0..shot.pixels.len()).find(is_at).map(|start| [start % shot.width, start / shot.width])
        })
    }
}

#[test]
fn the_window_shows_the_models_pixels_and_answers_mouse_and_keys() {
    if !has_tools(&X_TOOLS) {
        return;
    }
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(2));
    let halfwords =
        |bytes: Vec<u8>| bytes.as_chunks().0.iter().map(|pair| u16::from_le_bytes(*pair)).collect::<Vec<_>>();
    scratch.write("alsa.conf", "");
    scratch.write("noise.bin", (0..1 << 20).map(|_| random.u8(..)).collect::<Vec<_>>());
    let assets = ["noise.bin", "demo:/FIELD/QUAY.DAT", "--frame", "1"];
    let vram = halfwords(scratch.vram(&[&assets[..], &["--whole"]].concat()));

    let mut desktop = Desktop::new(&scratch, &[&["view", "--size", "1900x1060"], &assets[..]].concat());
    // Keys are read only once the picture is there.
    desktop.find(1, &[vram[1024 * 8]]);
    desktop.send("key t key u key 1");
    let [left, top] = desktop.find(1024, &vram);

    // Dragging moves the picture, and a click puts what is under the pointer in the magnifier, ten times the size.
    let (x, y) = (left + 900, top + 100);
    desktop.send_and_see(&format!("mousemove {x} {y}"));
    desktop.send(&format!("mousedown 1 sleep 0.5 mousemove {} {y}", x + 30));
    eventually("the picture move", || (desktop.find(1024, &vram) == [left + 30, top]).then_some(()));
    desktop.send("mouseup 1 sleep 0.5 click 1 sleep 0.5 mousemove 1 1 key Down");
    let magnified: Vec<u16> = (0..70).map(|n| vram[1024 * 103 + 897 + n / 10]).collect();
    desktop.find(70, &magnified.repeat(10));

    desktop.send("key space");
    eventually("the lack of sound told", || read_text(scratch.path("log")).contains("No sound device").then_some(()));
    desktop.send("key ctrl+q");
    assert_eq!(desktop.program.exit_code(), Some(0));
    assert_eq!(read_json(scratch.path("psxscope/settings.json"))["window"], serde_json::json!([1900.0, 1060.0]));
}

#[test]
fn a_key_pressed_in_the_window_is_heard_at_its_pitch_and_losing_the_device_is_survived() {
    if !has_tools(&X_TOOLS) || !has_tools(&PULSE_TOOLS) {
        return;
    }
    let scratch = Scratch::new();
    let speakers = Speakers::new(&scratch, 44_100);
    let mut desktop = Desktop::new(&scratch, &["demo:/SOUND/INSTR.ALL/0"]);
    let list = ["-s", &format!("unix:{}", scratch.path("pulse.sock").display()), "list", "short", "sink-inputs"];
    eventually("the stream open", || (!scratch.tool("pactl", &list).stdout.is_empty()).then_some(()));
    desktop.send("keydown h");
    assert!(speakers.cents_from(440.0).is_some_and(|cents| cents.abs() <= 5.0));

    drop(speakers);
    eventually("the loss told", || read_text(scratch.path("log")).contains("has gone").then_some(()));
    desktop.send("keyup h key ctrl+q");
    assert_eq!(desktop.program.exit_code(), Some(0));
}

#[test]
fn the_window_takes_a_device_that_comes_late_and_a_held_key_sounds_on_the_next() {
    if !has_tools(&X_TOOLS) || !has_tools(&PULSE_TOOLS) {
        return;
    }
    let scratch = Scratch::new();
    // This leaves ALSA set up for a server that is not there.
    drop(Speakers::new(&scratch, 44_100));
    _ = std::fs::remove_file(scratch.path("pulse.sock"));
    let desktop = Desktop::new(&scratch, &["demo:/SOUND/INSTR.ALL/0"]);
    eventually("the lack of sound told", || read_text(scratch.path("log")).contains("No sound device").then_some(()));
    let speakers = Speakers::new(&scratch, 44_100);
    desktop.send("keydown h");
    assert!(speakers.cents_from(440.0).is_some_and(|cents| cents.abs() <= 5.0));
    assert!(speakers.restart(&desktop.program).cents_from(440.0).is_some_and(|cents| cents.abs() <= 5.0));
}

#[test]
fn play_goes_on_from_the_same_place_on_the_next_device() {
    if !has_tools(&PULSE_TOOLS) {
        return;
    }
    let (scratch, song) = (Scratch::new(), "demo:/MINI/QUAY.SND");
    let (sound, speakers) = (scratch.sound(&[song, "--seconds", "20"]).bytes(), Speakers::new(&scratch, 44_100));
    let mut program = Running::start(&mut psxscope(&scratch, &["play", song]));
    let before = speakers.part_heard(&sound);
    let speakers = speakers.restart(&program);
    let after = speakers.part_heard(&sound);
    assert!(before.end <= after.start, "frames {before:?}, then {after:?}");
    assert!(program.signal("INT"));
    assert_eq!(program.exit_code(), Some(0));
}

/// A window that shows a picture in one colour, which has loaded.
fn showing_red(scratch: &Scratch) -> Desktop<'_> {
    scratch.write("alsa.conf", "");
    scratch.write("red.bin", [0x1F, 0].repeat(1 << 19));
    let desktop = Desktop::new(scratch, &["red.bin"]);
    desktop.find(8, &[0x1F; 8]);
    desktop
}

#[test]
fn a_window_may_be_wider_than_8192_pixels() {
    if !has_tools(&X_TOOLS) {
        return;
    }
    let scratch = Scratch::new();
    let mut desktop = showing_red(&scratch);
    desktop.send(&format!("windowsize --sync {} 8400 400", desktop.window));
    desktop.press("F1");
    desktop.send("key ctrl+q");
    assert_eq!(desktop.program.exit_code(), Some(0), "{}", read_text(scratch.path("log")));
    assert_eq!(read_json(scratch.path("psxscope/settings.json"))["window"][0], 8400.0);
}

#[test]
fn the_systems_dialogs_are_asked_for_a_named_file_of_a_type_and_for_a_folder() {
    if !has_tools(&X_TOOLS) {
        return;
    }
    let scratch = Scratch::new();
    let answer = r#"echo "$@" >>asked; case "$*" in *--directory*) echo chosen ;; *) echo chosen.png ;; esac"#;
    scratch.write("bin/zenity", format!("#!/bin/sh\n{answer}\n"));
    std::fs::set_permissions(scratch.path("bin/zenity"), Permissions::from_mode(0o755)).unwrap();
    scratch.write("chosen/a.tim", read(fixture("quirks/tim/junk_flags.tim")));
    let desktop = showing_red(&scratch);

    desktop.type_until("ctrl+e Tab Tab space", || scratch.path("chosen.png").exists().then_some(()));
    let asked = read_text(scratch.path("asked"));
    assert!(asked.contains("--save") && asked.contains("*.png") && asked.contains("--filename red.png"), "{asked}");

    desktop.type_until("ctrl+o Tab Tab Tab space", || has_opened(&scratch, "chosen"));
}

#[test]
fn text_is_pasted_from_and_copied_to_other_programs() {
    if !has_tools(&X_TOOLS) || !has_tools(&["xclip"]) {
        return;
    }
    let scratch = Scratch::new();
    scratch.write("神羅.tim", read(fixture("quirks/tim/junk_flags.tim")));
    scratch.write("copied", "神羅.tim");
    let desktop = showing_red(&scratch);
    let is_on_clipboard =
        |text: &str| (desktop.run("xclip", "-selection clipboard -o") == text.as_bytes()).then_some(());
    let mut xclip = scratch.command("xclip");
    xclip.args(["-quiet", "-selection", "clipboard", "copied"]).env("DISPLAY", &desktop.display);
    let _owner = Running::start(xclip.stdout(Stdio::null()).stderr(Stdio::null()));
    eventually("xclip's text", || is_on_clipboard("神羅.tim"));
    desktop.type_until("ctrl+o ctrl+v Return", || has_opened(&scratch, "神羅.tim"));
    desktop.type_until("ctrl+o x y ctrl+a ctrl+c", || is_on_clipboard("xy"));
}

#[test]
fn a_japanese_name_is_shown_in_a_system_font() {
    let scratch = Scratch::new();
    if !has_tools(&["fc-list"]) {
        return;
    } else if scratch.tool("fc-list", &[":lang=ja"]).stdout.is_empty() {
        return skip("a Japanese font");
    }
    // As boxes, the two names would look the same.
    let [first, second] = ["神羅.tim", "魔晄.tim"].map(|name| {
        scratch.write(name, read(fixture("quirks/tim/junk_flags.tim")));
        scratch.ok(&["view", name, "--screenshot", "shot.png"]);
        std::fs::remove_file(scratch.path(name)).unwrap();
        Png::decode(&read(scratch.path("shot.png"))).pixels
    });
    assert!(first != second);
}

fn has_opened(scratch: &Scratch, name: &str) -> Option<()> {
    let settings = std::fs::read_to_string(scratch.path("psxscope/settings.json"));
    settings.ok()?.contains(name).then_some(())
}

#[test]
fn what_reaches_the_sound_card_is_the_exported_wav() {
    let scratch = Scratch::new();
    // This device takes sound as fast as it comes, so it writes to a pipe that stops keeping it.
    let keep = format!("|head -c 40000000 >{}; cat >/dev/null", scratch.path("heard.raw").display());
    scratch.write(
        "alsa.conf",
        format!("pcm.!default {{ type file; slave.pcm {{ type null }}; file \"{keep}\"; format raw }}"),
    );
    let arguments = ["demo:/MINI/ISLES.SND", "--seconds", "3"];
    assert_eq!(Running::start(&mut psxscope(&scratch, &[&["play"], &arguments[..]].concat())).exit_code(), Some(0));

    let sound = |bytes: &[u8]| {
        bytes.as_chunks::<4>().0.iter().copied().skip_while(|frame| *frame == [0; 4]).collect::<Vec<_>>()
    };
    let (heard, exported) = (sound(&read(scratch.path("heard.raw"))), sound(&scratch.sound(&arguments).bytes()));
    assert!(exported.len() > 130_000 && heard.starts_with(&exported));
}

#[test]
fn a_device_that_needs_or_keeps_48_khz_plays_at_the_right_pitch_and_ctrl_c_stops_it() {
    if !has_tools(&PULSE_TOOLS) {
        return;
    }
    // The second device would take 44.1 kHz if it were asked, but offers 48 as its own.
    for (rate, format) in [(48_000, ""), (44_100, "device")] {
        let scratch = Scratch::new();
        let speakers = Speakers::new(&scratch, rate);
        let mut command = psxscope(&scratch, &["play", "demo:/SOUND/INSTR.ALL/0", "--key", "69", "--seconds", "600"]);
        let mut program =
            Running::start(command.env("RUST_LOG", "psxscope=debug").env("PSXSCOPE_SOUND_FORMAT", format));
        assert!(speakers.cents_from(440.0).is_some_and(|cents| cents.abs() <= 5.0));
        assert!(read_text(scratch.path("log")).contains("48000"), "{}", read_text(scratch.path("log")));
        assert!(program.signal("INT"));
        assert_eq!(program.exit_code(), Some(0));
    }
}

#[test]
fn play_says_when_the_device_goes_or_there_is_none() {
    if !has_tools(&PULSE_TOOLS) {
        return;
    }
    let scratch = Scratch::new();
    let speakers = Speakers::new(&scratch, 44_100);
    let play = || Running::start(&mut psxscope(&scratch, &["play", "demo:/MINI/QUAY.SND"]));
    let mut program = play();
    speakers.cents_from(440.0);
    speakers.server.signal("KILL");
    assert_eq!(program.exit_code(), Some(1));
    assert!(read_text(scratch.path("log")).contains("the sound device has gone"));
    assert_eq!(play().exit_code(), Some(1));
    assert!(read_text(scratch.path("log")).contains("no sound device"));
}
