//! PostgreSQL behind a safe interface. All of the extension's `unsafe` is in here.

pub mod allocating;
pub mod call_site;
pub mod convert;
pub mod encoding;
pub mod error;
pub mod jsonb;
pub mod numeric;
pub mod planner;
pub mod query;
pub mod sandbox;
pub mod table;
pub mod text;
pub mod types;
pub mod value;

/// The core's [`luhn_core::Poll`]: raises an error if the query was cancelled.
#[inline]
pub fn poll() {
    pgrx::check_for_interrupts!();
}
