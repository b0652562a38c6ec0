//! PostgreSQL behind a safe interface. All of the extension's `unsafe` is in here.
//!
//! Only the clean-up uses `values` and `tables`. `tables` uses `values`, and both use the three private modules.

#[cfg(not(target_pointer_width = "64"))]
compile_error!("luhn needs a 64-bit target, because it reads bigint and double precision by value");

pub mod call_site;
mod catalog;
pub mod convert;
pub mod encoding;
pub mod error;
mod guard;
pub mod memory;
pub mod numeric;
pub mod planner;
pub mod tables;
pub mod text;
pub mod unwinding;
pub mod values;
mod version;

/// The core's [`luhn_core::Poll`]: raises an error if the query was cancelled, or if memory is running out.
#[inline]
pub fn poll() {
    pgrx::check_for_interrupts!();
    memory::check();
}
