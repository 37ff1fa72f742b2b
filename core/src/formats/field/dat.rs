//! DAT: seven RAM addresses, then the sections that they point at.

use std::ops::Range;

use crate::error::{Fault, Parsed};
use crate::formats::reader::{Reader, sections};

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
pub struct WalkTriangle {
    pub corners: [[i16; 3]; 3],
    /// The triangle across each edge, or -1 for a wall.
    pub neighbours: [i16; 3],
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    /// By rows; 4096 is 1.
    pub rotation: [i16; 9],
    pub translation: [i32; 3],
    pub distance: u16,
}

#[derive(Clone, Debug)]
pub struct Encounters {
    pub enabled: bool,
    pub rate: u8,
    /// Formation numbers, for the slots that have a chance.
    pub formations: Vec<u16>,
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

    pub fn walkmesh(&self) -> Parsed<Vec<WalkTriangle>> {
        let mut corners = self.section(Section::Walkmesh);
        let count = corners.size("walkmesh")?;
        let mut neighbours = corners.ahead(count.saturating_mul(24));
        let triangles = (0..count).map(|_| {
            let values: [i16; 12] = corners.i16s("walkmesh")?;
            let corners = [0, 4, 8].map(|at| [values[at], values[at + 1], values[at + 2]]);
            Ok(WalkTriangle { corners, neighbours: neighbours.i16s("walkmesh")? })
        });
        triangles.collect()
    }

    pub fn camera(&self) -> Parsed<Camera> {
        let reader = self.section(Section::Camera);
        let axis = |n: usize| reader.ahead(20 + 4 * n).u32("camera").map(|value| value as i32);
        Ok(Camera {
            rotation: reader.clone().i16s("camera")?,
            translation: [axis(0)?, axis(1)?, axis(2)?],
            distance: reader.ahead(36).u16("camera")?,
        })
    }

    /// Two tables of 24 bytes. A slot has its chance in the top 6 bits and its formation in the low 10.
    pub fn encounters(&self) -> Parsed<Vec<Encounters>> {
        let mut reader = self.section(Section::Encounters);
        let tables = (0..2).map(|_| {
            let [enabled, rate] = reader.array("encounter table")?;
            let slots: [u16; 11] = reader.u16s("encounter table")?;
            let formations = slots[..10].iter().filter(|&slot| slot >> 10 != 0).map(|slot| slot & 0x3FF).collect();
            Ok(Encounters { enabled: enabled != 0, rate, formations })
        });
        tables.collect()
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
