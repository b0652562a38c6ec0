//! Whether the thorough rule takes digits for a card, or for part of something else.
//!
//! As under the fixed rule, a card touches no word, sign or decimal point, unless a clue in `for_card`
//! excuses that. Any clue in `against` then refuses it.

use super::fixed;

mod against;
mod clue;
mod ends;
mod for_card;
mod scene;
mod words;

pub(super) use clue::Clue;
pub(super) use scene::Scene;

/// The verdict by the clues that are `in_use`, which outside the test is all.
#[inline]
pub(super) fn allow(scene: &Scene, in_use: impl Fn(&Clue) -> bool) -> bool {
    let any = |clues: &[Clue]| clues.iter().any(|clue| in_use(clue) && (clue.applies)(scene));
    let starts = fixed::may_start_after(&scene.before) || any(for_card::START);
    let ends = fixed::may_end_before(&scene.after) || any(for_card::END);
    ((starts && ends) || any(for_card::BOTH_ENDS)) && !any(against::ALL)
}

#[cfg(test)]
mod tests;
