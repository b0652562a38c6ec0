//! Passes over text that has too few digits close together for a card.

use super::grouping::SHORTEST;
use super::rule::Rule;
use crate::Poll;
use crate::windows::Windows;

/// In ascending order, offsets that include the start of every card.
pub(super) struct Candidates<'a, R> {
    windows: Windows<'a, SHORTEST>,
    rule: R,
    /// Bit `i` stands for the offset `window + i`.
    found: u64,
    window: usize,
}

impl<'a, R: Rule> Candidates<'a, R> {
    #[inline]
    pub(super) fn new(start: usize, text: &'a [u8], rule: R, poll: Poll) -> Self {
        Self { windows: Windows::new(text, start, poll), rule, found: 0, window: 0 }
    }
}

impl<R: Rule> Iterator for Candidates<'_, R> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.found == 0 {
            (self.window, [self.found]) =
                self.windows.find(SHORTEST, |window| [self.rule.starts(window)])?;
        }
        let offset = self.window + self.found.trailing_zeros() as usize;
        // This clears the lowest bit that is set.
        self.found &= self.found - 1;
        Some(offset)
    }
}
