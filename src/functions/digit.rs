//! The plain check digit, on text and on integers.
//!
//! Each function here is IMMUTABLE, STRICT and PARALLEL SAFE. Those flags are in `sql/luhn.sql`, and not in the
//! attributes, which say `sql = false`. That file is written by hand, so that a build needs only cargo and not
//! cargo-pgrx, and so that the update scripts can be compared with it line by line.

use luhn_core::{Report, checksum, integer, normalize};
use pgrx::JsonB;
use pgrx::prelude::*;

use crate::server::convert::to_json;
use crate::server::encoding::decode;
use crate::server::error;
use crate::server::text::Text;

#[pg_extern(sql = false)]
fn luhn_check_digit(payload: Text<'_>) -> i32 {
    error::require(checksum::check_digit(&payload), "payload", &payload).into()
}

#[pg_extern(sql = false)]
fn luhn_append(payload: Text<'_>) -> Text<'_> {
    payload.followed_by(b'0' + error::require(checksum::check_digit(&payload), "payload", &payload))
}

#[pg_extern(sql = false)]
fn luhn_valid(number: Text<'_>) -> bool {
    checksum::verify(&number).is_ok()
}

#[pg_extern(sql = false)]
fn luhn_check_digit_bigint(payload: i64) -> i32 {
    integer::check_digit(error::require_unsigned(payload)).into()
}

#[pg_extern(sql = false)]
fn luhn_append_bigint(payload: i64) -> i64 {
    integer::append(error::require_unsigned(payload)).unwrap_or_else(|| error::past_bigint())
}

#[pg_extern(sql = false)]
fn luhn_valid_bigint(number: i64) -> bool {
    integer::valid(number)
}

#[pg_extern(sql = false)]
fn luhn_explain(number: Text<'_>) -> JsonB {
    explain(&number)
}

#[pg_extern(sql = false)]
fn luhn_explain_bigint(number: i64) -> JsonB {
    explain(number.to_string().as_bytes())
}

#[pg_extern(sql = false)]
fn luhn_normalize(number: Text<'_>) -> Text<'_> {
    if number.len() > normalize::MAX_BYTES {
        error::too_long("input", number.len(), normalize::MAX_BYTES);
    }
    if checksum::all_digits(&number) {
        return number;
    }
    Text::build(number.len(), |out| {
        normalize::write(&number, decode, out)
            .expect("the normal form should fit in as many bytes as the input")
    })
}

fn explain(number: &[u8]) -> JsonB {
    to_json(Report::new(checksum::verify(number), number, decode))
}
