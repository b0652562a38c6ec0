//! Valid numbers in bulk.

use luhn_core::generate::{self, Digits, Series};
use pgrx::prelude::*;

use crate::server::call_site::SchemeName;
use crate::server::error;
use crate::server::text::{NumberText, Text};

#[pg_extern(sql = false)]
fn luhn_series(first: Text<'_>, last: Text<'_>) -> SetOfIterator<'static, NumberText> {
    let first = error::require(Digits::payload(&first), "first payload", &first);
    let last = error::require(Digits::payload(&last), "last payload", &last);
    SetOfIterator::new(Series::new(first, last).unwrap_or_else(error::refuse).map(NumberText))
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
