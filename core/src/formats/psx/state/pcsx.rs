//! PCSX-R and PCSX ReARMed: `STv4 PCSX`, and main RAM at a fixed place. The rest moves with the build, and is found from
//! the sound plug-in's name, `PBOSS`, at S.
//!
//! | Offset | Holds |
//! |---|---|
//! | S - 10040Ch | u32 1, u32 GPUSTAT, then the last word of each of 256 GP1 commands |
//! | S - 100004h | VRAM |
//! | S + 10h | the SPU's registers |
//! | S + 210h | sound RAM |

use memchr::memmem;

use super::{Display, Machine, RAM_BYTES, lacks};
use crate::formats::prelude::*;

const PLUG_IN: &[u8] = b"PBOSS\0";
/// The BIOS and the hardware's registers lie between main RAM and the GPU.
const LEAST_FROM_RAM_TO_GPU: usize = RAM_BYTES + 0x9_0000;
const FROM_GPU_TO_PLUG_IN: usize = 0x10_040C;

/// Main RAM is at `RAM`.
pub fn read<const RAM: usize>(state: Reader<'_>, machine: &mut Machine) -> Parsed<()> {
    machine.ram_at(state.ahead(RAM), RAM_BYTES)?;
    let gpu = find_gpu(state.ahead(RAM + LEAST_FROM_RAM_TO_GPU))?;
    machine.vram_at(gpu.ahead(0x408))?;
    machine.display = Some(Display::read(gpu.ahead(4).u32("GPUSTAT")?, gpu.ahead(8 + 4 * 5))?);
    let spu = gpu.ahead(FROM_GPU_TO_PLUG_IN);
    machine.voices_at(spu.ahead(0x10), 16)?;
    machine.sound_ram_at(spu.ahead(0x210))
}

/// VRAM could spell the name too, but not with the GPU's version at the right distance before it.
fn find_gpu(from: Reader<'_>) -> Parsed<Reader<'_>> {
    let mut candidates = memmem::find_iter(from.ahead(FROM_GPU_TO_PLUG_IN).rest(), PLUG_IN).map(|at| from.ahead(at));
    candidates.find(|gpu| u32_at(gpu.rest(), 0) == Some(1)).ok_or_else(|| lacks(from, "PBOSS sound plug-in"))
}

#[test]
fn the_plug_ins_name_counts_only_with_the_gpus_version_before_it() {
    let state = [&b"\x07\0\0\0\0\0\x01\0\0\0"[..], &vec![0; 0x10_0402], b"PBOSS\0PBOSS\0"].concat();
    assert_eq!(find_gpu(Reader::new(&state)).unwrap().offset(), 6);
}
