//! Save states and rips laid out from the formats' descriptions, round the fixtures' songs and banks.

use std::io::Read;

use crate::support::*;

pub fn akao(name: &str) -> Vec<u8> {
    read(fixture(&format!("akao/{name}")))
}

fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

/// Zeros, with each part at its offset.
fn laid_out(size: usize, parts: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; size];
    parts.iter().for_each(|(offset, part)| bytes[*offset..][..part.len()].copy_from_slice(part));
    bytes
}

fn sized(bytes: &[u8]) -> Vec<u8> {
    [&le_words(&[bytes.len() as u32]), bytes].concat()
}

pub struct Machine {
    pub ram: Vec<u8>,
    pub vram: Vec<u8>,
    pub sound_ram: Vec<u8>,
    /// GP1 08h's parameter, then those of 05h, 06h and 07h.
    pub mode: u32,
    pub display: [u32; 3],
}

impl Machine {
    /// FF7 with this song, and 320x240 on show from (16, 232). VRAM's halfwords count up, and so do the SPU's registers.
    pub fn playing(song: &str) -> Self {
        let (song, table, samples) = (akao(&format!("{song}.SND")), akao("INSTR.DAT"), akao("INSTR.ALL"));
        let driver =
            [(0x7_5F28, &table[..]), (0x8_3580, &song[16..]), (0x9_A140, &song[8..10]), (0x9_A14E, &song[4..6])];
        Self {
            ram: laid_out(2 << 20, &driver),
            vram: le_bytes((0..=u16::MAX).cycle().take(1 << 19)),
            sound_ram: laid_out(512 << 10, &[(0x1010, &samples[16..])]),
            mode: 1,
            display: [232 << 10 | 16, 0xC60 << 12 | 0x260, 256 << 10 | 16],
        }
    }

    fn registers() -> Vec<u8> {
        le_bytes(0..256)
    }

    fn status(&self) -> u32 {
        (self.mode & 0x3F) << 17 | (self.mode & 0x40) << 10
    }

    fn gp1_words(&self) -> Vec<u8> {
        laid_out(1024, &[(20, &le_words(&[0, 1, 2].map(|n| (5 + n as u32) << 24 | self.display[n])))])
    }

    pub fn mednafen(&self) -> Vec<u8> {
        let variable = |name: &str, data: &[u8]| [&[name.len() as u8], name.as_bytes(), &sized(data)].concat();
        let section =
            |name: &str, all: &[Vec<u8>]| [laid_out(32, &[(0, name.as_bytes())]), sized(&all.concat())].concat();
        let [start, clocks, lines] = self.display;
        let names = "DisplayMode DisplayFB_XStart DisplayFB_YStart HorizStart HorizEnd VertStart VertEnd".split(' ');
        let values = [self.mode, start & 0x3FF, start >> 10, clocks & 0xFFF, clocks >> 12, lines & 0x3FF, lines >> 10];
        let display = names.zip(values).flat_map(|(name, value)| variable(name, &value.to_le_bytes())).collect();
        let sections = [
            section("MAIN", &[variable("MainRAM.data8", &self.ram)]),
            section("GPU", &[variable("&GPURAM[0][0]", &self.vram), display]),
            section("SPU", &[variable("Regs", &Self::registers()), variable("SPURAM", &self.sound_ram)]),
        ]
        .concat();
        [b"MDFNSVST".to_vec(), le_words(&[0, 0, 0, 38 + sections.len() as u32, 2, 1]), vec![9; 6], sections].concat()
    }

    pub fn pcsx(&self) -> Vec<u8> {
        let start = laid_out(0x29_A001, &[(0, b"STv4 PCSX"), (0x9025, &self.ram)]);
        let gpu = [le_words(&[1, self.status()]), self.gp1_words(), self.vram.clone(), vec![0; 4]].concat();
        [start, gpu, laid_out(16, &[(0, b"PBOSS")]), Self::registers(), self.sound_ram.clone()].concat()
    }

    pub fn duckstation_body(&self, version: u32) -> Vec<u8> {
        let size = le_words(&[self.ram.len() as u32]);
        let bus = if version < 52 { vec![0; 60] } else { laid_out(64, &[(0, &size)]) };
        let bios = laid_out(
            if version < 58 { 512 << 10 } else { 7 },
            &[(0, if version < 58 { b"\x03\0\0\0GPU" } else { b"" })],
        );
        let display = (if version < 62 { 64 } else { 48 }, &le_words(&self.display)[..]);
        let (first, stride) = if version < 70 { (1708, 131) } else { (1716, 143) };
        let voices = Self::registers().chunks(16).take(24).flat_map(|voice| laid_out(stride, &[(0, voice)])).collect();
        let parts = [
            ("System", vec![0; 12]),
            ("Bus", [bus, self.ram.clone(), bios].concat()),
            ("GPU", laid_out(100, &[(0, &le_words(&[self.status()])), display])),
            ("GPU-VRAM", self.vram.clone()),
            ("Timers", vec![0; 8]),
            ("SPU", [vec![0; first], voices, self.sound_ram.clone()].concat()),
            ("MDEC", vec![0; 8]),
        ];
        parts.map(|(name, part)| [sized(name.as_bytes()), part].concat()).concat()
    }

    /// Uncompressed, with its body at 216.
    pub fn duckstation(&self, version: u32) -> Vec<u8> {
        let body = self.duckstation_body(version);
        let place = le_words(&[0, body.len() as u32, body.len() as u32, 216]);
        [laid_out(216, &[(0, b"DUCC"), (4, &le_words(&[version])), (200, &place)]), body].concat()
    }

    pub fn redux(&self) -> Vec<u8> {
        fn varint(value: usize) -> Vec<u8> {
            if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], varint(value >> 7)].concat() }
        }
        let field = |number: u8, bytes: &[u8]| [&[number << 3 | 2], &varint(bytes.len())[..], bytes].concat();
        let gpu = [vec![1 << 3], varint(self.status() as usize), field(2, &self.gp1_words()), field(3, &self.vram)];
        [
            field(1, &field(1, b"PCSX-Redux SaveState v4")),
            field(3, &field(1, &laid_out(8 << 20, &[(0, &self.ram)]))),
            field(5, &gpu.concat()),
            field(6, &[field(1, &self.sound_ram), field(2, &Self::registers())].concat()),
        ]
        .concat()
    }

    pub fn nocash(&self) -> Vec<u8> {
        let chunks = [(b"MRAM", &self.ram[..]), (b"VRAM", &self.vram), (b"SRAM", &self.sound_ram), (b"STOP", &[])];
        let chunks = chunks.map(|(name, data)| [name, &[0; 4], &sized(data)[..]].concat()).concat();
        [laid_out(0x40, &[(0, b"NO$PSX SNAPSHOT\x1A")]), chunks].concat()
    }
}

/// A core's state in both of RetroArch's wrappers.
pub fn retroarch(state: &[u8]) -> Vec<u8> {
    let blocks = [b"RASTATE\x01MEM ", &sized(state)[..]].concat();
    let chunks = blocks.chunks(1 << 17).flat_map(|chunk| sized(&zlib(chunk))).collect();
    [b"#RZIPv\x01#".to_vec(), le_words(&[1 << 17, blocks.len() as u32, 0]), chunks].concat()
}

pub fn psf(address: u32, text: &[u8], tags: impl AsRef<[u8]>) -> Vec<u8> {
    let header = laid_out(0x800, &[(0, b"PS-X EXE"), (0x18, &le_words(&[address, text.len() as u32]))]);
    let (packed, mut crc) = (zlib(&[&header, text].concat()), flate2::Crc::new());
    crc.update(&packed);
    [b"PSF\x01", &le_words(&[0, packed.len() as u32, crc.sum()])[..], &packed, b"[TAG]", tags.as_ref()].concat()
}

pub fn minipsf(song: &str, tags: impl AsRef<[u8]>) -> Vec<u8> {
    psf(0x801D_0000, &akao(&format!("{song}.SND")), tags)
}

/// Both banks, and no song.
pub fn psflib() -> Vec<u8> {
    let [first, table, second, second_table] = ["INSTR.ALL", "INSTR.DAT", "INSTR2.ALL", "INSTR2.DAT"].map(akao);
    let files = [(0, &first[..]), (0x7_6000, &table), (0x7_8000, &second), (0xB_6000, &second_table)];
    psf(0x800F_0000, &laid_out(0xB_8000, &files), "")
}
