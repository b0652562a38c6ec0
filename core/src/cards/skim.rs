//! Passes over text that has too few digits close together, 64 bytes at a time.

use super::digits::WINDOW;
use super::grouping::SHORTEST;
use super::rule::Rule;
use crate::Poll;

/// Windows overlap, so that each sees 14 bytes from every place that it answers for.
const STEP: usize = WINDOW - SHORTEST;
const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// In ascending order, offsets that include the start of every card.
pub(super) struct Candidates<'a, R> {
    text: &'a [u8],
    rule: R,
    poll: Poll,
    next_window: usize,
    /// Bit `i` stands for the offset `window + i`.
    found: u64,
    window: usize,
}

impl<'a, R: Rule> Candidates<'a, R> {
    #[inline]
    pub(super) fn new(start: usize, text: &'a [u8], rule: R, poll: Poll) -> Self {
        Self { text, rule, poll, next_window: start, found: 0, window: 0 }
    }

    /// Moves to the next window that has a candidate.
    #[inline]
    fn advance(&mut self) -> Option<()> {
        let (text, mut at) = (self.text, self.next_window);
        while let Some(window) = text[at..].first_chunk() {
            let found = self.rule.starts(window) & ((1 << STEP) - 1);
            if (at + STEP) % BYTES_BETWEEN_POLLS < STEP {
                (self.poll)();
            }
            if found != 0 {
                (self.found, self.window, self.next_window) = (found, at, at + STEP);
                return Some(());
            }
            at += STEP;
        }
        // Less than a window is left. It is read as the end of a whole one, or else padded.
        let left = text.len() - at;
        if left < SHORTEST {
            return None;
        }
        let found = match text.last_chunk() {
            Some(window) => self.rule.starts(window) >> (WINDOW - left),
            None => {
                let mut window = [0; WINDOW];
                window[..left].copy_from_slice(&text[at..]);
                self.rule.starts(&window)
            }
        };
        (self.found, self.window, self.next_window) = (found, at, text.len());
        (self.found != 0).then_some(())
    }
}

impl<R: Rule> Iterator for Candidates<'_, R> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.found == 0 {
            self.advance()?;
        }
        let offset = self.window + self.found.trailing_zeros() as usize;
        // This clears the lowest bit that is set.
        self.found &= self.found - 1;
        Some(offset)
    }
}
