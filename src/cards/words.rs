//! Cards that text search has cut into words.
//!
//! The punctuation between the words is gone, and a hyphen may have become a sign. So any run of
//! neighbouring words counts, whatever went before it, unless it goes on from the start of an IBAN.

use luhn_core::lexemes;

use super::values::text_holds_card;
use crate::server::{error, poll};

/// The most groups in a card.
pub(super) const GROUPS: usize = 5;

/// Its positions give the order back.
pub fn vector_holds_card(printed: &[u8]) -> bool {
    let mut words = Vec::new();
    for (word, positions) in lexemes::read(printed) {
        if text_holds_card(unsigned(word)) {
            return true;
        }
        positions.for_each(|position| push(&mut words, position, word));
    }
    words.sort_unstable();
    run_holds_card(&words)
}

pub fn query_holds_card(printed: &[u8]) -> bool {
    let mut words = Vec::new();
    lexemes::read(printed).zip(0..).for_each(|((word, _), place)| push(&mut words, place, word));
    run_holds_card(&words)
}

/// Keeps only what could be a group of a card or of an IBAN.
fn push<'a>(words: &mut Vec<(usize, &'a [u8])>, position: usize, word: &'a [u8]) {
    if word.len() == 4 || word.iter().any(|byte| byte.is_ascii_digit() || !byte.is_ascii()) {
        words.try_reserve(1).unwrap_or_else(|_| error::out_of_memory(size_of_val(&words[..])));
        words.push((position, unsigned(word)));
    }
}

fn unsigned(word: &[u8]) -> &[u8] {
    word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(word)
}

/// `words` are in the order of their positions. Each has less than 2 kB.
fn run_holds_card(words: &[(usize, &[u8])]) -> bool {
    let (mut line, mut iban_goes_on_at) = (Vec::new(), None);
    words.iter().any(|&(position, word)| {
        poll();
        let starts_iban = matches!(word, [b'a'..=b'z', b'a'..=b'z', b'0'..=b'9', b'0'..=b'9']);
        if starts_iban || word.len() == 4 && iban_goes_on_at == Some(position) {
            iban_goes_on_at = Some(position + 1);
            return false;
        }
        line.clear();
        line.extend(word);
        for next in position + 1..position + GROUPS {
            // Of several words in one place, digits come first.
            let found = words.get(words.partition_point(|word| word.0 < next));
            let Some((_, word)) = found.filter(|word| word.0 == next) else { break };
            line.push(b' ');
            line.extend(*word);
        }
        text_holds_card(&line)
    })
}
