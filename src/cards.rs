//! The clean-up job: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
pub mod fixed;
pub mod scrub;
pub mod values;

use luhn_core::cards::Thorough;

use crate::server::encoding;

/// The thorough rule for this database's text.
#[inline]
fn thorough() -> Thorough {
    Thorough { decode: encoding::decode, wide_zero: encoding::wide_zero() }
}
