//! The clean-up job: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
mod count;
pub mod fixed;
mod installation;
mod listing;
pub mod scrub;
pub mod search;
pub mod statement;
