//! Cards that text search has cut into words, in the printed form of a `tsvector` or a `tsquery`.

mod printed;
mod scrub_words;

pub use printed::{Lexeme, words_in_order};
pub use scrub_words::{lexemes_of_cards, query_holds_card, vector_holds_card};
