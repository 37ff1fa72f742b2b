//! What the benchmarks work on.

use std::path::{Path, PathBuf};

use psxscope_testdata::Files;

pub const GPU_WORKLOADS: [&str; 4] = ["field", "triangles", "quads", "transfers"];
pub const SPU_WORKLOADS: [&str; 2] = ["dense24", "sparse8"];

/// A file of the outside corpus, if it is there.
pub fn workload(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus").join(name);
    path.exists().then_some(path).or_else(|| {
        eprintln!("SKIPPED: {name}, which is in ../shared/corpus");
        None
    })
}

pub fn repeated_dump(path: &Path, times: usize) -> Vec<u8> {
    let bytes = std::fs::read(path).unwrap();
    [&bytes[..16], &bytes[16..].repeat(times)].concat()
}

/// The demo's files, and this many retail-sized fields.
pub fn disc_files(fields: usize) -> Files {
    let (mut files, (dat, mim)) = (psxscope_testdata::demo_files(), psxscope_testdata::retail_sized_field());
    for n in 0..fields {
        files.extend([(format!("FIELD/F{n}.DAT"), dat.clone()), (format!("FIELD/F{n}.MIM"), mim.clone())]);
    }
    files
}

pub fn folder_of(files: &Files) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}
