//! Which numbers of a text `replacement_in` takes for real ones.

use std::iter::Peekable;
use std::ops::Range;

use super::{Key, Replacer};
use crate::Number;
use crate::cards::{Card, Cards, Thorough};
use crate::scheme::Scheme;
use crate::spans::{SHORTEST, Span, Spans};

/// Digits that are dealt with as one number.
pub(super) struct Choice {
    pub bytes: Range<usize>,
    /// The digits as they are written.
    pub written: Number,
    pub action: Action,
    /// Set if only the thorough rule can tell where its digits are.
    pub card: Option<Card>,
    is_known: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// This is the valid number, with any zeros that it has lost.
    Replace(Number),
    ReplaceMistyped,
    /// It belongs to the call for another scheme, or is a stand-in already. No part of it is replaced either.
    Leave,
}

impl Choice {
    /// Of two that overlap, the one with the higher rank counts.
    fn rank(&self) -> (bool, usize) {
        (self.is_known, self.written.as_bytes().len())
    }
}

/// The choices of one text, in order.
pub(super) struct Choices<'a> {
    text: &'a [u8],
    scheme: &'static Scheme,
    spans: Spans<'a>,
    cards: Peekable<Cards<'a, Thorough>>,
    next_span: Option<Choice>,
    /// A choice that the next one may yet overlap.
    pending: Option<Choice>,
}

impl<'a> Choices<'a> {
    pub fn new(text: &'a [u8], scheme: &'static Scheme, replacer: &Replacer) -> Self {
        let Replacer { rule, poll, .. } = *replacer;
        let spans = Spans::new(text, SHORTEST..=Number::MAX_DIGITS - 1, rule.decode, poll);
        let cards = Cards::new(if scheme.is_card() { text } else { b"" }, rule, poll).peekable();
        Self { text, scheme, spans, cards, next_span: None, pending: None }
    }

    pub fn next(&mut self, replacer: &Replacer) -> Option<Choice> {
        while let Some(candidate) = self.next_candidate(replacer) {
            match &self.pending {
                Some(pending) if pending.bytes.end <= candidate.bytes.start => {
                    return self.pending.replace(candidate);
                }
                Some(pending) if pending.rank() >= candidate.rank() => {}
                _ => self.pending = Some(candidate),
            }
        }
        self.pending.take()
    }

    /// In the order of their starts.
    fn next_candidate(&mut self, replacer: &Replacer) -> Option<Choice> {
        while self.next_span.is_none()
            && let Some(span) = self.spans.advance()
        {
            self.next_span = replacer.judge_span(span, self.text, self.scheme);
        }
        let start = self.next_span.as_ref().map_or(usize::MAX, |span| span.bytes.start);
        let Some(card) = self.cards.next_if(|card| card.bytes.start <= start) else {
            return self.next_span.take();
        };
        // What `luhn_scrub` would mask is known, wherever it stands.
        let (bytes, written) = (card.bytes.clone(), card.number);
        let action =
            replacer.action(written.as_bytes(), self.scheme).unwrap_or(Action::Replace(written));
        Some(Choice { bytes, written, action, card: Some(card), is_known: true })
    }
}

impl Replacer {
    fn judge_span(&self, span: &Span, text: &[u8], scheme: &Scheme) -> Option<Choice> {
        let choice = |action, is_known| Choice {
            bytes: span.bytes.clone(),
            written: span.number,
            action,
            card: None,
            is_known,
        };
        if span.is_date() {
            return None;
        } else if let Some(action) = self.action(span.digits(), scheme) {
            return span.stands_by_itself(text).then(|| choice(action, true));
        }
        let is_written_as_one = scheme.groupings.iter().any(|sizes| span.has_groups(sizes))
            && span.is_set_apart(text)
            && span.stands_by_itself(text)
            && span.as_written(|written| scheme.is_valid(written, self.rule.decode));
        is_written_as_one.then(|| choice(Action::Replace(span.number), false))
    }

    /// What to do with these digits, if the table has them.
    fn action(&self, digits: &[u8], scheme: &Scheme) -> Option<Action> {
        let key = Key::of(scheme.without_front(digits));
        let (mut known, mut is_anothers, mut is_real) = (None, false, false);
        for record in self.table.with_real(key) {
            let padded = || key.digits(record.length.into());
            if record.is_replaced_as(scheme) {
                // A plain number counts its kept digits from the zeros that it is written with.
                let is_whole = scheme.identity(digits) == padded();
                return Some(Action::Replace(if is_whole {
                    Number::padded(digits, 0)
                } else {
                    padded()
                }));
            }
            is_real = true;
            is_anothers |= record.scheme.is_some();
            known = known.or(record.known.has(scheme).then(padded));
        }
        let mut stand_ins = self.table.with_new(key).peekable();
        let is_stand_in = stand_ins.peek().is_some();
        if is_anothers || stand_ins.any(|record| !record.is_replaced_as(scheme)) {
            return Some(Action::Leave);
        }
        let Some(known) = known else { return (is_real || is_stand_in).then_some(Action::Leave) };
        Some(if scheme.is_valid(known.as_bytes(), self.rule.decode) {
            Action::Replace(known)
        } else if scheme.is_valid_value(key.value()) {
            Action::Replace(scheme.with_digits(key.value(), |digits| Number::padded(digits, 0)))
        } else {
            Action::ReplaceMistyped
        })
    }
}
