//! MAP: a row of blocks, each 4x4 meshes that are packed one by one.

use psxscope_vram::Uv;

use crate::error::{Fault, Parsed, Warnings};
use crate::formats::lzs;
use crate::formats::reader::{Reader, u32_at};
use crate::limits;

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

/// The last may be cut short.
pub fn block_count(bytes: &[u8]) -> Parsed<usize> {
    limits::MAP_BLOCKS.check(bytes.len().div_ceil(BLOCK_BYTES), 0)
}

pub fn has_table(bytes: &[u8]) -> bool {
    u32_at(bytes, 0) == Some(4 * MESHES as u32)
}

/// Where mesh `n` of the block at `block` is packed.
pub fn mesh_stream<'a>(block: Reader<'a>, n: usize) -> Parsed<Reader<'a>> {
    Ok(block.ahead(block.ahead(4 * n).size("mesh table")?))
}

/// A block's 16 meshes, unpacked and joined.
pub fn unpack_block(block: Reader<'_>, warnings: &mut Warnings) -> Parsed<Vec<u8>> {
    let meshes = (0..MESHES).map(|n| lzs::unpack(mesh_stream(block, n)?, warnings));
    Ok(meshes.collect::<Parsed<Vec<_>>>()?.concat())
}

pub fn triangles(stream: Reader<'_>, warnings: &mut Warnings) -> Parsed<Vec<Triangle>> {
    let in_mesh = |fault: Fault| Fault { offset: stream.offset(), ..fault };
    parse_mesh(Reader::new(&lzs::unpack(stream, warnings)?)).map_err(in_mesh)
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
        Ok(Triangle {
            corners: [corner(0)?, corner(1)?, corner(2)?],
            uvs: [4, 6, 8].map(|at| Uv { u: record[at], v: record[at + 1] }),
            texture: usize::from(u16::from_le_bytes([record[10], record[11]]) & 511),
        })
    });
    triangles.collect()
}
