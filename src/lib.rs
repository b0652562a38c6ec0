//! Luhn check digits for PostgreSQL.
//!
//! The three main functions are `luhn_check_digit`, `luhn_append` and `luhn_valid`. They are the first three in
//! `src/functions/digit.rs`, and their tests are the first in `src/pg_tests.rs`. The arithmetic is in `luhn_core`.
//!
//! This crate is the PostgreSQL side, in three layers: `functions` uses `cleanup`, and both use `server`.

#![deny(unsafe_code)]

use pgrx::prelude::*;

mod cleanup;
mod functions;
#[allow(unsafe_code)]
mod server;

pgrx::pg_module_magic!(name, version);
// For `cargo pgrx`. The make targets copy the file.
extension_sql_file!("../sql/luhn.sql");

#[pg_guard]
extern "C-unwind" fn _PG_init() {
    server::unwinding::set_panic_hook();
}

#[cfg(feature = "pg_test")]
mod pg_tests;

/// What a plain `cargo test` shows in their place.
#[cfg(not(feature = "pg_test"))]
#[test]
#[ignore = "they install a test build into a server, so they run under cargo pgrx test or make test"]
fn the_pg_test_cases() {
    panic!("only cargo pgrx test and make test can run them");
}

/// The settings that `cargo pgrx test` looks for.
#[cfg(all(test, feature = "pg_test"))]
pub mod pg_test {
    pub fn setup(_options: Vec<&str>) {}

    pub fn postgresql_conf_options() -> Vec<&'static str> {
        vec!["fsync = off"]
    }
}
