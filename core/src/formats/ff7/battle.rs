//! Battle stages and models: a u32 count, then offsets from byte 0. One section is a TIM.

use psxscope_vram::{Clut, TexPage, Uv};

use crate::formats::prelude::*;
use crate::formats::psx::tim::{self, Tim, Trust};

/// A party member's TIM is followed by this many weapons.
const WEAPONS: usize = 16;

pub const STAGE: Spec = Spec {
    names: &["stage#.lzs"],
    is_lzs: true,
    probe: |file| probe(file, true),
    members: Some(members),
    describe: Some(|input, report| BattleFile::parse(input).map(|file| report.field("tim_section", file.tim_section))),
    module: Some(Module::Battle),
    uploads: Some(upload),
    picture: Some(Picture::FirstMember),
    ..Spec::NONE
};

pub const MODEL: Spec = Spec { names: &["enemy#.lzs"], probe: |file| probe(file, false), options: &["slot"], ..STAGE };

fn probe(bytes: &[u8], is_stage: bool) -> Fit {
    let count = u32_at(bytes, 0).filter(|count| (2..=1024).contains(count) && u32_at(bytes, 4) == Some(4 + 4 * count));
    match count.map(|_| BattleFile::parse(bytes)) {
        Some(Ok(file)) => Fit::AddsUp.only_if((file.subject == Subject::Stage) == is_stage),
        table => Fit::Plausible.when(table.is_some()),
    }
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let file = BattleFile::parse(input)?;
    let kind = |n: usize| if n == file.tim_section { Kind::Tim } else { Kind::Data };
    numbered(&file.sections, |n, range| input.part(n, range.clone()).of_kind(kind(n), ""))
}

fn upload(input: &Input, placement: Placement<'_>, out: &mut Uploads) -> Parsed<()> {
    let file = BattleFile::parse(input)?;
    let section = |n: usize| Reader::within(input, file.sections[n].clone());
    let mut tim = Tim::parse(section(file.tim_section), Trust::Rectangle, input)?;
    // The game moves a model's image by whole texture pages, and its CLUT down by rows.
    let (pages, rows) = match (file.subject, placement.slot.map(|slot| u16::from(slot.min(2)))) {
        (Subject::Party, Some(slot @ 1..)) => (15 + slot, 3 * slot),
        (Subject::Enemy, Some(slot)) => (18 + slot, 9 + 3 * slot),
        _ => (0, 0),
    };
    if let Some(image) = &mut tim.image {
        let corner = image.rect().corner;
        let page = corner.x() / 64 + 16 * (corner.y() / 256) + pages;
        (image.x, image.y) = (page % 16 * 64 + corner.x() % 64, page / 16 * 256 + corner.y() % 256);
    }
    tim.clut.iter_mut().for_each(|clut| clut.y = clut.y.wrapping_add(rows));
    tim.upload(input, out)?;
    // One stage image needs several palettes, and only its polygons say which goes where.
    let meshes = (1..file.tim_section).filter(|_| file.subject == Subject::Stage);
    meshes.for_each(|n| _ = note_readings(input, section(n), out));
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    Stage,
    Enemy,
    Party,
}

#[derive(Clone, Debug)]
struct BattleFile {
    pub sections: Vec<Range<usize>>,
    pub tim_section: usize,
    pub subject: Subject,
}

impl BattleFile {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let mut reader = Reader::new(bytes);
        let count = reader.size("section count")?;
        let sections = sections(&reader.sizes(count, "section table")?, bytes.len(), "battle file")?;
        let tim_after = |n: usize| count.checked_sub(n + 1).filter(|&n| has_at(bytes, sections[n].start, tim::MAGIC));
        let (tim_section, subject) = match (tim_after(0), tim_after(WEAPONS)) {
            (Some(last), _) if sections[0].len() == 8 => (last, Subject::Stage),
            (Some(last), _) => (last, Subject::Enemy),
            (None, Some(section)) => (section, Subject::Party),
            (None, None) => return Err(Fault::new(0, "no TIM where a battle stage or model keeps it")),
        };
        Ok(Self { sections, tim_section, subject })
    }
}

/// A mesh is its vertices, a count and page word, triangles of 16 bytes, another count, and quads of 20. The CLUT word
/// is known to be at byte 10; that the texture coordinates lie around it as in a GPU packet is inferred.
fn note_readings(input: &Input, mut mesh: Reader<'_>, out: &mut Uploads) -> Parsed<()> {
    const WHAT: &str = "stage mesh";
    let vertex_bytes = mesh.size(WHAT)?;
    mesh.take(vertex_bytes, WHAT)?;
    let mut page = None;
    for (size, last_uv) in [(16, 14), (20, 16)] {
        let [count, word] = mesh.u16s(WHAT)?;
        let page = *page.get_or_insert(TexPage(word));
        mesh.clone().take(size * usize::from(count), WHAT)?;
        for _ in 0..count {
            let (offset, record) = (mesh.offset(), mesh.take(size, WHAT)?);
            let uvs = [8, 12, 14, last_uv].map(|at| Uv { u: record[at], v: record[at + 1] });
            out.read_texels(input, page, Clut(u16::from_le_bytes([record[10], record[11]])), &uvs, offset);
        }
    }
    Ok(())
}

#[test]
fn a_stage_starts_with_eight_bytes_of_settings() {
    let file = |second: u8| {
        [&[2, 0, 0, 0, 12, 0, 0, 0, second, 0, 0, 0], &vec![0; second as usize - 12][..], tim::MAGIC].concat()
    };
    assert_eq!([20, 24].map(|at| BattleFile::parse(&file(at)).unwrap().subject), [Subject::Stage, Subject::Enemy]);
}
