//! Tests that start whole servers. `scripts/test` builds the extension and runs them.

mod adopt;
mod audit;
mod audit_changes;
mod audit_extensions;
mod audit_guard;
mod audit_types;
mod backup;
mod baselines;
mod clean_up;
mod docs;
mod encodings;
mod import;
mod interface;
mod limits;
mod old_package;
mod paths;
mod pg_tests;
mod portable;
mod scrub;
mod scrub_sql;
mod scrub_value;
mod server;
mod shards;
mod signatures;
mod timescale;
mod update;
