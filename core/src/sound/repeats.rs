//! Finding where a channel starts to repeat itself for ever.

use std::collections::HashMap;
use std::ops::Range;

use super::Tick;
use super::driver::{Channel, Loops, Played};

/// All that decides which events a channel plays from here on.
#[derive(PartialEq, Eq, Hash)]
struct ChannelState {
    played: Played,
    loops: Loops,
    settings: (u8, i8, u8, Option<usize>, Option<u8>),
}

#[derive(Default)]
pub(super) struct RepeatFinder {
    events: Vec<(Tick, Played)>,
    seen: HashMap<ChannelState, usize>,
    pub found: Option<Range<Tick>>,
}

impl RepeatFinder {
    /// Once a channel is in a state it has been in, it repeats. That may show only passes later than the music does.
    pub fn observe(&mut self, tick: Tick, channel: &Channel, played: Played) {
        if self.found.is_some() {
            return;
        }
        let settings = (channel.octave, channel.transpose, channel.fixed_length, channel.drum_table, channel.key_split);
        let state = ChannelState { played, loops: channel.loops.essentials(), settings };
        self.events
            .push((tick, Played { keyed_on: false, slot: if played.key == 0 { 0 } else { played.slot }, ..played }));
        if let Some(first) = self.seen.insert(state, self.events.len() - 1) {
            self.found = Some(self.tighten(first));
            (self.events, self.seen) = Default::default();
        }
    }

    /// The shortest period of the events from `first` on, started as early as it holds.
    fn tighten(&self, first: usize) -> Range<Tick> {
        let whole = self.events.len() - 1 - first;
        let repeats_at = |n: usize, period: usize| self.events[n].1 == self.events[n + period].1;
        let holds = |period: &usize| {
            whole.is_multiple_of(*period) && (first..=first + whole - period).all(|n| repeats_at(n, *period))
        };
        let period = (1..whole).find(holds).unwrap_or(whole);
        let start = (0..first).rev().take_while(|&n| repeats_at(n, period)).last().unwrap_or(first);
        self.events[start].0..self.events[start + period].0
    }
}

/// Where all of `repeats` come round together, no earlier than `settled`; and whether that is so. If they would take
/// too long to, the longest one stands in.
pub(super) fn combine(repeats: &[Range<Tick>], settled: Tick) -> Option<(Range<Tick>, bool)> {
    /// As a multiple of the longest channel's loop.
    const LONGEST: u64 = 16;
    let start = repeats.iter().map(|repeat| repeat.start).max()?.max(settled);
    let periods = || repeats.iter().map(|repeat| u64::from(repeat.end.0 - repeat.start.0));
    let longest = periods().max()?;
    let most = (LONGEST * longest).clamp(8192, 60_000).max(longest);
    let common =
        periods().try_fold(1, |common, period| Some(common / gcd(common, period) * period).filter(|&lcm| lcm <= most));
    Some((start..Tick(start.0 + common.unwrap_or(longest) as u32), common.is_some()))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
