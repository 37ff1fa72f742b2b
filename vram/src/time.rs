//! Units of the console's time.

use std::iter::Sum;
use std::ops::{Add, AddAssign};

/// GPU time in half CPU cycles: 67,737,600 a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct GpuTicks(pub u64);

/// Time in CPU clocks: 33,868,800 a second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CpuCycles(pub u64);

impl GpuTicks {
    /// One sixtieth of a second.
    pub const PER_FRAME: Self = Self(67_737_600 / 60);

    /// The same time in CPU clocks, rounded up.
    pub const fn cpu_cycles(self) -> CpuCycles {
        CpuCycles(self.0.div_ceil(2))
    }

    /// The share of a 60 Hz frame that it takes; 1.0 is all of it.
    pub fn share_of_frame(self) -> f64 {
        self.0 as f64 / Self::PER_FRAME.0 as f64
    }
}

impl Add for GpuTicks {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for GpuTicks {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sum for GpuTicks {
    fn sum<I: Iterator<Item = Self>>(ticks: I) -> Self {
        ticks.fold(Self(0), Add::add)
    }
}
