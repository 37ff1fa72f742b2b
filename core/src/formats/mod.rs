//! Borrowed bytes to typed values, or a fault with its offset. Nothing here touches the hardware or the file system.

pub mod adpcm;
pub mod akao;
pub mod battle;
pub mod block;
pub mod cue;
pub mod field;
pub mod gpu_dump;
pub mod gpu_trace;
pub mod iso9660;
pub mod kernel;
pub mod lgp;
pub mod lzs;
pub mod packed;
pub mod reader;
pub mod scan;
pub mod spu_trace;
pub mod tex;
pub mod text;
pub mod tim;
pub mod vab;
pub mod vag;
pub mod vram_image;
pub mod wmset;
pub mod world;
pub mod xa;
