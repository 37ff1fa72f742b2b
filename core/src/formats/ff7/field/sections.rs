//! The frame of a field's DAT: seven RAM addresses, then the sections that they point at.

use crate::formats::prelude::*;

pub const SECTION_NAMES: [&str; 7] = ["script", "walkmesh", "tiles", "camera", "triggers", "encounters", "models"];
const HEADER: usize = 4 * SECTION_NAMES.len();

#[derive(Clone, Copy, Debug)]
pub enum Section {
    Script,
    Walkmesh,
    Tiles,
    Camera,
    Triggers,
    Encounters,
    Models,
}

#[derive(Clone, Debug)]
pub struct Dat<'a> {
    bytes: &'a [u8],
    pub sections: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub face: u8,
    pub bones: u8,
    pub parts: u8,
    pub animations: u8,
    /// 1 to 9 for a party member.
    pub party_id: u8,
}

impl<'a> Dat<'a> {
    pub fn has_pointers(bytes: &[u8]) -> bool {
        Reader::new(bytes).sizes(SECTION_NAMES.len(), "").is_ok_and(|pointers| {
            pointers.is_sorted() && pointers[0] >> 24 == 0x80 && (1..1 << 21).contains(&(pointers[6] - pointers[0]))
        })
    }

    pub fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let pointers = Reader::new(bytes).sizes(SECTION_NAMES.len(), "field header")?;
        if !pointers.is_sorted() || pointers[0] == pointers[6] {
            return Err(Fault::new(0, "not a field: it should start with seven rising addresses"));
        }
        let starts: Vec<usize> = pointers.iter().map(|pointer| pointer - pointers[0] + HEADER).collect();
        Ok(Self { bytes, sections: sections(&starts, bytes.len(), "field")? })
    }

    pub fn section(&self, section: Section) -> Reader<'a> {
        Reader::within(self.bytes, self.sections[section as usize].clone())
    }

    pub fn models(&self) -> Parsed<Vec<Model>> {
        let mut reader = self.section(Section::Models);
        let [_size, count] = reader.u16s("model list")?;
        let models = (0..count).map(|_| {
            let [face, bones, parts, animations, _, _, _, party_id] = reader.array("model list")?;
            Ok(Model { face, bones, parts, animations, party_id })
        });
        models.collect()
    }
}

#[test]
fn sections_count_from_the_first_address() {
    let bytes: Vec<u8> = (0..9).flat_map(|n| [n, 0x50, 0x11, 0x80]).collect();
    assert_eq!(Dat::parse(&bytes).unwrap().sections[5..], [33..34, 34..36]);
}
