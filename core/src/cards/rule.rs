//! What the scanner asks of a rule.

use std::ops::Range;

use super::digits::WINDOW;
use super::grouping::{Grouping, LONGEST};
use crate::charset::Decode;

pub trait Rule: Copy {
    /// A bit for each byte of the window, set at least where a card starts. It need not answer for the last
    /// 13 bytes, in which no whole card can be seen.
    fn starts(self, window: &[u8; WINDOW]) -> u64;

    /// A quick refusal, before any digit is read.
    fn may_start_after(self, before: &[u8]) -> bool;

    /// How many digits to read after this text. One more than a card has shows that a run is too long.
    #[inline]
    fn most_digits(self, _before: &[u8]) -> usize {
        LONGEST + 1
    }

    /// How 0 is written in a group that starts with this byte.
    #[inline]
    fn zero(self, _first: u8) -> &'static [u8] {
        b"0"
    }

    /// The length of the separator that `text` starts with.
    fn separator(self, text: &[u8]) -> Option<usize>;

    /// The length of a break that `text` starts with, if the group goes on after it.
    #[inline]
    fn break_in_group(self, _text: &[u8]) -> Option<usize> {
        None
    }

    /// The verdict on digits that have a card's grouping and a right check digit.
    fn judge(self, card: &Written) -> Verdict;

    fn decode(self) -> Decode;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Refused,
    ByFixedRule,
    ByClues,
}

/// Digits that may be a card, where they stand.
pub struct Written<'a> {
    pub text: &'a [u8],
    pub bytes: Range<usize>,
    pub digits: &'a [u8],
    pub grouping: Grouping,
    /// The separators between the groups.
    pub gaps: &'a [&'a [u8]],
    /// Where the card before this one ended, or 0.
    pub last_end: usize,
}

impl Written<'_> {
    pub fn before(&self) -> &[u8] {
        &self.text[..self.bytes.start]
    }

    pub fn after(&self) -> &[u8] {
        &self.text[self.bytes.end..]
    }

    pub fn has_mixed_gaps(&self) -> bool {
        self.gaps.windows(2).any(|pair| !pair[0].iter().eq(pair[1]))
    }
}
