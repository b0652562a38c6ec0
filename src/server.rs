//! PostgreSQL behind a safe interface. All of the extension's `unsafe` is in here.
//!
//! The files in this folder serve every function. Those in `cleanup` serve only the audit and scrubbing,
//! and none of the others uses them.

pub mod allocating;
pub mod call_site;
pub mod cleanup;
pub mod convert;
pub mod encoding;
pub mod error;
pub mod numeric;
pub mod planner;
pub mod text;

/// The core's [`luhn_core::Poll`]: raises an error if the query was cancelled.
#[inline]
pub fn poll() {
    pgrx::check_for_interrupts!();
}
