//! The search for cards: at each candidate it reads groups of digits, checks their grouping and their
//! check digit, and lets the rule judge.
//!
//! The work at each candidate is bounded, so time is linear in the text.

use super::digits;
use super::found::{Card, Piece};
use super::grouping::MOST_GROUPS;
use super::networks;
use super::rule::{Rule, Verdict, Written};
use super::skim::Candidates;
use crate::{Poll, charset, checksum};

/// The cards of a text, in order.
pub struct Cards<'a, R> {
    pub(super) text: &'a [u8],
    pub(super) rule: R,
    pub(super) poll: Poll,
    candidates: Candidates<'a, R>,
    /// Where the last card ended.
    last_end: usize,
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
    pub(super) fn from(start: usize, text: &'a [u8], rule: R, poll: Poll) -> Self {
        let candidates = Candidates::new(start, text, rule, poll);
        Self { text, rule, poll, candidates, last_end: 0, boundary: start }
    }

    /// The same cards, found by trying every offset. It is slow, and the tests' oracle for the filter.
    pub fn unfiltered(mut self) -> impl Iterator<Item = Card> {
        (0..self.text.len()).filter_map(move |start| self.take_at(start))
    }

    /// The card that starts here, which the search then goes on from.
    #[inline]
    fn take_at(&mut self, start: usize) -> Option<Card> {
        if !self.may_start_at(start) {
            return None;
        }
        let card = self.card_at(start)?;
        if !self.text[start].is_ascii() && !self.starts_a_character(start) {
            return None;
        }
        if card.grouping.lacks_a_separator() && self.runs_into_a_plainer_card(&card) {
            return None;
        }
        (self.last_end, self.boundary) = (card.bytes.end, card.bytes.end);
        Some(card)
    }

    /// The quick refusals, which most candidates get.
    #[inline]
    fn may_start_at(&self, start: usize) -> bool {
        let (before, rest) = self.text.split_at(start);
        start >= self.last_end && self.rule.may_start_after(before) && networks::may_start(rest)
    }

    /// The shortest card that starts here.
    ///
    /// In `4012 8888 88881881 123` it reads `4012` and then `8888`. Each may be followed by a separator,
    /// and neither can end a card. `88881881` can, and the check digit is right, so the rule judges these
    /// 16 digits. Only if it refuses them is `123` read, as the end of a card of 19.
    #[inline(never)]
    fn card_at(&self, start: usize) -> Option<Card> {
        let most_digits = self.rule.most_digits(&self.text[..start]);
        let mut card = Card::starting_at(start);
        let mut gaps: [&[u8]; MOST_GROUPS - 1] = Default::default();
        let mut gap_count = 0;
        for piece in 0..card.pieces.len() {
            card.pieces[piece] = self.read_piece(&mut card, most_digits)?;
            if card.grouping.may_end() {
                card.verdict = self.judge(&card, &gaps[..gap_count]);
                if card.verdict != Verdict::Refused {
                    return Some(card);
                }
            }
            let rest = &self.text[card.bytes.end..];
            if let Some(len) = self.rule.break_in_group(rest) {
                card.bytes.end += len;
            } else {
                card.grouping = card.grouping.with_separator()?;
                gaps[gap_count] = &rest[..self.rule.separator(rest)?];
                card.bytes.end += gaps[gap_count].len();
                gap_count += 1;
            }
        }
        None
    }

    /// Adds the digits that follow to the card. `None` if there are none.
    #[inline]
    fn read_piece(&self, card: &mut Card, most_digits: usize) -> Option<Piece> {
        let rest = &self.text[card.bytes.end..];
        let room = most_digits - card.number.as_bytes().len();
        let zero = self.rule.zero(*rest.first()?);
        let count = if zero.len() == 1 {
            card.number.extend(rest.iter().copied().take(room).take_while(u8::is_ascii_digit))
        } else {
            let wide = rest.chunks_exact(zero.len()).map_while(|one| digits::in_ascii(one, zero));
            card.number.extend(wide.take(room))
        };
        let piece =
            Piece { offset: card.bytes.len() as u8, digits: count as u8, width: zero.len() as u8 };
        card.bytes.end += count * zero.len();
        card.grouping.add_digits(count);
        (count > 0).then_some(piece)
    }

    /// The verdict on digits that are grouped as a card is.
    #[inline]
    fn judge(&self, card: &Card, gaps: &[&[u8]]) -> Verdict {
        let digits = card.number.as_bytes();
        if checksum::verify(digits).is_err() {
            return Verdict::Refused;
        }
        self.rule.judge(&Written {
            text: self.text,
            bytes: card.bytes.clone(),
            digits,
            grouping: card.grouping,
            gaps,
            last_end: self.last_end,
        })
    }

    /// Whether one of its later groups starts a card that lacks no separator. That is then the card, and
    /// the digits before it are something else, as the order number is in `40001234 4242 4242 4242 4242`.
    #[cold]
    fn runs_into_a_plainer_card(&self, card: &Card) -> bool {
        let starts = card.later_starts().filter(|start| self.may_start_at(*start));
        starts.filter_map(|start| self.card_at(start)).any(|it| !it.grouping.lacks_a_separator())
    }

    /// In the EUC encodings, the halves of two characters can look like a full-width digit.
    fn starts_a_character(&mut self, at: usize) -> bool {
        while self.boundary < at {
            (self.poll)();
            self.boundary += charset::first(&self.text[self.boundary..], self.rule.decode()).len;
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
