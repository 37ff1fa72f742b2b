//! The time and memory that `docs/formats.md` promises for a damaged file.

use std::ffi::OsStr;
use std::process::Command;

use super::Scratch;

impl Scratch {
    /// A command that is killed after 10 seconds of CPU, however busy the machine is, and is refused more than 1 GiB.
    pub fn bounded(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command("sh");
        command.args(["-c", r#"ulimit -c 0 && ulimit -t 10 && ulimit -v 1048576 && exec "$@""#, "sh"]).arg(program);
        // Each thread reserves address space that it never uses, which on many cores would pass for memory.
        command.env("MALLOC_ARENA_MAX", "1").env("RAYON_NUM_THREADS", "2");
        command
    }
}
