//! The SQL functions, by family: datums in, a call to the core, a datum or an error out.
//!
//! sql/luhn.sql declares them, apart from those of `replace`. Installed databases refer to each by its symbol,
//! `<Rust name>_wrapper`, so the Rust names are as fixed as the SQL ones.

mod cleanup;
mod digit;
mod fixed_rule;
mod found;
mod generate;
mod mod_n;
mod numbers;
mod replace;
mod scheme;
