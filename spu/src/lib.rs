//! A bit-exact model of the PlayStation's sound processor.
//!
//! An [`Spu`] has 512 KiB of RAM holding [`adpcm`] samples, and 24 voices that play them. For each 44.1 kHz [`Frame`] a
//! voice decodes, interpolates, applies its envelope and its two volumes; the voices are summed, and a part of the sum
//! passes through a reverb that keeps its delay lines in the same RAM. It is driven as the console's is, by
//! writing [`Register`]s between frames.
//!
//! There are two renderers, equal in every sample however a run is split: a plain one that reads like the data sheet,
//! and a vectorised one, which is the default. See [`Engine`].
//!
//! ```
//! use psxscope_spu::{RamAddress, Register, Spu, VoiceRegister};
//!
//! let mut spu = Spu::new();
//! // One block of a square wave that loops on itself.
//! let block = [0, 7, 0x77, 0x77, 0x77, 0x77, 0x77, 0x77, 0x77, 0x99, 0x99, 0x99, 0x99, 0x99, 0x99, 0x99];
//! spu.store(RamAddress(0x1000), &block);
//! spu.write(Register::CONTROL, 0xC000);
//! spu.write(Register::MAIN_VOLUME[0], 0x3FFF);
//! spu.write(Register::voice(0, VoiceRegister::VolumeLeft), 0x3FFF);
//! spu.write(Register::voice(0, VoiceRegister::Pitch), 0x1000);
//! spu.write(Register::voice(0, VoiceRegister::Start), RamAddress(0x1000).to_register());
//! spu.write(Register::voice(0, VoiceRegister::Adsr1), 0x00FF);
//! spu.write(Register::KEY_ON[0], 1);
//!
//! let mut frames = [[0; 2]; 100];
//! spu.render(&mut frames);
//! assert!(frames.iter().any(|[left, _]| *left > 10_000));
//! ```

pub mod adpcm;
mod chip;
mod decoder;
mod engine;
mod envelope;
mod fast;
mod frame;
mod noise;
mod ram;
mod register;
mod reverb;
mod sample;
mod tables;
mod transfer;
mod voice;
mod volume;

pub use chip::Spu;
pub use engine::Engine;
pub use envelope::{Adsr, Envelope, Stage};
pub use ram::RamAddress;
pub use register::{Register, VoiceRegister};
pub use reverb::ReverbPreset;
pub use sample::{Frame, SAMPLE_RATE};
pub use voice::{VOICES, VoiceStatus};
