//! Replaying a `.psxgpu`: from memory, or straight from its file.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use super::{GpuPort, Role, Run};
use crate::error::{Fault, Parsed, Warnings};
use crate::formats::gpu_dump;

/// Checks a dump's packets, and returns how much of it to replay.
pub(super) fn length(bytes: &[u8], vsyncs: Option<u32>, warnings: &mut Warnings) -> Parsed<usize> {
    let (mut end, mut seen) = (gpu_dump::SIGNATURE.len(), 0);
    for packet in gpu_dump::packets(bytes)? {
        if vsyncs == Some(seen) {
            return Ok(end);
        }
        let packet = packet?;
        end = packet.payload_offset + packet.payload.len();
        seen += u32::from(packet.kind == gpu_dump::VSYNC);
    }
    warnings.extend(too_few_frames(seen, vsyncs, end));
    Ok(end)
}

pub(super) fn too_few_frames(seen: u32, wanted: Option<u32>, offset: usize) -> Option<Fault> {
    wanted
        .filter(|&wanted| wanted > seen)
        .map(|wanted| Fault::new(offset, format!("it ends after {seen} vsyncs, not {wanted}")))
}

/// The run that a packet, or a piece of one, makes; none if it is only a note.
fn packet_run<'a>(kind: u8, words: &'a [u32], source: &'a Arc<str>, offset: usize) -> Option<Run<'a>> {
    let port = match kind {
        gpu_dump::GP0 => GpuPort::Gp0,
        gpu_dump::GP1 => GpuPort::Gp1,
        gpu_dump::VSYNC => GpuPort::Vsync,
        gpu_dump::READ | gpu_dump::DISCARD_READ => GpuPort::Read,
        _ => return None,
    };
    Some(Run { port, words, source, offset, stride: 4, role: Role::Data })
}

/// The runs of a dump whose packets have been checked. Its words are read where they lie, if they can be.
pub(super) fn for_each_run(bytes: &[u8], source: &Arc<str>, mut each: impl FnMut(Run<'_>)) {
    let mut copied = Vec::new();
    for packet in gpu_dump::packets(bytes).into_iter().flatten().flatten() {
        let words = match bytemuck::try_cast_slice(packet.payload) {
            Ok(words) if cfg!(target_endian = "little") => words,
            _ => {
                copied.clear();
                copied.extend(packet.payload.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)));
                &copied[..]
            }
        };
        if let Some(run) = packet_run(packet.kind, words, source, packet.payload_offset) {
            each(run);
        }
    }
}

/// The same for a file that is at its first packet, through a buffer small enough to stay in the cache. Packets with
/// no words are left out. It stops when `each` returns false.
pub(super) fn stream(mut file: File, source: &Arc<str>, mut each: impl FnMut(&Run<'_>) -> bool) -> io::Result<()> {
    let mut buffer = vec![0u32; 1 << 14];
    let (mut offset, end) = (gpu_dump::SIGNATURE.len(), file.metadata()?.len() as usize);
    let (mut kind, mut words_left) = (0, 0);
    while offset + 4 <= end {
        let count = buffer.len().min((end - offset) / 4);
        file.read_exact(bytemuck::cast_slice_mut(&mut buffer[..count]))?;
        buffer.iter_mut().for_each(|word| *word = u32::from_le(*word));
        let mut rest = &buffer[..count];
        while let [header, ..] = *rest {
            let taken = words_left.clamp(1, rest.len());
            if words_left == 0 {
                (kind, words_left) = gpu_dump::split_header(header);
            } else if packet_run(kind, &rest[..taken], source, offset).is_none_or(|run| each(&run)) {
                words_left -= taken;
            } else {
                return Ok(());
            }
            (rest, offset) = (&rest[taken..], offset + 4 * taken);
        }
    }
    if words_left == 0 && offset == end { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
