//! Opening the default device, and noticing that it has gone.

use std::ops::Range;
use std::time::{Duration, Instant};

use cpal::ErrorKind;
use rodio::{DeviceSinkBuilder, DeviceSinkError, MixerDeviceSink};

use super::engine::{RATE, STEREO};

const FORMAT_VARIABLE: &str = "PSXSCOPE_SOUND_FORMAT";

/// On macOS, asking for a format sets the hardware to it, for every program and for good.
fn asks_for_the_spus_format() -> bool {
    let by_default = !cfg!(target_os = "macos");
    match std::env::var(FORMAT_VARIABLE).unwrap_or_default().as_str() {
        "spu" => true,
        "device" => false,
        "" => by_default,
        other => {
            log::warn!("{FORMAT_VARIABLE} is `spu` or `device`, not `{other}`");
            by_default
        }
    }
}

/// A device that has gone either says so or fails over and over. One that stumbles, as a busy sound server does, is
/// still there.
fn loss_detector(on_loss: impl Fn() + Clone) -> impl FnMut(cpal::Error) + Clone {
    const PATIENCE: Duration = Duration::from_secs(1);
    let mut failing: Option<Range<Instant>> = None;
    move |error| {
        let now = Instant::now();
        let since = failing.take().filter(|run| now - run.end < PATIENCE / 4).map_or(now, |run| run.start);
        failing = (error.kind() != ErrorKind::Xrun).then_some(since..now);
        if now - since > PATIENCE
            || matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated)
        {
            on_loss();
        }
    }
}

/// At 44.1 kHz and 16 bits, which is exact, or else in the device's own format. `on_loss` is also called when another
/// device becomes the default, and may be called on the audio thread.
pub fn open(on_loss: impl Fn() + Clone + Send + 'static) -> Result<MixerDeviceSink, DeviceSinkError> {
    let on_error = loss_detector(on_loss);
    let builder = || DeviceSinkBuilder::from_default_device().map(|it| it.with_error_callback(on_error.clone()));
    let exact = || {
        builder()?
            .with_sample_rate(RATE)
            .with_channels(STEREO)
            .with_sample_format(cpal::SampleFormat::I16)
            .open_stream()
    };
    let mut sink = match asks_for_the_spus_format().then(exact) {
        Some(Ok(sink)) => sink,
        _ => builder()?.open_sink_or_fallback()?,
    };
    log::debug!("sound device: {:?}", sink.config());
    sink.log_on_drop(false);
    Ok(sink)
}
