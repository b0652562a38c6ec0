//! Valid numbers in bulk.

use luhn_core::generate::{self, Digits, Series};
use pgrx::Internal;
use pgrx::prelude::*;

use crate::server::call_site::SchemeName;
use crate::server::text::{NumberText, Text};
use crate::server::{error, planner};

#[pg_extern(sql = false)]
fn luhn_series(first: Text<'_>, last: Text<'_>) -> SetOfIterator<'static, NumberText> {
    let first = error::require(Digits::payload(&first), "first payload", &first);
    let last = error::require(Digits::payload(&last), "last payload", &last);
    SetOfIterator::new(Series::new(first, last).unwrap_or_else(error::refuse).map(NumberText))
}

/// Bad bounds are left for the call to report, since it may never run.
#[pg_extern(sql = false)]
fn luhn_series_support(request: Internal) -> Internal {
    let rows = |first: &[u8], last: &[u8]| {
        let series = Series::new(Digits::payload(first).ok()?, Digits::payload(last).ok()?);
        Some(series.ok()?.remaining() as f64)
    };
    planner::estimate(request, rows).unwrap_or_else(planner::decline)
}

#[pg_extern(sql = false)]
fn luhn_generate(prefix: Text<'_>, length: i32, n: i64, seed: i64) -> NumberText {
    let prefix = error::require(Digits::prefix(&prefix), "prefix", &prefix);
    NumberText(generate::nth(prefix, length, n, seed).unwrap_or_else(error::refuse))
}

#[pg_extern(sql = false)]
fn luhn_fake(scheme: SchemeName<'_>, n: i64, seed: i64) -> NumberText {
    NumberText(scheme.fake(n, seed).unwrap_or_else(error::refuse))
}
