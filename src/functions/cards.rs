//! Card numbers in free text.

use pgrx::prelude::*;

use crate::cards::{fixed, scrub};
use crate::server::cleanup::jsonb::Jsonb;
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
    fixed::mask(body, keep_first, keep_last)
}

#[pg_extern(sql = false)]
fn luhn_scrub(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    scrub::text(&body, scrub::mask(keep_first, keep_last, b"*")).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_jsonb(body: Jsonb<'_>, keep_first: i32, keep_last: i32) -> Jsonb<'_> {
    scrub::jsonb(body, scrub::mask(keep_first, keep_last, b"*")).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_masked<'a>(
    body: Text<'a>,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'a>,
) -> Text<'a> {
    scrub::text(&body, scrub::mask(keep_first, keep_last, &mask)).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_jsonb_masked<'a>(
    body: Jsonb<'a>,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'a>,
) -> Jsonb<'a> {
    scrub::jsonb(body, scrub::mask(keep_first, keep_last, &mask)).unwrap_or(body)
}
