//! Opening a bank, and playing its instruments on the piano.

use psxscope_core::sound::{Key, Keyboard, instruments_of};
use psxscope_core::{Asset, Error};

use super::App;
use super::action::SoundAction;
use super::jobs::Topic;
use super::model::{Audition, Message, Slot};
use crate::audio::Request;

/// The instruments that `asset` is one of or holds, and which of them it is.
fn read_instruments(asset: &Asset) -> Result<Option<Audition>, Error> {
    let (source, instruments, chosen) = instruments_of(asset)?;
    Ok(Audition::new(source, instruments.into_iter().map(Slot::new).collect(), chosen.unwrap_or(0)))
}

impl App {
    pub fn open_nearest_bank(&mut self) {
        let bench = &self.model.bench;
        let playing = bench.track.as_ref().and_then(|(_, track)| track.bank()?.asset().cloned());
        let near = self.model.chosen.as_ref().map(|chosen| chosen.asset.clone());
        let find = move || playing.or_else(|| near?.nearest_bank());
        self.jobs.start(Topic::Bank, find, |app, bank| {
            if let Some(bank) = bank {
                app.open_instruments(bank);
            }
        });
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
    pub fn tune_keyboard(&mut self) {
        let Some(audition) = &mut self.model.bench.audition else { return };
        audition.held.clear();
        let mut keyboard = Box::new(Keyboard::new(audition.slot().instrument.clone(), audition.reverb));
        keyboard.set_adsr(audition.adsr);
        self.audio().send(Request::Instrument(keyboard));
    }

    pub fn apply_to_piano(&mut self, action: SoundAction) {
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
