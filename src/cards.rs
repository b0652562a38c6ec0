//! The clean-up job: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
mod count;
pub mod fixed;
pub mod scrub;
pub mod values;

use luhn_core::cards::Thorough;

use crate::server::{encoding, query};

/// The thorough rule for this database's text.
#[inline]
fn thorough() -> Thorough {
    Thorough { decode: encoding::decode, wide_zero: encoding::wide_zero() }
}

/// The extension's schema, as SQL.
fn home() -> String {
    let rows =
        query::select("SELECT extnamespace::bigint FROM pg_extension WHERE extname = 'luhn'");
    query::schema((rows[0][0] as u32).into()).expect("it has this function")
}
