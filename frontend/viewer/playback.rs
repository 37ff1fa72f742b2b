//! The player and the piano.

use psxscope_core::sound::{self, Bank, Frames, Instrument, Key, Keyboard, PlayOptions, Player, Status, Track};
use psxscope_core::spu::ReverbPreset;
use psxscope_core::{Asset, Error, Kind};

use super::App;
use super::action::SoundAction;
use super::app::GAME_FRAME;
use super::jobs::Topic;
use super::loading::find;
use super::model::{Audition, Message, Slot, Tab, Transport};
use crate::audio::{Audio, Request};

/// The instruments that `asset` is one of or holds, and which of them it is.
fn read_instruments(asset: &Asset) -> Result<Option<Audition>, Error> {
    let (kind, parent) = (asset.kind()?, asset.parent());
    let source = parent.filter(|_| matches!(kind, Kind::Instrument | Kind::VabWave)).unwrap_or(asset.clone());
    let (instruments, chosen) = match source.kind()? {
        Kind::Vag => (vec![Instrument::open(asset)?], None),
        Kind::Vab | Kind::VabBody => {
            (source.members()?.iter().map(Instrument::open).collect::<Result<_, _>>()?, asset.name().parse().ok())
        }
        _ => {
            let instruments = Bank::open(&source)?.instruments();
            let chosen = instruments.iter().position(|instrument| instrument.slot().to_string() == asset.name());
            (instruments, chosen)
        }
    };
    Ok(Audition::new(source, instruments.into_iter().map(Slot::new).collect(), chosen.unwrap_or(0)))
}

impl App {
    /// With no device the sound still runs, to nobody, and the transport says so.
    fn audio(&mut self) -> &mut Audio {
        self.audio.get_or_insert_with(|| {
            let opened = if self.is_live { Audio::open() } else { Ok(Audio::silent()) };
            self.model.bench.silence = opened.as_ref().err().map(|cause| format!("No sound device: {cause}"));
            self.model
                .bench
                .silence
                .iter()
                .for_each(|why| crate::cli::note(format_args!("{why}. Carrying on silently.")));
            let mut audio = opened.unwrap_or_else(|_| Audio::silent());
            audio.send(Request::Volume(self.model.settings.volume));
            audio
        })
    }

    fn send(&mut self, request: Request) {
        self.audio.iter_mut().zip([request]).for_each(|(audio, request)| audio.send(request));
    }

    /// Takes in the audio thread's news, and keeps the window moving while there is any.
    pub fn listen(&mut self) {
        let (Some(audio), bench) = (&mut self.audio, &mut self.model.bench) else { return };
        let snapshot = *audio.poll();
        bench.keyboard_status = snapshot.keyboard;
        if bench.transport != Transport::Stopped {
            bench.status = snapshot.track;
        }
        let is_ringing = self.model.tab == Tab::Instruments
            && snapshot.keyboard.voices.iter().any(|voice| !voice.envelope.is_silent());
        if bench.transport == Transport::Playing
            || is_ringing
            || bench.audition.as_ref().is_some_and(|audition| !audition.held.is_empty())
        {
            self.context.request_repaint_after(GAME_FRAME);
        }
        if audio.is_lost() {
            let (position, was_playing) = (bench.position(), bench.transport == Transport::Playing);
            (self.audio, bench.transport) = (Some(Audio::silent()), Transport::Stopped);
            crate::cli::note(format_args!(
                "{}. Carrying on silently.",
                bench.silence.insert("The sound device has gone".into())
            ));
            self.tune_keyboard();
            was_playing.then(|| self.play_from(position));
        } else if bench.transport == Transport::Playing && !audio.is_playing() {
            self.apply_to_sound(SoundAction::Stop);
        }
    }

    /// A field's songs go in the transport, unless something is playing that the user chose.
    pub fn offer_songs(&mut self, songs: &[Asset], plays: bool) {
        let Some(first) = songs.first() else { return };
        self.model.bench.offered = songs.iter().map(|song| (song.path().into(), song.label().into())).collect();
        if self.model.bench.transport == Transport::Stopped && !self.jobs.is_running(Topic::Track) {
            self.load_track(first.clone(), plays);
        }
    }

    /// Effects get the reverb that most songs leave behind.
    pub fn load_track(&mut self, asset: Asset, plays: bool) {
        let mut options = PlayOptions::default();
        (options.bank, options.loops) = (self.model.bench.bank.clone(), Some(1));
        let open = move || {
            options.reverb = (asset.kind()? == Kind::Effect).then_some(ReverbPreset::Room);
            Track::open(&asset, &options).map(|track| (track.disassemble(), asset, track))
        };
        self.jobs.start(Topic::Track, open, move |app, opened| {
            app.apply_to_sound(SoundAction::Stop);
            let bench = &mut app.model.bench;
            (bench.track, bench.code, bench.ram_map, bench.complaint) = Default::default();
            match opened {
                Ok((code, asset, track)) => {
                    (bench.followed, bench.muted, bench.soloed) = (code.first().map_or(0, |line| line.channel), 0, 0);
                    (bench.ram_map, bench.code) = (track.ram_map(), code);
                    bench.track = Some((asset, track));
                    app.watch_files();
                    (plays && app.is_live).then(|| app.play_from(Frames(0)));
                }
                Err(error) if plays => app.model.messages.push(Message::Error(error)),
                Err(error) => bench.complaint = Some(error),
            }
        });
    }

    /// Seeking renders from the start, so it is exact, and it is done aside.
    fn play_from(&mut self, position: Frames) {
        let Some((asset, track)) = self.model.bench.track.clone() else { return };
        let (muted, is_looping) = (self.model.bench.silenced(), self.model.bench.is_looping);
        let seek = move || {
            let mut player = Box::new(Player::new(&track));
            player.set_muted(muted);
            player.set_endless(is_looping);
            player.skip_to(position);
            player
        };
        self.jobs.start(Topic::Seek, seek, move |app, player| {
            if app.model.bench.track.as_ref().is_some_and(|(current, _)| current.path() == asset.path()) {
                let is_paused = app.model.bench.transport == Transport::Paused;
                (app.model.bench.transport, app.model.bench.status) =
                    (if is_paused { Transport::Paused } else { Transport::Playing }, player.status());
                app.audio().send(Request::Pause(is_paused));
                app.audio().play(player);
            }
        });
    }

    pub fn catalogue_disc(&mut self) {
        let Some(root) = self.current_root().filter(|root| self.model.bench.catalogued.as_deref() != Some(root.path()))
        else {
            return;
        };
        self.model.bench.catalogued = Some(root.path().into());
        let list = move || (sound::catalogue(&root), root.take_warnings()).0;
        self.jobs.start(Topic::Catalogue, list, |app, catalogue| app.model.bench.catalogue = catalogue);
    }

    pub fn open_nearest_bank(&mut self) {
        let bench = &self.model.bench;
        let playing = bench.track.as_ref().and_then(|(_, track)| track.bank()?.asset().cloned());
        let near = self.model.chosen.as_ref().map(|chosen| chosen.asset.clone());
        let find = move || playing.or_else(|| near?.nearest_bank());
        self.jobs.start(Topic::Bank, find, |app, bank| bank.into_iter().for_each(|bank| app.open_instruments(bank)));
    }

    pub fn open_instruments(&mut self, asset: Asset) {
        self.jobs.start(
            Topic::Bank,
            move || read_instruments(&asset),
            |app, read| match read {
                Ok(audition) => {
                    app.model.bench.audition = audition;
                    app.tune_keyboard();
                }
                Err(error) => app.model.messages.push(Message::Error(error)),
            },
        );
    }

    /// Gives the audio thread the chosen instrument, with its reverb and envelope.
    fn tune_keyboard(&mut self) {
        let Some(audition) = &mut self.model.bench.audition else { return };
        audition.held.clear();
        let mut keyboard = Box::new(Keyboard::new(audition.slot().instrument.clone(), audition.reverb));
        keyboard.set_adsr(audition.adsr);
        self.audio().send(Request::Instrument(keyboard));
    }

    pub fn apply_to_sound(&mut self, action: SoundAction) {
        let bench = &mut self.model.bench;
        let request = match (action, bench.transport) {
            (SoundAction::Play(path), _) => {
                let root = self.model.tree.root_of(&path).cloned();
                return self.jobs.start(
                    Topic::Track,
                    move || find(&path, root.as_ref()),
                    |app, found| match found {
                        Ok(asset) => app.load_track(asset, true),
                        Err(error) => app.model.messages.push(Message::Error(error)),
                    },
                );
            }
            (SoundAction::PlayOrPause, Transport::Stopped) => return self.play_from(Frames(0)),
            (SoundAction::PlayOrPause, was) => {
                bench.transport = if was == Transport::Playing { Transport::Paused } else { Transport::Playing };
                Request::Pause(was == Transport::Playing)
            }
            (SoundAction::Stop, _) => {
                (bench.transport, bench.status) = (Transport::Stopped, Status::default());
                Request::Stop
            }
            (SoundAction::Seek(position), _) => return self.play_from(position),
            (SoundAction::SetLooping(is_looping), _) => {
                bench.is_looping = is_looping;
                Request::Endless(is_looping)
            }
            (SoundAction::SetVolume(volume), _) => {
                self.model.settings.volume = volume;
                Request::Volume(volume)
            }
            (SoundAction::ToggleMute(channel), _) => {
                bench.muted ^= 1 << channel;
                Request::Mute(bench.silenced())
            }
            (SoundAction::ToggleSolo(channel), _) => {
                bench.soloed ^= 1 << channel;
                Request::Mute(bench.silenced())
            }
            (SoundAction::FollowChannel(channel), _) => return bench.followed = channel,
            (action, _) => return self.apply_to_piano(action),
        };
        self.send(request);
    }

    fn apply_to_piano(&mut self, action: SoundAction) {
        let Some(audition) = &mut self.model.bench.audition else { return };
        match action {
            SoundAction::ChooseInstrument(index) => {
                audition.choose(index);
                self.tune_keyboard();
            }
            SoundAction::SetReverb(reverb) => {
                audition.reverb = reverb;
                self.tune_keyboard();
            }
            SoundAction::SetEnvelope(adsr) => {
                audition.set_envelope(adsr);
                self.send(Request::Envelope(adsr));
            }
            SoundAction::ChooseBlock(block) => audition.block = block,
            SoundAction::ShiftOctave(by) => {
                audition.base_key = Key(audition.base_key.0.saturating_add_signed(12 * by).min(108));
                self.apply_to_piano(SoundAction::ReleaseAll);
            }
            SoundAction::Key(key, true) if audition.held.insert(key) => self.send(Request::Press(key)),
            SoundAction::Key(key, false) if audition.held.remove(&key) => self.send(Request::Release(key)),
            SoundAction::ReleaseAll => {
                std::mem::take(&mut audition.held).into_iter().for_each(|key| self.send(Request::Release(key)))
            }
            _ => {}
        }
    }
}
