//! What a clue looks at: digits that may be a card, and the text around them with its escapes read.

use std::ops::Deref;

use super::ends::{split_end, without_ending};
use super::words::last_word;
use crate::cards::digits;
use crate::cards::found::Mask;
use crate::cards::grouping::MOST_GROUPS;
use crate::cards::rule::Written;
use crate::escape::{self, NOT_ASCII, Read, UNSEEN};

/// How many bytes on each side of a card are looked at.
const SIGHT: usize = 64;
/// Stands for the last digit of an earlier card. No clue takes it for a digit or for a letter.
const END_OF_A_CARD: u8 = NOT_ASCII;

pub(in crate::cards) struct Scene<'a> {
    pub(super) card: &'a Written<'a>,
    /// Up to [`SIGHT`] bytes on each side.
    pub(super) before: Plain,
    pub(super) after: Plain,
    gaps: [Plain; MOST_GROUPS - 1],
}

impl<'a> Scene<'a> {
    pub(in crate::cards) fn new(card: &'a Written, wide_zero: &[u8]) -> Self {
        let after = Plain::of(&card.after()[..card.after().len().min(SIGHT)], wide_zero);
        let gap = |index| {
            let gap = Plain::of(card.gaps.get(index).copied().unwrap_or_default(), wide_zero);
            gap.iter().copied().filter(|byte| *byte != UNSEEN).collect()
        };
        Self { card, before: text_before(card, wide_zero), after, gaps: std::array::from_fn(gap) }
    }

    pub(super) fn gaps(&self) -> impl Iterator<Item = &[u8]> {
        self.gaps[..self.card.gaps.len()].iter().map(|gap| &**gap)
    }

    pub(super) fn has_gap(&self, wanted: &[u8]) -> bool {
        self.gaps().any(|gap| gap == wanted)
    }

    pub(super) fn has_mixed_gaps(&self) -> bool {
        self.gaps().any(|gap| *gap != *self.gaps[0])
    }

    /// Whether it starts with a group of four and has at least two more, as few other numbers do.
    pub(super) fn is_in_fours(&self) -> bool {
        self.card.grouping.first_group() == 4 && self.card.grouping.groups() >= 3
    }

    /// The word that touches the digits, or an underscore before them.
    pub(super) fn word_before(&self) -> &[u8] {
        last_word(self.before.strip_suffix(b"_").unwrap_or(&self.before))
    }
}

/// A little text in lower case, with its escapes read and its full-width digits in ASCII.
pub(super) struct Plain {
    bytes: [u8; SIGHT],
    len: usize,
}

impl Plain {
    fn of(mut text: &[u8], wide_zero: &[u8]) -> Self {
        let bytes = std::iter::from_fn(|| {
            text.first()?;
            let wide =
                text.get(..wide_zero.len()).and_then(|bytes| digits::in_ascii(bytes, wide_zero));
            let Read { byte, len } = wide
                .map_or_else(|| escape::first(text), |byte| Read { byte, len: wide_zero.len() });
            text = &text[len..];
            Some(byte.to_ascii_lowercase())
        });
        // NUL is the rest of a masked full-width digit.
        bytes.filter(|byte| *byte != 0).collect()
    }
}

impl FromIterator<u8> for Plain {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut plain = Self { bytes: [0; SIGHT], len: 0 };
        for byte in bytes {
            plain.bytes[plain.len] = byte;
            plain.len += 1;
        }
        plain
    }
}

impl Deref for Plain {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// The text before a card. An earlier card, masked or not, is no part of another number, so its last
/// digit is replaced by [`END_OF_A_CARD`].
fn text_before(card: &Written, wide_zero: &[u8]) -> Plain {
    let from = card.bytes.start.saturating_sub(SIGHT);
    let mut before = Plain::of(&card.before()[from..], wide_zero);
    let (front, gap) = split_end(&before, |byte| !byte.is_ascii_alphanumeric());
    let after_card = card.last_end > from
        && Plain::of(&card.before()[card.last_end..], wide_zero).len <= gap.len();
    let (masked, kept) = split_end(front, u8::is_ascii_digit);
    let masked = without_ending(masked, |byte| b" -".contains(byte));
    let after_mask =
        kept.len() == 4 && Mask::CHARACTERS.iter().any(|mask| masked.ends_with(&[*mask; 4]));
    if let Some(last) = front.len().checked_sub(1).filter(|_| after_card || after_mask) {
        before.bytes[last] = END_OF_A_CARD;
    }
    before
}
