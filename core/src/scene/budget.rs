//! The limit on what a stream of commands may ask of the GPU.
//!
//! A few words can fill all of VRAM, so a small file could take hours. A stream may spend a good deal at once, and earns
//! it back word by word, faster than any game spends it: a real dump is never refused for being long.

use psxscope_vram::{Command, DrawState, Effort, words};

use super::{Action, Step};
use crate::error::{Fault, Parsed};
use crate::{Error, Result, limits};

const EARNED_PER_WORD: u64 = 1 << 13;
const ADVICE: &str = "If the file is not damaged, --no-work-limit lifts this";

#[derive(Debug)]
pub(crate) struct Budget {
    earned_per_word: u64,
    state: DrawState,
    /// Spent, and not yet earned back.
    owed: u64,
    uploads: usize,
    frames: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { earned_per_word: EARNED_PER_WORD, state: DrawState::default(), owed: 0, uploads: 0, frames: 0 }
    }
}

impl Budget {
    /// A packed dump earns for its size as stored, or a few kilobytes could earn for hundreds of megabytes.
    pub fn for_packed(stored: u64, unpacked: usize) -> Self {
        let earned_per_word = (EARNED_PER_WORD * stored / unpacked.max(1) as u64).min(EARNED_PER_WORD);
        Self { earned_per_word, ..Self::default() }
    }

    pub fn spend_on_step(&mut self, step: &Step<'_>) -> Result<()> {
        let spent = match &step.action {
            Action::Gp0(command) => self.spend_on_command(command, step.words.len(), step.offset),
            Action::Vsync => {
                self.frames += 1;
                limits::FRAMES.check(self.frames, step.offset).map(drop)
            }
            Action::Gp1(word) if words::gp1_command(*word) == words::RESET => {
                self.state = DrawState::default();
                Ok(())
            }
            Action::Gp1(_) | Action::Read(_) => Ok(()),
        };
        spent.map_err(|fault| refusal(fault, step.source))
    }

    /// For another replay of the same steps: only the drawing adds up.
    pub fn rewind(&mut self) {
        *self = Self { owed: self.owed, earned_per_word: self.earned_per_word, ..Self::default() };
    }

    /// Charges for a step, and for `more` that was done with it.
    pub fn spend_on_step_and(&mut self, step: &Step<'_>, more: Effort) -> Result<()> {
        self.owed += more.0;
        self.spend_on_step(step)
    }

    #[inline(always)]
    pub fn spend_on_command(&mut self, command: &Command<'_>, words: usize, offset: usize) -> Parsed<()> {
        if let Command::BeginUpload(_) = command {
            self.uploads = limits::UPLOADS.check(self.uploads + 1, offset)?;
        }
        self.state.update(command);
        self.owed = (self.owed + self.state.effort(command).0).saturating_sub(words as u64 * self.earned_per_word);
        limits::DRAWING.check(self.owed.try_into().unwrap_or(usize::MAX), offset).map(drop)
    }
}

#[cold]
pub(super) fn refusal(fault: Fault, source: &str) -> Error {
    fault.in_asset(source).with_advice(ADVICE)
}
