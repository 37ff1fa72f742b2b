//! VAB, or its header alone (VH): programs, tones, and a table of wave sizes. The waves follow, or lie in a VB.

use std::ops::Range;

use super::reader::Reader;
use crate::error::{Fault, Parsed};

pub const MAGIC: &[u8] = b"pBAV";
const TONES_AT: usize = 0x820;
const TONES_PER_PROGRAM: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub program: u16,
    pub wave: u16,
    /// The key that plays the wave at 44.1 kHz.
    pub centre: u8,
    pub keys: [u8; 2],
    pub adsr: [u16; 2],
}

#[derive(Clone, Debug)]
pub struct Vab {
    pub programs: usize,
    pub tones: Vec<Tone>,
    pub header_size: usize,
    /// Each wave's number in the size table, and its place in the body. Most banks count from 1, some from 0.
    pub waves: Vec<(usize, Range<usize>)>,
}

impl Vab {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let file = Reader::new(bytes);
        let programs = usize::from(file.ahead(0x12).u16("VAB header")?);
        if !bytes.starts_with(MAGIC) || programs > 128 {
            return Err(Fault::new(0, "not a VAB: it should start with pBAV and have 128 programs at most"));
        }
        let mut reader = file.ahead(TONES_AT);
        let mut tones = Vec::new();
        for _ in 0..programs * TONES_PER_PROGRAM {
            let [_, _, volume, _, centre, _, low, high] = reader.array("VAB tones")?;
            let [.., adsr1, adsr2, program, wave, _, _, _, _] = reader.u16s::<12>("VAB tones")?;
            tones.extend((volume > 0).then_some(Tone {
                program,
                wave,
                centre,
                keys: [low, high],
                adsr: [adsr1, adsr2],
            }));
        }
        let (mut waves, mut end) = (Vec::new(), 0);
        for (number, size) in
            reader.u16s::<256>("VAB wave sizes")?.into_iter().enumerate().filter(|(_, size)| *size > 0)
        {
            let start = end;
            end += 8 * usize::from(size);
            waves.push((number, start..end));
        }
        Ok(Self { programs, tones, header_size: reader.offset(), waves })
    }

    pub fn body_size(&self) -> usize {
        self.waves.last().map_or(0, |(_, wave)| wave.end)
    }
}

pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    Vab::parse(bytes).ok().filter(|vab| !vab.waves.is_empty()).map(|vab| vab.header_size + vab.body_size())
}
