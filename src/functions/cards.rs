//! Card numbers in free text.

use luhn_core::cards::{Card, Cards, Fixed, Keep};
use pgrx::prelude::*;

use crate::cards::scrub;
use crate::server::encoding::{self, decode};
use crate::server::jsonb::Jsonb;
use crate::server::text::{NumberText, Text};
use crate::server::{error, poll};

#[pg_extern(sql = false)]
fn luhn_has_card(body: Text<'_>) -> bool {
    Cards::new(&body, Fixed(decode), poll).next().is_some()
}

#[pg_extern(sql = false)]
fn luhn_find_cards<'a>(
    body: Text<'a>,
) -> TableIterator<'a, (name!(start, i32), name!(length, i32), name!(number, NumberText))> {
    let body = body.bytes();
    // So many bytes have been counted as so many characters.
    let (mut counted, mut characters) = (0, 0);
    TableIterator::new(Cards::new(body, Fixed(decode), poll).map(
        move |Card { bytes, number, .. }| {
            let start = characters + encoding::length(&body[counted..bytes.start]);
            let length = encoding::length(&body[bytes.clone()]);
            (counted, characters) = (bytes.end, start + length);
            (start as i32 + 1, length as i32, NumberText(number))
        },
    ))
}

#[pg_extern(sql = false)]
fn luhn_mask_cards(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    let keep = keep(keep_first, keep_last, 6);
    let mut cards = Cards::new(&body, Fixed(decode), poll);
    let Some(first) = cards.next() else { return body };
    Text::copy(&body, |copy| {
        [first].into_iter().chain(cards).for_each(|card| card.mask(copy, keep))
    })
}

#[pg_extern(sql = false)]
fn luhn_scrub(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    scrub::text(&body, keep(keep_first, keep_last, 8)).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_jsonb(body: Jsonb<'_>, keep_first: i32, keep_last: i32) -> Jsonb<'_> {
    scrub::jsonb(body, keep(keep_first, keep_last, 8)).unwrap_or(body)
}

fn keep(first: i32, last: i32, most_first: i32) -> Keep {
    let keep = Keep::new(first, last).filter(|_| first <= most_first);
    keep.unwrap_or_else(|| error::keeps_too_much(most_first))
}
