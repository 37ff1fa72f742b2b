//! Running the cases of the outside corpus of users' files, as its README defines them.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{BINARY, Png, Scratch, Wav, has_tools, items, le_bytes, number, outside, read, read_json, sha256, text};

const PACKED_FOR_STORAGE: &str = ".unpack-me.xz";
const USUAL_MEMORY_MIB: usize = 1024;

/// Runs every case of this kind, and names all that fail.
pub fn run_reports(kind: &str) {
    let Some(corpus) = outside("reports").filter(|_| has_tools(&["xz"])) else { return };
    let manifest = read_json(format!("{corpus}/manifest.json"));
    let cases: Vec<&Value> = items(&manifest["cases"]).iter().filter(|case| case["kind"] == kind).collect();
    assert!(!cases.is_empty(), "no case is of the kind {kind}");
    let failures: Vec<String> = cases.iter().filter_map(|case| failure(&corpus, case, &manifest["discs"])).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn failure(corpus: &str, case: &Value, discs: &Value) -> Option<String> {
    let (scratch, expected) = (Scratch::new(), &case["expected"]);
    lay_out(&Path::new(corpus).join(text(&case["folder"])), &scratch.path(""), &scratch);
    let before = files_below(&scratch.path(""));
    let run = Run::of(case, &scratch);

    let keys = expected.as_object().unwrap().iter();
    let mut unmet: Vec<&str> = keys.filter(|(key, value)| !run.meets(key, value, discs)).map(|it| &**it.0).collect();
    unmet.extend((run.code != Some(0) && expected.get("error").is_none()).then_some("exit 0"));
    let says = |key: &str| expected.get(key).is_some_and(|message| run.says(message));
    if says("if_unsupported") && run.is_refused() || says("or_warning") && matches!(run.code, Some(0..=2)) {
        unmet.clear();
    }
    let is_kept = |(path, bytes): (&PathBuf, &Vec<u8>)| {
        path.file_stem() == Some("out".as_ref())
            || std::fs::read(scratch.path("").join(path)).is_ok_and(|it| it == *bytes)
    };
    unmet.extend((!before.iter().all(is_kept)).then_some("the files are unchanged"));
    (!unmet.is_empty()).then(|| format!("{}: not {unmet:?}; exit {:?}: {}", case["id"], run.code, run.stderr))
}

/// Copies a case's folder, with its names and contents as the user had them.
fn lay_out(from: &Path, to: &Path, scratch: &Scratch) {
    for (path, bytes) in files_below(from) {
        let stored = path.to_str().unwrap();
        let (name, bytes) = match stored.strip_suffix(PACKED_FOR_STORAGE) {
            Some(name) => (name, scratch.tool("xz", &["-dc", from.join(stored).to_str().unwrap()]).stdout),
            None => (stored, bytes),
        };
        let mut pieces = name.split('%');
        let mut unescaped = pieces.next().unwrap().as_bytes().to_vec();
        for (digits, rest) in pieces.map(|piece| piece.split_at(2)) {
            unescaped.push(u8::from_str_radix(digits, 16).unwrap());
            unescaped.extend(rest.bytes());
        }
        let path = to.join(OsStr::from_bytes(&unescaped));
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, bytes)).unwrap();
    }
}

/// Every file below `folder`, by its path from there; none if it is no folder.
pub fn files_below(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut files, mut pending) = (BTreeMap::new(), vec![folder.to_owned()]);
    while let Some(next) = pending.pop() {
        for path in std::fs::read_dir(next).into_iter().flatten().map(|entry| entry.unwrap().path()) {
            match path.is_dir() {
                true => pending.push(path),
                false => _ = files.insert(path.strip_prefix(folder).unwrap().into(), read(&path)),
            }
        }
    }
    files
}

struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
    /// Standard error in lower case, without the input's name or what any unknown file is told.
    message: String,
    file: Option<Vec<u8>>,
    folder: BTreeMap<PathBuf, Vec<u8>>,
}

impl Run {
    fn of(case: &Value, scratch: &Scratch) -> Self {
        let words: Vec<&str> = items(&case["command"]).iter().map(text).collect();
        let memory_kib = case["expected"].get("memory_mib").map_or(USUAL_MEMORY_MIB, number) << 10;
        let mut command = scratch.command("sh");
        command.args(["-c", &format!(r#"ulimit -d {memory_kib} && exec "$@""#), "sh", BINARY]).args(&words);
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());

        let input = words[1].split(['/', '\\']).next().filter(|name| scratch.path(name).exists());
        let message = stderr.replace(&said_of_any_unknown_file(), "");
        let message = input.map_or(message.clone(), |name| message.replace(name, "")).to_lowercase();
        let out = scratch.path(words.last().unwrap());
        let (file, folder) = (std::fs::read(&out).ok(), files_below(&out));
        Self { code: output.status.code(), stdout, stderr, message, file, folder }
    }

    fn is_refused(&self) -> bool {
        matches!(self.code, Some(1 | 2))
    }

    fn says(&self, message: &Value) -> bool {
        items(&message["message_has_one_of"]).iter().any(|words| self.message.contains(&text(words).to_lowercase()))
    }

    fn written(&self, extension: &str) -> impl Iterator<Item = &Vec<u8>> {
        self.folder.iter().filter(move |(path, _)| path.extension() == Some(extension.as_ref())).map(|file| file.1)
    }

    fn meets(&self, key: &str, value: &Value, discs: &Value) -> bool {
        let file = self.file.as_deref();
        let has_hash = |bytes: &Vec<u8>, hash: &Value| sha256(bytes) == *hash;
        match key {
            "disc" => discs[text(value)]
                .as_object()
                .unwrap()
                .iter()
                .all(|(path, hash)| self.folder.get(Path::new(path)).is_some_and(|bytes| has_hash(bytes, hash))),
            "sha256" => file.is_some_and(|bytes| sha256(bytes) == *value),
            "rgb555_sha256" => file.is_some_and(|bytes| sha256(&le_bytes(rgb555_pixels(bytes))) == *value),
            "rgba_sha256" => self.written("png").any(|bytes| Png::decode(bytes).rgba_hash() == *value),
            "wav" => file.is_some_and(|bytes| is_sound(bytes, value)),
            "wavs" => items(value).iter().all(|sound| self.written("wav").any(|bytes| is_sound(bytes, sound))),
            "out_holds" => items(value).iter().all(|hash| self.folder.values().any(|bytes| has_hash(bytes, hash))),
            "out_count" => self.folder.len() == number(value),
            "json" => serde_json::from_str::<Value>(&self.stdout)
                .is_ok_and(|found| value.as_object().unwrap().iter().all(|(key, value)| found[key] == *value)),
            "stdout_has" => self.stdout.contains(text(value)),
            "stdout_lacks" => !self.stdout.contains(text(value)),
            "warning" => self.says(value),
            "quiet" => !self.message.contains("warning"),
            "error" => self.is_refused() && self.says(value),
            "memory_mib" | "if_unsupported" | "or_warning" => true,
            other => panic!("`{other}` is not a key that this runner knows"),
        }
    }
}

fn said_of_any_unknown_file() -> String {
    let scratch = Scratch::new();
    scratch.write("unknown", [0xA5; 77]);
    scratch.fails(&["info", "unknown"]).split_once("unknown: ").unwrap().1.trim_end().to_owned()
}

/// Of a PNG or a raw dump.
fn rgb555_pixels(file: &[u8]) -> Vec<u16> {
    match file.starts_with(b"\x89PNG") {
        true => Png::decode(file).rgb555(),
        false => file.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair) & 0x7FFF).collect(),
    }
}

fn is_sound(file: &[u8], expected: &Value) -> bool {
    let wav = Wav::decode(file);
    (expected["rate"].is_null() || expected["rate"] == wav.rate)
        && expected["channels"] == wav.channels
        && expected["pcm_sha256"] == sha256(&wav.bytes())
}
