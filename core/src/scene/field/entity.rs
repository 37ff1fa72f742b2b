//! An entity's scripts at their priorities, and the rules by which one script starts another.

use crate::formats::ff7::field::opcodes::{REQ, REQSW};

/// A lower number interrupts a higher. The main script has the last, and never lets go of it.
const PRIORITIES: usize = 8;
const MAIN: usize = PRIORITIES - 1;

/// What a REQEW leaves at the priority that it asked for.
#[derive(Clone, Copy, Debug)]
struct Claim {
    owner: usize,
    is_finished: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Entity {
    /// Where each script goes on. The most urgent runs, and the others are saved.
    scripts: [Option<usize>; PRIORITIES],
    claims: [Option<Claim>; PRIORITIES],
    /// The frames that a WAIT has taken so far. There is one counter, whichever script runs.
    pub waited: u16,
}

/// A request's operand.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub priority: usize,
    pub start: usize,
}

/// What the entity that made a request does next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    GoOn,
    AskAgain,
}

impl Entity {
    /// Until it has a main script, it holds that priority with an offset at which there is no code.
    pub const IDLE: Self = {
        let mut scripts = [None; PRIORITIES];
        scripts[MAIN] = Some(usize::MAX);
        Self { scripts, claims: [None; PRIORITIES], waited: 0 }
    };

    /// The priority that runs, and its offset.
    pub fn running(&self) -> (usize, usize) {
        let found = self.scripts.iter().enumerate().find_map(|(priority, pc)| Some((priority, (*pc)?)));
        found.unwrap_or((MAIN, usize::MAX))
    }

    pub fn go_to(&mut self, priority: usize, pc: usize) {
        self.scripts[priority] = Some(pc);
    }

    /// No init script is left to see the end of what it asked for.
    pub fn end_init(&mut self, main: Option<usize>) {
        (self.scripts[MAIN], self.claims, self.waited) = (main.or(self.scripts[MAIN]), [None; PRIORITIES], 0);
    }

    pub fn is_in_main(&self) -> bool {
        self.running().0 == MAIN
    }

    /// RET. Says whether a saved script goes on.
    pub fn finish(&mut self) -> bool {
        let (priority, _) = self.running();
        if priority < MAIN {
            self.drop_script(priority);
        }
        priority < MAIN
    }

    /// RETTO drops the running script and those saved below its own priority.
    pub fn return_to(&mut self, call: Call) {
        let (running, _) = self.running();
        (running..call.priority.max(running + 1).min(MAIN)).for_each(|priority| self.drop_script(priority));
        self.go_to(call.priority, call.start);
    }

    fn drop_script(&mut self, priority: usize) {
        self.scripts[priority] = None;
        self.claims[priority].iter_mut().for_each(|claim| claim.is_finished = true);
    }

    /// REQ gives up if the priority is taken, REQSW waits for it, and REQEW also waits for the script to finish.
    pub fn request(&mut self, opcode: u8, caller: usize, Call { priority, start }: Call) -> Answer {
        let waits_for_end = !matches!(opcode, REQ | REQSW);
        let takes_over = priority < self.running().0;
        match self.claims[priority] {
            Some(Claim { owner, is_finished }) if waits_for_end && owner == caller => {
                self.claims[priority].take_if(|_| is_finished);
                return if is_finished { Answer::GoOn } else { Answer::AskAgain };
            }
            _ if self.scripts[priority].is_some() => {
                return if opcode == REQ { Answer::GoOn } else { Answer::AskAgain };
            }
            // The owner has yet to see that its script has finished.
            Some(_) if takes_over => return Answer::AskAgain,
            _ => self.go_to(priority, start),
        }
        self.waited = if takes_over { 0 } else { self.waited };
        if waits_for_end {
            self.claims[priority] = Some(Claim { owner: caller, is_finished: false });
        }
        if waits_for_end { Answer::AskAgain } else { Answer::GoOn }
    }
}
