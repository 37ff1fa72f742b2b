//! Small files of formats that the corpus lacks, laid out from the formats' descriptions.

use crate::support::{gzip, le_bytes, le_words};

/// A movie on a disc: sectors of video, with two channels of mono audio among them. Every nibble of channel n is n + 1.
pub fn movie_disc() -> Vec<u8> {
    let volume = psxscope_testdata::master("MOVIE", &[("CLIP.MOV".to_owned(), vec![0; 8 * 2048])].into());
    let sectors = volume.chunks(2048).enumerate().map(|(n, data)| match n.checked_sub(18) {
        Some(n @ (3 | 5 | 6)) => {
            let channel = u8::from(n == 5);
            [
                [1, channel, 0x64, 0].repeat(2),
                [vec![0x04; 16], vec![0x11 * (channel + 1); 112]].concat().repeat(18),
                vec![0; 24],
            ]
            .concat()
        }
        _ => [&[0, 0, 8, 0, 0, 0, 8, 0], data, &[0; 280]].concat(),
    });
    sectors.collect::<Vec<_>>().concat()
}

/// Unpacked: a tile of colour 000Ah, and one of 0405h added to it.
pub fn pc_field() -> Vec<u8> {
    let tile = |layer_2: bool| {
        let mut record = [0; 52];
        (record[2], record[14], record[28], record[30]) = (16, 16, layer_2.into(), 1);
        record.to_vec()
    };
    let texture: Vec<u8> = (0..256 * 256).map(|n| if n % 256 < 16 { 1 } else { 2 }).collect();
    let layers = [
        le_bytes([0, 0, 1, 0, 0]),
        tile(false),
        vec![0, 0, 1],
        le_bytes([0, 0, 1]),
        vec![0; 18],
        tile(true),
        vec![0; 4],
    ];
    let background =
        [vec![0; 0x28], layers.concat(), b"TEXTURE".to_vec(), le_bytes([1, 0, 1]), texture, vec![0; 82]].concat();
    let palette =
        [le_words(&[524, 480 << 16, 1 << 16 | 256]), le_bytes((0..256).map(|n| [0, 0x000A, 0x0405][n % 3]))].concat();
    let sections = (0..9).map(|n| {
        [
            &[0; 4][..],
            [(3, &palette), (8, &background)].iter().find(|(at, _)| *at == n).map_or(&[][..], |(_, bytes)| bytes),
        ]
        .concat()
    });
    let (mut header, mut body) = (vec![0, 0, 9, 0, 0, 0], Vec::new());
    for section in sections {
        header.extend(le_words(&[42 + body.len() as u32]));
        body.extend(section);
    }
    [header, body].concat()
}

pub fn ff8_bank_and_song() -> [Vec<u8>; 2] {
    // Articulation 0 has unity key 60; the track plays key 67 and then meets FE 0E.
    let mut bank = [
        b"AKAO".to_vec(),
        le_words(&[9, 0, 0, 0x2000, 16, 0, 1]),
        vec![0; 32],
        le_words(&[0, 0, 60 << 16, 0x1FC0_00FF]),
    ]
    .concat();
    bank.extend([0, 7, 0x77, 0x77, 0x77, 0x77, 0x77, 0x77, 0x77, 0x99, 0x99, 0x99, 0x99, 0x99, 0x99, 0x99]);
    let header =
        [b"AKAO".to_vec(), le_bytes([1, 0x48, 0, 0, 0, 0, 0, 0, 9]), vec![0; 10], le_words(&[1, 0, 0, 0, 0, 0, 0, 0])]
            .concat();
    [bank, [header, vec![2, 0, 0xA5, 5, 0xF7, 100, 0xFE, 0x0E]].concat()]
}

/// Unpacked: 18 texts, each as long as its number.
pub fn kernel2() -> Vec<u8> {
    (1..=18).flat_map(|length| [le_words(&[length]), vec![0x21; length as usize]].concat()).collect()
}

/// This VRAM raw, and as each emulator wraps it.
pub fn save_states(vram: &[u8]) -> [Vec<u8>; 7] {
    let zlib = |bytes: &[u8]| {
        let mut packed = Vec::new();
        std::io::Read::read_to_end(
            &mut flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast()),
            &mut packed,
        )
        .unwrap();
        packed
    };
    let body = [b"...GPU-VRAM", vram, b"more"].concat();
    let duckstation = |compression: u32, body: Vec<u8>| {
        [b"DUCC".to_vec(), vec![0; 196], le_words(&[compression, body.len() as u32, 0, 216]), body].concat()
    };
    let mednafen = [b"MDFNSVST....\x0d&GPURAM[0][0]", &le_words(&[1 << 20])[..], vram].concat();
    let wrapped = [b"RASTATE\x01MEM ....", &mednafen[..]].concat();
    let chunks = wrapped.chunks(1 << 17).map(zlib).flat_map(|chunk| [le_words(&[chunk.len() as u32]), chunk].concat());
    let rzip = [b"#RZIPv\x01#".to_vec(), le_words(&[1 << 17, wrapped.len() as u32, 0]), chunks.collect()].concat();
    [vram.to_vec(), duckstation(0, body.clone()), duckstation(1, zlib(&body)), gzip(&mednafen), mednafen, wrapped, rzip]
}

/// A header with one tone, and its one wave of two blocks.
pub fn vab() -> [Vec<u8>; 2] {
    let mut header = [b"pBAV".to_vec(), le_words(&[7, 0, 0xC40]), le_bytes([0xEEEE, 1, 1, 1])].concat();
    header.resize(0x820, 0);
    header.extend([vec![0, 0, 127, 64, 60, 0, 0, 127], le_bytes([0, 0, 0, 0, 0x00FF, 0x1FC0, 0, 1])].concat());
    header.resize(0xA20, 0);
    header.extend(le_bytes((0..256).map(|wave| if wave == 1 { 4 } else { 0 })));
    [header, [[0, 4].as_slice(), &[0x17; 14], &[0x12, 3], &[0xE2; 14]].concat()]
}

/// An FF7 song whose channels have this code.
pub fn song(channels: &[&[u8]]) -> Vec<u8> {
    let (mut offsets, mut code) = (Vec::new(), Vec::new());
    for (n, channel) in channels.iter().enumerate() {
        offsets.push((2 * (channels.len() - n - 1) + code.len()) as u16);
        code.extend(*channel);
    }
    let body = [le_words(&[(1 << channels.len()) - 1]), le_bytes(offsets), code].concat();
    [b"AKAO".to_vec(), le_bytes([150, body.len() as u16, 1]), vec![0x96, 0x12, 0x18, 0, 0, 0], body].concat()
}

/// A `.psxgpu` of these GP0 words in one packet.
pub fn dump(words: &[u32]) -> Vec<u8> {
    [b"PSXGPUDUMPv1r1\0\0".to_vec(), le_words(&[words.len() as u32]), le_words(words)].concat()
}

/// The DAT and MIM of a field with one tile in group 1, whose entities have these scripts, and whose first palette
/// starts with `colors`.
pub fn field(entities: &[&[&[u8]]], colors: &[u16]) -> [Vec<u8>; 2] {
    let code_at = 32 + 72 * entities.len();
    let (mut entry_points, mut code) = (Vec::new(), Vec::new());
    for scripts in entities {
        for n in 0..32 {
            entry_points.push((code_at + code.len()) as u16);
            code.extend(scripts.get(n).copied().unwrap_or(&[0]));
        }
    }
    let header = le_bytes([0x0502, entities.len() as u16, (code_at + code.len()) as u16, 0]);
    let script = [header, vec![0; 24 + 8 * entities.len()], le_bytes(entry_points), code, vec![0; 4]].concat();
    let tiles =
        [le_words(&[30; 4]), le_bytes([0x7FFF, 0, 0, 1, 0x7FFF, 0x7FFF, 0x7FFF]), vec![0; 12], vec![1, 0xFF]].concat();
    let sections = [script, vec![0; 4], tiles, vec![0; 40], vec![0xFF; 740], vec![0; 48], vec![0; 4]];
    let pointers: Vec<u32> = (0..7).map(|n| 0x8011_5000 + sections[..n].concat().len() as u32).collect();
    let palette = le_bytes(colors.iter().copied().chain(std::iter::repeat(0)).take(256));

    let mim = [le_words(&[524, 480 << 16, 1 << 16 | 256]), palette, le_words(&[16, 512, 1 << 16 | 2, 0, 0])];
    [[le_words(&pointers), sections.concat()].concat(), mim.concat()]
}

/// Raw sectors of XA audio, each with this coding byte.
pub fn xa(coding: u8, sectors: usize) -> Vec<u8> {
    [[1, 0, 0x64, coding].repeat(2), [vec![0x14; 16], vec![0x7A; 112]].concat().repeat(18), vec![0; 24]]
        .concat()
        .repeat(sectors)
}

/// A VAGi of two channels, each one block long.
pub fn interleaved_vag() -> Vec<u8> {
    let mut bytes = [b"VAGi".to_vec(), le_words(&[0, 16, 16u32.swap_bytes(), 22_050u32.swap_bytes()])].concat();
    bytes.resize(0x800, 0);
    [bytes, vec![0x14; 32]].concat()
}

/// A black PNG of VRAM's size.
pub fn vram_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    png::Encoder::new(&mut bytes, 1024, 512).write_header().unwrap().write_image_data(&vec![0; 1024 * 512]).unwrap();
    bytes
}

/// A packed program: its size, the size of its zeroed memory, and its code.
pub fn overlay() -> Vec<u8> {
    let code = le_words(&[0x03E0_0008, 0].repeat(8));
    [le_words(&[code.len() as u32, 0x100]), gzip(&code)].concat()
}
