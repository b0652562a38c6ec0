//! Cards that text search has cut into words, in the printed form of a `tsvector` or a `tsquery`.

mod cards;
mod read;

pub use cards::{query_holds_card, scrub_vector, vector_holds_card};
