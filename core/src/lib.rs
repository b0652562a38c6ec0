//! Luhn check digits on bytes, with no knowledge of PostgreSQL.
//!
//! Inside a server, a failed Rust allocation aborts the process. So most of this crate never allocates in
//! proportion to its input, and what must does so through [`TryGrow`].

#![deny(unsafe_code)]

mod calendar;
pub mod cards;
pub mod charset;
pub mod checksum;
pub mod escape;
mod fault;
pub mod generate;
mod hint;
pub mod integer;
pub mod json;
mod kernel;
pub mod lexemes;
mod memory;
pub mod mod_n;
pub mod normalize;
mod number;
pub mod numbers;
pub mod replace;
mod report;
pub mod scheme;
mod shuffle;
pub mod spans;
mod windows;

pub use fault::{Fault, Part, Reason, Symbols};
pub use memory::{OutOfMemory, TryGrow};
pub use number::Number;
pub use report::Report;

/// Called now and then during long work, which it can stop by unwinding.
pub type Poll = fn();
