//! What only the audit and scrubbing need of the server. Each file uses only those that are listed above it.

// What both of the groups below use.
mod version;

mod catalog;
mod guard;
pub mod sql;

// Values of any type.
pub mod jsonb_search;

pub mod jsonb;
pub mod types;

mod container;

pub mod walk;

pub mod value;

// Tables.
pub mod table;

pub mod query;
pub mod sandbox;

pub mod scan;
