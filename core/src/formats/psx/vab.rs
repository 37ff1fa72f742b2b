//! VAB, or its header alone (VH): programs, tones, and a table of wave sizes. The waves, its body, follow at once, lie
//! further on in the same file, or lie in a VB.

mod body;

use psxscope_spu::{Adsr, SAMPLE_RATE};

use self::body::Waves;
use super::adpcm;
use crate::formats::akao::record::{Voicing, Wave};
use crate::formats::prelude::*;

pub const MAGIC: &[u8] = b"pBAV";
const PROGRAMS_AT: usize = 0x20;
const PROGRAM_BYTES: usize = 16;
const TONES_PER_PROGRAM: usize = 16;

/// What changed with version 5.
#[derive(Clone, Copy)]
struct Layout {
    program_slots: usize,
    /// The bytes that a wave's size counts in.
    size_unit: usize,
}

const USUAL: Layout = Layout { program_slots: 128, size_unit: 8 };
const EARLY: Layout = Layout { program_slots: 64, size_unit: 4 };
const EVERY_LAYOUT: [Layout; 4] = [EARLY, USUAL, Layout { size_unit: 4, ..USUAL }, Layout { size_unit: 8, ..EARLY }];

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
    members: Some(|input| input.companion("VH")?.read(|header| Vab::parse(header))?.members_of(input, 0)),
    describe: None,
    ..SPEC
};

pub const WAVE: Spec = Spec { sound: Some(Sound::Wave(wave)), ..Spec::NONE };

fn wave(input: &Input) -> Parsed<Wave> {
    let blocks = adpcm::checked(input, 0, input)?;
    if blocks.len() == input.as_chunks::<16>().0.len() && !blocks.last().is_some_and(adpcm::is_last_block) {
        input.push(Fault::new(input.len(), "the wave has no end flag, so it may be cut from the wrong bytes"));
    }
    Ok(Wave { rate: Some(SAMPLE_RATE), voicing: voicing(input), channels: vec![blocks.to_vec()], ..Wave::default() })
}

/// That of the first tone which names the wave.
fn voicing(wave: &Input) -> Option<Voicing> {
    let bank = wave.find(Relative::Container)?;
    let header = if bank.kind == Kind::VabBody { bank.companion("VH").ok()? } else { bank };
    let vab = Vab::parse(&header).ok()?;
    let number = *vab.numbers.get(wave.file.stem().parse::<usize>().ok()?)?;
    vab.tones.iter().find(|tone| tone.wave == number).map(|tone| tone.voicing)
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let vab = Vab::parse(input)?;
    let own = &input[vab.header_size..];
    let separate = (own.len() < vab.waves.size()).then(|| input.companion("VB"));
    if let Some(Ok(body)) = &separate {
        return vab.members_of(body, 0);
    }
    // A bank that a scan found may have its body anywhere further on in the file that was scanned.
    let outer = input.find(Relative::Container).and_then(|outer| Some((offset_in(&outer, input)?, outer)));
    if let Some((at, outer)) = &outer
        && let Some(start) = vab.waves.find(outer, at + vab.header_size)
    {
        return vab.members(&outer.bytes.slice(start..outer.len()));
    }
    match separate.filter(|_| own.is_empty()) {
        Some(Err(missing)) if outer.is_none() => Err(missing.into()),
        Some(_) => {
            input.push(Fault::new(vab.header_size, "the VAB's body was not found, so it has no waves"));
            Ok(Vec::new())
        }
        None => vab.members_of(input, vab.header_size),
    }
}

/// None unless `part` is a slice of those very bytes.
fn offset_in(whole: &[u8], part: &[u8]) -> Option<usize> {
    whole.element_offset(part.first()?)
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let vab = Vab::parse(input)?;
    report.field("programs", vab.programs);
    report.field("waves", vab.numbers.len());
    let rows = vab.tones.iter().map(|tone| {
        let Voicing { centre, fine, adsr } = tone.voicing;
        row![tone.program, tone.wave, centre, fine, tone.keys, adsr.registers()]
    });
    report.table("tones", ["program", "wave", "centre", "fine", "keys", "adsr"], rows);
    Ok(())
}

struct Tone {
    program: u16,
    wave: u16,
    keys: [u8; 2],
    voicing: Voicing,
}

struct Vab {
    programs: usize,
    tones: Vec<Tone>,
    header_size: usize,
    /// Each wave's number in the size table. Most banks count from 1, some from 0.
    numbers: Vec<u16>,
    waves: Waves,
}

impl Vab {
    /// Sony's libraries disagree on version 4, and home-made banks may give any, so below 5 the stated size decides.
    fn parse(bytes: &[u8]) -> Parsed<Self> {
        let file = Reader::new(bytes);
        let programs = usize::from(file.ahead(0x12).u16("VAB header")?);
        if !bytes.starts_with(MAGIC) || programs > 128 {
            return Err(Fault::new(0, "not a VAB: it should start with pBAV and have 128 programs at most"));
        }
        let (version, size) = (file.ahead(4).u32("VAB header")?, file.ahead(12).size("VAB header")?);
        let read = |layout| Self::read(file, programs, layout);
        let adds_up = |vab: &Self| vab.header_size + vab.waves.size() == size;
        match (version, EVERY_LAYOUT.into_iter().take_while(|_| version < 5).flat_map(read).find(adds_up)) {
            (_, Some(vab)) => Ok(vab),
            (1..=3, _) => read(EARLY).map_err(|fault| fault.prefixed("a VAB of an early version")),
            (4, _) => Err(Fault::new(4, "a VAB of version 4, whose size fits none of the layouts that are known")),
            _ => read(USUAL),
        }
    }

    fn read(file: Reader<'_>, programs: usize, layout: Layout) -> Parsed<Self> {
        let mut reader = file.ahead(PROGRAMS_AT + layout.program_slots * PROGRAM_BYTES);
        let mut tones = Vec::new();
        for _ in 0..programs * TONES_PER_PROGRAM {
            let [_, _, volume, _, centre, fine, low, high] = reader.array("VAB tones")?;
            let [.., adsr1, adsr2, program, wave, _, _, _, _] = reader.u16s::<12>("VAB tones")?;
            let voicing = Voicing { centre, fine, adsr: Adsr::from_registers(adsr1, adsr2) };
            tones.extend((volume > 0).then_some(Tone { program, wave, keys: [low, high], voicing }));
        }
        let used = (0..).zip(reader.u16s::<256>("VAB wave sizes")?).filter(|&(_, size)| size > 0);
        let (numbers, sizes): (Vec<u16>, Vec<u16>) = used.unzip();
        let waves = Waves::of(sizes.into_iter().map(|size| layout.size_unit * usize::from(size)));
        Ok(Self { programs, tones, header_size: reader.offset(), numbers, waves })
    }

    /// The waves in `file`, whose body should start at `expected`.
    fn members_of(&self, file: &Input, expected: usize) -> Parsed<Vec<Member>> {
        let found = self.waves.find(file, expected);
        if found.is_none() && self.waves.are_mostly_missing(&file[expected..]) {
            file.push(Fault::new(expected, "the VAB's body was not found: these are not the waves that it lists"));
        }
        self.members(&file.bytes.slice(found.unwrap_or(expected)..file.len()))
    }

    fn members(&self, body: &Bytes) -> Parsed<Vec<Member>> {
        numbered(self.numbers.iter().zip(&self.waves.0), |n, (number, range)| {
            Member::new(n, body, range.clone(), Packing::None).of_kind(Kind::VabWave, format!("wave {number}"))
        })
    }
}

/// The header alone, if the body does not follow it at once.
pub fn embedded_length(bytes: &[u8]) -> Option<usize> {
    let vab = Vab::parse(bytes).ok().filter(|vab| !vab.numbers.is_empty())?;
    let body = bytes[vab.header_size..].get(..vab.waves.size())?;
    Some(vab.header_size + if vab.waves.seem_to_start(body) { body.len() } else { 0 })
}

#[test]
fn wave_sizes_count_eight_bytes() {
    let vab = Vab::parse(&[MAGIC, &[0; 0x81C], &[0, 0, 2, 0, 4, 0], &[0; 506]].concat()).unwrap();
    assert_eq!((vab.numbers, vab.waves.0), (vec![1, 2], vec![0..16, 16..48]));
}
