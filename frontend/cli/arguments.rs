//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use psxscope_core::scene::Camera;
use psxscope_core::sound::Frames;
use psxscope_core::spu::ReverbPreset;
use psxscope_core::vram::{Uv, VramPoint};

use crate::values;

const EXAMPLES: &str = "\
An ASSET is a path that may continue into discs and containers, in any letter case:
ff7.chd/FIELD/MD1STIN.DAT, WM0.TXZ/5, SOUND/INSTR.ALL/12. `demo:` is the built-in disc.
Numbers are decimal or 0x hex.

Examples:
  psxscope                                   open the demo in the window
  psxscope ff7.chd                           open your own disc
  psxscope ls demo: -r                       list a disc
  psxscope vram demo:/FIELD/QUAY.DAT         print a field's VRAM layout
  psxscope play demo:/SOUND/INSTR.ALL/3      hear an instrument
  psxscope export demo: -o out               convert every picture and sound";

/// See where every pixel of a PlayStation disc lands in VRAM, and hear every note on an exact SPU.
#[derive(Debug, Parser)]
#[command(name = "psxscope", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub view: View,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Open the window; with no asset, the demo
    #[command(after_help = "Example:\n  psxscope view demo:/FIELD/GROTTO.DAT --screenshot grotto.png")]
    View(View),
    /// List members, with kind and size
    #[command(after_help = "Example:\n  psxscope ls demo:/WORLD/WM0.TXZ")]
    Ls(Ls),
    /// Show the parsed header and contents; disassemble a sequence or a GPU dump
    #[command(after_help = "Example:\n  psxscope info demo:/FIELD/QUAY.DAT/0")]
    Info(Single),
    /// Copy out a member's bytes, or a folder or disc into a folder
    #[command(after_help = "Example:\n  psxscope extract demo:/FIELD -o fields")]
    Extract(Extract),
    /// Load assets in order into zeroed VRAM, and print the layout
    #[command(after_help = "Example:\n  psxscope vram demo:/FIELD/QUAY.DAT -o quay.png --true-color --labels")]
    Vram(Vram),
    /// Work one texture look-up, step by step
    #[command(after_help = "Example:\n  psxscope texel demo:/FIELD/QUAY.MIM --tpage 0x86 --clut 0x7800 --uv 21,9")]
    Texel(Texel),
    /// Show everything that wrote a halfword of VRAM, down to file and offset
    #[command(
        after_help = "Examples:\n  psxscope blame demo:/FIELD/QUAY.DAT --at 160,120\n  psxscope blame state.sav --disc ff7.chd"
    )]
    Blame(Blame),
    /// Play a song, effect, instrument, sample or trace
    #[command(after_help = "Example:\n  psxscope play demo:/SOUND/INSTR.ALL/3 --key 60")]
    Play(Play),
    /// Convert an asset, by the output's extension; or a whole disc, into a folder
    #[command(
        after_help = "Examples:\n  psxscope export demo:/FIELD/QUAY.DAT -o quay.png\n  psxscope export demo:/FIELD/QUAY.DAT/0 -o quay.flac --loops 1"
    )]
    Export(Export),
    /// Parse everything below an asset; report damage, oddities and VRAM overlaps
    #[command(after_help = "Example:\n  psxscope check demo:")]
    Check(Single),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff
    Man,
}

#[derive(Debug, Args)]
pub struct View {
    /// What to open
    #[arg(value_name = "ASSET")]
    pub assets: Vec<PathBuf>,
    /// Render the window off screen into this PNG, and exit
    #[arg(long, value_name = "F.png")]
    pub screenshot: Option<PathBuf>,
    /// The window's size
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<[u16; 2]>,
    /// Start with this halfword picked
    #[arg(long, value_name = "X,Y", value_parser = values::point)]
    pub at: Option<VramPoint>,
    /// Start on this built-in lesson, 1 to 8
    #[arg(long, value_name = "N", value_parser = values::within::<u8, 1, 8>)]
    pub lesson: Option<u8>,
    #[command(flatten)]
    pub scene: SceneArguments,
    /// The instrument bank, in place of the one on the song's disc
    #[arg(long, value_name = "INSTR.ALL")]
    pub bank: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Single {
    /// What to read
    pub asset: PathBuf,
    /// Report as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Ls {
    #[command(flatten)]
    pub input: Single,
    /// Go into folders; below a file, into its containers
    #[arg(short, long)]
    pub recursive: bool,
    /// Also read every file, to tell its kind by content and list what is in it
    #[arg(long)]
    pub deep: bool,
}

#[derive(Debug, Args)]
pub struct Extract {
    #[command(flatten)]
    pub input: Single,
    /// The file or folder to write
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// Take LZS or gzip packing off a disc's files too
    #[arg(long)]
    pub unpack: bool,
    /// Write each member of a container, unpacked, into the folder
    #[arg(long, conflicts_with = "unpack")]
    pub members: bool,
}

#[derive(Debug, Args)]
pub struct Vram {
    /// What to load, in order
    #[arg(value_name = "ASSET", required = true)]
    pub assets: Vec<PathBuf>,
    /// Write VRAM as .bin (raw, 1 MiB) or .png, or the commands as .psxgpu
    #[arg(short, long, value_name = "F")]
    pub output: Option<PathBuf>,
    /// Draw the layout on the PNG
    #[arg(long, requires = "output")]
    pub labels: bool,
    /// Show each region of the PNG at the depth and through the CLUT that is really used for it
    #[arg(long, alias = "true-colour", requires = "output")]
    pub true_color: bool,
    /// Pixels of the PNG to a halfword; 4 shows every 4-bit texel
    #[arg(long, value_name = "N", default_value = "1", value_parser = values::within::<u8, 1, 8>)]
    pub zoom: u8,
    /// Sign a .psxgpu for DuckStation, not for PCSX-Redux and the dump standard
    #[arg(long, requires = "output")]
    pub duckstation: bool,
    /// Also print the time that each frame takes on the console
    #[arg(long)]
    pub cycles: bool,
    /// Report as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub scene: SceneArguments,
}

#[derive(Debug, Args)]
pub struct Texel {
    /// What to load first; with none, only the addresses are worked out
    #[arg(value_name = "ASSET")]
    pub assets: Vec<PathBuf>,
    /// The texture page word
    #[arg(long, value_name = "W", value_parser = values::within::<u16, 0, 0xFFFF>)]
    pub tpage: u16,
    /// The CLUT word
    #[arg(long, value_name = "W", default_value = "0", value_parser = values::within::<u16, 0, 0xFFFF>)]
    pub clut: u16,
    /// The texel, 0 to 255 each
    #[arg(long, value_name = "U,V", value_parser = values::uv)]
    pub uv: Uv,
    /// The texture window, as GP0(E2h) takes it
    #[arg(long, value_name = "W", default_value = "0", value_parser = values::within::<u32, 0, 0xFFFF_FFFF>)]
    pub window: u32,
    /// Write the page through that CLUT as a PNG, indexed in the palette's order
    #[arg(short, long, value_name = "F.png", requires = "assets")]
    pub output: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub scene: SceneArguments,
}

#[derive(Debug, Args)]
pub struct Blame {
    /// What to load, in order
    #[arg(value_name = "ASSET", required = true)]
    pub assets: Vec<PathBuf>,
    /// The halfword
    #[arg(long, value_name = "X,Y", value_parser = values::point, required_unless_present = "disc")]
    pub at: Option<VramPoint>,
    /// Find which of this disc's files the regions of a VRAM dump or save state came from
    #[arg(long, value_name = "DISC")]
    pub disc: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub scene: SceneArguments,
}

#[derive(Debug, Args)]
pub struct Play {
    /// What to play; a field or TXZ plays its first song
    pub asset: PathBuf,
    #[command(flatten)]
    pub sound: SoundArguments,
    /// Start this far in
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub from: Option<Frames>,
}

#[derive(Debug, Args)]
pub struct Export {
    #[command(flatten)]
    pub input: Single,
    /// A .png, .wav, .flac, .mid, .sf2, .sputrace or .psxgpu file; or a folder, for everything
    #[arg(short, long, value_name = "F")]
    pub output: PathBuf,
    /// Which of a TIM's or TEX's palettes to use, from 0
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::within::<usize, 0, 0xFFFF>)]
    pub palette: usize,
    /// Write one file for each channel of a song
    #[arg(long)]
    pub stems: bool,
    /// In a folder, write sound as FLAC
    #[arg(long)]
    pub flac: bool,
    /// Sign a .psxgpu for DuckStation, not for PCSX-Redux and the dump standard
    #[arg(long)]
    pub duckstation: bool,
    /// In a folder, write only `pictures`, `sound`, or these kinds, such as `field,tim` (repeatable)
    #[arg(long, value_name = "KINDS", alias = "kind", value_delimiter = ',', value_parser = values::kinds)]
    pub only: Vec<values::Kinds>,
    /// Make a picture black where it would be transparent, as on the console
    #[arg(long)]
    pub opaque: bool,
    #[command(flatten)]
    pub scene: SceneArguments,
    #[command(flatten)]
    pub sound: SoundArguments,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Pictures")]
pub struct SceneArguments {
    /// A field's frame, from 1; a TXZ's vblank; the vsync that a dump stops after
    #[arg(long, value_name = "N", value_parser = values::within::<u32, 0, 0xFFFF_FFFF>)]
    pub frame: Option<u32>,
    /// The middle of a field's screen, in tile coordinates
    #[arg(long, value_name = "X,Y", value_parser = values::camera, allow_hyphen_values = true)]
    pub camera: Option<Camera>,
    /// Draw only this layer of a field, 1 to 4 (repeatable)
    #[arg(long, value_name = "N", value_parser = values::within::<u8, 1, 4>)]
    pub layer: Vec<u8>,
    /// Give a group of a field's tiles this state (repeatable)
    #[arg(long, value_name = "GROUP=MASK", value_parser = values::state)]
    pub state: Vec<(u8, u8)>,
    /// Place a battle model as the game does in this slot, 0 to 2
    #[arg(long, value_name = "N", value_parser = values::within::<u8, 0, 2>)]
    pub slot: Option<u8>,
    /// Also load what the game has in VRAM with it: font, window art, model textures, faces
    #[arg(long)]
    pub whole: bool,
    /// World units to a pixel of a map, 32 to 4096
    #[arg(long, value_name = "UNITS", value_parser = values::within::<u32, 32, 4096>)]
    pub scale: Option<u32>,
    /// How far the story has changed the overworld, 0 to 4
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::within::<u8, 0, 4>)]
    pub progress: u8,
    /// The TXZ to draw a map with
    #[arg(long, value_name = "TXZ")]
    pub textures: Option<PathBuf>,
    /// Load it however much it draws, which for a damaged file can take hours
    #[arg(long)]
    pub no_work_limit: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Sound")]
pub struct SoundArguments {
    /// The instrument bank, in place of the one on the song's disc
    #[arg(long, value_name = "INSTR.ALL")]
    pub bank: Option<PathBuf>,
    /// Play for exactly this long
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub seconds: Option<Frames>,
    /// Passes of a song's loop before the fade [default: 2; for MIDI, 1; for a rip, its length tag]
    #[arg(long, value_name = "N", value_parser = values::within::<u32, 1, 10_000>)]
    pub loops: Option<u32>,
    /// The length of the fade [default: 8 after a loop; for a rip, its fade tag; none with --seconds]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    pub fade: Option<Frames>,
    /// Play an instrument or sample at this key through the SPU; 60 is C4
    #[arg(long, value_name = "K", value_parser = values::within::<u8, 0, 255>)]
    pub key: Option<u8>,
    /// A reverb preset, by name or mode number, in place of the song's own
    #[arg(long, value_name = "PRESET", value_parser = values::reverb)]
    pub reverb: Option<ReverbPreset>,
    /// An effect to start together with the song
    #[arg(long, value_name = "ASSET")]
    pub effect: Option<PathBuf>,
    /// The game's value for a song's conditional jumps
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::within::<u8, 0, 255>)]
    pub condition: u8,
}
