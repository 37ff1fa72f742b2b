//! The table of limits: each one is tried, and docs/limits.md is made from it.

use std::fs::File;
use std::io::Write;

use psxscope_core::Asset;
use psxscope_core::inspect::{self, Access, FormatMap, Timeline};
use psxscope_core::scene::{Format, Scene, SceneOptions};
use psxscope_core::vram::VramPoint;
use psxscope_testdata::lzs;

use crate::specimens::{self, dump, song};
use crate::support::*;

struct Limit {
    name: &'static str,
    max: usize,
    unit: &'static str,
    what: &'static str,
    then: &'static str,
}

macro_rules! limits {
    ($($name:ident = $max:expr, $unit:literal, $what:literal, $then:literal;)*) => {
        const LIMITS: &[Limit] = &[$(Limit { name: stringify!($name), max: $max, unit: $unit, what: $what, then: $then }),*];
    };
}

include!("../../core/src/limits/table.rs");

pub const WHOLE_AREA: u32 = 0xE407_FFFF;
pub const ALL_OF_VRAM: u32 = 511 << 16 | 1023;

#[test]
fn the_manual_lists_every_limit() {
    let rows = LIMITS.iter().map(|Limit { max, unit, what, then, .. }| {
        let digits = max.to_string().into_bytes();
        let groups: Vec<_> = digits.rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let amount = match *unit == "bytes" {
            true => format!("{} MiB", max >> 20),
            false => format!("{} {unit}", groups.join(",")),
        };
        format!("| {what} | {amount} | {} |\n", if then.is_empty() { "refused" } else { then })
    });
    crate::manual::assert_table("limits.md", "| What | At most | Past that |", rows);
}

#[test]
fn every_limit_holds() {
    for limit in LIMITS {
        println!("{}", limit.name);
        let scratch = Scratch::new();
        let Some(command) = exceed(limit, &scratch) else { continue };
        let output = scratch.run(&command.split(' ').collect::<Vec<_>>());
        let said = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
        let words = format!("{} is over the limit of {} {}", limit.what, limit.max, limit.unit);
        assert!(said.contains(&words), "{}: {}", limit.name, &said[..said.len().min(600)]);
        let is_refused = output.status.code() == Some(if command.contains("--frame") { 2 } else { 1 });
        assert!(if limit.then.is_empty() { is_refused } else { output.status.success() }, "{}", limit.name);
    }
}

/// Lays out the least that goes past `limit`, and gives the command that meets it. A limit that gives no message has its
/// effect checked here.
fn exceed(limit: &Limit, scratch: &Scratch) -> Option<&'static str> {
    let (max, past) = (limit.max, limit.max + 1);
    let put = |name: &str, bytes: Vec<u8>, command| {
        scratch.write(name, bytes);
        Some(command)
    };
    let sparse = |name: &str, head: &[u8], size: usize, command| {
        let mut file = File::create(scratch.path(name)).unwrap();
        file.write_all(head).and_then(|()| file.set_len(size as u64)).unwrap();
        Some(command)
    };
    let with_bank = |code: &[&[u8]], command| {
        ["INSTR.ALL", "INSTR.DAT"]
            .into_iter()
            .for_each(|name| scratch.write(name, read(fixture(&format!("akao/{name}")))));
        put("a.snd", song(code), command)
    };
    let forever = |body: &[u8]| [&[0xC8; 3], body, &[0xC9, 0, 0xC9, 0, 0xC9, 0, 0xA0]].concat();
    const FAST: [u8; 3] = [0xE8, 0xFF, 0xFF];
    let chd = |hunks: u32, size: u32| {
        [b"MComprHD".to_vec(), le_words(&[108, 4, 0, 1, hunks, 0, 0, 0, 0, size].map(u32::swap_bytes)), vec![0; 99]]
            .concat()
    };
    let tim = |x: u32, width: u32, height: u32| le_words(&[0x10, 2, 12 + 2 * width * height, x, height << 16 | width]);
    let tims = |count: usize| [tim(0, 2, 1), vec![1; 4]].concat().repeat(count);
    let scene = |bytes: Vec<u8>| Scene::load(&Asset::from_bytes("a", bytes), &SceneOptions::default()).unwrap();
    let textured = |size: u32| [0x6500_0000, 0, 0, size];
    // A 4-bit page at (512, 0), all of index 0, whose colour at (0, 0) is red.
    let red_page = [WHOLE_AREA, 0xE100_0008, 0x0200_00FF, 0, 1 << 16 | 16];
    match limit.name {
        "FILE_SIZE" => sparse("a.tim", &[], past, "info a.tim"),
        "LEGACY_TEXT" => sparse("a.sputrace", b"run 1 #\xFF", past, "info a.sputrace"),
        "UNPACKED_SIZE" => put("a.zst", zstd_zeros(past), "info a.zst"),
        "MEMBER_SIZE" => put(
            "a.lzs",
            [le_words(&[17 << 17]), [[0].as_slice(), &[15; 16]].concat().repeat(1 << 17)].concat(),
            "info a.lzs",
        ),
        "OVERLAP" => put("WM.PRE", shared_blocks(), "ls WM.PRE"),
        "UPLOAD_SIZE" => put("WM.PRE", shared_blocks(), "vram WM.PRE"),
        "NESTING" => put("a.gz", (0..past).fold(vec![0], |bytes, _| gzip(&bytes)), "info a.gz"),
        "MEMBERS" => put("a.tim", tims(past), "ls a.tim"),
        "WALK" => put("a.iso", folders_that_share_their_contents(), "ls -r a.iso"),
        "SHEET_SIZE" => put("a.m3u", vec![b'#'; past], "ls a.m3u"),
        "SHEET_FILES" => put("a.m3u", b"a.cue\n".repeat(past), "ls a.m3u"),
        "ARCHIVE_SIZE" => put("a.zip", with_stated_size(zip(&[(b"a", b"")]), past as u32), "ls a.zip"),
        "ARCHIVE_INDEX" => put("a.zip", zip(&vec![(&[b'a'; 60_000][..], &b""[..]); max / 100_000]), "ls a.zip"),
        "DICTIONARY" => put("a.7z", seven_zip_with_a_gigabyte_dictionary(), "info a.7z/a"),
        "PACKED_IMAGE" => {
            let image = gzip(&read(fixture("quirks/disc/sampler.iso")));
            put("a.gz", [image, gzip(&vec![0; 1 << 20]).repeat(max >> 20)].concat(), "ls a.gz")
        }
        "CHD_HUNKS" => put("a.chd", chd(past as u32, 2448), "ls a.chd"),
        "CHD_HUNK_SIZE" => put("a.chd", chd(1, past as u32), "ls a.chd"),
        "CHD_MAP" => {
            let mut image = read(fixture("quirks/disc/from_iso.chd"));
            let map_at = u64::from_be_bytes(*image[40..].first_chunk().unwrap()) as usize;
            image[map_at] = 0x7F;
            put("a.chd", image, "ls a.chd")
        }
        "PICTURE_SIZE" => {
            let header = le_words(&[0x10, 0, 12 + 2 * 8192 * 3073, 0, 3073 << 16 | 8192]);
            sparse("a.tim", &header, 20 + 2 * 8192 * 3073, "export a.tim -o a.png")
        }
        "TILES" => {
            let mut field = specimens::pc_field();
            let count_at = u32::from_le_bytes(*field[6 + 4 * 8..].first_chunk().unwrap()) as usize + 4 + 0x28 + 4;
            field[count_at..][..2].copy_from_slice(&(past as u16).to_le_bytes());
            put("a", field, "info a")
        }
        "ANIMATIONS" => {
            let starts: Vec<u32> = (0..48).map(|n| if n <= 16 { 192 } else { 192 + 4 * past as u32 + 4 }).collect();
            scratch.write("a.obj", [le_words(&starts), le_words(&vec![4; past]), vec![0; 4]].concat());
            let warned = scratch.warnings(&["info", "a.obj"]);
            assert!(warned.contains(&format!("over the limit of {max} animations")), "{warned}");
            None
        }
        "FIELD_FRAME" => Some("vram demo:/FIELD/QUAY.DAT --frame 108001"),
        "MAP_BLOCKS" => sparse("WM0.MAP", &[64], past * 0xB800, "info WM0.MAP"),
        "TRIANGLES" => {
            let mut block =
                [le_words(&[64; 16]), lzs(&[le_bytes([20_000, 1]), vec![0; 12 * 20_000 + 8]].concat())].concat();
            block.resize(0xB800, 0);
            put("WM0.MAP", block.repeat(4), "vram WM0.MAP --textures demo:/WORLD/WM0.TXZ")
        }
        "DRAWING" => put("a.psxgpu", dump(&[0x0200_0000, 0, ALL_OF_VRAM].repeat(150_000)), "info a.psxgpu"),
        "UPLOADS" => put("a.psxgpu", dump(&[0xA000_0000, 0, 1 << 16 | 1, 0].repeat(past)), "vram a.psxgpu"),
        "FRAMES" => put("a.psxgpu", [dump(&[]), le_words(&[2 << 24]).repeat(past)].concat(), "vram a.psxgpu"),
        "STEPS" => put("a.gputrace", b"0\n".repeat(past), "vram a.gputrace"),
        "RAM_LINES" => put("a.sputrace", b"ram 0 00\n".repeat(past), "info a.sputrace"),
        "RENDER_LENGTH" => put("a.sputrace", format!("run {}", past * 44_100).into(), "info a.sputrace"),
        "SAMPLE_LENGTH" => {
            sparse("a.vag", b"VAGp\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xAC\x44", max / 28 * 16 + 64, "info a.vag")
        }
        "SOUNDFONT_SIZE" => {
            sparse("a.vag", b"VAGp\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xAC\x44", max / 28 * 16 + 96, "export a.vag -o a.sf2")
        }
        "WARNINGS" => put("a.tim", le_words(&[0x10, 0x102, 16, 0, 1 << 16 | 2, 1]).repeat(past), "check a.tim"),
        "FALSE_SIGNATURES" => put("a.bin", [tims(2), b"VAGp".repeat(past + 9)].concat(), "ls a.bin"),
        "XA_STREAMS" => {
            let sector = |n: usize| [[n as u8, (n >> 8) as u8, 0x64, 0].repeat(2), vec![0; 2328]].concat();
            put("a.xa", (0..past).flat_map(sector).collect(), "ls a.xa")
        }
        "AREA_READ" => {
            let mesh = [le_words(&[0]), le_bytes([5000, 0x100]), le_bytes([0, 0, 0, 0, 0, 0, 0xFFFF, 0]).repeat(5000)]
                .concat();
            let table = le_words(&[3, 16, 24, 24 + mesh.len() as u32, 0, 0]);
            put("a.lzs", lzs(&[table, mesh, tims(1)].concat()), "vram a.lzs")
        }
        "TRACED" => {
            let is_marked = |fills: usize| {
                let later = [0x0200_0000, 256 << 16, 255 << 16 | 1008].repeat(fills);
                let formats = FormatMap::of(&scene(dump(&[&red_page[..], &textured(1 << 16 | 1), &later].concat())));
                formats.get(VramPoint::new(512, 0)) != Format::DIRECT
            };
            assert!(is_marked(1) && !is_marked(max / (255 * 1008) + 1));
            None
        }
        "LINKED" | "LINKS" => {
            let (size, area, count) =
                if limit.name == "LINKS" { (1 << 16 | 1, 1, past) } else { (256 << 16 | 256, 1 << 16, 40) };
            let sprite = [0x6500_0000, 256 << 16, 0, size];
            let timeline = Timeline::new(&scene(dump(&[red_page.to_vec(), sprite.repeat(count)].concat())));
            assert_eq!(Access::of(&timeline, 0..timeline.len()).links(VramPoint::new(512, 0)).len(), max / area);
            None
        }
        "COPIES" => {
            let first_origin = |copies: u32| {
                let chain: Vec<u32> = (0..=copies).flat_map(|n| [0x8000_0000, n, n + 1, 1 << 16 | 1]).collect();
                let timeline = Timeline::new(&scene(dump(&[&[0xA000_0000, 0, 1 << 16 | 1, 7], &chain[..]].concat())));
                let blame = timeline.blame(VramPoint::new(copies as u16 + 1, 0), timeline.len());
                blame[0].texel.clone().unwrap().origin.unwrap().offset
            };
            // The uploaded halfword is the fourth word after the dump's 20 bytes.
            assert!(first_origin(max as u32 - 1) == 32 && first_origin(max as u32) > 32);
            None
        }
        "LAYOUT_UPLOADS" => {
            let apart = |n: usize| [tim((n / 512 * 2) as u32 | (n as u32 % 512) << 16, 2, 1), vec![1; 4]].concat();
            let over_the_first = || [tim(0, 2, 1), vec![2; 4]].concat();
            let findings = |count| {
                inspect::findings(&scene((0..count).flat_map(apart).chain(over_the_first()).collect()), None).len()
            };
            assert_eq!([findings(max - 1), findings(max)], [1, 0]);
            None
        }
        "FINDINGS" => {
            let apart = |n: usize| [tim(1023 | (n as u32) << 16, 2, 1), vec![1; 4]].concat();
            assert_eq!(
                inspect::findings(
                    &scene((0..past).flat_map(apart).collect()),
                    Some(psxscope_core::scene::Module::Field)
                )
                .len(),
                max
            );
            None
        }
        "LISTED_ROWS" => put("a.psxgpu", dump(&vec![0; past]), "info a.psxgpu"),
        "LISTED_CODE" => put("a.snd", song(&[&vec![0x06; past]]), "info a.snd"),
        "INIT_SCRIPT" => {
            // An init script that turns a tile on after so many instructions that do nothing.
            let is_on = |idle: usize| {
                let code = [[0x80, 0, 0, 0].repeat(idle), vec![0xE0, 0, 1, 0, 0]].concat();
                let [dat, mim] = specimens::field(&[&[&code]], &[1]);
                [("A.DAT", dat), ("A.MIM", mim)].into_iter().for_each(|(name, bytes)| scratch.write(name, bytes));
                let (field, options) = (Asset::open(scratch.path("A.DAT")).unwrap(), SceneOptions::default());
                psxscope_core::scene::Stage::load(&field, &options).unwrap().state_groups(&options)[0].state != 0
            };
            assert!(is_on(max - 1) && !is_on(max));
            None
        }
        "CHANNEL_WORK" => put("a.snd", song(&[&[0xC8, 0xCA]]), "info a.snd"),
        "SONG_TIME" => with_bank(&[&forever(&[0x00])], "check a.snd"),
        "SONG_EVENTS" => with_bank(&[&[&FAST[..], &forever(&[0xA2, 1, 0x84])].concat()[..]; 4], "check a.snd"),
        "SONG_WORK" => {
            with_bank(&[&[&FAST[..], &forever(&[&[0xCD; 1500][..], &[0x91]].concat())].concat()[..]; 4], "check a.snd")
        }
        "SONG_CONTROLS" => {
            with_bank(&[&[&FAST[..], &[0xBC, 1, 6, 0xBD, 127], &forever(&[0x00])].concat()[..]; 24], "check a.snd")
        }
        "SONG_LENGTH" => with_bank(&[&[0xE8, 30, 0, 0x00, 0xA0]], "export a.snd -o a.sputrace"),
        "ENDLESS_SONG" => with_bank(&[&forever(&[0x00])], "export a.snd -o a.sputrace"),
        other => panic!("{other} has no test"),
    }
}

/// One Zstandard frame of blocks that each repeat a zero 128 KiB times.
fn zstd_zeros(size: usize) -> Vec<u8> {
    [vec![0x28, 0xB5, 0x2F, 0xFD, 0, 0x58], [2, 0, 16, 0].repeat(size.div_ceil(1 << 17)), vec![1, 0, 0]].concat()
}

/// One byte of LZMA2, for a member `a`.
fn seven_zip_with_a_gigabyte_dictionary() -> Vec<u8> {
    let checksum = |bytes: &[u8]| gzip(bytes).last_chunk::<8>().unwrap()[..4].to_vec();
    let streams = [4, 6, 0, 1, 9, 1, 0, 7, 11, 1, 0, 1, 0x21, 0x21, 1, 36, 12, 1, 0, 8, 0, 0];
    let header = [&[1][..], &streams, &[5, 1, 17, 5, 0, b'a', 0, 0, 0, 0, 0]].concat();
    let start = [le_words(&[1, 0, header.len() as u32, 0]), checksum(&header)].concat();
    [b"7z\xBC\xAF\x27\x1C\0\x04".to_vec(), checksum(&start), start, vec![0], header].concat()
}

/// Each block is 12 bytes after the last, and takes the megabyte that follows for its pixels.
fn shared_blocks() -> Vec<u8> {
    lzs(&[le_words(&[12, 0, 512 << 16 | 1024]).repeat(5000), vec![0; 1 << 20]].concat())
}

/// Four sectors of 30 folders each, which all have the next sector for their contents.
fn folders_that_share_their_contents() -> Vec<u8> {
    let folder = |sector: u32, name: u8| {
        [vec![34, 0], le_words(&[sector, 0, 2048, 0]), vec![0; 7], vec![2, 0, 0, 0, 0, 0, 0, 1, name]].concat()
    };
    let mut image = vec![0; 16 * 2048];
    image.extend([b"\x01CD001".to_vec(), vec![0; 150], folder(17, 0)].concat());
    for sector in 17..21 {
        image.resize(sector as usize * 2048, 0);
        image.extend((0..30).flat_map(|n| folder(sector + 1, b'a' + n)));
    }
    image.resize(22 * 2048, 0);
    image
}
