//! `play`.

use psxscope_core::sound::Track;

use super::arguments::Play;
use super::session::{Failure, Outcome, Session};

const INSTEAD: &str = "`psxscope export ASSET -o sound.wav` writes the same sound to a file";

pub fn play(session: &mut Session, arguments: &Play) -> Outcome {
    let asset = session.open(&arguments.asset)?;
    let track = Track::open(&asset, &session.play_options(&arguments.sound)?)?;
    super::unused::warn(&[asset], None);
    session.print_warnings();
    to_speakers(&track, arguments)
}

#[cfg(not(feature = "audio"))]
fn to_speakers(_: &Track, _: &Play) -> Outcome {
    Err(Failure::Unavailable(format!("this build has no `audio` feature. {INSTEAD}")))
}

#[cfg(feature = "audio")]
fn to_speakers(track: &Track, arguments: &Play) -> Outcome {
    use std::sync::atomic::Ordering;
    use std::time::Duration;

    use psxscope_core::sound::Player;

    use super::session::INTERRUPTED;
    use crate::audio::{Audio, Connection, NO_DEVICE, Request};
    use crate::terminal::{note, progress_bar};

    /// Long enough for the device to play what it has been given.
    const DRAIN: Duration = Duration::from_millis(250);

    let mut player = Box::new(Player::new(track));
    player.skip_to(arguments.from.unwrap_or_default());
    let mut audio = Audio::start(true, || ());
    if audio.connection() == Connection::Absent {
        return Err(Failure::Unavailable(format!("no sound device: {NO_DEVICE}. {INSTEAD}")));
    }
    let approximate = if track.is_approximate() { ", approximate" } else { "" };
    note(format_args!(
        "Playing {} ({}{approximate}). Ctrl-C stops.",
        psxscope_core::printable(track.title()),
        track.length()
    ));
    let bar = progress_bar("{msg} [{wide_bar}]");
    bar.set_length(track.length().0);
    audio.play(player);
    let mut was_waiting = false;
    while audio.is_playing() && !INTERRUPTED.load(Ordering::Relaxed) {
        let connection = audio.connection();
        match connection {
            Connection::Absent => return Err(Failure::Unavailable(format!("the sound device has gone. {INSTEAD}"))),
            Connection::Waiting if !was_waiting => bar.suspend(|| note(format_args!("Waiting for a sound device."))),
            _ => {}
        }
        was_waiting = connection == Connection::Waiting;
        let position = audio.poll().track.position;
        bar.set_position(position.0);
        bar.set_message(format!("{position} / {}", track.length()));
        std::thread::sleep(Duration::from_millis(20));
    }
    audio.send(Request::Stop);
    std::thread::sleep(DRAIN);
    Ok(())
}
