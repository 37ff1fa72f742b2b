//! Parsing the values of options. Every number may be decimal, or hex as `0x8A`, `$8A` or `8Ah`.

use psxscope_core::Kind;
use psxscope_core::scene::Camera;
use psxscope_core::sound::Frames;
use psxscope_core::spu::ReverbPreset;
use psxscope_core::vram::{Uv, VramPoint};

type Parsed<T> = Result<T, String>;

pub fn within<T: TryFrom<i64>, const LEAST: i64, const MOST: i64>(text: &str) -> Parsed<T> {
    let text = text.trim();
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let magnitude =
        match ["0x", "0X", "$"].iter().find_map(|mark| digits.strip_prefix(mark)).or(digits.strip_suffix(['h', 'H'])) {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => digits.parse(),
        };
    let number =
        magnitude.ok().map(|magnitude| sign * i64::from(magnitude)).filter(|number| (LEAST..=MOST).contains(number));
    number
        .and_then(|number| T::try_from(number).ok())
        .ok_or_else(|| format!("`{text}` is not a number from {LEAST} to {MOST}, in decimal or in hex after 0x"))
}

fn pair<A, B>(
    text: &str,
    separator: char,
    first: fn(&str) -> Parsed<A>,
    second: fn(&str) -> Parsed<B>,
) -> Parsed<(A, B)> {
    let (a, b) =
        text.split_once(separator).ok_or_else(|| format!("two numbers are needed, with `{separator}` between them"))?;
    Ok((first(a)?, second(b)?))
}

pub fn point(text: &str) -> Parsed<VramPoint> {
    pair(text, ',', within::<_, 0, 1023>, within::<_, 0, 511>).map(|(x, y)| VramPoint::new(x, y))
}

pub fn uv(text: &str) -> Parsed<Uv> {
    pair(text, ',', within::<_, 0, 255>, within::<_, 0, 255>).map(|(u, v)| Uv { u, v })
}

pub fn camera(text: &str) -> Parsed<Camera> {
    pair(text, ',', within::<_, -0x8000, 0x7FFF>, within::<_, -0x8000, 0x7FFF>).map(|(x, y)| Camera { x, y })
}

pub fn state(text: &str) -> Parsed<(u8, u8)> {
    pair(text, '=', within::<_, 0, 63>, within::<_, 0, 255>)
}

pub fn size(text: &str) -> Parsed<[u16; 2]> {
    pair(text, 'x', within::<_, 640, 8192>, within::<_, 400, 8192>).map(Into::into)
}

pub fn seconds(text: &str) -> Parsed<Frames> {
    let seconds = text.parse().or_else(|_| within::<u32, 0, 0xFFFF_FFFF>(text).map(f64::from)).ok();
    let seconds = seconds.filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0);
    seconds
        .map(|seconds| Frames::from_seconds(seconds.min(1e9)))
        .ok_or_else(|| format!("`{text}` is not a number of seconds"))
}

pub fn reverb(text: &str) -> Parsed<ReverbPreset> {
    let named = ReverbPreset::ALL.into_iter().find(|preset| preset.name().eq_ignore_ascii_case(text));
    let numbered = within::<usize, 0, 9>(text).ok().map(|mode| ReverbPreset::ALL[mode]);
    named
        .or(numbered)
        .ok_or_else(|| format!("the presets are {}", ReverbPreset::ALL.map(ReverbPreset::name).join(", ")))
}

#[derive(Clone, Debug)]
pub struct Kinds(pub Vec<Kind>);

pub fn kinds(text: &str) -> Parsed<Kinds> {
    let written = || Kind::ALL.iter().copied().filter(|kind| kind.has_own_picture() || kind.is_playable());
    let is_meant = |kind: &Kind| match &*text.trim().to_lowercase() {
        "pictures" => kind.has_own_picture(),
        "sound" => kind.is_playable(),
        name => kind.name() == name,
    };
    let names = || written().map(Kind::name).collect::<Vec<_>>().join(", ");
    let found = Some(Kinds(written().filter(is_meant).collect())).filter(|kinds| !kinds.0.is_empty());
    found.ok_or_else(|| format!("it is not pictures, sound, or one of {}", names()))
}
