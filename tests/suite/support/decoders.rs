//! Reading what the binary wrote with other people's decoders, and measuring it.

use super::{le_bytes, sha256};

pub struct Png {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Png {
    pub fn decode(bytes: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8() | png::Transformations::ALPHA);
        let mut reader = decoder.read_info().unwrap();
        let mut data = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut data).unwrap();
        assert_eq!(frame.color_type, png::ColorType::Rgba);
        Self { width: frame.width as usize, pixels: data.as_chunks().0.to_vec() }
    }

    pub fn rgba_hash(&self) -> String {
        sha256(self.pixels.as_flattened())
    }

    pub fn rgb555(&self) -> Vec<u16> {
        self.pixels.iter().copied().map(rgb555).collect()
    }
}

pub fn rgb555(pixel: [u8; 4]) -> u16 {
    (0..3).map(|n| u16::from(pixel[n] >> 3) << (5 * n)).sum()
}

pub struct Wav {
    pub rate: u32,
    pub channels: usize,
    pub samples: Vec<i16>,
    /// From the `smpl` chunk, with the end made exclusive.
    pub repeat: Option<[usize; 2]>,
}

impl Wav {
    pub fn decode(bytes: &[u8]) -> Self {
        let reader = hound::WavReader::new(bytes).unwrap();
        let (spec, samples) = (reader.spec(), reader.into_samples().map(Result::unwrap).collect());
        let chunk = bytes.last_chunk::<68>().filter(|chunk| chunk.starts_with(b"smpl"));
        let word = |chunk: &[u8; 68], n: usize| u32::from_le_bytes(chunk.as_chunks().0[n]) as usize;
        Self {
            rate: spec.sample_rate,
            channels: spec.channels.into(),
            samples,
            repeat: chunk.map(|chunk| [word(chunk, 13), word(chunk, 14) + 1]),
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        le_bytes(self.samples.iter().map(|&sample| sample as u16))
    }

    pub fn left(&self) -> Vec<f64> {
        self.samples.iter().step_by(self.channels).map(|&sample| sample.into()).collect()
    }
}

/// How many cents the strongest frequency within a semitone of `hertz` is from it, in 44.1 kHz samples; none if there is
/// next to nothing there.
pub fn cents_from(hertz: f64, samples: &[f64]) -> Option<f64> {
    let window = |n: usize| (std::f64::consts::PI * n as f64 / samples.len() as f64).sin().powi(2);
    let windowed: Vec<f64> = samples.iter().enumerate().map(|(n, sample)| sample * window(n)).collect();
    let power = |cents: i32| {
        let coefficient = 2.0 * (std::f64::consts::TAU * hertz * (f64::from(cents) / 1200.0).exp2() / 44_100.0).cos();
        let (a, b) = windowed.iter().fold((0.0, 0.0), |(a, b), sample| (sample + coefficient * a - b, a));
        a * a + b * b - coefficient * a * b
    };
    let (cents, strongest) =
        (-100..=100).step_by(2).map(|cents| (cents, power(cents))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let total: f64 = windowed.iter().map(|sample| sample * sample).sum();
    (strongest > 0.002 * total * samples.len() as f64).then_some(cents.into())
}
