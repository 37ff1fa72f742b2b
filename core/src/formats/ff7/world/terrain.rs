//! The terrain of a MAP: a row of blocks, each 4x4 meshes that are packed one by one.

use std::collections::HashSet;

use psxscope_vram::{Clut, TexPage, Uv};

use crate::formats::prelude::*;

pub const BLOCK_BYTES: usize = 0xB800;
pub const MESHES: usize = 16;
/// In world units.
pub const MESH_SIZE: i32 = 8192;
pub const BLOCK_SIZE: i32 = 4 * MESH_SIZE;
const OVERWORLD_BLOCKS: usize = 69;

/// From which story progress a stored block takes the place of which other.
const REPLACEMENTS: [(u8, usize, usize); 6] =
    [(1, 63, 50), (2, 64, 41), (2, 65, 42), (3, 66, 60), (4, 67, 47), (4, 68, 48)];

/// How a map's blocks are laid out, which only their number tells.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub blocks: usize,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let blocks = block_count(bytes)?.max(1);
        Reader::new(bytes).take(blocks * BLOCK_BYTES, "map")?;
        let columns = match blocks {
            63..=OVERWORLD_BLOCKS => return Ok(Self { blocks, columns: 9, rows: 7 }),
            12 => 3,
            _ => (blocks - 1).isqrt() + 1,
        };
        Ok(Self { blocks, columns, rows: blocks.div_ceil(columns) })
    }

    /// The stored block that is shown at a place in the grid.
    pub fn block_at(&self, place: usize, progress: u8) -> usize {
        let replacement = REPLACEMENTS.iter().find(|&&(from, _, replaced)| progress >= from && replaced == place);
        replacement.filter(|_| self.blocks == OVERWORLD_BLOCKS).map_or(place, |&(_, stored, _)| stored)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// x, height and z within the mesh.
    pub corners: [[i16; 3]; 3],
    pub uvs: [Uv; 3],
    pub texture: usize,
}

/// A triangle's texture number picks one of these from the TXZ. Both words go to the GPU as they are.
#[derive(Clone, Copy, Debug)]
pub struct TableEntry {
    pub clut: Clut,
    pub page: TexPage,
}

#[derive(Debug)]
pub struct Mesh {
    pub offset: usize,
    /// Lowest first, so that the highest surface ends on top.
    pub triangles: Vec<Triangle>,
}

#[derive(Debug)]
pub struct Terrain {
    pub grid: Grid,
    pub table: Vec<TableEntry>,
    pub meshes: Vec<Mesh>,
}

impl Terrain {
    /// A damaged mesh leaves a hole and a warning.
    pub fn parse(map: &Input, table: Vec<TableEntry>) -> Parsed<Self> {
        let (grid, mut meshes, mut total) = (Grid::parse(map)?, Vec::new(), 0);
        for n in 0..grid.blocks * MESHES {
            let stream = mesh_stream(Reader::within(map, block_range(n / MESHES)), n % MESHES)?;
            let in_mesh = |fault: Fault| Fault { offset: stream.offset(), ..fault };
            let parsed = lzs::unpack(stream, map).and_then(|mesh| parse_mesh(Reader::new(&mesh)).map_err(in_mesh));
            let mut triangles = map.optional(parsed).unwrap_or_default();
            triangles.sort_by_key(|each| each.corners.iter().map(|&[_, height, _]| i32::from(height)).sum::<i32>());
            total = limits::TRIANGLES.check(total + triangles.len(), stream.offset())?;
            meshes.push(Mesh { offset: stream.offset(), triangles });
        }
        Ok(Self { grid, table, meshes })
    }

    pub fn note_readings(&self, map: &Input, out: &mut Uploads) {
        let mut seen = HashSet::new();
        for (mesh, triangle) in self.meshes.iter().flat_map(|mesh| mesh.triangles.iter().map(move |each| (mesh, each)))
        {
            if seen.insert((triangle.texture, triangle.uvs.map(|uv| (uv.u, uv.v)))) {
                let TableEntry { clut, page } = self.table[triangle.texture];
                out.read_texels(map, page, clut, &triangle.uvs, mesh.offset);
            }
        }
    }
}

/// The last may be cut short.
pub fn block_count(bytes: &[u8]) -> Parsed<usize> {
    limits::MAP_BLOCKS.check(bytes.len().div_ceil(BLOCK_BYTES), 0)
}

pub fn block_range(n: usize) -> Range<usize> {
    n * BLOCK_BYTES..(n + 1) * BLOCK_BYTES
}

/// Where mesh `n` of a block is packed.
pub fn mesh_stream<'a>(block: Reader<'a>, n: usize) -> Parsed<Reader<'a>> {
    Ok(block.ahead(block.ahead(4 * n).size("mesh table")?))
}

fn parse_mesh(mut reader: Reader<'_>) -> Parsed<Vec<Triangle>> {
    let [triangle_count, vertex_count] = reader.u16s("mesh header")?.map(usize::from);
    let records = reader.take(12 * triangle_count, "mesh triangles")?.as_chunks::<12>().0;
    let vertices = (0..vertex_count).map(|_| reader.i16s::<4>("mesh vertices")).collect::<Parsed<Vec<_>>>()?;
    let triangles = records.iter().map(|record| {
        let corner = |n: usize| match vertices.get(usize::from(record[n])) {
            Some(&[x, height, z, _]) => Ok([x, height, z]),
            None => Err(Fault::new(0, format!("a triangle uses vertex {} of {vertex_count}", record[n]))),
        };
        let uvs = [4, 6, 8].map(|at| Uv { u: record[at], v: record[at + 1] });
        let texture = usize::from(u16::from_le_bytes([record[10], record[11]]) & 511);
        Ok(Triangle { corners: [corner(0)?, corner(1)?, corner(2)?], uvs, texture })
    });
    triangles.collect()
}

#[test]
fn a_triangle_may_not_name_a_vertex_that_is_not_there() {
    let fault = parse_mesh(Reader::new(&[&[1, 0, 1, 0, 0, 0, 1][..], &[0; 17]].concat())).unwrap_err();
    assert_eq!(fault.cause.to_string(), "a triangle uses vertex 1 of 1");
}
