//! Runs of words to commands, and commands to the GPU.

use psxscope_vram::{Command, Decoded, Decoder, Gpu};

use super::budget::{self, Budget};
use super::builder::Run;
use super::{Action, Step, Upload};
use crate::Result;
use crate::formats::psx::gpu_dump::{GpuPort, Words};

impl<'a> Run<'a> {
    #[inline(always)]
    fn step(&self, action: Action<'a>, words: &'a [u32], offset: usize) -> Step<'a> {
        Step { action, words, source: self.source, offset, stride: self.sent.stride, role: self.role }
    }

    fn offset_of(&self, word: usize) -> usize {
        self.sent.offset + word * self.sent.stride
    }
}

/// Decodes one run after another, and knows where each command began.
#[derive(Default)]
pub(super) struct Replay {
    decoder: Decoder,
    unfinished_at: usize,
}

impl Replay {
    pub fn steps(&mut self, run: &Run<'_>, each: &mut impl FnMut(&Step<'_>)) {
        let Words { port, words, offset, .. } = run.sent;
        match port {
            GpuPort::Gp0 => self.gp0(run, |it, offset| each(&run.step(Action::Gp0(it.command), it.words, offset))),
            GpuPort::Gp1 => {
                for (n, word) in words.iter().enumerate() {
                    if Gpu::gp1_resets_decoder(*word) {
                        self.decoder = Decoder::default();
                    }
                    each(&run.step(Action::Gp1(*word), std::slice::from_ref(word), run.offset_of(n)));
                }
            }
            GpuPort::Vsync => each(&run.step(Action::Vsync, &[], offset)),
            GpuPort::Read => each(&run.step(Action::Read(words.first().copied().unwrap_or(0)), words, offset)),
        }
    }

    /// The hot path: drawing commands go to the GPU without becoming [`Step`]s. With a `budget`, nothing runs once
    /// that is spent.
    pub fn run(
        &mut self,
        run: &Run<'_>,
        gpu: &mut Gpu,
        uploads: &mut Vec<Upload>,
        mut budget: Option<&mut Budget>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        if run.sent.port != GpuPort::Gp0 {
            self.steps(run, &mut |step| match budget.as_mut().map(|left| left.spend_on_step(step)) {
                Some(refused @ Err(_)) => outcome = refused,
                _ => step.run(gpu),
            });
            return outcome;
        }
        self.gp0(run, |decoded, offset| {
            if let Some(left) = budget.as_mut().filter(|_| outcome.is_ok())
                && let Err(fault) = left.spend_on_command(&decoded.command, decoded.words.len(), offset)
            {
                outcome = Err(budget::refusal(fault, run.source));
            }
            if outcome.is_ok() {
                gpu.execute(&decoded.command);
            }
            if let Command::BeginUpload(_) = decoded.command {
                uploads.extend(run.step(Action::Gp0(decoded.command), decoded.words, offset).upload());
            }
        });
        outcome
    }

    #[inline(always)]
    fn gp0(&mut self, run: &Run<'_>, mut each: impl FnMut(&Decoded<'_>, usize)) {
        let unfinished_at = self.unfinished_at;
        self.decoder
            .feed(run.sent.words, |decoded| each(decoded, decoded.start.map_or(unfinished_at, |n| run.offset_of(n))));
        if let Some(start) = run.sent.words.len().checked_sub(self.decoder.pending_words()) {
            self.unfinished_at = run.offset_of(start);
        }
    }
}
