//! Runs of words to commands, and commands to the GPU.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use psxscope_vram::{Command, Decoded, Decoder, Gpu};

use super::{Action, Origin, Port, Role, Run, Step, Upload};
use crate::formats::gpu_dump;

/// Decodes one run after another, and knows where each command began.
#[derive(Default)]
pub(super) struct Replay {
    decoder: Decoder,
    unfinished_at: usize,
}

impl Replay {
    pub fn steps(&mut self, run: &Run<'_>, each: &mut impl FnMut(&Step<'_>)) {
        let &Run { source, stride, role, .. } = run;
        let mut step =
            |action: Action<'_>, words: &[u32], offset| each(&Step { action, words, source, offset, stride, role });
        match run.port {
            Port::Gp0 => self.gp0(run, |decoded, offset| step(Action::Gp0(decoded.command), decoded.words, offset)),
            Port::Gp1 => {
                for (n, word) in run.words.iter().enumerate() {
                    if Gpu::gp1_resets_decoder(*word) {
                        self.decoder = Decoder::default();
                    }
                    step(Action::Gp1(*word), std::slice::from_ref(word), run.offset_of(n));
                }
            }
            Port::Vsync => step(Action::Vsync, &[], run.offset),
            Port::Read => step(Action::Read(run.words.first().copied().unwrap_or(0)), run.words, run.offset),
        }
    }

    /// The hot path: drawing commands go to the GPU without becoming [`Step`]s.
    pub fn run(&mut self, run: &Run<'_>, gpu: &mut Gpu, uploads: &mut Vec<Upload>) {
        if !matches!(run.port, Port::Gp0) {
            return self.steps(run, &mut |step| step.run(gpu));
        }
        self.gp0(run, |decoded, offset| {
            gpu.execute(&decoded.command);
            if let Command::BeginUpload(rect) = decoded.command {
                uploads.push(Upload { rect, origin: Origin { source: run.source.clone(), offset }, role: run.role });
            }
        });
    }

    #[inline(always)]
    fn gp0(&mut self, run: &Run<'_>, mut each: impl FnMut(&Decoded<'_>, usize)) {
        let unfinished_at = self.unfinished_at;
        self.decoder
            .feed(run.words, |decoded| each(decoded, decoded.start.map_or(unfinished_at, |n| run.offset_of(n))));
        if let Some(start) = run.words.len().checked_sub(self.decoder.pending_words()) {
            self.unfinished_at = run.offset_of(start);
        }
    }
}

/// The run that a dump's packet, or a piece of one, makes; none if it is only a note.
pub(super) fn packet_run<'a>(kind: u8, words: &'a [u32], source: &'a Arc<str>, offset: usize) -> Option<Run<'a>> {
    let port = match kind {
        gpu_dump::GP0 => Port::Gp0,
        gpu_dump::GP1 => Port::Gp1,
        gpu_dump::VSYNC => Port::Vsync,
        gpu_dump::READ | gpu_dump::DISCARD_READ => Port::Read,
        _ => return None,
    };
    Some(Run { port, words, source, offset, stride: 4, role: Role::Data })
}

/// Runs the packets of a dump, which `file` is at the first of, through a buffer small enough to stay in the cache.
pub(super) fn stream(mut file: File, source: &Arc<str>, gpu: &mut Gpu) -> io::Result<Vec<Upload>> {
    let (mut replay, mut uploads, mut buffer) = (Replay::default(), Vec::new(), vec![0u32; 1 << 14]);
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
            } else {
                packet_run(kind, &rest[..taken], source, offset).inspect(|run| replay.run(run, gpu, &mut uploads));
                words_left -= taken;
            }
            (rest, offset) = (&rest[taken..], offset + 4 * taken);
        }
    }
    if words_left == 0 && offset == end { Ok(uploads) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
