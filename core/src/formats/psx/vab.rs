//! VAB, or its header alone (VH): programs, tones, and a table of wave sizes. The waves follow, or lie in a VB.

use psxscope_spu::SAMPLE_RATE;

use super::adpcm;
use crate::formats::{akao::record::Wave, prelude::*};

pub const MAGIC: &[u8] = b"pBAV";
const TONES_AT: usize = 0x820;
const TONES_PER_PROGRAM: usize = 16;

pub const SPEC: Spec = Spec {
    names: &["*.vab", "*.vh"],
    probe: |file| Fit::Signed.when(file.starts_with(MAGIC)),
    members: Some(members),
    describe: Some(describe),
    sound: Some(Sound::Waves),
    ..Spec::NONE
};

/// Bare ADPCM, which only its header can cut into waves.
pub const BODY: Spec = Spec {
    names: &["*.vb"],
    probe: |file| Fit::Plausible.when(file.extension == Some("vb") && adpcm::is_valid(file) && file.scan() == 0),
    members: Some(|input| input.companion("VH")?.read(|header| Vab::parse(header))?.members(&input.bytes)),
    describe: None,
    ..SPEC
};

pub const WAVE: Spec = Spec { sound: Some(Sound::Wave(wave)), ..Spec::NONE };

fn wave(input: &Input) -> Parsed<Wave> {
    Ok(Wave { rate: Some(SAMPLE_RATE), channels: vec![adpcm::until_end(input).to_vec()], ..Wave::default() })
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let vab = Vab::parse(input)?;
    let own = input.bytes.slice(vab.header_size..input.len());
    match (own.len() < vab.body_size()).then(|| input.companion("VB")) {
        Some(Ok(body)) => vab.members(&body.bytes),
        Some(Err(missing)) if own.is_empty() => Err(missing.into()),
        _ => vab.members(&own),
    }
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let vab = Vab::parse(input)?;
    report.field("programs", vab.programs);
    report.field("waves", vab.waves.len());
    let rows = vab.tones.iter().map(|tone| row![tone.program, tone.wave, tone.centre, tone.keys, tone.adsr]);
    report.table("tones", ["program", "wave", "centre", "keys", "adsr"], rows);
    Ok(())
}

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
            let (keys, adsr) = ([low, high], [adsr1, adsr2]);
            tones.extend((volume > 0).then_some(Tone { program, wave, centre, keys, adsr }));
        }
        let (mut waves, mut end) = (Vec::new(), 0);
        let sizes = reader.u16s::<256>("VAB wave sizes")?;
        for (number, size) in sizes.into_iter().enumerate().filter(|(_, size)| *size > 0) {
            let start = end;
            end += 8 * usize::from(size);
            waves.push((number, start..end));
        }
        Ok(Self { programs, tones, header_size: reader.offset(), waves })
    }

    fn members(self, body: &Bytes) -> Parsed<Vec<Member>> {
        let wave = |n, range| Member::new(n, body, range, Packing::None);
        numbered(self.waves, |n, (number, range)| wave(n, range).of_kind(Kind::VabWave, format!("wave {number}")))
    }

    fn body_size(&self) -> usize {
        self.waves.last().map_or(0, |(_, wave)| wave.end)
    }
}

pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    Vab::parse(bytes).ok().filter(|vab| !vab.waves.is_empty()).map(|vab| vab.header_size + vab.body_size())
}

#[test]
fn wave_sizes_count_eight_bytes() {
    let vab = Vab::parse(&[MAGIC, &[0; 0x81C], &[0, 0, 2, 0, 4, 0], &[0; 506]].concat()).unwrap();
    assert_eq!(vab.waves, [(1, 0..16), (2, 16..48)]);
}
