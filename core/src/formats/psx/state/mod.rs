//! Emulators' save states: any wrappers, then one emulator's layout, which is known by its first bytes.
//!
//! Each layout has a file, and gives the [`Machine`]'s memories as ranges of the unpacked state. Offsets count there too.

mod duckstation;
mod ff7;
mod mednafen;
mod nocash;
mod pcsx;
mod redux;
mod retroarch;
pub mod screen;

use memchr::memmem;
use psxscope_spu::{RamAddress, VOICES};
use psxscope_vram::Vram;

use self::screen::Display;
use crate::formats::akao::bank::{self, BankFile};
use crate::formats::prelude::*;

/// A retail console's.
pub const RAM_BYTES: usize = 2 << 20;
const SOUND_RAM_BYTES: usize = RamAddress::END.0 as usize;
const EPSXE_VRAM: usize = 0x27_33DF;

pub const SPEC: Spec = Spec {
    probe: |file| Fit::Signed.only_if(retroarch::is_wrapped(file) || Layout::of(file).is_some()),
    members: Some(members),
    describe: Some(describe),
    uploads: Some(|input, placement, out| load(input, placement, out).map(drop)),
    display: Some(load),
    is_capture: true,
    sound: Some(Sound::FirstSong),
    resident: Some(Resident {
        bank: loaded_bank,
        cue: |_| Cue::default(),
        no_song: "no song of FF7's US release is playing in it",
    }),
    ..Spec::NONE
};

struct Layout {
    emulator: &'static str,
    signature: (usize, &'static [u8]),
    /// Notes each part as it is found, so that damage costs only what follows it.
    read: fn(Reader<'_>, &mut Machine) -> Parsed<()>,
}

const LAYOUTS: &[Layout] = &[
    Layout { emulator: "DuckStation", signature: (0, b"DUCC"), read: duckstation::read },
    Layout { emulator: "SwanStation", signature: (0, b"\x06\0\0\0System"), read: duckstation::read_headerless },
    Layout { emulator: "Mednafen or Beetle PSX", signature: (0, b"MDFNSVST"), read: mednafen::read },
    Layout { emulator: "PCSX-R or PCSX ReARMed", signature: (0, b"STv4 PCSX"), read: pcsx::read::<0x9025> },
    Layout { emulator: "PCSX", signature: (0, b"STv3 PCSX"), read: pcsx::read::<0x9020> },
    Layout { emulator: "PCSX-Redux", signature: (4, b"PCSX-Redux SaveState v"), read: redux::read },
    Layout { emulator: "no$psx", signature: (0, b"NO$PSX SNAPSHOT\x1A"), read: nocash::read },
    Layout {
        emulator: "ePSXe",
        signature: (0, b"ePSXe"),
        read: |state, machine| machine.vram_at(state.ahead(EPSXE_VRAM)),
    },
];

impl Layout {
    fn of(bytes: &[u8]) -> Option<&'static Self> {
        LAYOUTS.iter().find(|Self { signature: (offset, signature), .. }| has_at(bytes, *offset, signature))
    }
}

/// What a state holds. A part is missing if its layout does not say where it is, or after damage.
#[derive(Default)]
struct Machine {
    emulator: Option<&'static str>,
    /// The unpacked state.
    bytes: Bytes,
    ram: Option<Range<usize>>,
    vram: Option<Range<usize>>,
    sound_ram: Option<Range<usize>>,
    display: Option<Display>,
    /// Each voice's eight registers.
    voices: Option<Vec<[u16; 8]>>,
}

impl Machine {
    /// It always has VRAM.
    fn read(input: &Input) -> Parsed<Self> {
        let (bytes, core) = retroarch::unwrap(&input.bytes, input)?;
        let state = Reader::within(&bytes, core);
        let layout = Layout::of(state.rest());
        let mut machine = Self { emulator: layout.map(|it| it.emulator), bytes: bytes.clone(), ..Self::default() };
        let outcome = match layout {
            Some(layout) => (layout.read)(state, &mut machine),
            None => Err(Fault::new(state.offset(), "the state is not of a PlayStation core that is known")),
        };
        if let Err(fault) = outcome {
            let marked = after_vram_marker(&machine.bytes).map(|at| at..at + Vram::BYTES);
            machine.vram = machine.vram.or(marked.filter(|vram| vram.end <= machine.bytes.len()));
            if machine.vram.is_none() {
                return Err(fault);
            }
            input.push(fault.prefixed("only part of the state can be read"));
        }
        Ok(machine)
    }

    fn ram_at(&mut self, at: Reader<'_>, size: usize) -> Parsed<()> {
        span(at, size.max(RAM_BYTES), "main RAM").map(|range| self.ram = Some(range))
    }

    fn vram_at(&mut self, at: Reader<'_>) -> Parsed<()> {
        span(at, Vram::BYTES, "VRAM").map(|range| self.vram = Some(range))
    }

    fn sound_ram_at(&mut self, at: Reader<'_>) -> Parsed<()> {
        span(at, SOUND_RAM_BYTES, "sound RAM").map(|range| self.sound_ram = Some(range))
    }

    /// `stride` is the bytes from one voice's registers to the next's.
    fn voices_at(&mut self, at: Reader<'_>, stride: usize) -> Parsed<()> {
        let voices = (0..VOICES).map(|voice| at.ahead(voice * stride).u16s("SPU registers"));
        voices.collect::<Parsed<_>>().map(|voices| self.voices = Some(voices))
    }

    fn memory(&self, range: &Option<Range<usize>>) -> Bytes {
        self.bytes.slice(range.clone().unwrap_or_default())
    }
}

fn span(mut at: Reader<'_>, size: usize, what: &'static str) -> Parsed<Range<usize>> {
    let start = at.offset();
    at.take(size, what).map(|_| start..start + size)
}

/// A reader of the `size` bytes that come next, or of as many as there are. Offsets keep their meaning.
fn next_part<'a>(state: &mut Reader<'a>, size: usize) -> Reader<'a> {
    let part = state.limited_to(size);
    *state = state.ahead(size);
    part
}

fn lacks(at: Reader<'_>, what: &str) -> Fault {
    Fault::new(at.offset(), format!("the save state is truncated or damaged: it has no {what}"))
}

/// Two emulators name VRAM just before it, so it can be found in a state of theirs that cannot be followed.
fn after_vram_marker(state: &[u8]) -> Option<usize> {
    const MARKERS: [&[u8]; 2] = [b"&GPURAM[0][0]\0\0\x10\0", b"GPU-VRAM"];
    MARKERS.iter().find_map(|marker| Some(memmem::find(state, marker)? + marker.len()))
}

fn load(input: &Input, _: Placement<'_>, out: &mut Uploads) -> Parsed<Option<Display>> {
    let machine = Machine::read(input)?;
    out.add_snapshot(input, machine.memory(&machine.vram), machine.vram.unwrap_or_default().start);
    Ok(machine.display)
}

fn members(input: &Input) -> Parsed<Vec<Member>> {
    let machine = Machine::read(input)?;
    let [ram, vram, sound_ram] = [&machine.ram, &machine.vram, &machine.sound_ram].map(|range| machine.memory(range));
    // Some emulators always save a development console's 8 MiB.
    let has_more_ram = ram.iter().skip(RAM_BYTES).any(|&byte| byte != 0);
    let memories = [
        ("RAM", ram.slice(0..RAM_BYTES), "main RAM"),
        ("RAM8", if has_more_ram { ram.clone() } else { Bytes::default() }, "all of a development console's RAM"),
        ("SPURAM", sound_ram.clone(), "sound RAM"),
    ];
    let held = memories.into_iter().filter(|(_, bytes, _)| !bytes.is_empty());
    let memories = held.map(|(name, bytes, label)| Member::whole(name, bytes).of_kind(Kind::Data, label));
    let screen = machine.display.and_then(|display| display.member(&vram));
    Ok(memories.chain(screen).chain(ff7::members(input, &ram, &sound_ram)).collect())
}

/// The member is at hand, where the state would have to be unpacked again.
fn loaded_bank(state: &Input) -> Parsed<Vec<BankFile>> {
    let members = state.file.find(Relative::Members)?;
    let member = members.iter().find(|member| member.file_name() == bank::FIRST_MEMBER);
    member.map_or(Ok(Vec::new()), |member| Ok(vec![member.input()?.read(BankFile::read)?]))
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let (machine, is_wrapped) = (Machine::read(input)?, retroarch::is_wrapped(input));
    report.field("emulator", if is_wrapped { Some("RetroArch") } else { machine.emulator });
    report.field("core", machine.emulator.filter(|_| is_wrapped));
    report.field("display", machine.display.map(Display::area));
    if let Some(voices) = machine.voices {
        let rows = voices.into_iter().map(|[left, right, pitch, start, adsr1, adsr2, _level, repeat]| {
            row![left, right, pitch, start, adsr1, adsr2, repeat]
        });
        report.table("voices", ["volume_left", "volume_right", "pitch", "start", "adsr1", "adsr2", "loop"], rows);
    }
    Ok(())
}

#[test]
fn mednafens_marker_counts_only_with_the_size_of_vram_after_it() {
    assert_eq!(after_vram_marker(b"&GPURAM[0][0]\0\0\0\0&GPURAM[0][0]\0\0\x10\0"), Some(34));
}
