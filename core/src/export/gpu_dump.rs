//! Writing `.psxgpu`.

use std::io::{self, Write};

use super::Destination;
use crate::Result;
use crate::formats::psx::gpu_dump::{
    DISCARD_READ, DUCKSTATION_SIGNATURE, GP0, GP1, GPU_VERSION, SIGNATURE, TRACE_BEGIN, VSYNC,
};
use crate::scene::{Action, Scene};

/// A packet is closed once it has this many words, between two commands.
const PACKET_WORDS: usize = 1 << 20;

fn packet(file: &mut impl Write, kind: u8, words: &[u32]) -> io::Result<()> {
    let header = u32::from(kind) << 24 | words.len() as u32;
    [header].iter().chain(words).try_for_each(|word| file.write_all(&word.to_le_bytes()))
}

impl Scene {
    /// Writes it as a `.psxgpu`, which gives the same VRAM when replayed, and ends in a vsync. It has the standard's
    /// signature, which PCSX-Redux opens.
    pub fn save(&self, to: &Destination) -> Result<()> {
        self.save_signed(SIGNATURE, to)
    }

    /// The same as [`Scene::save`], with the only signature that DuckStation opens.
    pub fn save_for_duckstation(&self, to: &Destination) -> Result<()> {
        self.save_signed(DUCKSTATION_SIGNATURE, to)
    }

    fn save_signed(&self, signature: &[u8], to: &Destination) -> Result<()> {
        to.write(|file| {
            file.write_all(signature)?;
            packet(file, GPU_VERSION, &[2])?;
            packet(file, TRACE_BEGIN, &[])?;
            let (mut pending, mut outcome, mut ends_in_vsync) = (Vec::new(), Ok(()), false);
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
                ends_in_vsync = matches!(step.action, Action::Vsync);
                if outcome.is_ok() {
                    outcome = add(step.action, step.words);
                }
            });
            outcome?;
            // A player shows nothing of a frame until its vsync.
            if ends_in_vsync { Ok(()) } else { add(Action::Vsync, &[]) }
        })
    }
}
