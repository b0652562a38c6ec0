//! Reading and rebuilding values of any type, for the clean-up. Each file uses only those that are listed above it.

pub mod jsonb_search;

pub mod jsonb;
pub mod kinds;

pub mod types;

mod container;
mod xml;

pub mod rebuild;

pub mod walk;

pub mod value;
