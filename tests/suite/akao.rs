//! The driver against recordings of the retail one, and on sequences that it must survive.

use std::collections::BTreeMap;

use psxscope_core::Asset;
use psxscope_core::sound::{Frames, PlayOptions, Player, Track};

use crate::specimens::{self, song};
use crate::support::*;

/// The 19 songs, by the stem of their files.
pub fn song_stems() -> Vec<String> {
    let files =
        std::fs::read_dir(fixture("akao")).unwrap().map(|file| file.unwrap().path().to_str().unwrap().to_owned());
    let stems: Vec<String> = files.filter_map(|path| Some(path.strip_suffix(".SND")?.to_owned())).collect();
    assert_eq!(stems.len(), 19);
    stems
}

/// Turns an exported trace into the form of a recording: for each interrupt, what changed and which keys were written.
fn as_recording(trace: &str, interrupts: usize) -> String {
    let (mut writes, mut frame) = (BTreeMap::<usize, Vec<(u32, u32)>>::new(), 0);
    for line in trace.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["run", frames] => frame += frames.parse::<usize>().unwrap(),
            ["write", offset, value] => writes
                .entry(frame)
                .or_default()
                .push([offset, value].map(|hex| u32::from_str_radix(hex, 16).unwrap()).into()),
            _ => {}
        }
    }
    let mut registers: BTreeMap<u32, u32> =
        (0..24).flat_map(|voice| [(16 * voice + 4, 0x3FFF), (16 * voice + 6, 0x200)]).collect();
    let mut recording = String::new();
    for interrupt in 0..interrupts {
        let before = registers.clone();
        registers.extend(writes.remove(&(interrupt * 17361 / 96)).unwrap_or_default());
        let mut take_mask =
            |low: u32| registers.remove(&low).unwrap_or(0) | registers.remove(&(low + 2)).unwrap_or(0) << 16;
        let keys = [("KON", take_mask(0x188)), ("KOFF", take_mask(0x18C))];
        let show = |offset: &u32| format!(" {:04X}={:04X}", 0x1C00 + offset, registers[offset]);
        if interrupt == 0 {
            recording = format!("init{}\n", [0x180, 0x182, 0x1A2, 0x1AA].iter().map(show).collect::<String>());
        }
        let is_covered = |offset: &&u32| {
            matches!(offset, ..0x180 | 0x184 | 0x186 | 0x190..=0x19A) || (**offset == 0x1AA && interrupt > 0)
        };
        let mut line: String = registers
            .keys()
            .filter(is_covered)
            .filter(|offset| registers[offset] != *before.get(offset).unwrap_or(&0))
            .map(show)
            .collect();
        line.extend(keys.iter().filter(|(_, mask)| *mask != 0).map(|(name, mask)| format!(" {name}={mask:06X}")));
        if !line.is_empty() {
            recording += &format!("{interrupt}{line}\n");
        }
    }
    assert!(writes.keys().all(|&frame| frame >= interrupts * 17361 / 96), "a write falls between interrupts");
    recording + &format!("end {interrupts}\n")
}

/// The recordings do not have the order of an interrupt's writes, nor those that change nothing.
#[test]
fn each_interrupt_changes_the_registers_and_keys_the_voices_that_the_retail_drivers_does() {
    let scratch = Scratch::new();
    let effects = [1, 2, 3, 4, 700]
        .map(|id| (fixture(&format!("akao/EFFECT.ALL/{id}")), fixture(&format!("akao/effect_{id:03}"))));
    for (asset, stem) in song_stems().into_iter().map(|stem| (format!("{stem}.SND"), stem)).chain(effects) {
        let expected = read_text(format!("{stem}.regs.txt"));
        let interrupts: usize = expected.trim_end().rsplit(' ').next().unwrap().parse().unwrap();
        let trace =
            scratch.output(&["export", &asset, "--seconds", &(interrupts / 243 + 1).to_string()], "out.sputrace");
        let recording = as_recording(&String::from_utf8(trace).unwrap(), interrupts);
        recording.lines().zip(expected.lines()).for_each(|(ours, theirs)| assert_eq!(ours, theirs, "{asset}"));
        assert_eq!(recording.lines().count(), expected.lines().count(), "{asset}");
    }
}

#[test]
fn an_exported_trace_replays_to_the_exported_wav() {
    let scratch = Scratch::new();
    let assets = [fixture("akao/19_ensemble.SND"), fixture("akao/18_second_bank.SND"), fixture("akao/EFFECT.ALL/4")];
    for asset in &assets {
        let options = ["--loops", "1", "--fade", "1"];
        scratch.ok(&[&["export", asset, "-o", "song.sputrace"], &options[..]].concat());
        let direct = scratch.sound(&[&[asset.as_str()], &options[..]].concat());
        assert!(direct.samples.iter().any(|sample| sample.abs() > 500), "{asset} is silent");
        assert!(scratch.sound(&["song.sputrace"]).samples == direct.samples, "{asset}");
    }
}

#[test]
fn seeking_gives_the_samples_that_playing_through_gives() {
    let track = Track::open(&Asset::open("demo:/MINI/ISLES.SND").unwrap(), &PlayOptions::default()).unwrap();
    let mut through = vec![[0; 2]; 200_000];
    Player::new(&track).render(&mut through);
    let (mut player, mut sought) = (Player::new(&track), vec![[0; 2]; 76_543]);
    player.skip_to(Frames(123_457));
    player.render(&mut sought);
    assert!(sought == through[123_457..] && sought.iter().any(|frame| frame[0] > 1000));
}

#[test]
fn channels_of_different_lengths_loop_when_they_come_round_together() {
    let scratch = Scratch::new();
    // A quarter of introduction, then loops of 96 and of 144 ticks.
    scratch.write("two.snd", song(&[&[0xE8, 0x00, 0x80, 0x02, 0x01, 0xEE, 0xFC, 0xFF], &[0xC8, 0x01, 0x0D, 0xCA]]));
    assert_eq!(scratch.json(&["info", "two.snd"])["loop_ticks"], serde_json::json!([48, 48 + 288]));
    let frames = |loops| {
        scratch.sound(&["two.snd", "--bank", &fixture("akao/INSTR.ALL"), "--fade", "0", "--loops", loops]).samples.len()
            / 2
    };
    // At this tempo a tick is two interrupts.
    assert_eq!(frames("3") - frames("1"), 2 * 288 * 2 * 17361 / 96);
}

#[test]
fn an_effect_takes_its_voices_from_the_song_and_gives_them_back() {
    let scratch = Scratch::new();
    let channel: &[u8] = &[0xE8, 0x00, 0x80, 0xA1, 0x02, 0xA5, 0x05, 0xC8, 0x03, 0xC9, 40, 0xA0];
    scratch.write("full.snd", song(&[channel; 24]));
    let starts_of_voice_21 = |more: &[&str]| {
        let trace = scratch
            .output(&[&["export", "full.snd", "--bank", &fixture("akao/INSTR.ALL")], more].concat(), "out.sputrace");
        String::from_utf8(trace)
            .unwrap()
            .lines()
            .filter_map(|line| Some(line.strip_prefix("write 156 ")?.to_owned()))
            .collect::<Vec<_>>()
    };
    // The bank puts instrument 2 at 0x11B0; the recording of effect 4 has it play from 0x21C.
    assert_eq!(starts_of_voice_21(&[]), ["0200", "0236"]);
    assert_eq!(starts_of_voice_21(&["--effect", &fixture("akao/EFFECT.ALL/4")]), ["0200", "021C", "0236"]);
}

#[test]
fn a_sequence_that_goes_wrong_ends_with_a_warning() {
    let scratch = Scratch::new();
    let cases: [(&[u8], &str); 7] = [
        (&[0x02, 0xC8, 0xCA], "empty loop"),
        (&[0xEE, 0xFD, 0xFF], "empty loop"),
        (&[0x02, 0xEE, 0x00, 0x70], "offset 0x17: channel 0 stops: it jumps outside"),
        (&[0x02, 0xA8], "past the end"),
        (&[0xA1, 120, 0x02, 0xA0], "instrument 120, whose slot in the bank is empty"),
        (&[0xE8, 0, 0, 0x02, 0xA0], "tempo is 0"),
        (&[0x02, 0xC9, 2], "never started"),
    ];
    for (code, warning) in cases {
        scratch.write("odd.snd", song(&[code]));
        let said = scratch.warnings(&["export", "odd.snd", "--bank", &fixture("akao/INSTR.ALL"), "-o", "odd.wav"]);
        assert!(said.contains(warning), "{code:02X?}: {said}");
        assert!(Wav::decode(&read(scratch.path("odd.wav"))).samples.len() < 2 * 44_100 * 3);
    }
}

#[test]
fn ff8_blocks_are_told_apart_and_its_song_plays_marked_approximate() {
    let (scratch, wmset) = (Scratch::new(), fixture("containers/FF8/wmsetus.obj"));
    let listing = scratch.json(&["ls", &wmset]);
    let kinds: Vec<&str> = [20, 42, 43, 44, 45, 46, 47].iter().map(|&n| text(&listing[n]["kind"])).collect();
    assert_eq!(kinds, ["effects", "akao-song", "bank", "bank", "bank", "effects", "effects"]);
    assert_eq!(
        items(&scratch.json(&["ls", &format!("{wmset}/19")])).iter().filter(|block| block["kind"] == "effects").count(),
        6
    );
    let info = scratch.json(&["info", &format!("{wmset}/42")]);
    assert_eq!((items(&info["channels"]).len(), text(&info["driver"])), (3, "FF8 (approximate)"));
    let instrument = format!("{wmset}/43/{}", text(&scratch.json(&["ls", &format!("{wmset}/43")])[0]["path"]));
    for arguments in [vec![&*format!("{wmset}/42"), "--seconds", "3"], vec![&instrument, "--key", "60"]] {
        assert!(scratch.sound(&arguments).samples.iter().any(|sample| sample.abs() > 1000), "{arguments:?}");
    }
}

#[test]
fn an_ff8_note_has_the_pitch_of_its_articulation_and_an_unknown_opcode_is_reported() {
    let scratch = Scratch::new();
    let [bank, song] = specimens::ff8_bank_and_song();
    scratch.write("bank.bin", bank);
    scratch.write("song.bin", song);
    assert!(
        scratch
            .warnings(&["export", "song.bin", "-o", "out.sputrace"])
            .contains("offset 0x46: channel 0 stops: unknown opcode FE 0E")
    );
    assert!(read_text(scratch.path("out.sputrace")).contains("write 004 17F9\n"), "a fifth above 1000h is 6137");
}
