//! Cards that text search has cut into words, in the printed form of a `tsvector` or a `tsquery`.

mod printed;
mod scrub_words;

pub use scrub_words::{query_holds_card, scrub_vector, vector_holds_card};
