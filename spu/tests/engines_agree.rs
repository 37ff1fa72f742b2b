//! Seeded random register writes: every renderer gives the reference's samples, RAM and readable registers.

use fastrand::Rng;
use psxscope_spu::{Engine, Frame, RamAddress, Register, ReverbPreset, Spu, VoiceRegister};

const SAMPLES_AT: u32 = 0x1000;
const BLOCKS: u32 = 200;

fn random_blocks(rng: &mut Rng, blocks: u32) -> Vec<u8> {
    let mut bytes = vec![0; 16 * blocks as usize];
    rng.fill(&mut bytes);
    for block in bytes.chunks_mut(16) {
        block[0] = rng.u8(..6) << 4 | rng.u8(2..16);
        block[1] = if rng.u8(..8) == 0 { rng.u8(..8) } else { 0 };
    }
    bytes
}

/// A `wild` run also writes any value to any register, which sends voices and reverb all over RAM.
fn random_write(rng: &mut Rng, spu: &mut Spu, wild: bool) {
    let voice = rng.usize(..24);
    let mut set = |which, value| spu.write(Register::voice(voice, which), value);
    let in_samples = RamAddress(SAMPLES_AT + 16 * rng.u32(..BLOCKS - 1)).to_register();
    let half = rng.usize(..2);
    let few_voices = rng.u16(..) & rng.u16(..) & rng.u16(..);
    match rng.u8(..32) {
        0..=3 => set(VoiceRegister::Pitch, rng.u16(..) >> rng.u8(1..6)),
        4..=6 => set(VoiceRegister::VolumeLeft, rng.u16(..0x8800)),
        7..=9 => set(VoiceRegister::VolumeRight, rng.u16(..0x8000)),
        10..=12 => set(VoiceRegister::Adsr1, rng.u16(..) & 0xBFFF),
        13..=15 => set(VoiceRegister::Adsr2, rng.u16(..)),
        16 => set(VoiceRegister::Start, in_samples),
        17 => set(VoiceRegister::Repeat, in_samples),
        18..=21 => spu.write(Register::KEY_ON[half], few_voices),
        22 => spu.write(Register::KEY_OFF[half], few_voices),
        23 => spu.write([Register::MODULATION, Register::NOISE][rng.usize(..2)][half], few_voices & rng.u16(..)),
        24 => spu.write(Register::REVERB_SEND[half], rng.u16(..)),
        25 => spu.write(Register::CONTROL, rng.u16(..) | if rng.u8(..16) > 0 { 0xC000 } else { 0 }),
        26 => spu.write(Register::MAIN_VOLUME[half], rng.u16(0x1000..0x8100)),
        27 => {
            let depth = if rng.bool() { rng.u16(..) } else { 0 };
            Register::REVERB_DEPTH.into_iter().for_each(|side| spu.write(side, depth));
        }
        28 if rng.u8(..4) == 0 => {
            let preset = ReverbPreset::ALL[rng.usize(..10)];
            preset.parameters().for_each(|(register, value)| spu.write(register, value));
            spu.write(Register::REVERB_BASE, preset.base().to_register());
        }
        29 => spu.store(RamAddress(SAMPLES_AT + 16 * rng.u32(..BLOCKS - 5)), &random_blocks(rng, 4)),
        _ if wild => spu.write(Register(rng.u16(..0x280)), rng.u16(..)),
        _ => {}
    }
}

fn play(seed: u64, engine: Engine) -> (Vec<Frame>, Vec<u16>) {
    let mut rng = Rng::with_seed(seed);
    let mut spu = Spu::with_engine(engine);
    let mut samples = random_blocks(&mut rng, BLOCKS);
    samples[16 * (BLOCKS as usize - 1) + 1] = 3;
    spu.store(RamAddress(SAMPLES_AT), &samples);
    spu.store(RamAddress(0x7_F000), &random_blocks(&mut rng, 256));
    spu.write(Register::REVERB_BASE, 0xFFFE);
    spu.write(Register::CONTROL, 0xC000);
    for (voice, which) in (0..24).flat_map(|voice| [(voice, VoiceRegister::Start), (voice, VoiceRegister::Repeat)]) {
        spu.write(Register::voice(voice, which), RamAddress(SAMPLES_AT).to_register());
    }
    let (mut frames, mut readings) = (Vec::new(), Vec::new());
    for _ in 0..120 {
        (0..rng.u8(..14)).for_each(|_| random_write(&mut rng, &mut spu, seed.is_multiple_of(3)));
        let start = frames.len();
        frames.resize(start + (rng.usize(1..700) >> rng.u8(..4)), [0; 2]);
        spu.render(&mut frames[start..]);
        readings.extend((0..0x260).step_by(2).map(|offset| spu.read(Register(offset))));
    }
    readings.extend(spu.ram());
    (frames, readings)
}

#[test]
fn every_engine_plays_random_writes_as_the_reference_does() {
    for seed in 0..36 {
        let (expected, expected_state) = play(seed, Engine::REFERENCE);
        assert!(expected.iter().any(|frame| *frame != [0; 2]), "seed {seed} is silent");
        for engine in Engine::available().into_iter().skip(1) {
            let (frames, state) = play(seed, engine);
            let first_wrong = frames.iter().zip(&expected).position(|(a, b)| a != b);
            assert_eq!(first_wrong, None, "seed {seed}, {engine:?}");
            assert!(state == expected_state, "seed {seed}, {engine:?}: registers or RAM differ");
        }
    }
}
