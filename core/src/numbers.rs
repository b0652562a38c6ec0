//! The valid numbers of a scheme in free text: the spans that it accepts as they are written.

use std::iter;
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
    let mut spans = Spans::new(text, scheme.length_range(), rule.decode, poll);
    let ours = iter::from_fn(move || {
        loop {
            let span = spans.advance()?;
            if is_number(span, text, scheme, rule.decode) {
                return Some(Found { bytes: span.bytes.clone(), number: span.number });
            }
        }
    });
    let mut ours = ours.peekable();
    let cards = Cards::new(if scheme.is_card() { text } else { b"" }, rule, poll);
    let mut cards = cards.map(|card| Found { bytes: card.bytes, number: card.number }).peekable();
    let place = |found: &Found| (found.bytes.start, found.bytes.end);
    iter::from_fn(move || match (ours.peek().map(place), cards.peek().map(place)) {
        (Some(span), Some(card)) if span == card => cards.next().and(ours.next()),
        (Some(span), Some(card)) if card < span => cards.next(),
        (Some(_), _) => ours.next(),
        (None, _) => cards.next(),
    })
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
