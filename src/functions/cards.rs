//! Card numbers in free text.

use luhn_core::cards::Keep;
use pgrx::prelude::*;

use crate::cards::{fixed, scrub};
use crate::server::error;
use crate::server::jsonb::Jsonb;
use crate::server::text::{NumberText, Text};

#[pg_extern(sql = false)]
fn luhn_has_card(body: Text<'_>) -> bool {
    fixed::cards(&body).next().is_some()
}

#[pg_extern(sql = false)]
fn luhn_find_cards<'a>(
    body: Text<'a>,
) -> TableIterator<'a, (name!(start, i32), name!(length, i32), name!(number, NumberText))> {
    TableIterator::new(fixed::find(body.bytes()))
}

#[pg_extern(sql = false)]
fn luhn_mask_cards(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    fixed::mask(body, keep(keep_first, keep_last, 6))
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
