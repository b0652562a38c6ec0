//! The clean-up job: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
mod cleaner;
mod count;
pub mod fixed;
pub mod scrub;
pub mod statement;
pub mod values;

use luhn_core::cards::Thorough;
use pgrx::pg_sys::Oid;

use crate::server::{encoding, query};

/// The thorough rule for this database's text.
#[inline]
fn thorough() -> Thorough {
    Thorough { decode: encoding::decode, wide_zero: encoding::wide_zero() }
}

/// Where the extension is.
struct Home {
    /// As SQL.
    schema: String,
    audit_value: Oid,
}

impl Home {
    fn find() -> Self {
        let rows = query::select(
            "SELECT pronamespace::bigint, p.oid::bigint FROM pg_proc AS p JOIN pg_extension ON extnamespace = pronamespace
             WHERE extname = 'luhn' AND proname = 'luhn_audit_value' AND probin = '$libdir/luhn'",
        );
        let [schema, audit_value] = [0, 1].map(|column| Oid::from(rows[0][column] as u32));
        Self { schema: query::schema(schema).expect("it has the extension"), audit_value }
    }
}
