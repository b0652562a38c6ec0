//! The clean-up: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
mod count;
mod installation;
mod large_objects;
mod listing;
pub mod masking;
pub mod search;
pub mod statement;
