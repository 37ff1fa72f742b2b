//! The reverb over a run. Its two filters vectorise over time; the network between them feeds on itself and does not.

use super::bus::{Bus, GROUP, MAX_RUN, PADDED};
use crate::Register;
use crate::frame::State;
use crate::ram::{CAPTURE_LENGTH, HALFWORDS};
use crate::reverb::{Network, RESULT_HISTORY, Reverb, SEND_HISTORY, push};
use crate::sample::saturate;
use crate::tables::REVERB_FIR;

const STEPS: usize = MAX_RUN / 2 + GROUP;

/// The lowest halfwords that the reverb can touch in a run.
pub(super) struct Reach {
    pub lowest_read: usize,
    pub lowest_write: usize,
}

#[inline(always)]
pub(super) fn reach(reverb: &Reverb, frames: usize) -> Reach {
    let (steps, size) = (frames / 2 + 1, HALFWORDS - reverb.base);
    let lowest = |offset: usize| {
        let place = reverb.locate(offset);
        if reverb.cursor.max(place) + steps < HALFWORDS {
            place
        } else if offset < size {
            reverb.base
        } else {
            // An offset beyond the work area sweeps a stretch of the same size elsewhere.
            let start = (2 * reverb.base + offset) % HALFWORDS;
            if start + size <= HALFWORDS { start } else { 0 }
        }
    };
    let mut reach = Reach { lowest_read: HALFWORDS, lowest_write: HALFWORDS };
    for network in &reverb.networks {
        reach.lowest_read = reads(network).into_iter().map(lowest).fold(reach.lowest_read, usize::min);
        reach.lowest_write = writes(network).into_iter().map(lowest).fold(reach.lowest_write, usize::min);
    }
    reach
}

#[inline(always)]
fn reads(network: &Network) -> [usize; 10] {
    let Network { reflections: [same, cross], combs: [a, b, c, d], all_pass_reads: [first, second], .. } = *network;
    [same.wall, same.previous, cross.wall, cross.previous, a, b, c, d, first, second]
}

#[inline(always)]
fn writes(network: &Network) -> [usize; 4] {
    let Network { reflections: [same, cross], all_pass_writes: [first, second], .. } = *network;
    [same.write, cross.write, first, second]
}

#[derive(Clone)]
pub(super) struct ReverbRun {
    /// Per side: the history, then this run's.
    sends: [[i16; SEND_HISTORY + 2 * STEPS + 2]; 2],
    results: [[i16; RESULT_HISTORY + STEPS + 1]; 2],
    inputs: [[i16; STEPS]; 2],
    pub wet: [[i16; PADDED + 2 * GROUP]; 2],
    /// Frames whose results have not been worked out, because nothing could hear them.
    owed: usize,
}

impl ReverbRun {
    pub fn new() -> Self {
        Self {
            sends: [[0; SEND_HISTORY + 2 * STEPS + 2]; 2],
            results: [[0; RESULT_HISTORY + STEPS + 1]; 2],
            inputs: [[0; STEPS]; 2],
            wet: [[0; PADDED + 2 * GROUP]; 2],
            owed: 0,
        }
    }

    /// Works out the results that are owed, as far back as the filter remembers. Without writes they depend on RAM
    /// alone, which has not changed under them.
    pub fn catch_up(&mut self, state: &mut State) {
        let frames = std::mem::take(&mut self.owed).min(2 * RESULT_HISTORY);
        if frames == 0 {
            return;
        }
        let first = state.clock + CAPTURE_LENGTH - frames;
        let reverb = &mut state.reverb;
        let size = HALFWORDS - reverb.base;
        move_cursor(reverb, size - right_steps(first, frames) % size);
        for side in (first..first + frames).map(Reverb::side_of) {
            let result = reverb.step(&mut state.ram, side, 0, false);
            push(&mut reverb.results[side], result);
        }
    }

    #[inline(always)]
    pub fn run(&mut self, state: &mut State, sent: &Bus, count: usize) {
        for ((sends, history), sent) in self.sends.iter_mut().zip(&mut state.reverb.sends).zip(sent) {
            sends[..SEND_HISTORY].copy_from_slice(history);
            sends[SEND_HISTORY..].iter_mut().zip(&sent[..count]).for_each(|(send, &sum)| *send = saturate(sum));
            history.copy_from_slice(&sends[count..count + SEND_HISTORY]);
        }
        let writes = state.latches.control().reverb_writes();
        if !writes && state.latches.signed(Register::REVERB_DEPTH) == [0; 2] {
            move_cursor(&mut state.reverb, right_steps(state.clock, count));
            self.owed = self.owed.saturating_add(count);
            return;
        }
        self.catch_up(state);

        // The first frame of the run that computes each side.
        let firsts = [0, 1].map(|side| usize::from(Reverb::side_of(state.clock) != side));
        for (side, first) in firsts.into_iter().enumerate() {
            self.down_sample(side, first, count);
            self.results[side][..RESULT_HISTORY].copy_from_slice(&state.reverb.results[side]);
        }
        self.run_network(state, count, writes);
        for (side, first) in firsts.into_iter().enumerate() {
            self.up_sample(side, first, count);
            let steps = (count - first).div_ceil(2);
            state.reverb.results[side].copy_from_slice(&self.results[side][steps..steps + RESULT_HISTORY]);
        }
    }

    /// Apart from its middle one, only the filter's even taps are not zero, and they all meet sends of one parity.
    #[inline(always)]
    fn down_sample(&mut self, side: usize, first: usize, count: usize) {
        let (mut even, mut odd) = ([0; RESULT_HISTORY + STEPS], [0; RESULT_HISTORY + STEPS]);
        let pairs = self.sends[side][first + 1..].as_chunks().0;
        for ((even, odd), &[a, b]) in even.iter_mut().zip(&mut odd).zip(pairs) {
            (*even, *odd) = (a, b);
        }
        for at in (0..count.div_ceil(2)).step_by(GROUP) {
            let sums = even_taps(&even[at..]);
            let middle = &odd[at + RESULT_HISTORY / 2 - 1..][..GROUP];
            for ((input, sum), &middle) in self.inputs[side][at..at + GROUP].iter_mut().zip(sums).zip(middle) {
                *input = saturate((sum + i32::from(middle) * REVERB_FIR[SEND_HISTORY / 2]) >> 15);
            }
        }
    }

    /// Out of line, so that the compiler is not tempted to put a serial chain in vectors.
    #[inline(never)]
    fn run_network(&mut self, state: &mut State, count: usize, writes: bool) {
        let (reverb, mut frame) = (&mut state.reverb, 0);
        while frame < count {
            let side = Reverb::side_of(state.clock + frame);
            let most_steps = ((count - frame) / 2).min(HALFWORDS - 1 - reverb.cursor);
            if side == 1 || most_steps == 0 {
                let result = reverb.step(&mut state.ram, side, self.inputs[side][frame / 2], writes);
                self.results[side][RESULT_HISTORY + frame / 2] = result;
                frame += 1;
                continue;
            }
            // Until the cursor or an offset from it runs off the end of RAM, every place just moves on by one a step.
            let mut steps = most_steps;
            let [left, right] = reverb.networks.map(|network| {
                network.moved(|offset| {
                    steps = steps.min(HALFWORDS - (reverb.cursor + offset) % HALFWORDS);
                    reverb.locate(offset)
                })
            });
            for n in 0..steps {
                let (first, second) = (frame / 2 + n, frame.div_ceil(2) + n);
                let (ram, locate) = (&mut state.ram, |place| place + n);
                self.results[0][RESULT_HISTORY + first] = left.step(ram, self.inputs[0][first], writes, locate);
                self.results[1][RESULT_HISTORY + second] = right.step(ram, self.inputs[1][second], writes, locate);
            }
            (reverb.cursor, frame) = (reverb.cursor + steps, frame + 2 * steps);
        }
    }

    #[inline(always)]
    fn up_sample(&mut self, side: usize, first: usize, count: usize) {
        let (results, wet) = (&self.results[side], &mut self.wet[side]);
        wet[0] = results[RESULT_HISTORY / 2];
        for at in (0..count.div_ceil(2)).step_by(GROUP) {
            let sums = even_taps(&results[at + 1..]);
            let middle = &results[at + 1 + RESULT_HISTORY / 2..][..GROUP];
            let pairs = wet[first + 2 * at..][..2 * GROUP].as_chunks_mut().0;
            for ((pair, sum), &middle) in pairs.iter_mut().zip(sums).zip(middle) {
                *pair = [saturate(sum >> 14), middle];
            }
        }
    }
}

/// The filter's 20 even taps over a group of positions. They are symmetric, so each multiplies two samples.
#[inline(always)]
fn even_taps(samples: &[i16]) -> [i32; GROUP] {
    let samples = &samples[..RESULT_HISTORY - 1 + GROUP];
    let mut sums = [0; GROUP];
    for tap in 0..RESULT_HISTORY / 2 {
        for (lane, sum) in sums.iter_mut().enumerate() {
            let pair = i32::from(samples[lane + tap]) + i32::from(samples[lane + RESULT_HISTORY - 1 - tap]);
            *sum += pair * REVERB_FIR[2 * tap];
        }
    }
    sums
}

/// How many of `frames` frames from `first` compute the right side, and so move the cursor.
fn right_steps(first: usize, frames: usize) -> usize {
    (frames + Reverb::side_of(first)) / 2
}

fn move_cursor(reverb: &mut Reverb, steps: usize) {
    reverb.cursor = reverb.base + (reverb.cursor - reverb.base + steps) % (HALFWORDS - reverb.base);
}
