//! The clean-up job: which values hold a card, how to mask it, and what to say of each table.

pub mod audit;
pub mod scrub;
