//! Running the binary.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

use super::{BINARY, Png, Wav, items, read, sha256};

/// A fresh folder to run the binary in.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// With no display, and a home and temporary folder of its own.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        for variable in ["HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"] {
            command.env(variable, self.0.path());
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command(BINARY).args(arguments).output().unwrap()
    }

    /// Runs another program, which must succeed.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Output {
        let output = self.command(program).args(arguments).output().unwrap();
        assert!(output.status.success(), "{program} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    pub fn ok(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.tool(BINARY, arguments).stdout).unwrap()
    }

    pub fn warnings(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.tool(BINARY, arguments).stderr).unwrap()
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// Expects exit 1, and returns the message.
    pub fn fails(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{arguments:?}: {message}");
        message
    }

    /// Runs a command with `-o name`, and returns what it wrote.
    pub fn output(&self, arguments: &[&str], name: &str) -> Vec<u8> {
        self.ok(&[arguments, &["-o", name]].concat());
        read(self.path(name))
    }

    pub fn vram(&self, arguments: &[&str]) -> Vec<u8> {
        self.output(&[&["vram"], arguments].concat(), "out.bin")
    }

    pub fn picture(&self, arguments: &[&str]) -> Png {
        Png::decode(&self.output(&[&["export"], arguments].concat(), "out.png"))
    }

    pub fn sound(&self, arguments: &[&str]) -> Wav {
        Wav::decode(&self.output(&[&["export"], arguments].concat(), "out.wav"))
    }

    /// Checks `vram`'s hash and rectangles against a manifest's. An empty rectangle is no upload.
    pub fn assert_vram(&self, arguments: &[&str], expected: &Value) {
        assert_eq!(sha256(&self.vram(arguments)), expected["sha256"], "{arguments:?}");
        let report = self.json(&[&["vram"], arguments].concat());
        let rects: Vec<Value> = items(&report["uploads"])
            .iter()
            .map(|upload| ["x", "y", "w", "h"].map(|key| upload[key].clone()).into_iter().collect())
            .collect();
        assert_eq!(
            rects,
            items(&expected["rects"]).iter().filter(|rect| rect[2] != 0).cloned().collect::<Vec<_>>(),
            "{arguments:?}"
        );
    }
}
