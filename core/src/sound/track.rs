//! Something to hear, worked out in full: the set-up, the writes that follow it, and how long it lasts.

use std::ops::Range;
use std::sync::Arc;

use psxscope_spu::{Frame, RamAddress, Register, ReverbPreset, SAMPLE_RATE};

use super::driver::{Driver, Group};
use super::port::{self, FULL_VOLUME, SpuPort, USUAL_REVERB_DEPTH};
use super::{Bank, Frames, Instruction, Instrument, Key, Sample, Score, Sequence, Tick, keyboard, resample, sequence};
use crate::error::Warnings;
use crate::formats::{psx::spu_trace::SpuCommand, spec::Sound};
use crate::{Asset, Result, limits};

/// In seconds: the fade after a song's last loop, the room left for the last notes to die away, and a key's length.
const LOOP_FADE: f64 = 8.0;
const TAIL: f64 = 2.0;
const TAIL_FADE: f64 = 0.25;
const KEY_HOLD: f64 = 2.0;

/// How to play an asset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlayOptions {
    /// The bank to use in place of the one found beside the song.
    pub bank: Option<Asset>,
    /// Play for exactly this long. A key is held throughout.
    pub length: Option<Frames>,
    /// Passes of the loop before the fade. The default is 2, or a rip's `length` tag.
    pub loops: Option<u32>,
    /// The default is a rip's `fade` tag or 8 seconds after a loop, and none with a `length`.
    pub fade: Option<Frames>,
    /// The key to play an instrument or sample at.
    pub key: Option<Key>,
    /// In place of a song's own preset. Effects and instruments are dry without it.
    pub reverb: Option<ReverbPreset>,
    /// The preset for an effect that is played by itself, if `reverb` names none.
    pub effect_reverb: Option<ReverbPreset>,
    /// An effect to start together with the song, which takes voices 20 and 21 from it.
    pub effect: Option<Asset>,
    /// The game's value for conditional jumps.
    pub condition: u8,
}

impl PlayOptions {
    pub(crate) fn check_length(&self, asset: &Asset) -> Result<()> {
        let seconds = self.length.unwrap_or_default().seconds().ceil() as usize;
        asset.check_option("--seconds", limits::RENDER_LENGTH, seconds).map(drop)
    }
}

#[derive(Clone)]
pub(super) enum Program {
    Driver(Box<Driver>),
    /// The steps, and which is next.
    Steps(Arc<Vec<SpuCommand>>, usize),
    /// Audio for the CD input.
    Cd(Arc<Vec<Frame>>),
}

/// A song, effect, note, stream or trace. Cheap to clone; a [`Player`](super::Player) renders it.
#[derive(Clone)]
pub struct Track {
    title: String,
    pub(super) setup: Arc<Vec<SpuCommand>>,
    pub(super) program: Program,
    length: Frames,
    fade: Frames,
    sequence: Option<(Sequence, Bank, Arc<Score>)>,
}

impl Track {
    /// Prepares a song, an effect, an instrument, a VAG, a VAB's wave, XA audio or an SPU trace; or the first song
    /// of a field, a TXZ, a save state or a PSF rip.
    pub fn open(asset: &Asset, options: &PlayOptions) -> Result<Self> {
        options.check_length(asset)?;
        let mut track = match asset.spec()?.sound {
            Some(Sound::Song(_) | Sound::Effect(_)) => Self::sequence(asset, options)?,
            Some(Sound::Trace(open)) => {
                let steps = asset.read(open)?;
                let length = steps.iter().map(|step| step.frames() as u64).sum();
                Self::plain(asset, Vec::new(), Program::Steps(Arc::new(steps), 0), Frames(length))
            }
            Some(Sound::Wave(_) | Sound::Stream(_)) => Self::sample(asset, options)?,
            Some(Sound::FirstSong) => Self::sequence(&first_song(asset)?, options)?,
            _ => return Err(asset.unsuitable(asset.kind()?, "cannot be played")),
        };
        track.fade = options.fade.unwrap_or(track.fade);
        if let Some(length) = options.length {
            (track.length, track.fade) = (length, options.fade.unwrap_or_default());
        }
        let seconds = track.length.seconds().ceil() as usize;
        options.fade.map(|_| asset.check_option("--fade", limits::RENDER_LENGTH, seconds)).transpose()?;
        asset.named(limits::RENDER_LENGTH.check(seconds, 0))?;
        Ok(track)
    }

    fn plain(asset: &Asset, setup: Vec<SpuCommand>, program: Program, length: Frames) -> Self {
        Self { title: asset.path().into(), setup: Arc::new(setup), program, length, fade: Frames(0), sequence: None }
    }

    fn sequence(asset: &Asset, options: &PlayOptions) -> Result<Self> {
        let sequence = sequence(asset)?;
        let bank = Bank::for_sequence(asset, &sequence, options.bank.as_ref())?;
        let score = Score::of(&sequence, &bank, options.condition, options.loops.unwrap_or(2));
        bank.warn_of_empty_slots(asset, &sequence, score.slots());
        if score.drifts {
            asset.caution(Score::DRIFTS.into());
        }
        let chosen = options.reverb.or(options.effect_reverb.filter(|_| sequence.is_effect));
        let reverb = chosen.or(sequence.reverb()).unwrap_or_else(|| {
            asset.caution(format!("the driver refuses reverb type {}, so there is none", sequence.reverb_type));
            ReverbPreset::Off
        });

        let group = |sequence: Sequence| Group::new(sequence, bank.records.clone(), options.condition);
        let overlaid = options.effect.as_ref().map(|effect| match effect.spec()?.sound {
            Some(Sound::Effect(open)) if !sequence.is_effect => Ok(group(effect.read(open)?)),
            _ => Err(effect.error("only an effect can be played over a song")),
        });
        let driver = Driver::new(group(sequence.clone()), overlaid.transpose()?, reverb);
        let mut setup = Vec::new();
        bank.upload(&mut setup);
        driver.boot(&mut setup);
        if sequence.is_effect && reverb != ReverbPreset::Off {
            setup.write_both(Register::REVERB_DEPTH, USUAL_REVERB_DEPTH);
        }

        let (length, fade) = Self::length_and_fade(asset, &sequence, &score, options);
        let plain = Self::plain(asset, setup, Program::Driver(Box::new(driver)), length);
        Ok(Self { title: sequence.title(), fade, sequence: Some((sequence, bank, Arc::new(score))), ..plain })
    }

    /// The options come first, then a rip's tags, then the song's own loop or end.
    fn length_and_fade(asset: &Asset, sequence: &Sequence, score: &Score, options: &PlayOptions) -> (Frames, Frames) {
        let cue = sequence.cue();
        let fade = options.fade.or(cue.fade_seconds.map(Frames::from_seconds));
        if let Some(seconds) = cue.seconds.filter(|_| options.loops.is_none()) {
            let fade = fade.unwrap_or_default();
            return (Frames(Frames::from_seconds(seconds).0.saturating_add(fade.0)), fade);
        }
        let (extra, fade) = match score.repeat {
            Some(_) => [fade.unwrap_or(Frames::from_seconds(LOOP_FADE)); 2].into(),
            None => (Frames::from_seconds(TAIL), fade.unwrap_or(Frames::from_seconds(TAIL_FADE))),
        };
        let mut length = Frames(score.time_of(score.end).0.saturating_add(extra.0));
        let by_default = options.loops.is_none().then_some(limits::SONG_LENGTH);
        let limit = if score.is_endless { Some(limits::ENDLESS_SONG) } else { by_default };
        let seconds = if options.length.is_some() { 0.0 } else { score.time_of(score.end).seconds() };
        if let Some(limit) = limit.filter(|limit| seconds > limit.max as f64) {
            length = Frames::from_seconds(limit.max as f64);
            asset.warn(limit.fault(0).in_asset(asset.path()).with_advice("--seconds gives more"));
        }
        (length, fade)
    }

    /// A note on a voice where that can be done, and otherwise a stream through the CD input.
    fn sample(asset: &Asset, options: &PlayOptions) -> Result<Self> {
        let sample = Sample::open(asset)?;
        let reverb = options.reverb.unwrap_or(ReverbPreset::Off);
        let instrument =
            Instrument::open(asset).ok().filter(|found| sample.channels == 1 && keyboard::fits(found, reverb));
        let mut setup = Vec::new();
        let Some(instrument) = instrument else {
            if options.key.is_some() {
                return Err(asset.error("it is a stream, or too large for sound RAM, so it cannot be played at a key"));
            }
            asset.named(limits::RENDER_LENGTH.check(sample.frames() / sample.rate as usize, 0))?;
            let frames = resample::to_cd_rate(&sample);
            port::boot(&mut setup, ReverbPreset::Off);
            let length = Frames(frames.len() as u64);
            return Ok(Self::plain(asset, setup, Program::Cd(Arc::new(frames)), length));
        };

        let key = options.key.unwrap_or(instrument.default_key());
        if !instrument.can_play(key) {
            asset.caution(format!("key {} overflows the 14-bit pitch register, and wraps as in the game", key.0));
        }
        keyboard::set_up(&mut setup, &instrument, reverb);
        keyboard::prepare_voice(&mut setup, 0, &instrument, key, FULL_VOLUME / 2);
        keyboard::write_adsr(&mut setup, 0, instrument.adsr());
        let once_through =
            sample.frames() as f64 * 4096.0 / f64::from((instrument.pitch(key) & 0x3FFF).max(64) * SAMPLE_RATE);
        let hold = if sample.repeat.is_some() { once_through.max(KEY_HOLD) } else { once_through };
        let hold = options.length.unwrap_or(Frames::from_seconds(hold));
        let [on, off] = [Register::KEY_ON, Register::KEY_OFF].map(|[first, _]| SpuCommand::Write(first, 1));
        let steps = vec![on, SpuCommand::Run(hold.0 as usize + 16), off];
        let length = Frames(hold.0 + Frames::from_seconds(TAIL / 2.0).0);
        Ok(Self::plain(asset, setup, Program::Steps(Arc::new(steps), 0), length))
    }

    /// A song's number and title, or else the asset's path.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// With the fade.
    pub fn length(&self) -> Frames {
        self.length
    }

    /// Whether it rests on FF8's driver, which is known only roughly.
    pub fn is_approximate(&self) -> bool {
        self.sequence.as_ref().is_some_and(|(sequence, ..)| sequence.is_ff8())
    }

    /// The notes of a song or effect.
    pub fn score(&self) -> Option<&Score> {
        self.sequence.as_ref().map(|(.., score)| &**score)
    }

    /// The bank that a song or effect plays from.
    pub fn bank(&self) -> Option<&Bank> {
        self.sequence.as_ref().map(|(_, bank, _)| bank)
    }

    /// What each part of sound RAM is used for while a song or effect plays.
    pub fn ram_map(&self) -> Vec<(String, Range<RamAddress>)> {
        let mut map = vec![("capture buffers".to_owned(), RamAddress(0)..RamAddress::CAPTURE_END)];
        let instruments = self.bank().map(Bank::instruments).unwrap_or_default();
        map.extend(instruments.iter().map(|each| (format!("instrument {}", each.slot()), each.addresses())));
        if let Program::Driver(driver) = &self.program {
            map.push(("reverb".into(), driver.reverb.base()..RamAddress::END));
        }
        map
    }

    /// The code of a song or effect, channel by channel.
    pub fn disassemble(&self) -> Vec<Instruction> {
        self.sequence.as_ref().map(|(sequence, ..)| sequence.disassemble()).unwrap_or_default()
    }

    /// The first pass of its loop.
    pub fn repeat(&self) -> Option<Range<Frames>> {
        let score = self.score()?;
        score.repeat.as_ref().map(|repeat| score.time_of(repeat.start)..score.time_of(repeat.end))
    }

    /// The last whole pass of its loop before the fade.
    pub(crate) fn last_pass(&self) -> Option<Range<Frames>> {
        let score = self.score()?;
        let start = score.end.0.checked_sub(score.repeat.as_ref().map(|repeat| repeat.end.0 - repeat.start.0)?)?;
        let fade_start = Frames(self.length.0.saturating_sub(self.fade.0));
        Some(score.time_of(Tick(start))..score.time_of(score.end)).filter(|pass| pass.end <= fade_start)
    }

    pub(super) fn leave_room_to_fade(&mut self, now: Frames) {
        self.length = self.length.max(Frames(now.0 + self.fade.0));
    }

    /// The main volume at a moment of the fade; none before it. Fading is the chip's work, so a trace has it too.
    pub(super) fn fade_volume(&self, now: Frames) -> Option<u16> {
        let left = self.length.0.saturating_sub(now.0);
        (left < self.fade.0).then(|| (f64::from(FULL_VOLUME) * (left as f64 / self.fade.0 as f64).powi(2)) as u16)
    }
}

fn first_song(asset: &Asset) -> Result<Asset> {
    asset.members()?;
    let no_song = asset.spec()?.resident.map_or("it has no song in it", |resident| resident.no_song);
    asset.songs().into_iter().next().ok_or_else(|| asset.error(no_song))
}

impl std::fmt::Debug for Track {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Track").field("title", &self.title).field("length", &self.length).finish_non_exhaustive()
    }
}
