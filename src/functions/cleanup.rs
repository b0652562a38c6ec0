//! The clean-up: finding and masking card numbers by the thorough rule, in values and in whole tables.

use pgrx::prelude::*;

use crate::cleanup::audit::{self, Finding, Outcome};
use crate::cleanup::{masking, search, statement};
use crate::server::convert::{Name, Regclass};
use crate::server::text::Text;
use crate::server::values::jsonb::Jsonb;
use crate::server::values::value::Value;

#[pg_extern(sql = false)]
#[allow(clippy::type_complexity, reason = "pgrx reads the columns from the signature")]
fn luhn_audit(
    target: Option<Regclass>,
) -> TableIterator<
    'static,
    (
        name!(relation, Regclass),
        name!(attribute, Option<Name>),
        name!(rows_read, Option<i64>),
        name!(rows_with_cards, Option<i64>),
        name!(skipped, Option<String>),
    ),
> {
    let findings = audit::run(target.map(|target| target.0));
    TableIterator::new(findings.into_iter().map(|(relation, Finding { attribute, outcome })| {
        match outcome {
            Outcome::Counted { rows_read, rows_with_cards } => {
                (Regclass(relation), attribute, Some(rows_read), Some(rows_with_cards), None)
            }
            Outcome::Skipped(reason) => (Regclass(relation), attribute, None, None, Some(reason)),
        }
    }))
}

#[pg_extern(sql = false)]
fn luhn_audit_value(value: Value<'_>) -> Option<bool> {
    search::holds_card(value)
}

#[pg_extern(sql = false)]
fn luhn_scrub(body: Text<'_>, keep_first: i32, keep_last: i32) -> Text<'_> {
    masking::text(&body, masking::mask(keep_first, keep_last, b"*")).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_jsonb(body: Jsonb<'_>, keep_first: i32, keep_last: i32) -> Jsonb<'_> {
    masking::jsonb(body, masking::mask(keep_first, keep_last, b"*")).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_masked<'a>(
    body: Text<'a>,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'a>,
) -> Text<'a> {
    masking::text(&body, masking::mask(keep_first, keep_last, &mask)).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_jsonb_masked<'a>(
    body: Jsonb<'a>,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'a>,
) -> Jsonb<'a> {
    masking::jsonb(body, masking::mask(keep_first, keep_last, &mask)).unwrap_or(body)
}

#[pg_extern(sql = false)]
fn luhn_scrub_value<'a>(
    value: Value<'a>,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'a>,
) -> Value<'a> {
    masking::value(value, masking::mask(keep_first, keep_last, &mask))
}

#[pg_extern(sql = false)]
fn luhn_scrub_sql(
    relation: Regclass,
    attribute: Name,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'_>,
) -> Text<'_> {
    statement::write(relation.0, &attribute, masking::mask(keep_first, keep_last, &mask))
}
