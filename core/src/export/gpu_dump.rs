//! Writing `.psxgpu`.

use std::io::{self, Write};

use super::Destination;
use crate::Result;
use crate::formats::psx::gpu_dump::{DISCARD_READ, GP0, GP1, GPU_VERSION, SIGNATURE, TRACE_BEGIN, VSYNC};
use crate::scene::{Action, Scene};

/// A packet is closed once it has this many words, between two commands.
const PACKET_WORDS: usize = 1 << 20;

fn packet(file: &mut impl Write, kind: u8, words: &[u32]) -> io::Result<()> {
    let header = u32::from(kind) << 24 | words.len() as u32;
    [header].iter().chain(words).try_for_each(|word| file.write_all(&word.to_le_bytes()))
}

impl Scene {
    /// Writes it as a `.psxgpu`, which gives the same VRAM when replayed.
    pub fn save(&self, to: &Destination) -> Result<()> {
        to.write(|file| {
            file.write_all(SIGNATURE)?;
            packet(file, GPU_VERSION, &[2])?;
            packet(file, TRACE_BEGIN, &[])?;
            let (mut pending, mut outcome) = (Vec::new(), Ok(()));
            let mut add = |action: Action<'_>, words: &[u32]| {
                let is_gp0 = matches!(action, Action::Gp0(_));
                if !pending.is_empty() && (!is_gp0 || pending.len() >= PACKET_WORDS) {
                    packet(file, GP0, &std::mem::take(&mut pending))?;
                }
                match action {
                    Action::Gp0(_) => pending.extend(words),
                    Action::Gp1(_) => packet(file, GP1, words)?,
                    Action::Vsync => packet(file, VSYNC, &[])?,
                    Action::Read(count) => packet(file, DISCARD_READ, &[count])?,
                }
                io::Result::Ok(())
            };
            self.for_each_step(|step| {
                if outcome.is_ok() {
                    outcome = add(step.action, step.words);
                }
            });
            outcome?;
            if pending.is_empty() { Ok(()) } else { packet(file, GP0, &pending) }
        })
    }
}
