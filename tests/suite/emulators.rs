//! Emulators' files: save states, GPU dumps and PSF rips.

mod dumps;
mod made;
mod rips;
mod states;

use std::collections::BTreeMap;

use self::made::Machine;
use crate::damage::Seeds;
use crate::support::*;

pub fn fuzz_targets() -> Vec<(&'static str, Seeds)> {
    let machine = Machine::playing("14_drums");
    let states = [
        ("a.mc0", machine.mednafen()),
        ("b.000", machine.pcsx()),
        ("c.sav", machine.duckstation(83)),
        ("d.sstate1", machine.redux()),
        ("e.sna", machine.nocash()),
        ("f.state", made::retroarch(&machine.duckstation_body(55))),
    ];
    let rips = [
        ("USER.minipsf", made::minipsf("14_drums", "_lib=set.psflib\ntitle=Drums\nlength=0:01.5\nfade=1")),
        ("set.psflib", made::psflib()),
    ];
    let seeds = |files: &[(&str, Vec<u8>)]| files.iter().map(|(name, bytes)| ((*name).into(), bytes.clone())).collect();
    vec![("machines", seeds(&states)), ("rips", seeds(&rips))]
}

/// The key-ons that the retail driver made for the song at `stem`, against those of an exported trace.
fn assert_key_ons(scratch: &Scratch, export: &[&str], stem: &str) {
    let recording = read_json(format!("{stem}.keyons.json"));
    let fields = ["frame", "voice", "vol_l", "vol_r", "pitch", "start", "adsr1", "adsr2"];
    let expected: Vec<_> = items(&recording["keyons"]).iter().map(|on| fields.map(|key| number(&on[key]))).collect();

    let trace = String::from_utf8(scratch.output(&[&["export"], export].concat(), "out.sputrace")).unwrap();
    let (mut registers, mut frame, mut key_ons) = (BTreeMap::new(), 0, Vec::new());
    for line in trace.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["write", offset, value] => {
                let [offset, value] = [offset, value].map(|hex| usize::from_str_radix(hex, 16).unwrap());
                registers.insert(offset, value);
            }
            ["run", frames] => {
                let keyed = registers.remove(&0x188).unwrap_or(0) | registers.remove(&0x18A).unwrap_or(0) << 16;
                for voice in (0..24).filter(|voice| keyed >> voice & 1 != 0) {
                    let [left, right, pitch, start, adsr1, adsr2] =
                        [0, 2, 4, 6, 8, 10].map(|n| registers[&(16 * voice + n)]);
                    key_ons.push([frame, voice, left, right, pitch, start, adsr1, adsr2]);
                }
                frame += frames.parse::<usize>().unwrap();
            }
            _ => {}
        }
    }
    key_ons.retain(|on| on[0] < number(&recording["interrupts"]) * 17361 / 96);
    assert!(!expected.is_empty() && key_ons == expected, "{export:?}");
}

/// Every instrument of `bank` is written as that of `expected` is.
fn assert_same_instruments(scratch: &Scratch, bank: &str, expected: &str) {
    let [ours, theirs] = [bank, expected].map(|bank| {
        let written = scratch.json(&["export", bank, "-o", "instruments"])["written"].clone();
        items(&written).iter().map(|path| (text(path).to_owned(), read(scratch.path(text(path))))).collect::<Vec<_>>()
    });
    assert!(!theirs.is_empty() && ours == theirs, "{bank}");
}

fn assert_says_one_of(message: &str, words: &serde_json::Value) {
    assert!(items(words).iter().any(|word| message.to_lowercase().contains(text(word))), "{message}");
}

/// Whether two assets make the same sound, which is not silence.
fn sound_alike(scratch: &Scratch, asset: &[&str], expected: &[&str]) -> bool {
    let [ours, theirs] = [asset, expected].map(|asset| scratch.sound(&[asset, &["--seconds", "2"]].concat()).samples);
    ours == theirs && theirs.iter().any(|sample| sample.abs() > 500)
}
