//! Card numbers in free text, by the fixed rule.

use luhn_core::cards::{Cards, Fixed, Mask};
use pgrx::prelude::*;

use super::found;
use crate::server::text::{NumberText, Text};
use crate::server::{encoding, error, poll};

#[pg_extern(sql = false)]
fn luhn_has_card(body: Text<'_>) -> bool {
    cards(&body).next().is_some()
}

#[pg_extern(sql = false)]
fn luhn_find_cards<'a>(
    body: Text<'a>,
) -> TableIterator<'a, (name!(start, i32), name!(length, i32), name!(number, NumberText))> {
    let body = body.bytes();
    TableIterator::new(found::rows(body, cards(body).map(|card| (card.bytes, card.number))))
}

#[pg_extern(sql = false)]
fn luhn_mask_cards(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    mask(body, keep_first, keep_last)
}

#[inline]
fn cards(body: &[u8]) -> Cards<'_, Fixed> {
    Cards::new(body, Fixed(encoding::decode), poll)
}

#[inline]
fn mask(body: Text, keep_first: i32, keep_last: i32) -> Text {
    const MOST_KEPT_FIRST: i32 = 6;
    let mask = Mask::new(keep_first, keep_last).filter(|_| keep_first <= MOST_KEPT_FIRST);
    let mask = mask.unwrap_or_else(|| error::keeps_too_much(MOST_KEPT_FIRST));
    let mut cards = cards(&body);
    let Some(first) = cards.next() else { return body };
    Text::edited(&body, |copy| {
        [first].into_iter().chain(cards).for_each(|card| card.mask(copy, mask));
        copy.len()
    })
}
