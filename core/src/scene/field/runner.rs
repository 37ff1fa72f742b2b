//! A small script runner: enough of the game's field script to make lights flicker and water flow.
//!
//! It has the background and palette instructions, and the flow control, waits, requests and arithmetic that drive
//! them. Everything else is skipped by its size, as if it had finished at once.

use std::sync::Arc;

use super::palette::Palettes;
use super::variables::{Operands, Variables};
use crate::formats::{Bytes, Input, ff7::field::opcodes::*, ff7::field::script::Script, ff7::field::tiles::FURTHEST};
use crate::limits;

/// How many instructions an entity executes in a frame at most, which also paces a loop that never waits.
const INSTRUCTIONS_PER_FRAME: usize = 8;
/// A lower number interrupts a higher. The main script has the last.
const PRIORITIES: usize = 8;
const MAIN: usize = PRIORITIES - 1;

/// What a script can change about the picture.
#[derive(Clone, Debug)]
pub(super) struct Background {
    pub states: [u8; 64],
    /// The ordering slots of layers 3 and 4.
    pub depths: [u16; 2],
    pub speeds: [[i16; 2]; 2],
    pub palettes: Palettes,
}

impl Background {
    pub fn set_bit(&mut self, group: u8, bit: u8, on: bool) {
        let (state, mask) = (&mut self.states[usize::from(group % 64)], 1u8.unbounded_shl(bit.into()));
        *state = if on { *state | mask } else { *state & !mask };
    }

    fn execute(&mut self, operands: Operands<'_>, offset: usize) {
        let layer = || usize::from(operands.bytes[2]).checked_sub(2).filter(|&layer| layer < 2);
        match operands.bytes[0] {
            opcode @ (BGON | BGOFF) => self.set_bit(operands.byte(0, 2), operands.byte(1, 3), opcode == BGON),
            // BGROL and BGROL2 shift: nothing comes round.
            opcode @ BGROL..=BGCLR => {
                let state = &mut self.states[usize::from(operands.byte(1, 2) % 64)];
                *state = [*state << 1, *state >> 1, 0][usize::from(opcode - BGROL)];
            }
            BGPDH if let Some(layer) = layer() => self.depths[layer] = operands.word(0, 3) as u16,
            BGSCR if let Some(layer) = layer() => self.speeds[layer] = [operands.word(0, 3), operands.word(1, 5)],
            _ => self.palettes.execute(operands, offset),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Thread {
    pc: usize,
    waited: u16,
    /// It has made the request that it now waits to see finished.
    has_requested: bool,
}

impl Thread {
    fn at(pc: usize) -> Self {
        Self { pc, waited: 0, has_requested: false }
    }
}

enum Flow {
    Next,
    Jump(usize),
    /// Stay on this instruction until the next frame.
    Wait,
    /// Go on to the next instruction, in the next frame.
    Yield,
    Return,
}

#[derive(Clone, Debug)]
pub(super) struct Runner {
    file: Bytes,
    script: Arc<Script>,
    threads: Vec<[Option<Thread>; PRIORITIES]>,
    variables: Variables,
    pub background: Background,
}

impl Runner {
    /// Runs each entity's init script. What follows the return that ends it is the entity's main script.
    pub fn new(input: &Input, script: Script, palettes: impl Iterator<Item = u16>) -> Self {
        let background = Background {
            states: [0; 64],
            depths: [FURTHEST, 1],
            speeds: [[0; 2]; 2],
            palettes: Palettes::new(palettes),
        };
        let threads = vec![[None; PRIORITIES]; script.entities.len()];
        let (file, script) = (input.bytes.clone(), Arc::new(script));
        let mut runner = Self { file, script, threads, variables: Variables::ZERO, background };
        for entity in 0..runner.threads.len() {
            let mut thread = Thread::at(runner.script.entities[entity].entry_points[0]);
            for _ in 0..limits::INIT_SCRIPT.max {
                let Some((flow, next)) = runner.execute(entity, &mut thread) else { break };
                thread = Thread::at(if let Flow::Jump(target) = flow { target } else { next });
                if let Flow::Return = flow {
                    runner.threads[entity][MAIN] = Some(thread);
                    break;
                }
            }
        }
        runner
    }

    pub fn is_busy(&self) -> bool {
        self.threads.iter().flatten().flatten().any(|thread| self.file.get(thread.pc) != Some(&0))
    }

    pub fn run_frame(&mut self) {
        for entity in 0..self.threads.len() {
            for _ in 0..INSTRUCTIONS_PER_FRAME {
                let running =
                    self.threads[entity].iter().enumerate().find_map(|(priority, thread)| Some((priority, (*thread)?)));
                let Some((priority, mut thread)) = running else { break };
                let outcome = self.execute(entity, &mut thread);
                let slot = &mut self.threads[entity][priority];
                match outcome {
                    Some((Flow::Next | Flow::Yield, next) | (Flow::Jump(next), _)) => *slot = Some(Thread::at(next)),
                    Some((Flow::Wait, _)) => *slot = Some(thread),
                    Some((Flow::Return, _)) | None => *slot = None,
                }
                if matches!(outcome, Some((Flow::Wait | Flow::Yield, _))) {
                    break;
                }
            }
        }
    }

    /// Returns what happens next and the offset after the instruction; none if there is no instruction there.
    fn execute(&mut self, entity: usize, thread: &mut Thread) -> Option<(Flow, usize)> {
        let (file, pc) = (self.file.clone(), thread.pc);
        let bytes = instruction(file.get(pc..self.script.code.end).filter(|_| pc >= self.script.code.start)?)?;
        let operands = Operands { bytes, variables: &self.variables };
        // A forward jump counts from its own operand, which ends the instruction; a backward one from the opcode.
        let distance = |is_long: bool| {
            if is_long { operands.literal_word(bytes.len() - 2).into() } else { usize::from(bytes[bytes.len() - 1]) }
        };
        let forward = |is_long: bool| Flow::Jump(pc + bytes.len() - 1 - usize::from(is_long) + distance(is_long));
        let flow = match bytes[0] {
            RET => Flow::Return,
            REQ..=REQEW => self.request(bytes, thread),
            RETTO => {
                self.threads[entity][..MAIN].fill(None);
                self.entry_point(entity, bytes[1]).map_or(Flow::Return, Flow::Jump)
            }
            JMPF | JMPFL => forward(bytes[0] == JMPFL),
            JMPB | JMPBL => Flow::Jump(pc.saturating_sub(distance(bytes[0] == JMPBL))),
            IFUB..=IFUWL if operands.condition() => Flow::Next,
            IFUB..=IFUWL => forward(bytes[0] % 2 == 1),
            // No key is down, and there is no party.
            IFKEY..=IFKEYOFF | IFPRTYQ | IFMEMBQ => forward(false),
            WAIT if operands.literal_word(1) == 0 => Flow::Yield,
            WAIT if thread.waited < operands.literal_word(1) => {
                thread.waited += 1;
                Flow::Wait
            }
            _ => {
                self.background.execute(operands, pc);
                self.variables.compute(bytes);
                Flow::Next
            }
        };
        Some((flow, pc + bytes.len()))
    }

    /// The low five bits of `selector` pick one of the entity's scripts.
    fn entry_point(&self, entity: usize, selector: u8) -> Option<usize> {
        self.script.entities.get(entity)?.entry_points.get(usize::from(selector & 31)).copied()
    }

    /// REQ gives up if the priority is taken, REQSW waits for it, and REQEW also waits for the script to finish.
    fn request(&mut self, bytes: &[u8], thread: &mut Thread) -> Flow {
        let (opcode, entity) = (bytes[0], usize::from(bytes[1]));
        let Some(start) = self.entry_point(entity, bytes[2]) else { return Flow::Next };
        let slot = &mut self.threads[entity][usize::from(bytes[2] >> 5)];
        match (slot.is_some(), thread.has_requested) {
            (true, _) if opcode == REQ => Flow::Next,
            (true, _) => Flow::Wait,
            (false, true) => Flow::Next,
            (false, false) => {
                (*slot, thread.has_requested) = (Some(Thread::at(start)), true);
                if opcode == REQEW { Flow::Wait } else { Flow::Next }
            }
        }
    }
}
