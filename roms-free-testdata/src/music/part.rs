//! Writing one channel of AKAO.

const LENGTHS: [u8; 11] = [192, 96, 48, 24, 12, 6, 3, 32, 16, 8, 4];
const REST: u8 = 13;

#[derive(Clone, Default)]
pub struct Part {
    pub code: Vec<u8>,
    octave: Option<u8>,
    loop_start: usize,
    /// Where the operand of the drum opcode is, which the song's header fills in.
    pub drum_operand: Option<usize>,
}

/// `c4` is 60; `#` sharpens and `b` flattens.
pub fn key(name: &str) -> u8 {
    let (letter, accidental, octave) =
        (name.as_bytes()[0], &name[1..name.len() - 1], name.as_bytes()[name.len() - 1] - b'0');
    12 * (octave + 1) + [9, 11, 0, 2, 4, 5, 7][usize::from(letter - b'a')] + u8::from(accidental == "#")
        - u8::from(accidental == "b")
}

impl Part {
    /// With reverb on, and a master volume that leaves the whole band room.
    pub fn new(instrument: u8, volume: u8, pan: u8) -> Self {
        Self::default().op(&[0xA3, 62, 0xA1, instrument, 0xA8, volume, 0xAA, pan, 0xC2])
    }

    pub fn op(mut self, bytes: &[u8]) -> Self {
        self.code.extend(bytes);
        self
    }

    pub fn vibrato(self, depth: u8) -> Self {
        self.op(&[0xB4, 20, 1, 7, 0xB5, depth])
    }

    /// Lets each note ring on under the next, on a borrowed voice.
    pub fn ringing(self) -> Self {
        self.op(&[0xF8, 14, 0xC2])
    }

    pub fn drums(self) -> Self {
        Self { drum_operand: Some(self.code.len() + 1), ..self.op(&[0xEC, 0, 0]) }
    }

    pub fn start_loop(self) -> Self {
        Self { loop_start: self.code.len(), octave: None, ..self }
    }

    pub fn end_loop(self) -> Self {
        let [low, high] = (self.loop_start as i16 - self.code.len() as i16 - 3).to_le_bytes();
        self.op(&[0xEE, low, high])
    }

    fn event(self, number: u8, ticks: u8) -> Self {
        match LENGTHS.iter().position(|&length| length == ticks) {
            Some(index) => self.op(&[11 * number + index as u8]),
            None => self.op(&[0xA2, ticks, 11 * number]),
        }
    }

    pub fn note(mut self, key: u8, ticks: u8) -> Self {
        if self.octave.replace(key / 12) != Some(key / 12) {
            self = self.op(&[0xA5, key / 12]);
        }
        self.event(key % 12, ticks)
    }

    pub fn rest(self, ticks: u8) -> Self {
        self.event(REST, ticks)
    }

    /// Plays `body` several times with the driver's own loop.
    pub fn repeat(self, times: u8, body: impl FnOnce(Self) -> Self) -> Self {
        body(Self { octave: None, ..self.op(&[0xC8]) }).op(&[0xC9, times])
    }

    /// Words such as `f#5:48` and `r:24`, with lengths in ticks. Bar lines are only for the reader.
    pub fn melody(self, text: &str) -> Self {
        text.split_whitespace().filter_map(|word| word.split_once(':')).fold(self, |part, (name, ticks)| {
            let ticks = ticks.parse().expect("a length in ticks");
            if name == "r" { part.rest(ticks) } else { part.note(key(name), ticks) }
        })
    }

    /// For each chord, the notes of it that `figure` picks, each with its length.
    pub fn accompany(self, chords: &[[u8; 4]], figure: &[(usize, i8, u8)]) -> Self {
        let notes = chords.iter().flat_map(|chord| {
            figure.iter().map(|&(voice, octaves, ticks)| (chord[voice].wrapping_add_signed(12 * octaves), ticks))
        });
        notes.fold(self, |part, (key, ticks)| part.note(key, ticks))
    }
}
