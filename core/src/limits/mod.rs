//! Bounds on what one input may ask for. Each is far above what a real disc needs.

use crate::error::{Fault, Parsed, Warnings};

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub what: &'static str,
    pub max: usize,
    pub unit: &'static str,
    /// What becomes of the rest; empty if the input is refused.
    pub then: &'static str,
}

macro_rules! limits {
    ($($name:ident = $max:expr, $unit:literal, $what:literal, $then:literal;)*) => {
        $(pub const $name: Limit = Limit { what: $what, max: $max, unit: $unit, then: $then };)*
    };
}

include!("table.rs");

impl Limit {
    /// The same limit, no higher than `max`.
    pub fn at_most(self, max: usize) -> Self {
        Self { max: self.max.min(max), ..self }
    }

    /// Passes `amount` through, or refuses it as a fault at `offset`.
    #[inline]
    pub fn check(self, amount: usize, offset: usize) -> Parsed<usize> {
        if amount <= self.max { Ok(amount) } else { Err(self.fault(offset)) }
    }

    /// Whether `amount` is within it. If not, a warning says what is left out.
    pub fn allows(self, amount: usize, warnings: &dyn Warnings) -> bool {
        self.check(amount, 0).map_err(|fault| warnings.push(fault)).is_ok()
    }

    #[cold]
    pub fn fault(self, offset: usize) -> Fault {
        let joint = if self.then.is_empty() { "" } else { ", so " };
        Fault::new(offset, format!("{}{joint}{}", self.excess(), self.then))
    }

    pub fn excess(self) -> String {
        format!("{} is over the limit of {} {}", self.what, self.max, self.unit)
    }
}
