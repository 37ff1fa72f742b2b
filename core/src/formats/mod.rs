//! One file for each format: its parser, from borrowed bytes to typed values or a fault with its offset, and its
//! [`Spec`], which says how it is recognised and what it offers. Nothing here touches the hardware or the file system.

pub mod akao;
mod archive;
mod block;
mod bytes;
pub mod ff7;
mod ff8;
mod input;
mod lzs;
pub mod member;
mod packed;
pub mod pc;
pub mod psx;
mod reader;
pub mod recognise;
pub mod report;
pub mod spec;
pub mod text;
mod unopened;
pub mod uploads;

pub use input::{File, Input, Relative};
use spec::Spec;
pub use {block::Block, bytes::Bytes};

/// What most formats need.
mod prelude {
    pub(super) use std::ops::Range;

    pub(super) use super::reader::{Reader, has_at, sections, u16_at, u32_at};
    pub(super) use super::report::{Report, rounded, row};
    pub(super) use super::uploads::{Animation, Format, Placement, Role, Transfer, Uploads};
    pub(super) use super::{Block, Bytes, Input, Kind, Relative, akao::song, block, lzs, text};
    pub(super) use super::{member::*, spec::*};
    pub(super) use crate::error::{Fault, Parsed, Quiet, Warnings};
    pub(super) use crate::limits;

    #[cfg(test)]
    pub fn input(name: &str, parts: &[&[u8]]) -> Input {
        crate::Asset::from_bytes(name, parts.concat()).input().unwrap()
    }
}

macro_rules! kinds {
    ($($kind:ident, $name:literal, $description:literal, $spec:expr;)*) => {
        /// What an asset is, once any packing has been taken off.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $(#[doc = concat!("`", $name, "`: ", $description, ".")] $kind),*
        }

        impl Kind {
            /// Every kind that this version knows, in order.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// Its one-word name in listings and JSON.
            pub const fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// What it is, to finish the sentence "this is ...".
            pub const fn description(self) -> &'static str {
                [$($description),*][self as usize]
            }

            pub(crate) const fn spec(self) -> &'static Spec {
                match self { $(Self::$kind => &$spec),* }
            }
        }
    };
}

// The order is released, and settles a tie that no name does. A new kind goes last.
kinds! {
    Folder, "folder", "a folder", spec::FOLDER;
    Disc, "disc", "a disc image", spec::DISC;
    Data, "data", "data of no known kind", spec::DATA;
    Placeholder, "placeholder", "a placeholder with nothing in it", ff7::placeholder::SPEC;
    Archive, "archive", "a file with TIMs or sound inside", archive::SPEC;
    PlainBin, "bin", "a plain BIN archive", ff7::kernel::PLAIN_BIN;
    BinGzip, "bin-gzip", "a BIN-GZIP archive", ff7::kernel::BIN_GZIP;
    Kernel2, "kernel2", "the PC's KERNEL2.BIN", ff7::kernel::KERNEL2;
    Overlay, "overlay", "a packed program", ff7::kernel::OVERLAY;
    SceneBin, "scenes", "a file of battle scenes", ff7::scene_bin::SPEC;
    Lgp, "lgp", "an LGP archive", pc::lgp::SPEC;
    Tim, "tim", "a TIM picture", psx::tim::SPEC;
    Tex, "tex", "a PC texture", pc::tex::SPEC;
    Png, "png", "a PNG picture", psx::snapshot::PNG;
    Field, "field", "a field", ff7::field::dat::SPEC;
    Mim, "mim", "a field's palettes and pixels", ff7::field::mim::SPEC;
    Bsx, "bsx", "a field's models", ff7::field::models::BSX;
    Faces, "faces", "the field models' faces", ff7::field::models::FACES;
    PcField, "pc-field", "a PC field", pc::field::SPEC;
    Txz, "txz", "a world map's textures and songs", ff7::world::txz::TXZ;
    Pre, "pre", "a list of blocks to upload", ff7::world::txz::PRE;
    Bsz, "bsz", "a world map model", ff7::world::txz::BSZ;
    WorldMap, "map", "a world map's meshes", ff7::world::map::MAP;
    WorldBot, "bot", "a second copy of a world map's meshes", ff7::world::map::BOT;
    BattleStage, "battle-stage", "a battle stage", ff7::battle::STAGE;
    BattleModel, "battle-model", "a battle model", ff7::battle::MODEL;
    Wmset, "wmset", "FF8's world map set", ff8::wmset::SPEC;
    TimList, "tim-list", "a list of TIMs", ff8::wmset::TIM_LIST;
    GpuDump, "psxgpu", "a GPU dump", psx::gpu_dump::SPEC;
    GpuTrace, "gputrace", "a GPU trace", psx::gpu_trace::SPEC;
    VramDump, "vram", "a raw VRAM dump", psx::snapshot::RAW;
    SaveState, "save-state", "an emulator's save state", psx::state::SPEC;
    Song, "akao-song", "an AKAO sequence", akao::song::SPEC;
    Bank, "bank", "an instrument bank", akao::bank::SPEC;
    BankTable, "bank-table", "a bank's table of instruments", akao::bank::TABLE;
    Instrument, "instrument", "an instrument", akao::bank::INSTRUMENT;
    Effects, "effects", "a table of sound effects", akao::effects::TABLE;
    Effect, "effect", "a sound effect", akao::effects::EFFECT;
    Vag, "vag", "a VAG sample", psx::vag::SPEC;
    Vab, "vab", "a VAB bank", psx::vab::SPEC;
    VabBody, "vab-body", "a VAB bank's samples", psx::vab::BODY;
    VabWave, "vab-wave", "a VAB bank's sample", psx::vab::WAVE;
    Xa, "xa", "XA audio", psx::xa::SPEC;
    SpuTrace, "sputrace", "an SPU trace", psx::spu_trace::SPEC;
    Screen, "screen", "a save state's screen", psx::state::screen::SPEC;
    Psf, "psf", "a PSF rip", psx::psf::SPEC;
    XaData, "xa-data", "XA audio with a file among its sectors", psx::xa::WITH_DATA;
    Movie, "movie", "a movie or stream with no sound", unopened::MOVIE;
    Program, "program", "a program", unopened::PROGRAM;
    Bcx, "bcx", "a party member's field model", unopened::BCX;
    WorldScript, "ev", "a world map's script", unopened::WORLD_SCRIPT;
    Seq, "seq", "a song in Sony's SEQ format", unopened::SEQ;
    MemoryCard, "memory-card", "a memory card", unopened::MEMORY_CARD;
}
