//! Battle stages and models: a u32 count, then offsets from byte 0. One section is a TIM.

use std::ops::Range;

use psxscope_vram::{Clut, TexPage, Uv};

use super::reader::{Reader, has_at, sections, u32_at};
use super::tim;
use crate::error::{Fault, Parsed};

/// A party member's TIM is followed by this many weapons.
const WEAPONS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Stage,
    Enemy,
    Party,
}

#[derive(Clone, Debug)]
pub struct BattleFile {
    pub sections: Vec<Range<usize>>,
    pub tim_section: usize,
    pub role: Role,
}

impl BattleFile {
    pub fn has_table(bytes: &[u8]) -> bool {
        u32_at(bytes, 0).is_some_and(|count| (2..=1024).contains(&count) && u32_at(bytes, 4) == Some(4 + 4 * count))
    }

    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let mut reader = Reader::new(bytes);
        let count = reader.size("section count")?;
        let sections = sections(&reader.sizes(count, "section table")?, bytes.len(), "battle file")?;
        let tim_after =
            |others: usize| count.checked_sub(others + 1).filter(|&n| has_at(bytes, sections[n].start, tim::MAGIC));
        let (tim_section, role) = match (tim_after(0), tim_after(WEAPONS)) {
            (Some(last), _) if sections[0].len() == 8 => (last, Role::Stage),
            (Some(last), _) => (last, Role::Enemy),
            (None, Some(section)) => (section, Role::Party),
            (None, None) => return Err(Fault::new(0, "no TIM where a battle stage or model keeps it")),
        };
        Ok(Self { sections, tim_section, role })
    }
}

/// A textured triangle or quad of a stage. A triangle repeats its last corner.
#[derive(Clone, Copy, Debug)]
pub struct StagePolygon {
    pub page: TexPage,
    pub clut: Clut,
    pub uvs: [Uv; 4],
    pub offset: usize,
}

/// A mesh is its vertices, a count and page word, triangles of 16 bytes, another count, and quads of 20. The CLUT word
/// is known to be at byte 10; that the texture coordinates lie around it as in a GPU packet is inferred.
pub fn stage_polygons(mut mesh: Reader<'_>) -> Parsed<Vec<StagePolygon>> {
    const WHAT: &str = "stage mesh";
    let vertex_bytes = mesh.size(WHAT)?;
    mesh.take(vertex_bytes, WHAT)?;
    let (mut polygons, mut page) = (Vec::new(), None);
    for (size, last_uv) in [(16, 14), (20, 16)] {
        let [count, word] = mesh.u16s(WHAT)?;
        let page = *page.get_or_insert(TexPage(word));
        for _ in 0..count {
            let (offset, record) = (mesh.offset(), mesh.take(size, WHAT)?);
            let uvs = [8, 12, 14, last_uv].map(|at| Uv { u: record[at], v: record[at + 1] });
            polygons.push(StagePolygon { page, clut: Clut(u16::from_le_bytes([record[10], record[11]])), uvs, offset });
        }
    }
    Ok(polygons)
}
