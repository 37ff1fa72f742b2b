//! SCENE.BIN: blocks of 8 KiB. Each starts with 16 offsets, in units of 4 bytes, of gzip streams padded with FFh.

use crate::formats::packed::{GZIP, GZIP_MAGIC};
use crate::formats::prelude::*;

const BLOCK: usize = 8192;
const PER_BLOCK: usize = 16;

pub const SPEC: Spec = Spec {
    names: &["scene.bin"],
    probe: |file| Fit::Signed.when(file.starts_with(&[16, 0, 0, 0]) && has_at(file, 4 * PER_BLOCK, GZIP_MAGIC)),
    members: Some(members),
    ..Spec::NONE
};

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let mut streams = Vec::new();
    for block in (0..input.len()).step_by(BLOCK) {
        let table = input.optional(input.reader().ahead(block).sizes(PER_BLOCK, "scene table")).unwrap_or_default();
        let used = table.into_iter().filter(|&units| units != 0 && units != 0xFFFF_FFFF);
        let starts: Vec<usize> = used.map(|units| block + 4 * units.min(BLOCK / 4)).collect();
        let ends = starts.iter().skip(1).copied().chain([block + BLOCK]);
        streams.extend(starts.iter().zip(ends).map(|(&start, end)| start..end.max(start)));
    }
    numbered(streams, |n, range| Member::new(n, &input.bytes, range, GZIP).of_kind(Kind::Data, ""))
}

#[test]
fn offsets_count_words_and_unused_ones_are_all_ones() {
    let found = members(&input("a", &[&[16, 0, 0, 0, 20, 0, 0, 0], &[0xFF; 56], GZIP_MAGIC])).unwrap();
    assert_eq!(found.into_iter().map(|scene| scene.stored.range).collect::<Vec<_>>(), [64..80, 80..8192]);
}
