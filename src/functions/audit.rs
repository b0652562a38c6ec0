//! Card numbers in whole tables.

use pgrx::prelude::*;

use crate::cards::audit::{self, Finding};
use crate::cards::{statement, values};
use crate::server::convert::{Name, Regclass};
use crate::server::text::Text;
use crate::server::value::Value;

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
    TableIterator::new(findings.into_iter().map(|(relation, Finding { attribute, counts })| {
        let count = |index: usize| counts.as_ref().ok().map(|counts| counts[index]);
        (Regclass(relation), attribute, count(0), count(1), counts.err())
    }))
}

#[pg_extern(sql = false)]
fn luhn_audit_value(value: Value<'_>) -> Option<bool> {
    values::holds_card(value)
}

#[pg_extern(sql = false)]
fn luhn_scrub_sql(
    relation: Regclass,
    attribute: Name,
    keep_first: i32,
    keep_last: i32,
    mask: Text<'_>,
) -> Text<'_> {
    statement::write(relation.0, &attribute, [keep_first, keep_last], &mask)
}
