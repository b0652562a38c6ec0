//! Describing and reading tables, for the clean-up. Each file uses only those that are listed above it.

pub mod sql;

pub mod large_object;
pub mod query;
pub mod sandbox;
pub mod table;

pub mod scan;
