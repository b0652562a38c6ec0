//! Card numbers in free text: one scanner, and two rules that say what it accepts.
//!
//! A search has three stages. `candidates` passes over text with too few digits, `scanner` reads what
//! is left, and the rule, `fixed` or `thorough`, judges it. `scrub` masks what the search finds.

mod candidates;
mod card;
mod chip;
mod clues;
mod digits;
mod escape;
mod filter;
mod fixed;
mod grouping;
mod networks;
mod rule;
mod scanner;
mod scrub;
mod thorough;

pub use card::{Card, Mask};
pub use fixed::Fixed;
pub(crate) use grouping::{MOST_GROUPS, SHORTEST};
pub use scanner::Cards;
pub use scrub::{Scrub, holds_card, is_card};
pub use thorough::Thorough;
