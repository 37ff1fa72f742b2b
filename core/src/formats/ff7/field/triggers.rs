//! A field's trigger section: camera range, how layers 3 and 4 scroll, exits, and the starting states of groups.

use crate::formats::prelude::*;

const SLOTS: usize = 12;

/// One axis of layer 3 or 4.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    /// In pixels.
    pub wrap: i16,
    /// In sixteenths of a pixel.
    pub position: i16,
    /// 256 moves with the scene; 0 is fixed to the screen.
    pub parallax: i16,
}

#[derive(Clone, Copy, Debug)]
pub struct StateTrigger {
    pub group: u8,
    pub bit: u8,
    pub behaviour: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Triggers {
    /// Left, top, right, bottom.
    pub camera_range: [i16; 4],
    /// Layer 3 x and y, then layer 4.
    pub scroll: [[Scroll; 2]; 2],
    /// The fields that gateways lead to.
    pub exits: Vec<u16>,
    pub states: Vec<StateTrigger>,
}

impl Triggers {
    pub fn parse(section: Reader<'_>) -> Parsed<Self> {
        const WHAT: &str = "trigger section";
        let values: [i16; 12] = section.ahead(0x18).i16s(WHAT)?;
        let axis = |n: usize| Scroll { wrap: values[n], position: values[4 + n], parallax: values[8 + n] };
        let (camera_range, scroll) = (section.ahead(0x0C).i16s(WHAT)?, [[axis(0), axis(1)], [axis(2), axis(3)]]);
        let mut triggers = Self { camera_range, scroll, ..Self::default() };
        for slot in 0..SLOTS {
            let destination = section.ahead(0x38 + 24 * slot + 18).u16(WHAT)?;
            triggers.exits.extend((destination != 0x7FFF).then_some(destination));
            let [group, bit, behaviour] = section.ahead(0x158 + 16 * slot + 12).array(WHAT)?;
            triggers.states.extend((group != 0xFF).then_some(StateTrigger { group, bit, behaviour }));
        }
        Ok(triggers)
    }
}
