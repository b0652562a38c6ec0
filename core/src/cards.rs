//! Card numbers in free text: one scanner, and a [`Rule`] that says what it accepts.
//!
//! The work at each candidate is bounded, so time is linear in the text.

use std::ops::Range;

use crate::charset::{self, Decode};
use crate::{Number, Poll, checksum};

mod candidates;
mod chip;
mod clues;
mod digits;
mod escape;
mod fixed;
mod networks;
mod rule;
mod scrub;
mod thorough;

use candidates::Candidates;
pub use fixed::Fixed;
use rule::{Rule, Verdict, Written};
pub use scrub::{Scrub, holds_card, is_card};
pub use thorough::Thorough;

/// The fewest digits in a card, and the most.
const SHORTEST: usize = 14;
const LONGEST: usize = 19;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Card {
    /// Where it is written, with its separators.
    pub bytes: Range<usize>,
    pub number: Number,
    verdict: Verdict,
    /// Each group, and one more for a group that a soft line break has cut in two.
    pieces: [Piece; 6],
}

/// So many digits of `width` bytes each, `offset` bytes into a card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Piece {
    offset: u8,
    digits: u8,
    width: u8,
}

/// How many digits at each end of a card stay readable, and what stands for the others.
#[derive(Clone, Copy, Debug)]
pub struct Mask {
    first: usize,
    last: usize,
    character: u8,
}

impl Mask {
    pub const CHARACTERS: &[u8] = b"*Xx#";

    /// Stars. `None` if that keeps more than PCI DSS lets anyone see: the first eight and the last four.
    pub fn new(first: i32, last: i32) -> Option<Self> {
        let allowed = (0..=8).contains(&first) && (0..=4).contains(&last);
        allowed.then_some(Self { first: first as usize, last: last as usize, character: b'*' })
    }

    /// `None` if the text is not one of [`Self::CHARACTERS`].
    pub fn with(self, text: &[u8]) -> Option<Self> {
        let character = *Self::CHARACTERS.iter().find(|character| text == [**character])?;
        Some(Self { character, ..self })
    }
}

impl Card {
    /// Masks this card's digits in a copy of the text that it was found in. The other bytes of a
    /// full-width digit become NUL, so that no offset changes.
    pub fn mask(&self, copy: &mut [u8], mask: Mask) {
        let length = self.number.as_bytes().len();
        let hidden = if length < 16 { mask.first.min(6) } else { mask.first }..length - mask.last;
        let mut place = 0;
        for piece in self.pieces {
            let [offset, digits, width] =
                [piece.offset, piece.digits, piece.width].map(usize::from);
            let bytes = &mut copy[self.bytes.start + offset..];
            for digit in hidden.start.max(place)..hidden.end.min(place + digits) {
                match &mut bytes[(digit - place) * width..][..width] {
                    [ascii] => *ascii = mask.character,
                    wide => wide.copy_from_slice(&[mask.character, 0, 0][..width]),
                }
            }
            place += digits;
        }
    }
}

/// The cards of a text, in order.
pub struct Cards<'a, R> {
    text: &'a [u8],
    rule: R,
    poll: Poll,
    candidates: Candidates<'a, R>,
    /// Where the last card ended.
    end: usize,
    /// An offset at which a character is known to start.
    boundary: usize,
}

impl<'a, R: Rule> Cards<'a, R> {
    #[inline]
    pub fn new(text: &'a [u8], rule: R, poll: Poll) -> Self {
        Self::from(0, text, rule, poll)
    }

    /// Those that start at this character or later.
    #[inline]
    fn from(start: usize, text: &'a [u8], rule: R, poll: Poll) -> Self {
        let candidates = Candidates::new(start, text, rule, poll);
        Self { text, rule, poll, candidates, end: 0, boundary: start }
    }

    /// The same cards, found by trying every offset. It is slow, and the tests' oracle for the filter.
    pub fn unfiltered(mut self) -> impl Iterator<Item = Card> {
        (0..self.text.len()).filter_map(move |start| self.take_at(start))
    }

    /// The card that starts here, which the search then goes on from.
    #[inline]
    fn take_at(&mut self, start: usize) -> Option<Card> {
        let card = self.card_at(start)?;
        if !self.text[start].is_ascii() && !self.starts_a_character(start, self.rule.decode()) {
            return None;
        }
        (self.end, self.boundary) = (card.bytes.end, card.bytes.end);
        Some(card)
    }

    /// The shortest card that starts here.
    #[inline(never)]
    fn card_at(&self, start: usize) -> Option<Card> {
        let Self { text, rule, .. } = *self;
        if start < self.end || !rule.may_start_after(&text[..start]) {
            return None;
        }
        let mut card = Card {
            bytes: start..start,
            number: Number::default(),
            verdict: Verdict::Refused,
            pieces: [Piece::default(); 6],
        };
        let most = rule.most_digits(&text[..start]);
        let (mut sizes, mut gaps, mut group) = ([0; 5], [&text[..0]; 4], 0);
        for piece in 0..card.pieces.len() {
            let (at, room) = (card.bytes.end, most - card.number.as_bytes().len());
            let zero = rule.zero(*text.get(at)?);
            let count = if zero.len() == 1 {
                card.number
                    .extend(text[at..].iter().copied().take(room).take_while(u8::is_ascii_digit))
            } else {
                let digits =
                    text[at..].chunks_exact(zero.len()).map_while(|bytes| digit(bytes, zero));
                card.number.extend(digits.take(room))
            };
            let [offset, digits, width] = [at - start, count, zero.len()].map(|n| n as u8);
            card.pieces[piece] = Piece { offset, digits, width };
            card.bytes.end += count * zero.len();
            sizes[group] += count;
            let (may_end, may_go_on) = match sizes[..=group] {
                _ if count == 0 => return None,
                [SHORTEST..=LONGEST] | [8, 8] | [4, 6, 4 | 5] => (true, false),
                [4, 4, 4, 2 | 3] | [4, 4, 4, 4, 1..=3] => (true, false),
                [4, 4, 4, 4] => (true, true),
                [4 | 8] | [4, 4 | 6] | [4, 4, 4] => (false, true),
                _ => (false, false),
            };

            let digits = card.number.as_bytes();
            if may_end && checksum::verify(digits).is_ok() {
                let (bytes, sizes, gaps) = (card.bytes.clone(), &sizes[..=group], &gaps[..group]);
                card.verdict =
                    rule.judge(&Written { text, bytes, digits, sizes, gaps, last_end: self.end });
                if card.verdict != Verdict::Refused {
                    return Some(card);
                }
            }
            let rest = &text[card.bytes.end..];
            if let Some(len) = rule.break_in_group(rest) {
                card.bytes.end += len;
            } else if may_go_on {
                gaps[group] = &rest[..rule.separator(rest)?];
                card.bytes.end += gaps[group].len();
                group += 1;
            } else {
                break;
            }
        }
        None
    }

    /// In the EUC encodings, the halves of two characters can look like a full-width digit.
    fn starts_a_character(&mut self, at: usize, decode: Decode) -> bool {
        while self.boundary < at {
            (self.poll)();
            self.boundary += charset::first(&self.text[self.boundary..], decode).len;
        }
        self.boundary == at
    }
}

impl<R: Rule> Iterator for Cards<'_, R> {
    type Item = Card;

    #[inline]
    fn next(&mut self) -> Option<Card> {
        loop {
            let start = self.candidates.next()?;
            if let Some(card) = self.take_at(start) {
                return Some(card);
            }
        }
    }
}

/// The ASCII form of a character, if it is one of the ten that start with `zero`.
#[inline]
fn digit(character: &[u8], zero: &[u8]) -> Option<u8> {
    let ((last, front), (zero, zero_front)) = (character.split_last()?, zero.split_last()?);
    let value = last.wrapping_sub(*zero);
    (value < 10 && front.iter().eq(zero_front)).then(|| b'0' + value)
}
