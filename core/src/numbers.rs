//! The valid numbers of a scheme in free text: the spans that it accepts as they are written.

use std::ops::Range;

use crate::cards::{Cards, Thorough};
use crate::charset::Decode;
use crate::scheme::Scheme;
use crate::spans::{Span, Spans};
use crate::{Number, Poll};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// Where it is written, with its separators.
    pub bytes: Range<usize>,
    pub number: Number,
}

/// The numbers of a scheme of digits, in the order of their starts and then of their ends. They may overlap. Under
/// `card`, the cards of the thorough rule are among them.
#[inline]
pub fn find<'a>(
    text: &'a [u8],
    scheme: &'a Scheme,
    rule: Thorough,
    poll: Poll,
) -> impl Iterator<Item = Found> {
    Numbers {
        text,
        scheme,
        decode: rule.decode,
        spans: Spans::new(text, scheme.length_range(), rule.decode, poll),
        cards: Cards::new(if scheme.is_card() { text } else { b"" }, rule, poll),
        waiting: [None, None],
    }
}

struct Numbers<'a> {
    text: &'a [u8],
    scheme: &'a Scheme,
    decode: Decode,
    spans: Spans<'a>,
    cards: Cards<'a, Thorough>,
    /// The next span and the next card, if they have been found.
    waiting: [Option<Found>; 2],
}

impl Iterator for Numbers<'_> {
    type Item = Found;

    #[inline]
    fn next(&mut self) -> Option<Found> {
        let [span, card] = &mut self.waiting;
        while span.is_none()
            && let Some(next) = self.spans.advance()
        {
            if is_number(next, self.text, self.scheme, self.decode) {
                *span = Some(Found { bytes: next.bytes.clone(), number: next.number });
            }
        }
        if card.is_none()
            && let Some(next) = self.cards.next()
        {
            *card = Some(Found { bytes: next.bytes, number: next.number });
        }
        let place = |found: &Option<Found>| found.as_ref().map(|it| (it.bytes.start, it.bytes.end));
        match (place(span), place(card)) {
            (None, None) => None,
            (ours, theirs) if ours == theirs => card.take().and(span.take()),
            (Some(ours), theirs) if theirs.is_none_or(|theirs| ours < theirs) => span.take(),
            _ => card.take(),
        }
    }
}

#[inline]
fn is_number(span: &Span, text: &[u8], scheme: &Scheme, decode: Decode) -> bool {
    let digits = span.digits();
    // An equals sign often goes before a value. A percent sign seldom does, so its escape counts if that leaves a number.
    let starts_in_an_escape = || {
        span.doubtful_digits > 0
            && text[span.bytes.start - 1] == b'%'
            && digits.get(span.doubtful_digits..).is_some_and(|rest| scheme.is_valid(rest, decode))
    };
    // The digits alone are quicker to judge, and refuse nine in ten.
    !span.may_be_a_part()
        && scheme.lengths.contains(&digits.len())
        && scheme.is_valid(digits, decode)
        && span.as_written(|written| scheme.is_valid(written, decode))
        && !starts_in_an_escape()
}
