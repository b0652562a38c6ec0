//! Masking that leaves no card behind, by either rule.

use super::fixed::Fixed;
use super::found::{Card, Mask};
use super::grouping::{LONGEST, SHORTEST};
use super::rule::Verdict;
use super::scanner::Cards;
use super::thorough::Thorough;
use crate::{Poll, integer};

/// Whether a [`Scrub`] would change this text.
#[inline]
pub fn holds_card(text: &[u8], rule: Thorough, poll: Poll) -> bool {
    text.len() >= SHORTEST && Cards::new(text, rule, poll).next().is_some()
}

/// [`holds_card`] for the digits of a whole number.
#[inline]
pub fn is_card(value: u128) -> bool {
    (10u128.pow(SHORTEST as u32 - 1)..10u128.pow(LONGEST as u32)).contains(&value)
        && integer::sum(value as u64).is_multiple_of(10)
        && integer::with_digits(value, 0, |digits| holds_card(digits, Thorough::UTF8, || {}))
}

/// The scrubbing of a text that holds a card, and no NUL, as PostgreSQL's never does.
pub struct Scrub<'a> {
    first: Card,
    rest: Cards<'a, Thorough>,
}

impl<'a> Scrub<'a> {
    /// `None` if the text holds no card.
    #[inline]
    pub fn start(text: &'a [u8], rule: Thorough, poll: Poll) -> Option<Self> {
        if text.len() < SHORTEST {
            return None;
        }
        let mut rest = Cards::new(text, rule, poll);
        Some(Self { first: rest.next()?, rest })
    }

    /// Masks the cards in `copy`, which starts as a copy of the text, and returns its new length.
    pub fn finish(self, copy: &mut [u8], mask: Mask) -> usize {
        let Cards { text, rule, poll, .. } = self.rest;
        let (start, mut rules_agree) = (self.first.bytes.start, true);
        for card in [self.first].into_iter().chain(self.rest) {
            rules_agree &= card.verdict == Verdict::ByFixedRule;
            card.mask(copy, mask);
        }
        // Each rule goes on from the end of its own last card, so one can pass over a card of the other.
        if !rules_agree {
            Cards::from(start, text, Fixed(rule.decode), poll)
                .for_each(|card| card.mask(copy, mask));
        }
        let mut len = close_up(copy);
        while mask_remains(&mut copy[..len], rule, mask, poll) {
            len = close_up(&mut copy[..len]);
        }
        len
    }
}

/// Masks the cards that masking has made, of kept digits or of digits that something longer hid, and
/// says if there were any. These keep no first digits, which could end yet another card. So a new one
/// appears only further on, where this pass still comes by, and the next pass finds none.
fn mask_remains(text: &mut [u8], rule: Thorough, mask: Mask, poll: Poll) -> bool {
    let mut last = None;
    while let Some(card) = Cards::from(last.unwrap_or(0), text, rule, poll).next() {
        poll();
        card.mask(text, Mask { first: 0, ..mask });
        last = Some(card.bytes.start);
    }
    last.is_some()
}

/// Drops the NULs that masked full-width digits leave.
fn close_up(text: &mut [u8]) -> usize {
    if memchr::memchr(0, text).is_none() {
        return text.len();
    }
    let mut len = 0;
    for at in 0..text.len() {
        text[len] = text[at];
        len += usize::from(text[at] != 0);
    }
    len
}
