//! What a format says about itself. The rest of the library asks this, and never which kind it has.

use std::cell::OnceCell;
use std::fmt;
use std::ops::Deref;

use psxscope_vram::{Color, Depth};

use super::akao::song::Sequence;
use super::akao::{bank::BankFile, record::Wave};
use super::ff7::field::dat::Field;
use super::ff7::world::terrain::Terrain;
use super::pc::field::Background;
use super::psx::gpu_dump::EachRun;
use super::psx::{spu_trace::SpuCommand, state::screen::Display, xa::Stream};
use super::report::Report;
use super::uploads::{Placement, Uploads};
use super::{Bytes, Input, Kind, member::Member};
use crate::error::{Parsed, Warnings};

pub type Read<T> = fn(&Input) -> Parsed<T>;
/// Adds what the game uploads for a file, its companions' blocks too.
pub type Load<T = ()> = fn(&Input, Placement<'_>, &mut Uploads) -> Parsed<T>;
pub type Describe = fn(&Input, &mut Report) -> Parsed<()>;
pub type Replay = fn(&[u8], &dyn Warnings, EachRun<'_>) -> Parsed<()>;

/// None means that the format has no such thing.
pub struct Spec {
    /// What its files are called, in lower case: a hint, never proof. `*` is any text and `#` a number, and `+ext` asks
    /// for a companion. The longest that matches counts.
    pub names: &'static [&'static str],
    /// Whether the game keeps it under LZS.
    pub is_lzs: bool,
    pub probe: fn(&Candidate<'_>) -> Fit,
    pub members: Option<Read<Vec<Member>>>,
    /// Whether those are files in their own right.
    pub holds_files: bool,
    pub describe: Option<Describe>,
    pub module: Option<Module>,
    pub uploads: Option<Load>,
    /// For a format that only sometimes has any.
    pub has_uploads: fn(&Input) -> bool,
    /// The options that `uploads` or `backdrop` obeys, as the command line spells them.
    pub options: &'static [&'static str],
    pub backdrop: Option<Backdrop>,
    /// The same as `uploads`, for a format that also knows what the television showed.
    pub display: Option<Load<Option<Display>>>,
    pub commands: Option<Replay>,
    /// Whether it is what an emulator saw, and so not where any pixel came from.
    pub is_capture: bool,
    pub picture: Option<Picture>,
    /// Whether an export of everything passes over its picture, which is empty or part of another's.
    pub is_blank: fn(&Input) -> bool,
    pub sound: Option<Sound>,
    pub resident: Option<Resident>,
    /// False if a file that fails to load is no sign of damage.
    pub is_checked: bool,
}

impl Spec {
    #[rustfmt::skip]
    pub const NONE: Self = Self {
        names: &[], is_lzs: false, probe: |_| Fit::Never, is_checked: true, describe: None,
        members: None, holds_files: false,
        module: None, uploads: None, has_uploads: |_| true, options: &[], backdrop: None, commands: None,
        display: None, is_capture: false, picture: None, is_blank: |_| false, sound: None, resident: None,
    };
}

pub const FOLDER: Spec = Spec { holds_files: true, ..Spec::NONE };
/// An image is too large to be probed as bytes, so `source` finds it by its volume.
pub const DISC: Spec = Spec {
    names: &[
        "*.cue",
        "*.chd",
        "*.iso",
        "*.ecm",
        "*.m3u",
        "*.mdf",
        "*.pbp",
        "*.bin+cue",
        "*.img+cue",
        "*.img+ccd",
        "*.ccd",
        "*.mds",
        "*.nrg",
        "*.vcd",
        "*.zip",
        "*.7z",
    ],
    ..FOLDER
};
pub const DATA: Spec = Spec { names: &["*.lzs", "*.tiz", "*.bcx"], is_lzs: true, ..Spec::NONE };

/// Bytes to be recognised.
pub struct Candidate<'a> {
    pub bytes: &'a [u8],
    /// In lower case. None for a part of a file, which has no name.
    pub extension: Option<&'a str>,
    /// It is a file of this machine whose name says nothing.
    pub is_stray: bool,
    pub found: OnceCell<usize>,
    pub scanner: fn(&[u8]) -> usize,
}

impl Candidate<'_> {
    /// How many pictures and sounds are in it. This reads every byte, once.
    pub fn scan(&self) -> usize {
        *self.found.get_or_init(|| (self.scanner)(self.bytes))
    }
}

impl Deref for Candidate<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes
    }
}

/// How well some bytes fit a format, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Never,
    /// Nothing speaks for it. Under its name it may still be a damaged one, whose parser can say what is wrong.
    Unlikely,
    /// A scan found something inside.
    Holds,
    /// Some of it is right, which is enough under its name.
    Plausible,
    AddsUp,
    /// It has a signature of a few bytes.
    Signed,
    /// Chance is ruled out, by a long signature or a size that is exact.
    Certain,
}

impl Fit {
    /// The first fit whose test holds.
    pub fn first<const N: usize>(tests: [(bool, Self); N]) -> Self {
        tests.into_iter().find(|(holds, _)| *holds).map_or(Self::Unlikely, |(_, fit)| fit)
    }

    /// For a format that no name can stand in for.
    pub fn only_if(self, holds: bool) -> Self {
        if holds { self } else { Self::Never }
    }

    pub fn when(self, holds: bool) -> Self {
        Self::first([(holds, self)])
    }
}

/// The part of FF7 that an asset belongs to. Each divides VRAM up in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Module {
    /// Walking about in front of a painted background.
    Field,
    /// The world map.
    World,
    /// Battles.
    Battle,
}

/// Something to draw that is larger than the screen. Each has scene code of its own.
#[derive(Clone, Copy)]
pub enum Backdrop {
    Field(Load<Field>),
    PcField(Read<Background>),
    Map(Load<Terrain>),
}

/// What stands for an asset with no backdrop. With none of these it is VRAM too, but only when asked for by itself.
#[derive(Clone, Copy)]
pub enum Picture {
    /// Through this palette, or the first if there is no such one.
    Image(fn(&Input, usize) -> Parsed<Image>),
    FirstMember,
    Vram,
}

/// One picture as its file holds it.
pub struct Image {
    pub pixels: Pixels,
    /// How many palettes its file has to choose from.
    pub palettes: usize,
}

pub enum Pixels {
    /// The width in pixels, then red, green, blue and alpha for each.
    Rgba(usize, Vec<[u8; 4]>),
    /// As in VRAM, with the width in halfwords. No depth means 24 bits.
    Halfwords { width: usize, data: Bytes, depth: Option<Depth>, palette: Vec<Color> },
}

#[derive(Clone, Copy)]
pub enum Sound {
    Song(Read<Sequence>),
    Effect(Read<Sequence>),
    Wave(Read<Wave>),
    Stream(Read<Stream>),
    Trace(Read<Vec<SpuCommand>>),
    /// Its files, each laid over the one before.
    Bank(Read<Vec<BankFile>>),
    /// Its members are waves.
    Waves,
    /// Its members are effects.
    Effects,
    /// It plays as the first song among its members.
    FirstSong,
}

/// What a console's memory gives the song among its members, beside the song itself.
#[derive(Clone, Copy)]
pub struct Resident {
    /// The bank's files that the driver has loaded, if any.
    pub bank: Read<Vec<BankFile>>,
    pub cue: fn(&Input) -> Cue,
    /// What to say if no member is a song.
    pub no_song: &'static str,
}

/// What a song is called and how long it is played, where its file says.
#[derive(Default)]
pub struct Cue {
    pub title: Option<String>,
    /// Before the fade.
    pub seconds: Option<f64>,
    pub fade_seconds: Option<f64>,
}

/// How an asset is best shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// As a list of its members, which are all that it has.
    Members,
    /// As a screen that a camera moves over.
    Backdrop,
    /// As what it puts in VRAM, if anything.
    Vram,
    /// As the commands that an emulator recorded.
    Dump,
    /// As commands in text, to edit.
    Trace,
    /// As instruments to play on keys.
    Instruments,
    /// As sound to listen to.
    Player,
    /// As what [`describe`](crate::inspect::describe) says of it.
    Details,
}

impl Kind {
    /// Whether it holds files, and has no bytes of its own.
    pub const fn is_folder(self) -> bool {
        self.spec().holds_files && self.spec().members.is_none()
    }

    /// Whether it can have members.
    pub const fn is_container(self) -> bool {
        self.is_folder() || self.spec().members.is_some()
    }

    /// Whether it can be played.
    pub const fn is_playable(self) -> bool {
        use Sound::*;
        matches!(self.spec().sound, Some(Song(_) | Effect(_) | Wave(_) | Stream(_) | Trace(_)))
    }

    /// Whether it is sound, or holds nothing else.
    pub const fn is_sound(self) -> bool {
        !matches!(self.spec().sound, None | Some(Sound::FirstSong))
    }

    /// Whether anything is known about its format.
    pub const fn is_known(self) -> bool {
        !matches!(self, Self::Data)
    }

    /// How it is best shown.
    pub const fn view(self) -> View {
        match self.spec() {
            Spec { backdrop: Some(_), .. } => View::Backdrop,
            Spec { uploads: Some(_), .. } => View::Vram,
            Spec { commands: Some(_), is_capture: true, .. } => View::Dump,
            Spec { commands: Some(_), .. } => View::Trace,
            Spec { sound: Some(Sound::Bank(_) | Sound::Waves | Sound::Wave(_)), .. } => View::Instruments,
            Spec { resident: Some(_), .. } => View::Player,
            _ if self.is_playable() => View::Player,
            _ if self.is_container() => View::Members,
            _ => View::Details,
        }
    }

    /// The options that can change what is seen or heard of it, as the command line spells them.
    pub fn options(self) -> Vec<&'static str> {
        let spec = self.spec();
        let sound = match spec.sound {
            Some(Sound::Song(_) | Sound::FirstSong) => "bank seconds loops fade reverb condition stems effect",
            Some(Sound::Effect(_)) => "bank seconds loops fade reverb condition stems",
            Some(Sound::Wave(_)) => "seconds fade reverb key",
            Some(Sound::Stream(_) | Sound::Trace(_)) => "seconds fade",
            _ => "",
        };
        let mut options: Vec<_> = sound.split_whitespace().chain(spec.options.iter().copied()).collect();
        options.extend(spec.commands.map(|_| "frame"));
        options.extend(matches!(spec.picture, Some(Picture::Image(_) | Picture::FirstMember)).then_some("palette"));
        options
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
