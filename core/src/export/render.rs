//! Sound on its way to a file, a piece at a time.

use std::io;
use std::ops::Range;

use psxscope_spu::SAMPLE_RATE;

use crate::sound::{PlayOptions, Player, Sample, Track};

/// Frames in every piece but the last. It is also FLAC's block size.
pub(super) const PIECE: usize = 4096;

pub(super) enum Audio {
    Decoded(Sample),
    Rendered { player: Box<Player>, frames: usize, repeat: Option<Range<usize>> },
}

pub(super) struct Shape {
    pub rate: u32,
    pub channels: usize,
    pub frames: usize,
    pub repeat: Option<Range<usize>>,
    /// Only a sample that is played on keys has one.
    pub unity_key: Option<f64>,
}

impl Audio {
    /// The loop given is the last whole pass, which already has the one before ringing into it.
    pub fn rendered(player: Player, track: &Track, options: &PlayOptions) -> Self {
        let pass = track.last_pass().filter(|_| options.length.is_none());
        let repeat = pass.map(|pass| pass.start.0 as usize..pass.end.0 as usize);
        Self::Rendered { player: Box::new(player), frames: track.length().0 as usize, repeat }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Decoded(sample) => {
                let Sample { rate, channels, ref repeat, unity_key, is_stream, .. } = *sample;
                let unity_key = (!is_stream).then_some(unity_key);
                Shape { rate, channels, frames: sample.frames(), repeat: repeat.clone(), unity_key }
            }
            Self::Rendered { frames, repeat, .. } => {
                Shape { rate: SAMPLE_RATE, channels: 2, frames: *frames, repeat: repeat.clone(), unity_key: None }
            }
        }
    }

    /// Calls `each` with interleaved samples, in order.
    pub fn stream(self, mut each: impl FnMut(&[i16]) -> io::Result<()>) -> io::Result<()> {
        match self {
            Self::Decoded(sample) => sample.pcm.chunks(PIECE * sample.channels).try_for_each(each),
            Self::Rendered { mut player, .. } => {
                let mut frames = vec![[0; 2]; 8 * PIECE];
                while let count @ 1.. = player.render(&mut frames) {
                    frames[..count].chunks(PIECE).try_for_each(|piece| each(piece.as_flattened()))?;
                }
                Ok(())
            }
        }
    }
}
