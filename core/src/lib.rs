//! Luhn check digits on bytes, with no knowledge of PostgreSQL.
//!
//! Nothing here allocates in proportion to its input: inside a server, a failed Rust allocation
//! aborts the process. Only a [`Report`] uses the heap at all.

#![deny(unsafe_code)]

mod calendar;
pub mod cards;
pub mod charset;
pub mod checksum;
mod fault;
pub mod generate;
mod hint;
pub mod integer;
pub mod json;
mod kernel;
pub mod lexemes;
pub mod mod_n;
pub mod normalize;
mod number;
mod report;
pub mod scheme;
mod shuffle;

pub use fault::{Fault, Part, Reason, Symbols};
pub use number::Number;
pub use report::Report;

/// Called now and then during long work, which it can stop by unwinding.
pub type Poll = fn();
