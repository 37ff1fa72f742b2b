//! An SPU ADPCM encoder that tries every filter and shift on each block.

const WEIGHTS: [(i32, i32); 5] = [(0, 0), (60, 0), (115, -52), (98, -55), (122, -60)];

/// As on the retail disc: a zero block first, and no loop-start flag. `loop_start` counts in `samples`.
pub fn encode(samples: &[f32], loop_start: Option<usize>) -> Vec<u8> {
    let (mut bytes, mut history) = (vec![0; 16], [0; 2]);
    let blocks = samples.len().div_ceil(28);
    for (n, block) in samples.chunks(28).enumerate() {
        let wanted: [i32; 28] = std::array::from_fn(|k| block.get(k).map_or(0, |sample| (sample * 32767.0) as i32));
        // The loop is entered with two different histories, so its first block must not depend on them.
        let filters = if loop_start == Some(28 * n) { 1 } else { WEIGHTS.len() };
        let attempts =
            (0..filters).flat_map(|filter| (0..=12).map(move |shift| attempt(&wanted, history, filter, shift)));
        let (_, mut encoded, after) = attempts.min_by_key(|(error, ..)| *error).unwrap_or_default();
        encoded[1] = u8::from(n + 1 == blocks) | u8::from(loop_start.is_some_and(|start| 28 * n >= start)) << 1;
        bytes.extend(encoded);
        history = after;
    }
    bytes
}

/// The squared error, the block, and the history after it.
fn attempt(
    wanted: &[i32; 28],
    [mut newer, mut older]: [i32; 2],
    filter: usize,
    shift: u8,
) -> (i64, [u8; 16], [i32; 2]) {
    let ((k1, k2), step) = (WEIGHTS[filter], 4096 >> shift);
    let (mut error, mut block) = (0, [0; 16]);
    block[0] = (filter as u8) << 4 | shift;
    for (n, &sample) in wanted.iter().enumerate() {
        let prediction = (((newer * k1) >> 5) + ((older * k2) >> 5)) >> 1;
        let nibble = (sample - prediction + step / 2).div_euclid(step).clamp(-8, 7);
        (newer, older) = ((prediction + nibble * step).clamp(-0x8000, 0x7FFF), newer);
        error += i64::from(sample - newer).pow(2);
        block[2 + n / 2] |= (nibble as u8 & 15) << (4 * (n % 2));
    }
    (error, block, [newer, older])
}
