//! Whole processes: time, peak memory and bytes read, at the usual size and at ten times that. Needs Linux and GNU time.

mod inputs;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use self::inputs::{GPU_WORKLOADS, SPU_WORKLOADS, workload};

const RUNS: usize = 3;

/// Prints the quickest of a few runs.
fn measure(folder: &Path, threads: usize, arguments: &str) {
    // A shell's own counts take in those of its finished children.
    let script = "/usr/bin/time -f %M -o peak \"$@\" >/dev/null 2>&1 && cat peak && grep rchar /proc/$$/io";
    let runs = (0..RUNS).map(|_| {
        _ = std::fs::remove_dir_all(folder.join("out"));
        let mut command = Command::new("sh");
        command.args(["-c", script, "sh", env!("CARGO_BIN_EXE_psxscope")]).args(arguments.split(' '));
        let started = Instant::now();
        let output = command.current_dir(folder).env("RAYON_NUM_THREADS", threads.to_string()).output().unwrap();
        assert!(output.status.success(), "`psxscope {arguments}` failed, or /usr/bin/time is missing");
        (started.elapsed(), String::from_utf8(output.stdout).unwrap())
    });
    let (time, counts) = runs.min().unwrap();
    let counts: Vec<f64> = counts.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let (milliseconds, peak, read) = (time.as_secs_f64() * 1e3, counts[0] * 1024e-6, counts[1] * 1e-6);
    println!("{milliseconds:9.1} {peak:8.1} {read:8.2} {threads:8}  {arguments}");
}

fn main() {
    let scratch = inputs::folder_of(&Default::default());
    let folder = scratch.path();
    let write = |name: &str, bytes: Vec<u8>| std::fs::write(folder.join(name), bytes).unwrap();
    println!("       ms  peak MB  read MB  threads  command");
    for (name, times) in GPU_WORKLOADS.into_iter().flat_map(|name| [(name, 2), (name, 20)]) {
        let Some(dump) = workload(&format!("gpu/bench/{name}.psxgpu")) else { continue };
        write(&format!("{name}-{times}.psxgpu"), inputs::repeated_dump(&dump, times));
        measure(folder, 1, &format!("vram {name}-{times}.psxgpu -o out.bin"));
    }
    for name in SPU_WORKLOADS {
        let Some(trace) = workload(&format!("spu/bench/{name}.sputrace")) else { continue };
        write(&format!("{name}.sputrace"), std::fs::read(trace).unwrap());
        measure(folder, 1, &format!("export {name}.sputrace -o out.wav"));
    }
    for (seconds, kind) in [(120, "wav"), (1200, "wav"), (120, "flac"), (1200, "flac")] {
        measure(folder, 1, &format!("export demo:/MINI/QUAY.SND --seconds {seconds} -o out.{kind}"));
    }

    write("70-fields.iso", psxscope_testdata::master("BENCH", &inputs::disc_files(70)));
    let mut files = inputs::disc_files(700);
    write("700-fields.iso", psxscope_testdata::master("BENCH", &files));
    files.extend((0..58).map(|n| (format!("MOVIE/M{n}.MOV"), vec![0; 10_000_000])));
    write("700-MB.iso", psxscope_testdata::master("BENCH", &files));
    measure(folder, 1, "ls -r 700-MB.iso");
    for (fields, threads) in [(70, 2), (700, 2), (700, 1)] {
        measure(folder, threads, &format!("export {fields}-fields.iso -o out"));
    }
}
