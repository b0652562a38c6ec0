//! A card that was found in a text, and how it is masked.

use std::ops::Range;

use super::grouping::{Grouping, MOST_GROUPS};
use super::rule::Verdict;
use crate::Number;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Card {
    /// Where it is written, with its separators.
    pub bytes: Range<usize>,
    pub number: Number,
    pub(super) verdict: Verdict,
    pub(super) grouping: Grouping,
    /// Each group, and one more for a group that a soft line break has cut in two.
    pub(super) pieces: [Piece; MOST_GROUPS + 1],
}

/// Digits with nothing between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Piece {
    /// How many bytes into the card they start.
    pub offset: u8,
    pub digits: u8,
    /// The bytes in each digit, which is more than one if they are full-width.
    pub width: u8,
}

/// How many digits at each end of a card stay readable, and what stands for the others.
#[derive(Clone, Copy, Debug)]
pub struct Mask {
    pub(super) first: usize,
    pub(super) last: usize,
    pub(crate) character: u8,
}

impl Mask {
    pub const CHARACTERS: &[u8] = b"*Xx#";
    pub const MOST_KEPT_FIRST: i32 = 8;

    /// Stars. `None` if that keeps more than PCI DSS lets anyone see: the first eight and the last four.
    pub fn new(first: i32, last: i32) -> Option<Self> {
        let allowed = (0..=Self::MOST_KEPT_FIRST).contains(&first) && (0..=4).contains(&last);
        allowed.then_some(Self { first: first as usize, last: last as usize, character: b'*' })
    }

    /// `None` if the text is not one of [`Self::CHARACTERS`].
    pub fn with(self, text: &[u8]) -> Option<Self> {
        let character = *Self::CHARACTERS.iter().find(|character| text == [**character])?;
        Some(Self { character, ..self })
    }

    pub fn keep_first(self) -> usize {
        self.first
    }

    pub fn keep_last(self) -> usize {
        self.last
    }

    pub fn character(self) -> char {
        self.character.into()
    }
}

impl Card {
    /// One with no digits yet.
    #[inline]
    pub(super) fn starting_at(start: usize) -> Self {
        Self {
            bytes: start..start,
            number: Number::default(),
            verdict: Verdict::Refused,
            grouping: Grouping::default(),
            pieces: Default::default(),
        }
    }

    /// Where each piece but the first starts in the text.
    pub(super) fn later_starts(&self) -> impl Iterator<Item = usize> {
        let later = self.pieces[1..].iter().filter(|piece| piece.digits > 0);
        later.map(|piece| self.bytes.start + usize::from(piece.offset))
    }

    /// Where each digit is written.
    pub(crate) fn places(&self) -> impl Iterator<Item = Range<usize>> {
        self.pieces.into_iter().flat_map(|Piece { offset, digits, width }| {
            let (start, width) = (self.bytes.start + usize::from(offset), usize::from(width));
            (0..digits.into()).map(move |nth: usize| start + nth * width..start + (nth + 1) * width)
        })
    }

    /// Masks this card's digits in a copy of the text that it was found in. The other bytes of a
    /// full-width digit become NUL, so that no offset changes.
    pub fn mask(&self, copy: &mut [u8], mask: Mask) {
        let length = self.number.as_bytes().len();
        // Eight digits of a shorter card would leave too few hidden.
        let kept_first = if length < 16 { mask.first.min(6) } else { mask.first };
        let hidden = kept_first..length - mask.last;
        let mut digits_before = 0;
        for piece in self.pieces {
            let (digits, width) = (usize::from(piece.digits), usize::from(piece.width));
            let bytes = &mut copy[self.bytes.start + usize::from(piece.offset)..];
            for digit in hidden.start.max(digits_before)..hidden.end.min(digits_before + digits) {
                match &mut bytes[(digit - digits_before) * width..][..width] {
                    [ascii] => *ascii = mask.character,
                    wide => wide.copy_from_slice(&[mask.character, 0, 0][..width]),
                }
            }
            digits_before += digits;
        }
    }
}
