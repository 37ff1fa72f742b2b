//! MIDI, SoundFont, FLAC and stems, read back by other programs.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::akao::song_stems;
use crate::specimens::song;
use crate::support::*;

/// A note's channel, tick, key and instrument, and its length.
type Notes = BTreeMap<[usize; 4], usize>;

#[derive(Default)]
struct Midi {
    notes: Notes,
    markers: Vec<(usize, String)>,
    tempos: Vec<(usize, usize)>,
    ports: Vec<u8>,
}

/// A reader of our own, so that the file is not checked by the library that wrote it.
fn read_midi(bytes: &[u8]) -> Midi {
    assert_eq!((&bytes[..4], &bytes[12..14]), (&b"MThd"[..], &[0, 48][..]));
    let (mut midi, mut rest) = (Midi::default(), &bytes[14..]);
    while let Some((header, after)) = rest.split_first_chunk::<8>() {
        let track;
        (track, rest) = after.split_at(u32::from_be_bytes(header.as_chunks().0[1]) as usize);
        read_track(&mut track.iter().copied().peekable(), &mut midi);
    }
    midi
}

fn read_track(bytes: &mut std::iter::Peekable<impl Iterator<Item = u8>>, midi: &mut Midi) {
    fn variable(bytes: &mut impl Iterator<Item = u8>, so_far: usize) -> usize {
        let byte = usize::from(bytes.next().unwrap());
        if byte < 128 { so_far << 7 | byte } else { variable(bytes, so_far << 7 | byte & 127) }
    }
    let (mut tick, mut status, mut channel, mut program, mut open) = (0, 0, 0, 0, [0; 4]);
    while bytes.peek().is_some() {
        tick += variable(bytes, 0);
        status = bytes.next_if(|&byte| byte >= 0x80).unwrap_or(status);
        let first = usize::from(bytes.next().unwrap());
        let length = if status == 0xFF { variable(bytes, 0) } else { usize::from(status >> 4 != 0xC) };
        let data: Vec<u8> = bytes.take(length).collect();
        match (status >> 4, first) {
            (0xF, 0x03) => {
                channel =
                    String::from_utf8_lossy(&data).strip_prefix("Channel ").map_or(0, |number| number.parse().unwrap())
            }
            (0xF, 0x06) => midi.markers.push((tick, String::from_utf8(data).unwrap())),
            (0xF, 0x21) => midi.ports.push(data[0]),
            (0xF, 0x51) => midi.tempos.push((tick, data.iter().fold(0, |all, &byte| all << 8 | usize::from(byte)))),
            (0xC, _) => program = first,
            (0x9, _) => open = [channel, tick, first, program],
            (0x8, _) => _ = midi.notes.insert(open, tick - open[1]),
            _ => {}
        }
    }
}

/// The key-ons that the retail driver followed with another and no key-off: each one's voice, and its number there.
fn never_released(recording: &str) -> Vec<(usize, usize)> {
    let (mut found, mut key_ons, mut is_on) = (Vec::new(), [0; 24], [false; 24]);
    for (name, mask) in recording.split_whitespace().filter_map(|word| word.strip_prefix('K')?.split_once('=')) {
        for voice in (0..24).filter(|voice| u32::from_str_radix(mask, 16).unwrap() >> voice & 1 == 1) {
            if name == "ON" {
                found.extend(is_on[voice].then_some((voice, key_ons[voice])));
                key_ons[voice] += 1;
            }
            is_on[voice] = name == "ON";
        }
    }
    found
}

/// A note is let go two ticks early, unless it runs into the next with no key-off between.
fn ticks_held(note: &Value, notes: &[Value], never_released: &[(usize, usize)]) -> usize {
    let (earlier, later): (Vec<&Value>, _) = notes
        .iter()
        .filter(|other| other["channel"] == note["channel"])
        .partition(|other| number(&other["tick"]) <= number(&note["tick"]));
    let key_on = (number(&note["channel"]), earlier.iter().filter(|other| other["keyon"] == true).count());
    let runs_on = later.first().is_some_and(|next| next["keyon"] == false) || never_released.contains(&key_on);
    number(&note["length"]) - if runs_on { 0 } else { 2 }
}

#[test]
fn midi_has_every_note_and_tempo_of_the_independent_player() {
    let scratch = Scratch::new();
    for stem in song_stems() {
        let midi = read_midi(&scratch.output(&["export", &format!("{stem}.SND")], "song.mid"));
        let expected = read_json(format!("{stem}.notes.json"));
        let never_released = never_released(&read_text(format!("{stem}.regs.txt")));
        let is_in_first_pass = |[channel, tick, ..]: &&[usize; 4]| {
            expected["loop_jump_tick"].get(channel.to_string()).is_none_or(|jump| *tick < number(jump))
        };
        assert_eq!(midi.notes.keys().filter(is_in_first_pass).count(), items(&expected["notes"]).len(), "{stem}");
        for note in items(&expected["notes"]) {
            let [channel, tick, key, instrument] =
                ["channel", "tick", "key", "instrument"].map(|key| number(&note[key]));
            let held = midi
                .notes
                .get(&[channel, tick, key.min(127), instrument])
                .unwrap_or_else(|| panic!("{stem} lacks {note}"));
            assert_eq!(*held, ticks_held(note, items(&expected["notes"]), &never_released), "{stem}: {note}");
        }
        for change in items(&expected["tempo"]).iter().filter(|change| change["slide_ticks"] == Value::Null) {
            let (_, microseconds) = midi.tempos.iter().rfind(|(tick, _)| *tick <= number(&change["tick"])).unwrap();
            assert!(
                (6e7 / *microseconds as f64 - number(&change["tempo"]) as f64 / 214.998).abs() < 0.01,
                "{stem}: {change}"
            );
        }
    }
}

#[test]
fn midi_marks_the_loop_and_has_all_24_channels() {
    let scratch = Scratch::new();
    scratch.write("full.snd", song(&[&[0xE8, 0x00, 0x60, 0x02, 0x0C, 0xEE, 0xFC, 0xFF][..]; 24]));
    let midi = read_midi(&scratch.output(&["export", "full.snd", "--bank", &fixture("akao/INSTR.ALL")], "full.mid"));
    assert_eq!(midi.markers, [(48, "loopStart".to_owned()), (144, "loopEnd".to_owned())]);
    assert_eq!((midi.notes.len(), midi.ports), (48, [vec![0; 16], vec![1; 8]].concat()));
}

fn fluidsynth(scratch: &Scratch) -> Wav {
    let arguments =
        ["-niq", "-R0", "-C0", "-g1", "-r44100", "-Os16", "-Twav", "-F", "synth.wav", "bank.sf2", "song.mid"];
    let output = scratch.tool("fluidsynth", &arguments);
    assert_eq!(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()), "");
    Wav::decode(&read(scratch.path("synth.wav")))
}

#[test]
fn fluidsynth_sounds_key_69_of_every_looped_instrument_at_440_hertz() {
    if !has_tools(&["fluidsynth"]) {
        return;
    }
    let (scratch, bank, records) = (Scratch::new(), fixture("akao/INSTR.ALL"), read_json(fixture("akao/bank.json")));
    let slots: Vec<u8> = items(&records["INSTR"])
        .iter()
        .filter(|record| record["looped"] == true)
        .map(|record| number(&record["slot"]) as u8)
        .collect();
    // Each plays A for half a second and rests for as long.
    let notes = slots.iter().flat_map(|&slot| [0, 0xC0, slot, 0, 0x90, 69, 127, 48, 0x80, 69, 0, 48, 0xB0, 120, 0]);
    let track: Vec<u8> = notes.chain([0, 0xFF, 0x2F, 0]).collect();
    scratch.write(
        "song.mid",
        [&b"MThd\0\0\0\x06\0\0\0\x01\0\x30MTrk"[..], &(track.len() as u32).to_be_bytes(), &track].concat(),
    );
    scratch.ok(&["export", &bank, "-o", "bank.sf2"]);
    let heard = fluidsynth(&scratch).left();
    for (n, slot) in slots.iter().enumerate() {
        let cents = cents_from(440.0, &heard[n * 44_100 + 1000..][..15_000]);
        assert!(cents.is_some_and(|cents| cents.abs() <= 4.0), "instrument {slot} is {cents:?} cents off");
    }
}

/// Where the records of a SoundFont's chunk of this name are.
fn records<'a, const SIZE: usize>(font: &'a mut [u8], name: &[u8; 4]) -> &'a mut [[u8; SIZE]] {
    let at = font.windows(4).rposition(|window| window == name).unwrap();
    let length = u32::from_le_bytes(font[at + 4..].as_chunks().0[0]) as usize;
    font[at + 8..][..length].as_chunks_mut().0
}

/// Every note takes a quarter of a second to swell.
fn slow_the_attacks(font: &mut [u8]) {
    const ATTACK: [u8; 2] = [34, 0];
    for generator in records::<4>(font, b"igen").iter_mut().filter(|generator| generator[..2] == ATTACK) {
        generator[2..].copy_from_slice(&(-2400i16).to_le_bytes());
    }
}

/// Every program has its neighbour's instrument.
fn shift_the_instruments(font: &mut [u8]) {
    const INSTRUMENT: [u8; 2] = [41, 0];
    let count = records::<22>(font, b"inst").len() as u8 - 1;
    for generator in records::<4>(font, b"pgen").iter_mut().filter(|generator| generator[..2] == INSTRUMENT) {
        generator[2] = (generator[2] + 1) % count;
    }
}

#[test]
fn the_midi_and_soundfont_swell_and_fade_as_the_wav_does_but_not_with_a_wrong_envelope_or_instrument() {
    if !has_tools(&["fluidsynth"]) {
        return;
    }
    let (scratch, song) = (Scratch::new(), "demo:/MINI/QUAY.SND");
    scratch.ok(&["export", song, "-o", "song.mid"]);
    let exported = scratch.output(&["export", song], "bank.sf2");
    let loudness = |wav: Wav, lead_in: usize| {
        wav.left()[lead_in..]
            .chunks(4410)
            .take(400)
            .map(|piece| piece.iter().map(|s| s * s).sum::<f64>().sqrt())
            .collect::<Vec<_>>()
    };
    // The driver takes five interrupts to reach its first key-on.
    let ours = loudness(scratch.sound(&[song, "--seconds", "41", "--reverb", "off"]), 911);
    let agrees = |change: fn(&mut [u8])| {
        let mut font = exported.clone();
        change(&mut font);
        scratch.write("bank.sf2", font);
        let theirs = loudness(fluidsynth(&scratch), 0);
        assert_eq!((ours.len(), theirs.len()), (400, 400));
        // Voices beat against each other differently in the two, so levels agree on the whole, not moment by moment.
        let gain = ours.iter().sum::<f64>() / theirs.iter().sum::<f64>();
        let apart: Vec<f64> = ours.iter().zip(theirs).map(|(a, b)| (20.0 * (a / b / gain).log10()).abs()).collect();
        let (mean, most) = (apart.iter().sum::<f64>() / 400.0, apart.iter().copied().fold(0.0, f64::max));
        println!("levels differ by {mean:.2} dB on average and {most:.2} dB at most");
        mean < 1.0 && most < 4.0
    };
    assert_eq!([agrees(|_| ()), agrees(slow_the_attacks), agrees(shift_the_instruments)], [true, false, false]);
}

#[test]
fn ffmpeg_decodes_the_flac_to_the_wavs_samples() {
    if !has_tools(&["ffmpeg"]) {
        return;
    }
    let scratch = Scratch::new();
    for arguments in [
        &["demo:/MINI/ISLES.SND", "--seconds", "1.3"][..],
        &["demo:/SOUND/INSTR.ALL/11"],
        &["demo:/MINI/ISLES.SND", "--seconds", "0.093"],
    ] {
        scratch.output(&[&["export"], arguments].concat(), "out.flac");
        let decoded = scratch.tool("ffmpeg", &["-v", "warning", "-i", "out.flac", "-f", "s16le", "-"]);
        assert!(decoded.stdout == scratch.sound(arguments).bytes(), "{arguments:?}");
        assert_eq!(String::from_utf8_lossy(&decoded.stderr), "");
    }
}

#[test]
fn dry_stems_add_up_to_the_mix() {
    let (scratch, options) = (Scratch::new(), ["demo:/MINI/QUAY.SND", "--seconds", "5", "--reverb", "off"]);
    let written = scratch.json(&[&["export", "--stems", "-o", "quay.wav"], &options[..]].concat());
    let stems: Vec<Wav> =
        items(&written["written"]).iter().map(|name| Wav::decode(&read(scratch.path(text(name))))).collect();
    assert_eq!((stems.len(), text(&written["written"][2])), (11, "quay-ch02.wav"));
    for (n, &mixed) in scratch.sound(&options).samples.iter().enumerate() {
        // The main volume rounds each stem by itself.
        assert!(
            (stems.iter().map(|stem| i32::from(stem.samples[n])).sum::<i32>() - i32::from(mixed)).abs() <= 11,
            "sample {n}"
        );
    }
    assert!(stems[1].samples.iter().all(|&sample| sample == 0) && stems[2].samples.iter().any(|&sample| sample > 500));
}
