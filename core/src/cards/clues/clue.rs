//! A named test of the text around digits that may be a card.

use super::scene::Scene;

#[cfg_attr(not(test), allow(dead_code, reason = "the name and the example are for the test"))]
pub(in crate::cards) struct Clue {
    pub(super) name: &'static str,
    /// A text that would get the other verdict without this clue.
    pub(super) example: &'static str,
    pub(super) applies: fn(&Scene) -> bool,
}
