//! Named identifiers, in text and in number columns.

use luhn_core::scheme::{NoForm, Scheme};
use pgrx::prelude::*;
use pgrx::{Internal, JsonB};

use crate::server::call_site::SchemeName;
use crate::server::convert::{to_json, year_of};
use crate::server::encoding::decode;
use crate::server::numeric::{Quantity, WholeValue};
use crate::server::text::{NumberText, Text};
use crate::server::{error, planner};

#[pg_extern(sql = false)]
fn luhn_check_digit_scheme(payload: Text<'_>, scheme: SchemeName<'_>) -> i32 {
    scheme_digit(&payload, &scheme).into()
}

#[pg_extern(sql = false)]
fn luhn_append_scheme<'a>(payload: Text<'a>, scheme: SchemeName<'a>) -> Text<'a> {
    payload.followed_by(b'0' + scheme_digit(&payload, &scheme))
}

#[pg_extern(sql = false)]
fn luhn_valid_scheme(number: Text<'_>, scheme: SchemeName<'_>) -> bool {
    scheme.is_valid(&number, decode)
}

#[pg_extern(sql = false)]
fn luhn_explain_scheme(number: Text<'_>, scheme: SchemeName<'_>) -> JsonB {
    to_json(scheme.explain(&number, decode))
}

#[pg_extern(sql = false)]
fn luhn_canonical(number: Text<'_>, scheme: SchemeName<'_>) -> NumberText {
    canonical(&number, &scheme, None)
}

#[pg_extern(sql = false)]
fn luhn_canonical_as_of(number: Text<'_>, scheme: SchemeName<'_>, as_of: Date) -> NumberText {
    canonical(&number, &scheme, Some(as_of))
}

#[pg_extern(sql = false)]
fn luhn_valid_numeric(number: WholeValue, scheme: SchemeName<'_>) -> bool {
    number.0.is_some_and(|value| scheme.is_valid_value(value))
}

/// The catalog of 0.2.0 attaches this to the function above.
#[pg_extern(sql = false)]
fn luhn_valid_support(_request: Internal) -> Internal {
    planner::decline()
}

#[pg_extern(sql = false)]
fn luhn_explain_numeric(number: Quantity<'_>, scheme: SchemeName<'_>) -> JsonB {
    number.with_text(&scheme, |text| to_json(scheme.explain(text, decode)))
}

#[pg_extern(sql = false)]
fn luhn_canonical_numeric(number: Quantity<'_>, scheme: SchemeName<'_>) -> NumberText {
    number.with_text(&scheme, |text| canonical(text, &scheme, None))
}

#[pg_extern(sql = false)]
fn luhn_canonical_numeric_as_of(
    number: Quantity<'_>,
    scheme: SchemeName<'_>,
    as_of: Date,
) -> NumberText {
    number.with_text(&scheme, |text| canonical(text, &scheme, Some(as_of)))
}

#[pg_extern(sql = false)]
fn luhn_try_canonical(number: Text<'_>, scheme: SchemeName<'_>) -> Option<NumberText> {
    try_canonical(&number, &scheme, None).ok()
}

#[pg_extern(sql = false)]
fn luhn_try_canonical_as_of(
    number: Text<'_>,
    scheme: SchemeName<'_>,
    as_of: Date,
) -> Option<NumberText> {
    try_canonical(&number, &scheme, Some(as_of)).ok()
}

#[pg_extern(sql = false)]
fn luhn_try_canonical_numeric(number: Quantity<'_>, scheme: SchemeName<'_>) -> Option<NumberText> {
    number.with_text(&scheme, |text| try_canonical(text, &scheme, None).ok())
}

#[pg_extern(sql = false)]
fn luhn_try_canonical_numeric_as_of(
    number: Quantity<'_>,
    scheme: SchemeName<'_>,
    as_of: Date,
) -> Option<NumberText> {
    number.with_text(&scheme, |text| try_canonical(text, &scheme, Some(as_of)).ok())
}

#[inline]
fn try_canonical(
    number: &[u8],
    scheme: &Scheme,
    as_of: Option<Date>,
) -> Result<NumberText, NoForm> {
    scheme.canonical(number, as_of.and_then(year_of), decode).map(NumberText)
}

fn canonical(number: &[u8], scheme: &Scheme, as_of: Option<Date>) -> NumberText {
    match try_canonical(number, scheme, as_of) {
        Ok(form) => form,
        Err(NoForm::Invalid(fault)) => error::invalid_under(scheme, fault, "number", number),
        Err(NoForm::NoCentury) => error::no_century(),
    }
}

fn scheme_digit(payload: &[u8], scheme: &Scheme) -> u8 {
    let digit = scheme.check_digit(payload, decode);
    digit.unwrap_or_else(|fault| error::invalid_under(scheme, fault, "payload", payload))
}
