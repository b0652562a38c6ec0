//! Replacing real numbers by random ones, their *stand-ins*.
//!
//! `table` remembers the known numbers and their stand-ins, and `draw` makes new ones. `whole` replaces a value that is one
//! number. `choose` finds the real numbers in a text, and `inside` writes their stand-ins there.

use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::cards::Thorough;
use crate::scheme::Scheme;
use crate::{OutOfMemory, Poll};

mod choose;
mod draw;
mod inside;
mod key;
mod mistyped;
mod saved;
mod table;
mod whole;

pub use key::Key;
pub use mistyped::mistyped;
pub use saved::Damaged;

/// The known numbers and the stand-ins that have been drawn so far.
pub struct Replacer {
    table: table::Table,
    random: StdRng,
    rule: Thorough,
    poll: Poll,
}

/// The arguments of a call, besides its value.
#[derive(Clone, Copy)]
pub struct Request {
    pub scheme: &'static Scheme,
    pub keep_first: usize,
}

/// Why a number got no stand-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// No digit would be left to draw before the check digit.
    KeepsTooMuch,
    /// Each number that starts with the kept digits is another's stand-in.
    NoneLeft,
    /// A plain number is longer than any that can be drawn.
    TooLong,
    OutOfMemory,
}

impl From<OutOfMemory> for Refusal {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Replacer {
    /// Whoever knows the seed can tell in which order the stand-ins were drawn, so it has to be random.
    pub fn new(seed: [u8; 32], rule: Thorough, poll: Poll) -> Self {
        Self { table: table::Table::default(), random: StdRng::from_seed(seed), rule, poll }
    }
}
