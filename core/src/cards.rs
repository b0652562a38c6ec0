//! Card numbers in free text: one scanner, and two rules that say what it accepts.
//!
//! A search has three stages. `skim` passes over text with too few digits, `scanner` reads what
//! is left, and the rule, `fixed` or `thorough`, judges it. `scrub_text` masks what the search finds.

mod chip;
mod clues;
mod digits;
mod fixed;
mod found;
mod grouping;
mod networks;
mod rule;
mod scanner;
mod scrub_text;
mod skim;
mod thorough;
mod thorough_starts;

pub use fixed::Fixed;
pub use found::{Card, Mask};
pub(crate) use grouping::{MOST_GROUPS, SHORTEST};
pub use scanner::Cards;
pub use scrub_text::{Scrub, holds_card, is_card};
pub use thorough::Thorough;
