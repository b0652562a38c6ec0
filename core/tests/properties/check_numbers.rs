//! The search for numbers against a naive oracle. The tests and the fuzz target share it.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::charset::utf8;
use luhn_core::scheme::{self, Scheme};
use luhn_core::{Symbols, numbers};

type Hit = (usize, usize, String);

pub fn schemes() -> impl Iterator<Item = &'static Scheme> {
    scheme::ALL.iter().filter(|scheme| scheme.symbols == Symbols::Digits)
}

pub fn find(text: &[u8], scheme: &Scheme) -> Vec<Hit> {
    let hit = |numbers::Found { bytes, number }| {
        (bytes.start, bytes.end, String::from_utf8(number.as_bytes().to_vec()).unwrap())
    };
    numbers::find(text, scheme, Thorough::UTF8, || {}).map(hit).collect()
}

fn digit(code: char) -> Option<char> {
    "0٠۰०০๐０"
        .chars()
        .find_map(|zero| char::from_digit((code as u32).wrapping_sub(zero as u32), 10))
}

/// Whether these characters start with a dot or a dash, and then a digit.
fn joins(mut codes: impl Iterator<Item = char>) -> bool {
    codes.next().is_some_and(|code| ".．-־‐‑‒–—―−﹘﹣－".contains(code))
        && codes.next().and_then(digit).is_some()
}

/// Tries the start of each group with the end of each later one.
fn oracle(text: &str, scheme: &Scheme) -> Vec<Hit> {
    let digit_before = |at: usize| text[..at].chars().next_back().and_then(digit).is_some();
    let digit_after = |at: usize| text[at..].chars().next().and_then(digit).is_some();
    let edges = (0..=text.len()).filter(|at| text.is_char_boundary(*at));
    let edges: Vec<_> = edges.filter(|at| digit_before(*at) != digit_after(*at)).collect();
    let groups = edges.as_chunks().0;
    let mut hits = Vec::new();
    for (first, &[start, first_end]) in groups.iter().enumerate() {
        for &[_, end] in &groups[first..] {
            let digits: String = text[start..end].chars().filter_map(digit).collect();
            let is_joined = joins(text[..start].chars().rev()) || joins(text[end..].chars());
            if digits.len() >= 7
                && scheme.is_valid(&text.as_bytes()[start..end], utf8)
                && (end == first_end || digits.len() >= 12 || !is_joined)
            {
                hits.push((start, end, digits));
            }
        }
    }
    if scheme.name == "card" {
        hits.extend(Cards::new(text.as_bytes(), Thorough::UTF8, || {}).map(|card| {
            (
                card.bytes.start,
                card.bytes.end,
                String::from_utf8_lossy(card.number.as_bytes()).into(),
            )
        }));
    }
    hits.sort();
    hits.dedup_by_key(|(start, end, _)| (*start, *end));
    hits
}

/// Says how many numbers there were, under all the schemes together.
pub fn check(text: &[u8]) -> usize {
    let count = |scheme| {
        let found = find(text, scheme);
        // Ill-formed bytes only must not panic.
        if let Ok(text) = str::from_utf8(text) {
            assert_eq!(found, oracle(text, scheme), "{} in {text:?}", scheme.name);
        }
        found.len()
    };
    schemes().map(count).sum()
}
