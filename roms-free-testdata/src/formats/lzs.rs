//! A greedy LZS packer.

const LONGEST_MATCH: usize = 18;
const FURTHEST_BACK: usize = 4078;
const CANDIDATES: usize = 48;

/// Packs `bytes` as FF7's LZS, length word included.
pub fn pack(bytes: &[u8]) -> Vec<u8> {
    // For each hash of three bytes the last place it was seen, and for each place the one before.
    let (mut latest, mut earlier) = (vec![None; 1 << 16], vec![None; bytes.len()]);
    let hash =
        |at: usize| bytes[at..].iter().take(3).fold(0, |hash: usize, &byte| hash * 251 + usize::from(byte)) % (1 << 16);
    let (mut out, mut at, mut items, mut control) = (vec![0; 4], 0, 0, 0);
    while at < bytes.len() {
        if items % 8 == 0 {
            control = out.len();
            out.push(0);
        }
        let places = std::iter::successors(latest[hash(at)], |&place: &usize| earlier[place]);
        let length_from = |place: usize| {
            bytes[place..].iter().zip(&bytes[at..]).take(LONGEST_MATCH).take_while(|(a, b)| a == b).count()
        };
        let best = places
            .take(CANDIDATES)
            .take_while(|place| at - place <= FURTHEST_BACK)
            .map(|place| (length_from(place), place))
            .max();
        let length = if let Some((length @ 3.., place)) = best {
            let ring = (place + 4096 - LONGEST_MATCH) % 4096;
            out.extend([ring as u8, (ring >> 8 << 4 | (length - 3)) as u8]);
            length
        } else {
            out[control] |= 1 << (items % 8);
            out.push(bytes[at]);
            1
        };
        (at..at + length).for_each(|place| earlier[place] = latest[hash(place)].replace(place));
        (at, items) = (at + length, items + 1);
    }
    let length = out.len() as u32 - 4;
    out[..4].copy_from_slice(&length.to_le_bytes());
    out
}
