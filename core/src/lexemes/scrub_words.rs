//! Which lexemes are a card, or the groups of one.
//!
//! The punctuation between the words is gone, and a hyphen may have become a sign. So any run of
//! neighbouring words counts, whatever went before it, unless it goes on from the start of an IBAN.

use super::printed::{Lexeme, lexemes};
use crate::cards::{self, Cards, MOST_GROUPS, Thorough};
use crate::{OutOfMemory, Poll, TryGrow};

/// For this many rounds, the search takes out only the cards that it finds. Each round can uncover another card, so
/// going on in that way would take quadratic time. Only a vector that was built for the purpose needs more rounds.
const EXACT_ROUNDS: usize = 4;

/// Whether [`lexemes_of_cards`] would give any.
pub fn vector_holds_card(printed: &[u8], rule: Thorough, poll: Poll) -> Result<bool, OutOfMemory> {
    let (words, mut found) = read_vector(printed, rule, poll)?;
    find_in_runs(&words, rule, poll, &mut found)?;
    Ok(!found.is_empty())
}

/// A `tsquery` has no positions, so its words are neighbours if they are printed one after the other.
pub fn query_holds_card(printed: &[u8], rule: Thorough, poll: Poll) -> Result<bool, OutOfMemory> {
    let (mut words, mut found) = (Vec::new(), Vec::new());
    for (index, lexeme) in lexemes(printed).enumerate().filter(|(_, it)| may_be_group(*it)) {
        words.try_push(Word { position: index, text: without_lead(lexeme), lexeme: index })?;
    }
    find_in_runs(&words, rule, poll, &mut found)?;
    Ok(!found.is_empty())
}

/// The lexemes to take out of a `tsvector`, so that it holds no card.
pub fn lexemes_of_cards<'a>(
    printed: &'a [u8],
    rule: Thorough,
    poll: Poll,
) -> Result<Vec<Lexeme<'a>>, OutOfMemory> {
    let (mut words, mut found) = read_vector(printed, rule, poll)?;
    // Taking a lexeme out can uncover a card, as when it was also a group of an IBAN.
    for round in 1.. {
        let (words_before, found_before) = (words.len(), found.len());
        find_in_runs(&words, rule, poll, &mut found)?;
        if round > EXACT_ROUNDS && found.len() > found_before {
            find_possible_groups(&words, rule, poll, &mut found)?;
        }
        found.sort_unstable();
        found.dedup();
        words.retain(|word| found.binary_search(&word.lexeme).is_err());
        if words.len() == words_before {
            break;
        }
    }
    let mut of_cards = Vec::new();
    if !found.is_empty() {
        let is_found = |(index, _): &(usize, Lexeme)| found.binary_search(index).is_ok();
        lexemes(printed)
            .enumerate()
            .filter(is_found)
            .try_for_each(|(_, it)| of_cards.try_push(it))?;
    }
    Ok(of_cards)
}

/// A lexeme at one of its positions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Word<'a> {
    position: usize,
    text: &'a [u8],
    /// The index of its lexeme.
    lexeme: usize,
}

/// The words that could be groups, in their order, and the indexes of the lexemes that hold a card by themselves.
fn read_vector(
    printed: &[u8],
    rule: Thorough,
    poll: Poll,
) -> Result<(Vec<Word<'_>>, Vec<usize>), OutOfMemory> {
    let (mut words, mut found) = (Vec::new(), Vec::new());
    for (index, lexeme) in lexemes(printed).enumerate().filter(|(_, it)| may_be_group(*it)) {
        poll();
        let text = without_lead(lexeme);
        // It may have no position.
        if cards::holds_card(text, rule, poll) {
            found.try_push(index)?;
        }
        for position in lexeme.positions() {
            words.try_push(Word { position, text, lexeme: index })?;
        }
    }
    words.sort_unstable();
    Ok((words, found))
}

/// Adds the lexeme of each word that has a digit and a neighbour. Without those, no run can have a card.
fn find_possible_groups(
    sorted: &[Word],
    rule: Thorough,
    poll: Poll,
    found: &mut Vec<usize>,
) -> Result<(), OutOfMemory> {
    let is_taken = |position| sorted.binary_search_by_key(&position, |word| word.position).is_ok();
    for word in sorted {
        poll();
        let has_neighbour = is_taken(word.position.wrapping_sub(1)) || is_taken(word.position + 1);
        if has_neighbour && rule.has_digit(word.text) {
            found.try_push(word.lexeme)?;
        }
    }
    Ok(())
}

/// Whether it could be a group of a card or of an IBAN.
fn may_be_group(Lexeme { word, .. }: Lexeme) -> bool {
    word.len() == 4 || word.iter().any(|byte| byte.is_ascii_digit() || !byte.is_ascii())
}

/// The word without what the parser may have joined to the front of a card. That is a hyphen or a plus, which it takes
/// for a sign, or the letter of `\n`, `\r`, `\t` or a magnetic stripe's `%B`. With any other letter, it may be a hash.
fn without_lead(Lexeme { word, .. }: Lexeme<'_>) -> &[u8] {
    match word {
        [b'-' | b'+', rest @ ..] => rest,
        [b'n' | b'r' | b't' | b'b' | b'B', rest @ ..]
            if rest.len() > 8 && rest.iter().all(u8::is_ascii_digit) =>
        {
            rest
        }
        _ => word,
    }
}

/// Joins each word and its next neighbours into a line, and adds the lexemes of the line's cards to `found`.
fn find_in_runs(
    sorted: &[Word],
    rule: Thorough,
    poll: Poll,
    found: &mut Vec<usize>,
) -> Result<(), OutOfMemory> {
    let (mut line, mut iban_goes_on_at) = (Vec::new(), None);
    for first in sorted {
        poll();
        let starts_iban =
            matches!(first.text, [b'a'..=b'z', b'a'..=b'z', b'0'..=b'9', b'0'..=b'9']);
        let is_iban_group = first.text.len().is_multiple_of(4) && first.text.len() < 16;
        if starts_iban || (is_iban_group && iban_goes_on_at == Some(first.position)) {
            iban_goes_on_at = Some(first.position + 1);
            continue;
        }
        line.clear();
        for word in run_from(first, sorted) {
            line.try_extend(word.text)?;
            line.try_push(b' ')?;
        }
        for card in Cards::new(&line, rule, poll) {
            let mut start = 0;
            for word in run_from(first, sorted) {
                let end = start + word.text.len();
                if start < card.bytes.end && card.bytes.start < end {
                    found.try_push(word.lexeme)?;
                }
                start = end + 1;
            }
        }
    }
    Ok(())
}

/// This word, and as many of those in the next positions as a card has groups.
fn run_from<'a>(first: &'a Word, sorted: &'a [Word]) -> impl Iterator<Item = &'a Word<'a>> {
    let next = |last: &&Word| {
        // Of several words in one position, digits come first.
        let next = sorted.get(sorted.partition_point(|word| word.position <= last.position));
        next.filter(|word| word.position == last.position + 1)
    };
    std::iter::successors(Some(first), next).take(MOST_GROUPS)
}
