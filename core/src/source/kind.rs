//! What an asset can be.

use std::fmt;

/// What an asset is, once any packing has been taken off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A folder.
    Folder,
    /// A disc image.
    Disc,
    /// Data of no known kind.
    Data,
    /// A placeholder with nothing in it.
    Placeholder,
    /// A file with TIMs or sound inside.
    Archive,
    /// A plain BIN archive.
    PlainBin,
    /// A BIN-GZIP archive.
    BinGzip,
    /// The PC's KERNEL2.BIN.
    Kernel2,
    /// A packed program.
    Overlay,
    /// A file of battle scenes.
    SceneBin,
    /// An LGP archive.
    Lgp,
    /// A TIM picture.
    Tim,
    /// A PC texture.
    Tex,
    /// A PNG picture.
    Png,
    /// A field.
    Field,
    /// A field's palettes and pixels.
    Mim,
    /// A field's models.
    Bsx,
    /// The field models' faces.
    Faces,
    /// A PC field.
    PcField,
    /// A world map's textures and songs.
    Txz,
    /// A list of blocks to upload.
    Pre,
    /// A world map model.
    Bsz,
    /// A world map's meshes.
    WorldMap,
    /// A second copy of a world map's meshes.
    WorldBot,
    /// A battle stage.
    BattleStage,
    /// A battle model.
    BattleModel,
    /// FF8's world map set.
    Wmset,
    /// A list of TIMs.
    TimList,
    /// A GPU dump.
    GpuDump,
    /// A GPU trace.
    GpuTrace,
    /// A raw VRAM dump.
    VramDump,
    /// An emulator's save state.
    SaveState,
    /// An AKAO sequence.
    Song,
    /// An instrument bank.
    Bank,
    /// A bank's table of instruments.
    BankTable,
    /// An instrument.
    Instrument,
    /// A table of sound effects.
    Effects,
    /// A sound effect.
    Effect,
    /// A VAG sample.
    Vag,
    /// A VAB bank.
    Vab,
    /// A VAB bank's samples.
    VabBody,
    /// A VAB bank's sample.
    VabWave,
    /// XA audio.
    Xa,
    /// An SPU trace.
    SpuTrace,
}

impl Kind {
    /// Its one-word name in listings and JSON.
    pub const fn name(self) -> &'static str {
        self.words().0
    }

    /// What it is, to finish the sentence "this is ...".
    pub const fn description(self) -> &'static str {
        self.words().1
    }

    const fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Folder => ("folder", "a folder"),
            Self::Disc => ("disc", "a disc image"),
            Self::Data => ("data", "data of no known kind"),
            Self::Placeholder => ("placeholder", "a placeholder with nothing in it"),
            Self::Archive => ("archive", "a file with TIMs or sound inside"),
            Self::PlainBin => ("bin", "a plain BIN archive"),
            Self::BinGzip => ("bin-gzip", "a BIN-GZIP archive"),
            Self::Kernel2 => ("kernel2", "the PC's KERNEL2.BIN"),
            Self::Overlay => ("overlay", "a packed program"),
            Self::SceneBin => ("scenes", "a file of battle scenes"),
            Self::Lgp => ("lgp", "an LGP archive"),
            Self::Tim => ("tim", "a TIM picture"),
            Self::Tex => ("tex", "a PC texture"),
            Self::Png => ("png", "a PNG picture"),
            Self::Field => ("field", "a field"),
            Self::Mim => ("mim", "a field's palettes and pixels"),
            Self::Bsx => ("bsx", "a field's models"),
            Self::Faces => ("faces", "the field models' faces"),
            Self::PcField => ("pc-field", "a PC field"),
            Self::Txz => ("txz", "a world map's textures and songs"),
            Self::Pre => ("pre", "a list of blocks to upload"),
            Self::Bsz => ("bsz", "a world map model"),
            Self::WorldMap => ("map", "a world map's meshes"),
            Self::WorldBot => ("bot", "a second copy of a world map's meshes"),
            Self::BattleStage => ("battle-stage", "a battle stage"),
            Self::BattleModel => ("battle-model", "a battle model"),
            Self::Wmset => ("wmset", "FF8's world map set"),
            Self::TimList => ("tim-list", "a list of TIMs"),
            Self::GpuDump => ("psxgpu", "a GPU dump"),
            Self::GpuTrace => ("gputrace", "a GPU trace"),
            Self::VramDump => ("vram", "a raw VRAM dump"),
            Self::SaveState => ("save-state", "an emulator's save state"),
            Self::Song => ("akao-song", "an AKAO sequence"),
            Self::Bank => ("bank", "an instrument bank"),
            Self::BankTable => ("bank-table", "a bank's table of instruments"),
            Self::Instrument => ("instrument", "an instrument"),
            Self::Effects => ("effects", "a table of sound effects"),
            Self::Effect => ("effect", "a sound effect"),
            Self::Vag => ("vag", "a VAG sample"),
            Self::Vab => ("vab", "a VAB bank"),
            Self::VabBody => ("vab-body", "a VAB bank's samples"),
            Self::VabWave => ("vab-wave", "a VAB bank's sample"),
            Self::Xa => ("xa", "XA audio"),
            Self::SpuTrace => ("sputrace", "an SPU trace"),
        }
    }

    /// Whether it holds files, and has no bytes of its own.
    pub const fn is_folder(self) -> bool {
        matches!(self, Self::Folder | Self::Disc)
    }

    /// Whether it can have members.
    pub const fn is_container(self) -> bool {
        use Kind::*;
        let is_archive = matches!(self, Archive | PlainBin | BinGzip | Kernel2 | Overlay | SceneBin | Lgp | TimList);
        let has_sections =
            matches!(self, Field | PcField | Txz | Pre | Bsz | WorldMap | BattleStage | BattleModel | Wmset);
        self.is_folder() || is_archive || has_sections || matches!(self, Bank | Effects | Vab | VabBody | Xa)
    }

    /// Whether it can be played.
    pub const fn is_playable(self) -> bool {
        use Kind::*;
        matches!(self, Song | Instrument | Effect | Vag | VabWave | Xa | SpuTrace)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
