//! Command lines as scripts have them, and how each ends.

use super::facts::Facts;
use super::run_line;
use crate::support::{ROOT, Scratch};

/// With `-h` last, a line is parsed and not run: that tries hidden aliases, repeats, and the ends of each range.
const LINES: &str = "\
--version
-V
help vram
man
completions bash
ls demo:
ls -r demo:/field
info demo:/field/quay.dat/0
extract demo:/FIELD -o fields
extract demo:/FIELD/QUAY.MIM --unpack --output=quay.mim
vram demo:/FIELD/QUAY.DAT demo:/MENU/GEM4.TIM --cycles --whole --frame 2 --camera -8,0x10 -o a.bin
vram demo:/MENU/GEM4.TIM -o a.raw
vram demo:/MENU/GEM4.TIM -o a.psxgpu
vram demo:/MENU/GEM4.TIM -o a.png --true-colour --labels
texel --tpage 0x86 --uv 21,9
texel demo:/FIELD/QUAY.MIM --tpage 0x86 --clut 0x7800 --uv 21,9 -o page.png
blame demo:/FIELD/QUAY.DAT --at 160,120 --no-work-limit
export demo:/FIELD/QUAY.DAT -o a.png --layer 1 --layer 2 --state 1=1 --state 2=0
export demo:/FIELD/QUAY.DAT -o a.psxgpu
export demo:/WORLD/WM0.MAP -o a.png --scale 4096 --progress 4 --textures demo:/WORLD/WM0.TXZ
export demo:/MENU -o menu
export @akao/01_notes.SND -o a.wav --seconds 0.1 --bank @akao/INSTR.ALL --effect @akao/EFFECT.ALL/4
export @akao/01_notes.SND -o a.flac --seconds 0.1 --stems
export @akao/01_notes.SND -o a.sputrace --loops 1 --fade 0 --condition 1
export @akao/01_notes.SND -o a.mid
export @akao/INSTR.ALL/0 -o a.sf2
export @akao/INSTR.ALL/0 -o a.wav --key 60
check demo:/MENU
demo: demo: --size 640x400 --lesson 1 --at 0,0 -h
view --size 8192x8192 --lesson 8 --at 1023,511 -h
vram --zoom 1 --frame 0 --camera -32768,-32768 --layer 1 --state 0=0 --slot 0 --scale 32 --progress 0 -h
vram --zoom 8 --frame 0xFFFFFFFF --camera 32767,32767 --layer 4 --state 63=255 --slot 2 --scale 4096 -h
texel --tpage 0xFFFF --clut 0XFFFF --uv 255,255 --window 0xFFFFFFFF -h
export --palette 65535 --loops 10000 --key 255 --condition 255 --reverb 9 --seconds 0x10 --fade 0.5 -h
play --loops 1 --key 0 --reverb 0 --from 1.5 -h
info missing.tim
info demo:/FIELD/NOWHERE.DAT
ls @quirks/disc/orphan/orphan.cue
extract missing.tim -o a.tim
vram @quirks/tim/truncated.tim
vram a.bin -o a.bin
texel missing.tim --tpage 0 --uv 0,0
blame missing.tim --at 0,0
export @quirks/tim/truncated.tim -o a.png
check @quirks/tim/truncated.tim
play missing.snd
view missing.tim
--no-such-flag
ls
extract demo:/FIELD
vram demo:/MENU/GEM4.TIM -o a.no-such-type
vram demo:/MENU/GEM4.TIM --frame soon
export demo:/MENU/GEM4.TIM -o a.no-such-type
texel --uv 0,0
blame demo:/MENU/GEM4.TIM --at 1024,0
completions no-such-shell";

const REVERB_NAMES: &str =
    "off room studio-small studio-medium studio-large hall space-echo chaos-echo delay half-echo HALL";

fn endings(lines: impl Iterator<Item = String>) -> Facts {
    let (scratch, mut facts) = (Scratch::new(), Facts::default());
    for line in lines {
        facts.add(&line, format!("exits {}", run_line(&scratch, &line).status.code().unwrap()));
    }
    facts
}

#[test]
fn every_released_command_line_ends_with_the_same_code() {
    let reverbs = REVERB_NAMES.split(' ').map(|name| format!("play --reverb {name} -h"));
    endings(LINES.lines().map(String::from).chain(reverbs)).assert_keep(ROOT, "exit-codes.txt");
}

#[test]
fn another_code_or_a_refused_value_is_caught() {
    let facts = endings(["info missing.tim", "vram --zoom 0 -h", "ls"].map(String::from).into_iter());
    assert_eq!(
        facts.broken("info missing.tim\texits 2\nvram --zoom 0 -h\texits 0\nls\texits 2\n"),
        ["info missing.tim: exits 2", "vram --zoom 0 -h: exits 0"]
    );
}
