//! A small script runner: enough of the game's field script to make lights flicker and water flow.
//!
//! It has the background and palette instructions, and the flow control, waits, requests and arithmetic that drive
//! them. Everything else is skipped by its size, as if it had finished at once.

use std::sync::Arc;

use super::entity::{Answer, Call, Entity};
use super::palette::Palettes;
use super::variables::{Operands, Variables};
use crate::formats::Bytes;
use crate::formats::ff7::field::{opcodes::*, script::Script, tiles::FURTHEST, triggers::Triggers};
use crate::limits;

/// How many instructions an entity executes in a frame at most.
const INSTRUCTIONS_PER_FRAME: usize = 8;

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
    fn set_bit(&mut self, group: u8, bit: u8, on: bool) {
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

/// Where an entity goes after an instruction.
enum Flow {
    /// To this offset, in the same turn.
    To(usize),
    /// To this offset, in its next turn.
    Later(usize),
    Return,
    ReturnTo(Call),
}

#[derive(Clone, Debug)]
pub(in crate::scene) struct Runner {
    file: Bytes,
    script: Arc<Script>,
    entities: Vec<Entity>,
    variables: Variables,
    pub(super) background: Background,
}

impl Runner {
    /// Runs each entity's init script, then the triggers. What follows the RET that ends an init is the main script.
    pub fn new(file: &Bytes, script: Script, triggers: &Triggers, palettes: impl Iterator<Item = u16>) -> Self {
        let uploaded = Palettes::new(palettes);
        let background =
            Background { states: [0; 64], depths: [FURTHEST, 1], speeds: [[0; 2]; 2], palettes: uploaded.clone() };
        let (entities, script) = (vec![Entity::IDLE; script.entities.len()], Arc::new(script));
        let mut runner = Self { file: file.clone(), script, entities, variables: Variables::ZERO, background };
        let mains: Vec<_> = (0..runner.entities.len()).map(|entity| runner.run_init(entity)).collect();
        runner.entities.iter_mut().zip(mains).for_each(|(entity, main)| entity.end_init(main));
        runner.background.palettes.upload_again(&uploaded);
        for trigger in &triggers.states {
            runner.background.set_bit(trigger.group, trigger.bit, trigger.behaviour % 2 == 1);
        }
        runner
    }

    /// Nothing waits here. Returns where the main script starts.
    fn run_init(&mut self, entity: usize) -> Option<usize> {
        let mut pc = self.script.entities[entity].entry_points[0];
        for _ in 0..limits::INIT_SCRIPT.max {
            pc = match self.execute(entity, pc)? {
                (Flow::Return, next) => return Some(next),
                (Flow::Later(target), next) if target == pc && !matches!(self.file[pc], JMPB | JMPBL) => next,
                (Flow::To(target) | Flow::Later(target) | Flow::ReturnTo(Call { start: target, .. }), _) => target,
            };
        }
        None
    }

    pub fn states(&self) -> [u8; 64] {
        self.background.states
    }

    pub fn is_busy(&self) -> bool {
        self.entities
            .iter()
            .any(|entity| !entity.is_in_main() || self.file.get(entity.running().1).is_some_and(|&op| op != RET))
    }

    pub fn run_frame(&mut self) {
        for entity in 0..self.entities.len() {
            _ = (0..INSTRUCTIONS_PER_FRAME).all(|_| self.step(entity));
        }
    }

    /// One instruction. Says whether the entity's turn goes on. A script that meets no instruction returns.
    fn step(&mut self, n: usize) -> bool {
        let (priority, pc) = self.entities[n].running();
        let flow = self.execute(n, pc).map_or(Flow::Return, |(flow, _)| flow);
        match flow {
            Flow::To(target) | Flow::Later(target) => self.entities[n].go_to(priority, target),
            Flow::ReturnTo(call) => self.entities[n].return_to(call),
            Flow::Return => return self.entities[n].finish(),
        }
        !matches!(flow, Flow::Later(_))
    }

    /// Returns what happens next and the offset after the instruction; none if there is no instruction there.
    fn execute(&mut self, entity: usize, pc: usize) -> Option<(Flow, usize)> {
        let file = self.file.clone();
        let bytes = instruction(file.get(pc..self.script.code.end).filter(|_| pc >= self.script.code.start)?)?;
        let (operands, next) = (Operands { bytes, variables: &self.variables }, pc + bytes.len());
        // A forward jump counts from its own operand, which ends the instruction; a backward one from the opcode.
        let distance = |is_long: bool| {
            if is_long { operands.literal_word(bytes.len() - 2).into() } else { usize::from(bytes[bytes.len() - 1]) }
        };
        let forward = |is_long: bool| Flow::To(next - 1 - usize::from(is_long) + distance(is_long));
        let flow = match bytes[0] {
            RET => Flow::Return,
            opcode @ REQ..=REQEW => match self.call(bytes[1].into(), bytes[2]) {
                Some(call)
                    if self.entities[usize::from(bytes[1])].request(opcode, entity, call) == Answer::AskAgain =>
                {
                    Flow::Later(pc)
                }
                _ => Flow::To(next),
            },
            RETTO => self.call(entity, bytes[1]).map_or(Flow::Return, Flow::ReturnTo),
            JMPF | JMPFL => forward(bytes[0] == JMPFL),
            JMPB | JMPBL => Flow::Later(pc.saturating_sub(distance(bytes[0] == JMPBL))),
            NOP => Flow::Later(next),
            IFUB..=IFUWL if operands.condition() => Flow::To(next),
            IFUB..=IFUWL => forward(bytes[0] % 2 == 1),
            // No key is down, and there is no party.
            IFKEY..=IFKEYOFF | IFPRTYQ | IFMEMBQ => forward(false),
            WAIT if operands.literal_word(1) == 0 => Flow::Later(next),
            WAIT => {
                let waited = &mut self.entities[entity].waited;
                *waited = if *waited < operands.literal_word(1) { *waited + 1 } else { 0 };
                if *waited == 0 { Flow::To(next) } else { Flow::Later(pc) }
            }
            _ => {
                self.background.execute(operands, pc);
                self.variables.compute(bytes);
                Flow::To(next)
            }
        };
        Some((flow, next))
    }

    /// The operand has the priority in its top three bits, and one of the entity's scripts in the low five.
    fn call(&self, entity: usize, operand: u8) -> Option<Call> {
        let start = *self.script.entities.get(entity)?.entry_points.get(usize::from(operand & 31))?;
        Some(Call { priority: (operand >> 5).into(), start })
    }
}
