//! The sound device, and the player.

use psxscope_core::Asset;
use psxscope_core::sound::{self, Frames, PlayOptions, Player, Status, Track};
use psxscope_core::spu::ReverbPreset;

use super::App;
use super::action::SoundAction;
use super::app::GAME_FRAME;
use super::jobs::Topic;
use super::model::{Bench, Message, Tab, Transport};
use super::opening::find;
use crate::audio::{Audio, Connection, NO_DEVICE, Request};
use crate::terminal::note;

fn tell_of_silence(bench: &mut Bench, why: String) {
    note(format_args!("{}. Carrying on silently.", bench.silence.insert(why)));
}

impl App {
    /// With no device the sound still runs, to nobody, and the transport says so.
    pub fn audio(&mut self) -> &mut Audio {
        self.audio.get_or_insert_with(|| {
            let context = self.context.clone();
            let mut audio = Audio::start(self.is_live, move || context.request_repaint());
            if self.is_live && audio.connection() == Connection::Absent {
                tell_of_silence(&mut self.model.bench, format!("No sound device: {NO_DEVICE}"));
            }
            audio.send(Request::Volume(self.model.settings.volume));
            audio
        })
    }

    pub fn send(&mut self, request: Request) {
        if let Some(audio) = &mut self.audio {
            audio.send(request);
        }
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
        if audio.connection() == Connection::Open {
            bench.silence = None;
        } else if self.is_live && bench.silence.is_none() {
            tell_of_silence(bench, "The sound device has gone".into());
        }
        if bench.transport == Transport::Playing && !audio.is_playing() {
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
        options.effect_reverb = Some(ReverbPreset::Room);
        let open = move || Track::open(&asset, &options).map(|track| (track.disassemble(), asset, track));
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
                    if plays && app.is_live {
                        app.play_from(Frames(0));
                    }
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
        let list = move || {
            let catalogue = sound::catalogue(&root);
            // They are for `check` to list, not for the next file that is opened.
            root.take_warnings();
            catalogue
        };
        self.jobs.start(Topic::Catalogue, list, |app, catalogue| app.model.bench.catalogue = catalogue);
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
}
